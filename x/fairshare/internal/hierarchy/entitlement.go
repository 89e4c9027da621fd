package hierarchy

import (
	"math/bits"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

const (
	billion = 1_000_000_000
	// Tasks are cut into at most so many slices, of which a claim may hold at most
	// mostSlices. That many are still told apart by an approx.
	finestCut, mostSlices = 1_000_000, 1 << 44
	// Finer slices take more work, so problems above this size get coarser ones.
	largeSize, coarseCut = 1000, 1000
)

// divisible is the rule's result for tasks that are each cut into slices.
type divisible struct {
	cut    uint64
	slices []uint64 // by claim
}

// Entitlement returns the claim's tasks if tasks were divisible. For a member's
// only claim in a flat pool it is allocate's. Otherwise it is what the rule gives
// when every task is cut into a million, or fewer if the problem or its amounts are
// large, and gangs are ignored. If that reaches the bound on work, it is the claim's whole tasks.
func (r *Result) Entitlement(claim int) (whole uint64, billionths uint32) {
	at := r.ledger.leafOf[claim]
	f := &r.ledger.leaves[at]
	if f.most == 0 {
		return 0, 0
	}
	if r.flat != nil && len(r.ledger.branches[f.member].kids) == 1 {
		return r.released.Entitlement(r.flat.claimOf[f.member])
	}
	d := r.divisible()
	return d.slices[at] / d.cut, uint32(d.slices[at] % d.cut * (billion / d.cut))
}

func (r *Result) solveDivisible() *divisible {
	t := r.ledger.tree
	var mostTasks uint64
	for i := range t.leaves {
		mostTasks = max(mostTasks, t.leaves[i].most)
	}
	cut := uint64(finestCut)
	if t.size > largeSize {
		cut = coarseCut
	}
	for cut > 1 && (mostTasks > mostSlices/cut || bits.Len64(slices.Max(t.capacity))+bits.Len64(cut) > 63) {
		cut /= 10
	}
	if cut > 1 && !r.Incomplete {
		l := newLedger(t.enlarged(cut), r.bound/4)
		if l.follow(r.guarantee, nil); !l.incomplete {
			return &divisible{cut, l.tasks}
		}
	}
	return &divisible{1, r.ledger.tasks}
}

// enlarged returns a tree without gangs in which all but the tasks is so many times
// as large.
func (t *tree) enlarged(times uint64) *tree {
	enlarge := func(limit []uint64) []uint64 {
		limit = slices.Clone(limit)
		for r := range limit {
			limit[r] = min(limit[r], t.capacity[r]) * times
		}
		return limit
	}
	e := &tree{capacity: enlarge(t.capacity), largest: t.largest, smallest: t.smallest, needs: t.needs, branches: slices.Clone(t.branches), leaves: slices.Clone(t.leaves)}
	for r, amount := range e.capacity {
		e.perUnit[r] = about(1).over(about(amount))
	}
	for v := range e.branches {
		b := &e.branches[v]
		b.limit, b.past = enlarge(b.limit), slices.Clone(b.past)
		for r, p := range b.past {
			upper, lower := wide.Uint128(p).Times(wide.Uint128{Lo: times})
			if b.past[r] = Past(lower); upper.Lo != 0 || lower.Hi>>63 != 0 {
				b.past[r] = Past{Hi: 1 << 63}
			}
		}
	}
	perSlice := about(1).over(about(times))
	for i := range e.leaves {
		f := &e.leaves[i]
		if f.most *= times; f.most != 0 && !f.capped {
			f.most = e.capacity[f.dominant] / f.amount
		}
		f.first, f.step = 1, f.step.times(perSlice)
	}
	return e
}
