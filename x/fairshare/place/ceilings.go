package place

import (
	"cmp"
	"math"
	"slices"
)

// ceilings counts what is held under each Ceiling. Surplus starts only where there is
// headroom. Due tasks start regardless, since the targets are within the ceilings,
// and trim then stops the surplus that is in their way.
type ceilings struct {
	problem *Problem
	work    *budget
	used    table // by 1 plus the ceiling's index
}

func newCeilings(p *Problem, work *budget) ceilings {
	return ceilings{problem: p, work: work, used: newTable(1+len(p.Ceilings), p.resources())}
}

func (k *ceilings) record(c int, n uint64) {
	in := &k.problem.Claims[c]
	for i := in.Ceiling; i != 0; i = k.problem.Ceilings[i-1].Parent {
		add(k.used.row(i), in.Task, n)
		k.work.spend(visitCost + amountCost*len(in.Task))
	}
}

// standing returns how many more tasks of a claim its ceilings allow, and how many
// would have to stop for it to pass none of them.
func (k *ceilings) standing(c int) (headroom, over uint64) {
	in, headroom := &k.problem.Claims[c], uint64(math.MaxUint64)
	for i := in.Ceiling; i != 0; i = k.problem.Ceilings[i-1].Parent {
		most, used := k.problem.Ceilings[i-1].Most, k.used.row(i)
		for r, amount := range in.Task {
			switch {
			case amount == 0:
			case used[r] > most[r]:
				headroom, over = 0, max(over, (used[r]-most[r]-1)/amount+1)
			default:
				headroom = min(headroom, (most[r]-used[r])/amount)
			}
		}
		k.work.spend(visitCost + 3*amountCost*len(in.Task))
	}
	return headroom, over
}

// cutTargets lowers the targets that are not within the ceilings, the later first.
func (k *ceilings) cutTargets(claims []claim) {
	if len(k.problem.Ceilings) == 0 {
		return
	}
	for c := range claims {
		headroom, _ := k.standing(c)
		claims[c].target = claims[c].whole(min(claims[c].target, headroom))
		k.record(c, claims[c].target)
	}
	clear(k.used.cells)
}

// growth returns how many more tasks a claim's cap and ceilings allow.
func (l *layout) growth(c int) uint64 {
	cl := &l.claims[c]
	if cl.placed == cl.limit {
		return 0
	}
	headroom, _ := l.ceilings.standing(c)
	return max(cl.placed, cl.whole(cl.placed+min(cl.limit-cl.placed, headroom))) - cl.placed
}

// trim stops surplus, the highest ranks first, until no ceiling is passed.
func (s *solver) trim() {
	if len(s.problem.Ceilings) == 0 {
		return
	}
	var passing []int
	for c, top := range s.tops {
		if top < surplus {
			continue
		}
		if _, over := s.ceilings.standing(c); over > 0 {
			passing = append(passing, c)
		}
	}
	s.work.spend(len(s.tops))
	s.work.sort(len(passing))
	slices.SortFunc(passing, func(a, b int) int { return cmp.Or(cmp.Compare(s.tops[b], s.tops[a]), b-a) })
	for _, c := range passing {
		cl := &s.claims[c]
		_, over := s.ceilings.standing(c)
		s.shrinkTo(c, cl.whole(cl.placed-cl.excess(over, surplus)))
		s.commit()
	}
}
