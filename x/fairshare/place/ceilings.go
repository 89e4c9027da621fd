package place

import (
	"math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// ceilings counts what is held under each Ceiling. Surplus starts only where they have headroom. Due tasks start
// regardless, since the targets are within the ceilings, and trimToCeilings then stops the surplus that is too much.
type ceilings struct {
	problem *Problem
	work    *budget
	used    table // by 1 plus the ceiling's index
}

func newCeilings(p *Problem, work *budget) ceilings {
	return ceilings{problem: p, work: work, used: newTable(1+len(p.Ceilings), p.resources())}
}

func (k *ceilings) count(c int, n uint64) {
	in := &k.problem.Claims[c]
	for i := in.Ceiling; i != 0; i = k.problem.Ceilings[i-1].Parent {
		vector.Add(k.used.row(i), in.Task, n)
		k.work.spend(visitCost + amountCost*len(in.Task))
	}
}

// standing returns how many more tasks of a claim its ceilings allow, and how many must stop for none to be passed.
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

// cutTargets makes sure that the targets are within the ceilings. Where they are not, the later claims lose.
func (k *ceilings) cutTargets(claims []claim) {
	if len(k.problem.Ceilings) == 0 {
		return
	}
	for c := range claims {
		headroom, _ := k.standing(c)
		claims[c].target = claims[c].whole(min(claims[c].target, headroom))
		k.count(c, claims[c].target)
	}
	clear(k.used.cells)
}
