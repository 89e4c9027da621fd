package place

import (
	"math/bits"
	"slices"
)

const (
	maxMarks    = 64      // amounts of each resource that an index tells apart
	markSamples = 512     // tasks that the marks are drawn from
	maxUnions   = 1 << 14 // entries in the cache of unions
)

// grid is what all indexes of the same offers share: the marks, and which bit of a set stands for which offer.
type grid struct {
	// marks holds, by resource, the ascending amounts that an index tells apart. They decide how much work a search
	// takes, and never what it finds.
	marks [][]uint64
	// Offers get their bits in a scattered order, so that any run of bits is a fair sample even if equal machines are
	// listed together.
	offerAt, bitOf []int32
	words          int      // in a set
	all            []uint64 // the set of all offers

	kinds  uint64              // a bit for each kind that some offer has
	ofKind [MaxKinds][]uint64  // by kind: the set of its offers
	unions map[uint64][]uint64 // a cache for union
}

func newGrid(offers int, marks [][]uint64, kindOf func(offer int) uint8) *grid {
	g := &grid{marks: marks, words: (offers + 63) / 64, unions: map[uint64][]uint64{}}
	g.offerAt, g.bitOf, g.all = make([]int32, offers), make([]int32, offers), make([]uint64, g.words)
	for o := range offers {
		other := scatter(o, o+1)
		g.offerAt[o] = g.offerAt[other]
		g.offerAt[other] = int32(o)
	}
	for bit, o := range g.offerAt {
		g.bitOf[o] = int32(bit)
		g.all[bit/64] |= 1 << (bit % 64)
		kind := kindOf(int(o))
		g.kinds |= 1 << kind
		g.ofKind[kind] = g.include(g.ofKind[kind], int(o))
	}
	return g
}

// include adds an offer to a set, which may be nil.
func (g *grid) include(set []uint64, o int) []uint64 {
	if set == nil {
		set = make([]uint64, g.words)
	}
	set[g.bitOf[o]/64] |= 1 << (g.bitOf[o] % 64)
	return set
}

// union returns the set of the offers of the given kinds, which must be among g.kinds.
func (g *grid) union(kinds uint64, work *budget) []uint64 {
	work.spend(4 * visitCost)
	set, known := g.unions[kinds]
	if known {
		return set
	}
	set = make([]uint64, g.words)
	for rest := kinds; rest != 0; rest &= rest - 1 {
		for word, offers := range g.ofKind[bits.TrailingZeros64(rest)] {
			set[word] |= offers
		}
	}
	work.spend(2*callCost + g.words*(2+bits.OnesCount64(kinds)/2))
	if len(g.unions) < maxUnions {
		g.unions[kinds] = set
	}
	return set
}

// taskMarks returns quantiles of the tasks' amounts. They suit an index whose rooms change, since the tasks do not.
func taskMarks(p *Problem) [][]uint64 {
	marks := make([][]uint64, p.resources())
	sample := make([]uint64, min(len(p.Claims), markSamples))
	for r := range marks {
		for i := range sample {
			sample[i] = p.Claims[i*len(p.Claims)/len(sample)].Task[r]
		}
		slices.Sort(sample)
		amounts := sample[atMost(sample, 0):]
		marks[r] = make([]uint64, min(len(amounts), maxMarks))
		for i := range marks[r] {
			marks[r][i] = amounts[i*len(amounts)/len(marks[r])]
		}
		marks[r] = slices.Compact(marks[r])
	}
	return marks
}

// offerMarks returns amounts just above the quantiles of the offers' own. Whatever the task, a search then looks at no
// more than a 64th of the offers in vain for each resource.
func offerMarks(offers [][]uint64, resources int) [][]uint64 {
	marks := make([][]uint64, resources)
	amounts := make([]uint64, len(offers))
	for r := range marks {
		for o, capacity := range offers {
			amounts[o] = capacity[r]
		}
		slices.Sort(amounts)
		marks[r] = make([]uint64, min(len(amounts), maxMarks))
		for i := range marks[r] {
			marks[r][i] = amounts[(i+1)*len(amounts)/len(marks[r])-1] + 1
		}
		marks[r] = slices.Compact(marks[r])
	}
	return marks
}

// scatter is a hash: it maps i to a number below n that looks unrelated to that of i+1.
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
		// A binary search without a branch, which could not be predicted.
		_, above := bits.Sub64(limit, sorted[count+(n-1)/2], 0)
		count += (n + 1) / 2 & (int(above) - 1)
	}
	return count
}
