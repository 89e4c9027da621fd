package quota

import (
	"fmt"
	"math/big"
	"strings"
)

// A holding is a number of tasks of one shape, in whole units of each of the pool's resources.
type holding struct {
	tasks uint64
	task  []*big.Rat
}

// A grant is what a tenant's leases come to in one Kubernetes resource.
type grant struct {
	total *big.Rat
	// smallest is the amount of the smallest task, for a resource with a bound.
	smallest *big.Rat
	// notice says why the total is not the sum of the leases.
	notice string
}

func (l limit) grant(held []holding) grant {
	g, lacking := grant{total: new(big.Rat)}, uint64(0)
	for _, h := range held {
		amount, tasks := new(big.Rat), h.tasks
		for _, r := range l.sources {
			amount.Add(amount, h.task[r])
		}
		switch {
		case l.name == pods && amount.Sign() == 0:
			amount.SetInt64(1)
		case l.bound != nil && amount.Cmp(l.bound.least) < 0:
			amount, tasks = l.bound.allowance, min(tasks, allowances-lacking)
			lacking += tasks
		}
		if g.smallest == nil || amount.Cmp(g.smallest) < 0 {
			g.smallest = amount
		}
		g.total.Add(g.total, new(big.Rat).Mul(amount, new(big.Rat).SetUint64(tasks)))
	}
	switch {
	case lacking > 0:
		g.notice = fmt.Sprintf("a leased task has no %s, without which a pod has no bound, so up to %d such tasks get %s each; bid for what the pods need",
			l.name, allowances, l.format(l.bound.allowance))
	case l.whole && !g.total.IsInt():
		g.notice = fmt.Sprintf("the leases come to %s of %s and are paid for, but pods ask for whole units, so the quota is %s",
			strings.TrimRight(g.total.FloatString(9), "0"), l.name, l.format(g.total))
	}
	if g.smallest == nil && l.bound != nil {
		g.smallest = l.bound.allowance
	}
	return g
}
