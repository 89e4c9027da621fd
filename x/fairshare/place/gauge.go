package place

import (
	"math/bits"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

const (
	sizeBits      = 56 // the pool's whole capacity of a resource is 2^sizeBits parts
	directionBits = 15 // a direction has the length 2^directionBits
)

// gauge makes amounts of different resources comparable, by measuring each as a part of the pool's capacity.
type gauge struct {
	// part multiplies instead of dividing: the upper word of (amount << shift[r]) × perUnit[r] is the amount's part.
	shift   [MaxResources]int
	perUnit scratch
	// scarcity weighs each resource from 64 to 256, by the fourth power of how much of it the targets use. Wasting a
	// resource matters only as far as somebody wants it.
	scarcity scratch
	total    []uint64 // the capacity of the pool
	offers   uint64
}

func newGauge(p *Problem) *gauge {
	n := p.resources()
	g := &gauge{total: make([]uint64, n), offers: uint64(len(p.Offers))}
	for _, capacity := range p.Offers {
		vector.Add(g.total, capacity, 1)
	}
	demand := make([]uint64, n)
	for c := range p.Claims {
		for r, amount := range p.Claims[c].Task {
			over, used := bits.Mul64(amount, p.Claims[c].Target)
			if over != 0 || used > g.total[r]-demand[r] {
				used = g.total[r] - demand[r]
			}
			demand[r] += used
		}
	}
	var most uint64
	for r, total := range g.total {
		if total > 0 {
			g.shift[r] = bits.LeadingZeros64(total)
			g.perUnit[r], _ = bits.Div64(1<<sizeBits, 0, total<<g.shift[r])
			demand[r] = g.part(r, demand[r])
			most = max(most, demand[r])
		}
	}
	for r := range n {
		x := wide.FractionOf(256, demand[r]+1, most+1)
		g.scarcity[r] = max(64, x*x*x*x>>24)
	}
	return g
}

// part returns an amount as a part of the pool's capacity.
func (g *gauge) part(r int, amount uint64) uint64 {
	part, _ := bits.Mul64(min(amount, g.total[r])<<g.shift[r], g.perUnit[r])
	return part
}

// size returns the largest part of the pool that v takes of any resource.
func (g *gauge) size(v []uint64) uint64 {
	var size uint64
	for r, amount := range v {
		size = max(size, g.part(r, amount))
	}
	return size
}

// value returns the sum of the parts that n tasks take, weighted by scarcity.
func (g *gauge) value(task []uint64, n uint64) uint64 {
	var value uint64
	for r, amount := range task {
		value += g.part(r, n*amount) / 256 * g.scarcity[r]
	}
	return value
}

// slack scores the size of a room on the scale of misfit, where an average offer counts as much as an angle of four
// degrees. So of the offers that suit a task about equally the fullest wins, and empty ones stay free for large tasks.
func (g *gauge) slack(room []uint64) uint64 {
	return g.size(room) >> (sizeBits - 2*directionBits) * g.offers / 256
}

// direction writes the proportions of v to out: its parts, weighted by scarcity, as a vector of a fixed length.
func (g *gauge) direction(out, v []uint64) {
	var union, squares uint64
	for r, amount := range v {
		out[r] = g.part(r, amount) / 2 * g.scarcity[r]
		union |= out[r]
	}
	drop := max(0, bits.Len64(union)-directionBits)
	for r := range out {
		out[r] >>= drop
		squares += out[r] * out[r]
	}
	stretch := (1 << (32 + directionBits)) / squareRoot(squares+1)
	for r := range out {
		out[r] = out[r] * stretch >> 32
	}
}

// misfit is the squared distance between two directions, at most 2^31. It is 0 if a task has the proportions of an
// offer's room. The task then uses the room up evenly, and leaves no resource idle for want of another.
func misfit(a, b []uint64) uint64 {
	var sum uint64
	for r, x := range a {
		sum += (x - b[r]) * (x - b[r]) // the square is right even if the difference wraps
	}
	return sum
}

// squareRoot returns the root of x > 0, rounded down, by Newton's method.
func squareRoot(x uint64) uint64 {
	root := uint64(1) << ((bits.Len64(x) + 1) / 2)
	for {
		next := (root + x/root) / 2
		if next >= root {
			return root
		}
		root = next
	}
}
