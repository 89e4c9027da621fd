package hierarchy

import (
	"slices"
	"sync"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// Solve shares p's capacity among its members and their claims. It fails only if the
// pool or its nodes break a documented rule or limit. It does not change p, and the
// Result keeps no reference to it.
//
// Under drf, and with history, the result is the rule's. Otherwise a flat pool gets
// the policy as allocate has it. In any other, paper-drf is taken for drf, and the
// remaining policies round the rule's result by share after.
func Solve(p Problem) (*Result, error) {
	t, err := newTree(&p)
	if err != nil {
		return nil, err
	}
	return t.solve(&p, workBound(t.size))
}

func (t *tree) solve(p *Problem, work int64) (_ *Result, err error) {
	l := newLedger(t, work)
	r := &Result{ledger: l, history: p.History, guarantee: p.Guarantee, bound: work}
	if !p.History {
		r.flat = t.flatten()
	}
	if r.flat != nil {
		if r.released, err = allocate.Solve(r.flat.problem, p.Policy); err != nil {
			return nil, err
		}
	}

	r.byShareAfter = !p.History && p.Policy != allocate.DRF && p.Policy != allocate.PaperDRF
	if r.flat != nil && p.Policy != allocate.DRF {
		l.divide(func(member int32) uint64 { return r.released.Tasks[r.flat.claimOf[member]] })
		l.incomplete = l.incomplete || r.released.Incomplete
	} else {
		r.counted = make([]vector.Set, len(t.leaves))
		r.floors = l.follow(p.Guarantee, r.counted)
		if r.byShareAfter {
			l.roundByShareAfter(r.floors)
		}
	}
	r.Tasks, r.Incomplete = t.byClaim(l.tasks), l.incomplete
	r.divisible, r.withoutPast = sync.OnceValue(r.solveDivisible), sync.OnceValue(r.solveWithoutPast)
	r.lines, r.lastServed = sync.OnceValue(r.drawLines), sync.OnceValue(r.findLastServed)
	return r, nil
}

// follow gives out the guarantee and then follows the rule. It returns the
// guaranteed tasks, if there is a guarantee. Unless counted is nil, it notes there
// the resources that counted when each claim was last live.
func (l *ledger) follow(guarantee uint32, counted []vector.Set) (floors []uint64) {
	if guarantee > 0 {
		l.guarantee(guarantee)
		floors = slices.Clone(l.tasks)
	}
	l.counted, l.lastCounted = 0, counted
	l.uncap()
	l.fill(0)
	l.lastCounted = nil
	return floors
}
