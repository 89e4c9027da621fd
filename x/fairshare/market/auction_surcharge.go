package market

import (
	"cmp"
	"math/big"
	"slices"
)

// A surcharge is what some tasks on an offer must pay, because they keep another owner's
// tasks off it.
type surcharge struct {
	offer    int
	tasks    uint64
	resource int
	cost     *big.Int // of one task, in fine units
}

// surcharges returns, by claim, what SecondPrice asks of the tasks that are in the way of a
// bid which lacks some of its target.
func (a *auction) surcharges() map[int][]surcharge {
	if a.Pricing != SecondPrice {
		return nil
	}
	var holders []int
	all := map[int][]surcharge{}
	unitPrices, loser := make([]*big.Int, len(a.Resources)), -1
	for _, o := range a.obstacles {
		if o.Claim != loser {
			loser = o.Claim
			clear(unitPrices)
		}
		s := surcharge{offer: o.Offer, tasks: o.Tasks, cost: new(big.Int)}
		for r, amount := range a.bidOf(o.Holder).Task {
			if o.Resources>>r&1 == 0 || amount == 0 {
				continue
			}
			if unitPrices[r] == nil {
				unitPrices[r] = a.unitPrice(a.nextMark(loser), r)
			}
			if cost := new(big.Int).SetUint64(amount); cost.Mul(cost, unitPrices[r]).Cmp(s.cost) > 0 {
				s.resource, s.cost = r, cost
			}
		}
		if all[o.Holder] == nil {
			holders = append(holders, o.Holder)
		}
		all[o.Holder] = append(all[o.Holder], s)
	}
	for _, holder := range holders {
		slices.SortStableFunc(all[holder], func(x, y surcharge) int { return cmp.Or(x.offer-y.offer, y.cost.Cmp(x.cost)) })
	}
	return all
}

// raise adds to what a lease pays the amount by which the surcharges on its offer pass the
// cost of a task. The same tasks may keep several bids out, and then pay for the highest.
func (l *leaseCharge) raise(lease Lease, cost *big.Int, surcharges []surcharge) {
	at, _ := slices.BinarySearchFunc(surcharges, lease.Offer, func(s surcharge, offer int) int { return s.offer - offer })
	var covered uint64
	for _, s := range surcharges[at:] {
		if s.offer != lease.Offer || s.cost.Cmp(cost) <= 0 {
			break
		}
		if tasks := min(s.tasks, lease.Tasks); tasks > covered {
			if covered == 0 {
				l.keptOutOf = s.resource
			}
			more := new(big.Int).Sub(s.cost, cost)
			l.machine.Add(&l.machine, more.Mul(more, product(tasks-covered)))
			covered = tasks
		}
	}
}
