package place

import "math/bits"

// maxRefusals is the number of tasks that an index remembers as fitting nowhere.
const maxRefusals = 8

// index finds the offers whose room holds a task. For each mark it keeps a bit
// set of the offers with at least that much, so a search rules out 64 offers
// with a few instructions, however many resources there are.
type index struct {
	*grid
	work    *budget
	room    table
	reached []uint8           // by offer and resource: how many marks the room reaches
	sets    [][]uint64        // by resource: one bit set after another, by mark
	members [][maxMarks]int32 // by resource and mark: the size of the set
	// refused holds tasks that fit nowhere, and so rule out all larger ones
	// without a search, until some room grows.
	refused   table
	refusedOn [maxRefusals]uint64 // the kinds on which each does
	refusals  int

	skipped  []uint64 // the offers that the search in progress passes over
	skipping bool
	// floor, in an index of room that tasks could make, is the rank from which they do.
	floor rank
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
	for o, room := range rooms {
		copy(x.room.row(o), room)
	}
	x.rebuild()
	return x
}

// rebuild catches up with rooms that were written directly.
func (x *index) rebuild() {
	x.refusals = 0
	for r, marks := range x.marks {
		sets := x.sets[r]
		clear(sets)
		clear(x.members[r][:])
		for o, bit := range x.bitOf {
			cell := o*x.room.width + r
			n := atMost(marks, x.room.cells[cell])
			if x.reached[cell] = uint8(n); n > 0 {
				sets[(n-1)*x.words+int(bit/64)] |= 1 << (bit % 64)
				x.members[r][n-1]++
			}
		}
		// An offer that reaches a mark reaches all below it.
		for i := len(sets) - 1; i >= x.words; i-- {
			sets[i-x.words] |= sets[i]
		}
		for n := len(marks) - 1; n > 0; n-- {
			x.members[r][n-1] += x.members[r][n]
		}
	}
	x.work.spend(callCost + 5*visitCost*len(x.reached))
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
			x.members[r][n]++
			steps++
		}
		for ; n > 0 && marks[n-1] > amount; n-- {
			x.sets[r][(n-1)*x.words+word] &^= bit
			x.members[r][n-1]--
			steps++
		}
		reached[r] = uint8(n)
	}
	x.work.spend(amountCost * steps)
}

// search calls visit for the offers of some kinds whose room holds task, from a place
// that depends only on start, until it returns false. visit may shrink the room of
// the offer that it was given.
func (x *index) search(task []uint64, kinds uint64, start int, visit func(offer int) bool) {
	if kinds &= x.kinds; kinds == 0 || x.ruledOut(task, kinds) {
		return
	}
	// The three smallest sets are read without a branch, so there are always three.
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
				if !fits(task, x.room.row(o)) {
					continue
				}
				if !visit(o) {
					return
				}
				found = found || fits(task, x.room.row(o))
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

// setsFor appends the sets that an offer must be in to hold task, the three
// smallest first.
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

// firstCommon returns the first word from i on in which three sets share a bit,
// or len(a).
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
		if kinds&^x.refusedOn[i] == 0 && fits(x.refused.row(i), task) {
			return true
		}
	}
	return false
}

// refuse remembers a task in place of one that it rules out, or else of the last.
func (x *index) refuse(task []uint64, kinds uint64) {
	i := 0
	for i < min(x.refusals, maxRefusals-1) && (x.refusedOn[i]&^kinds != 0 || !fits(task, x.refused.row(i))) {
		i++
	}
	copy(x.refused.row(i), task)
	x.refusedOn[i], x.refusals = kinds, max(x.refusals, i+1)
}

// holds reports whether the room of any offer of some kinds holds task.
func (x *index) holds(task []uint64, kinds uint64) (found bool) {
	x.search(task, kinds, 0, func(int) bool {
		found = true
		return false
	})
	return found
}
