package kinds

import (
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// search is the state of the depth-first search for a chain of moves.
type search struct {
	// path holds the kinds that are being cleared, to which nothing may move.
	path Set
	// By resource: the kinds on which this search has run out of stakes to move, and
	// those on which a search that failed did. Kinds only fill, so the latter stay so.
	spent, stuck [place.MaxResources]Set
	// cursors holds, by kind and resource, the stake that was last moved.
	cursors []int
}

func (s *search) reopen() { s.stuck = [place.MaxResources]Set{} }

// findRoom returns a kind with room for a task of a claim. If none has any, it makes
// room for up to n by moving other claims' tasks to other kinds.
func (b *books) findRoom(c int, n uint64) (kind int, ok bool) {
	in := &b.Claims[c]
	if kind, ok = b.emptiest(in.Task, in.Usable); ok {
		return kind, true
	}
	b.spent = b.stuck
	if kind, ok = b.clearAny(in.Task, n, in.Usable); !ok {
		b.stuck = b.spent
	}
	return kind, ok
}

func (b *books) clearAny(task []uint64, n uint64, among Set) (kind int, ok bool) {
	for kind := range among.All() {
		if b.clear(kind, task, n) {
			return kind, true
		}
	}
	return 0, false
}

// clear moves stakes off a kind until a task fits there, and reports whether it does.
// Each move aims at room for n tasks.
func (b *books) clear(kind int, task []uint64, n uint64) bool {
	free := b.free(kind)
	b.work -= int64(1 + len(task)/2)
	for r, amount := range task {
		if amount > free[r] && b.spent[r].Has(kind) {
			return false
		}
	}
	b.path |= 1 << kind
	defer func() { b.path = b.path.without(kind) }()
	for r, amount := range task {
		for amount > free[r] {
			wanted := min(n, max(1, b.Capacity[kind][r]/amount)) * amount
			if !b.moveSome(kind, r, wanted-free[r]) {
				b.spent[r] |= 1 << kind
				return false
			}
		}
	}
	return true
}

// moveSome frees some of a resource on a kind, and no more than it takes to free amount.
func (b *books) moveSome(kind, r int, amount uint64) bool {
	stakes, cursor := b.flexible[kind], &b.cursors[kind*b.resources+r]
	for range stakes {
		if b.work--; b.work < 0 {
			return false
		}
		i := stakes[*cursor]
		if st := b.stakes[i]; st.tasks > 0 {
			if each := b.Claims[st.claim].Task[r]; each > 0 && b.move(i, min(st.tasks, (amount-1)/each+1)) {
				return true
			}
		}
		*cursor = (*cursor + 1) % len(stakes)
	}
	return false
}

// move takes up to n tasks of a stake to another kind, and reports whether it took any.
func (b *books) move(i int32, n uint64) bool {
	c := int(b.stakes[i].claim)
	task, elsewhere := b.Claims[c].Task, b.Claims[c].Usable&^b.path
	to, ok := b.emptiest(task, elsewhere)
	if !ok {
		if to, ok = b.clearAny(task, n, elsewhere); !ok {
			return false
		}
	}
	n = min(n, vector.Copies(task, b.free(to)))
	b.lift(i, n)
	b.put(c, to, n)
	return true
}
