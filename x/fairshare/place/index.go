package place

import (
	"iter"
	"math/bits"
	"slices"
)

const (
	maxMarks    = 64  // amounts of each resource that an index tells apart
	markSamples = 512 // tasks that the marks are drawn from
	maxRefusals = 8   // tasks that an index remembers as fitting nowhere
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
	lo, hi := 0, len(sorted)
	for lo < hi {
		if mid := (lo + hi) / 2; sorted[mid] <= limit {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// index finds the offers whose room holds a task. For each mark it keeps a bit
// set of the offers with at least that much, so a search rules out 64 offers
// with a few instructions, however many resources there are.
type index struct {
	*grid
	work    *budget
	room    table
	reached []uint8    // by offer and resource: how many marks the room reaches
	sets    [][]uint64 // by resource: one bit set after another, by mark
	// refused holds tasks that fit nowhere, and so rule out all larger ones
	// without a search, until some room grows.
	refused  table
	refusals int
}

func newIndex(g *grid, work *budget) *index {
	offers, resources := len(g.offerAt), len(g.marks)
	x := &index{
		grid:    g,
		work:    work,
		room:    newTable(offers, resources),
		reached: make([]uint8, offers*resources),
		sets:    make([][]uint64, resources),
		refused: newTable(maxRefusals, resources),
	}
	for r, marks := range g.marks {
		x.sets[r] = make([]uint64, len(marks)*g.words)
	}
	return x
}

// indexOf returns an index of the given rooms.
func indexOf(rooms [][]uint64, g *grid, work *budget) *index {
	x := newIndex(g, work)
	for o, room := range rooms {
		x.set(o, room)
	}
	return x
}

// set records the room on an offer.
func (x *index) set(o int, room []uint64) {
	old, reached := x.room.row(o), x.reached[o*len(room):]
	word, bit := int(x.bitOf[o]/64), uint64(1)<<(x.bitOf[o]%64)
	steps := visitCost + 2*len(room)
	for r, amount := range room {
		if amount > old[r] {
			x.refusals = 0
		}
		old[r] = amount
		marks, n := x.marks[r], int(reached[r])
		for ; n < len(marks) && marks[n] <= amount; n++ {
			x.sets[r][n*x.words+word] |= bit
			steps++
		}
		for ; n > 0 && marks[n-1] > amount; n-- {
			x.sets[r][(n-1)*x.words+word] &^= bit
			steps++
		}
		reached[r] = uint8(n)
	}
	x.work.spend(amountCost * steps)
}

// holding yields the offers whose room holds task, from a place that depends only
// on start. The caller may shrink the room of the offer that it was just given.
func (x *index) holding(task []uint64, start int) iter.Seq[int] {
	return func(yield func(int) bool) { x.search(task, start, yield) }
}

func (x *index) search(task []uint64, start int, yield func(int) bool) {
	if x.words == 0 || x.ruledOut(task) {
		return
	}
	// The first three sets are read without a branch, so there are always three.
	buffer := [MaxResources][]uint64{x.all, x.all, x.all}
	sets := buffer[:0]
	for r, amount := range task {
		if n := atMost(x.marks[r], amount); n > 0 {
			sets = append(sets, x.sets[r][(n-1)*x.words:n*x.words])
		}
	}
	a, b, c, rest := buffer[0], buffer[1], buffer[2], buffer[3:max(3, len(sets))]
	x.work.spend(callCost + 3*visitCost*len(task))

	found, first := false, start%x.words
	for _, span := range [2][2]int{{first, x.words}, {0, first}} {
		for word := span[0]; word < span[1]; word++ {
			from := word
			word = firstCommon(a[:span[1]], b, c, word)
			x.work.spend(visitCost + word - from)
			if word == span[1] {
				break
			}
			candidates := a[word] & b[word] & c[word]
			for _, set := range rest {
				candidates &= set[word]
			}
			x.work.spend(len(rest))
			for ; candidates != 0; candidates &= candidates - 1 {
				x.work.spend(visitCost + len(task))
				o := int(x.offerAt[word*64+bits.TrailingZeros64(candidates)])
				if !fits(task, x.room.row(o)) {
					continue
				}
				if !yield(o) {
					return
				}
				found = found || fits(task, x.room.row(o))
			}
		}
	}
	if !found {
		x.refuse(task)
	}
}

// firstCommon returns the first word from i on in which three sets share a bit,
// or len(a).
func firstCommon(a, b, c []uint64, i int) int {
	b, c = b[:len(a)], c[:len(a)]
	for i < len(a) && a[i]&b[i]&c[i] == 0 {
		i++
	}
	return i
}

func (x *index) ruledOut(task []uint64) bool {
	for i := range x.refusals {
		x.work.spend(visitCost + len(task)/2)
		if fits(x.refused.row(i), task) {
			return true
		}
	}
	return false
}

// refuse remembers a task in place of a larger one, or else of the last.
func (x *index) refuse(task []uint64) {
	i := 0
	for i < min(x.refusals, maxRefusals-1) && !fits(task, x.refused.row(i)) {
		i++
	}
	copy(x.refused.row(i), task)
	x.refusals = max(x.refusals, i+1)
}

// holds reports whether any offer's room holds task.
func (x *index) holds(task []uint64) bool {
	for range x.holding(task, 0) {
		return true
	}
	return false
}
