package place

import (
	"math/bits"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// maxRefusals is the number of tasks that an index remembers as fitting nowhere.
const maxRefusals = 8

// index finds the offers whose room holds a task. For each resource and mark it keeps a bit set of the offers with at
// least that much, so a search rules out 64 offers with a few instructions. The room may be what is free, or what would
// be if some tasks stopped.
type index struct {
	*grid
	work    *budget
	room    table             // by offer
	cutoff  rank              // the rank from which tasks count as stopped in room, if any do
	reached []uint8           // by offer and resource: how many marks the room reaches
	sets    [][]uint64        // by resource: one bit set after another, by mark
	members [][maxMarks]int32 // by resource and mark: the size of the set
	// refused holds tasks that were found to fit nowhere. Until some room grows, larger ones need no search either.
	refused   table
	refusedOn [maxRefusals]uint64 // the kinds that were searched for each
	refusals  int

	skipped  []uint64 // the offers that the search in progress passes over
	skipping bool     // whether there are any
}

func newIndex(g *grid, work *budget) *index {
	offers, resources := len(g.offerAt), len(g.marks)
	x := &index{
		grid:    g,
		work:    work,
		room:    newTable(offers, resources),
		reached: make([]uint8, offers*resources),
		sets:    make([][]uint64, resources),
		members: make([][maxMarks]int32, resources),
		refused: newTable(maxRefusals, resources),
		skipped: make([]uint64, g.words),
	}
	for r, marks := range g.marks {
		x.sets[r] = make([]uint64, len(marks)*g.words)
	}
	return x
}

// indexOf returns an index of the given rooms.
func indexOf(rooms [][]uint64, g *grid, work *budget) *index {
	x := newIndex(g, work)
	x.fill(func(room []uint64, o int) { copy(room, rooms[o]) })
	return x
}

// fill has the room of every offer written anew. It is quicker than a call of set for each.
func (x *index) fill(write func(room []uint64, o int)) {
	for o := range x.bitOf {
		write(x.room.row(o), o)
	}
	x.refusals = 0
	for r, marks := range x.marks {
		sets, members, words := x.sets[r], &x.members[r], x.words
		clear(sets)
		clear(members[:])
		for o, bit := range x.bitOf {
			cell := o*x.room.width + r
			n := atMost(marks, x.room.cells[cell])
			if x.reached[cell] = uint8(n); n > 0 {
				sets[(n-1)*words+int(bit>>6)] |= 1 << (bit & 63)
				members[n-1]++
			}
		}
		// An offer that reaches a mark reaches all below it.
		for i := len(sets) - 1; i >= words; i-- {
			sets[i-words] |= sets[i]
		}
		for n := len(marks) - 1; n > 0; n-- {
			members[n-1] += members[n]
		}
	}
	x.work.spend(callCost + 5*visitCost*len(x.reached))
}

// set records the room on an offer.
func (x *index) set(o int, room []uint64) {
	old, reached := x.room.row(o), x.reached[o*len(room):]
	word, bit := int(x.bitOf[o]/64), uint64(1)<<(x.bitOf[o]%64)
	words, steps := x.words, visitCost+2*len(room)
	for r, amount := range room {
		if amount > old[r] {
			x.refusals = 0
		}
		old[r] = amount
		marks, sets, members, n := x.marks[r], x.sets[r], &x.members[r], int(reached[r])
		for ; n < len(marks) && marks[n] <= amount; n++ {
			sets[n*words+word] |= bit
			members[n]++
			steps++
		}
		for ; n > 0 && marks[n-1] > amount; n-- {
			sets[(n-1)*words+word] &^= bit
			members[n-1]--
			steps++
		}
		reached[r] = uint8(n)
	}
	x.work.spend(amountCost * steps)
}

// search calls visit for each offer of the given kinds whose room holds task, until visit returns false. Where it
// begins depends only on start. visit may shrink the room of the offer that it is given.
func (x *index) search(task []uint64, kinds uint64, start int, visit func(offer int) bool) {
	if kinds &= x.kinds; kinds == 0 || x.ruledOut(task, kinds) {
		return
	}
	// The quick scan reads three sets, so the set of all offers stands in for any that are missing.
	buffer := [1 + MaxResources][]uint64{x.all, x.all, x.all}
	sets := buffer[:0]
	if kinds != x.kinds {
		sets = append(sets, x.union(kinds, x.work))
	}
	sets = x.setsFor(task, sets)
	a, b, c, rest := buffer[0], buffer[1], buffer[2], buffer[3:max(3, len(sets))]
	if x.skipping {
		clear(x.skipped)
		x.skipping = false
	}

	found, first := false, start%x.words
	for _, span := range [2][2]int{{first, x.words}, {0, first}} {
		for word := span[0]; word < span[1]; word++ {
			from := word
			word = firstCommon(a[:span[1]], b, c, word)
			x.work.spend(visitCost + word - from)
			if word == span[1] {
				break
			}
			candidates := a[word] & b[word] & c[word] &^ x.skipped[word]
			for _, set := range rest {
				candidates &= set[word]
			}
			x.work.spend(2 * len(rest))
			for ; candidates != 0; candidates &= (candidates - 1) &^ x.skipped[word] {
				x.work.spend(visitCost + 2*len(task))
				o := int(x.offerAt[word*64+bits.TrailingZeros64(candidates)])
				if !vector.Fits(task, x.room.row(o)) {
					continue
				}
				if !visit(o) {
					return
				}
				found = found || vector.Fits(task, x.room.row(o))
			}
		}
	}
	if !found {
		x.refuse(task, kinds)
	}
}

// skip makes the search in progress pass over a set of offers.
func (x *index) skip(set []uint64) {
	for word, offers := range set {
		x.skipped[word] |= offers
	}
	x.skipping = x.skipping || set != nil
	x.work.spend(len(set))
}

// setsFor appends the sets that an offer must be in to hold task. The three smallest go first, as they rule out most.
func (x *index) setsFor(task []uint64, sets [][]uint64) [][]uint64 {
	var sizes [1 + MaxResources]int32
	for r, amount := range task {
		if amount == 0 {
			continue
		}
		n := atMost(x.marks[r], amount)
		if n == 0 {
			continue
		}
		last := len(sets)
		sets, sizes[last] = append(sets, x.sets[r][(n-1)*x.words:n*x.words]), x.members[r][n-1]
		for i := 0; i < 3 && last >= 3; i++ {
			if sizes[last] < sizes[i] {
				sets[i], sets[last] = sets[last], sets[i]
				sizes[i], sizes[last] = sizes[last], sizes[i]
			}
		}
	}
	x.work.spend(callCost + 7*visitCost*len(sets))
	return sets
}

// firstCommon returns the first word from i on in which three sets share a bit, or len(a).
func firstCommon(a, b, c []uint64, i int) int {
	b, c = b[:len(a)], c[:len(a)]
	for i < len(a) && a[i]&b[i]&c[i] == 0 {
		i++
	}
	return i
}

func (x *index) ruledOut(task []uint64, kinds uint64) bool {
	for i := range x.refusals {
		x.work.spend(visitCost + len(task))
		if kinds&^x.refusedOn[i] == 0 && vector.Fits(x.refused.row(i), task) {
			return true
		}
	}
	return false
}

// refuse remembers that a task fits nowhere. It overwrites an entry that this makes needless, or the last if all are
// used.
func (x *index) refuse(task []uint64, kinds uint64) {
	i := 0
	for i < min(x.refusals, maxRefusals-1) && (x.refusedOn[i]&^kinds != 0 || !vector.Fits(task, x.refused.row(i))) {
		i++
	}
	copy(x.refused.row(i), task)
	x.refusedOn[i], x.refusals = kinds, max(x.refusals, i+1)
}

// holds reports whether any offer of the given kinds has room for task.
func (x *index) holds(task []uint64, kinds uint64) (found bool) {
	x.search(task, kinds, 0, func(int) bool {
		found = true
		return false
	})
	return found
}
