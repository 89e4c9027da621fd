package place

import (
	"math/bits"
	"slices"
)

const (
	maxMarks    = 64  // amounts of each resource that an index tells apart
	markSamples = 512 // tasks that the marks are drawn from
)

// grid is what all indexes of a problem share.
type grid struct {
	// marks holds, by resource, ascending quantiles of the tasks' amounts.
	marks [][]uint64
	// Bits stand for offers in a scattered order, so that a run of them is a fair
	// sample even when like machines are listed together.
	offerAt, bitOf []int32
	words          int
	all            []uint64 // the set of all offers
}

func newGrid(p Problem) *grid {
	n := len(p.Offers)
	g := &grid{
		marks:   make([][]uint64, p.resources()),
		offerAt: make([]int32, n),
		bitOf:   make([]int32, n),
		words:   (n + 63) / 64,
		all:     make([]uint64, (n+63)/64),
	}
	for o := range n {
		other := scatter(o, o+1)
		g.offerAt[o] = g.offerAt[other]
		g.offerAt[other] = int32(o)
	}
	for bit, o := range g.offerAt {
		g.bitOf[o] = int32(bit)
		g.all[bit/64] |= 1 << (bit % 64)
	}

	sample := make([]uint64, min(len(p.Claims), markSamples))
	for r := range g.marks {
		for i := range sample {
			sample[i] = p.Claims[i*len(p.Claims)/len(sample)].Task[r]
		}
		slices.Sort(sample)
		amounts := sample[atMost(sample, 0):]
		marks := make([]uint64, min(len(amounts), maxMarks))
		for i := range marks {
			marks[i] = amounts[i*len(amounts)/len(marks)]
		}
		g.marks[r] = slices.Compact(marks)
	}
	return g
}

// scatter maps i to a number below n that bears no relation to that of i+1.
func scatter(i, n int) int {
	const golden = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio
	x := uint64(i) * golden
	scaled, _ := bits.Mul64((x^x>>32)*golden, uint64(n))
	return int(scaled)
}

// atMost counts the values in sorted that do not exceed limit.
func atMost(sorted []uint64, limit uint64) int {
	count := 0
	for n := len(sorted); n > 0; n /= 2 {
		// No branch: it would go either way as often.
		_, above := bits.Sub64(limit, sorted[count+(n-1)/2], 0)
		count += (n + 1) / 2 & (int(above) - 1)
	}
	return count
}
