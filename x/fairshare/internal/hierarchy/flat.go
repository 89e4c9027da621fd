package hierarchy

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// A flatPool has no groups, limits, gangs or history, and each member's claims ask
// for the same task. Its members are then claims as allocate knows them.
type flatPool struct {
	problem allocate.Problem
	claimOf []int // by branch
}

// flatten returns nil if the pool is not flat.
func (t *tree) flatten() *flatPool {
	for _, v := range t.branches[root].kids {
		b := &t.branches[v]
		if !b.member || b.limit != nil {
			return nil
		}
		for _, claim := range b.kids {
			if f := &t.leaves[claim]; f.first > 1 || !slices.Equal(t.task(claim), t.task(b.kids[0])) {
				return nil
			}
		}
	}
	flat := &flatPool{problem: allocate.Problem{Capacity: t.capacity}, claimOf: make([]int, len(t.branches))}
	for _, claim := range t.leafOf {
		f := &t.leaves[claim]
		if b := &t.branches[f.member]; f.most != 0 && b.kids[0] == claim {
			flat.claimOf[f.member] = len(flat.problem.Claims)
			flat.problem.Claims = append(flat.problem.Claims, allocate.Claim{Task: t.task(claim), Weight: b.weight, MaxTasks: t.jointCap(b.kids)})
		}
	}
	return flat
}

// jointCap returns the sum of some claims' caps, or 0 if they have none together.
func (t *tree) jointCap(claims []int32) (sum uint64) {
	for _, claim := range claims {
		f := &t.leaves[claim]
		if sum += f.most; !f.capped || sum > allocate.MaxAmount {
			return 0
		}
	}
	return sum
}

// divide shares each member's tasks among its claims by the rule.
func (l *ledger) divide(tasksOf func(member int32) uint64) {
	l.uncap()
	for _, v := range l.branches[root].kids {
		claims := l.branches[v].kids
		if len(claims) == 1 {
			l.setTasks(claims[0], tasksOf(v), root)
			l.caps[claims[0]] = 0
			continue
		}
		l.nodes[v].limit = make([]uint64, len(l.capacity))
		vector.AddSaturating(l.nodes[v].limit, l.task(claims[0]), tasksOf(v))
	}
	l.fill(0)
	l.restoreLimits()
}
