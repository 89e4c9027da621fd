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
// bid which lacks some of its target. Each list is ascending by offer, and then dearest first.
func (c *clearing) surcharges() map[int][]surcharge {
	if c.auction == nil || c.Pricing != SecondPrice {
		return nil
	}
	var holders []int
	all := map[int][]surcharge{}
	prices, loser := make([]*big.Int, len(c.Resources)), -1
	for _, o := range c.obstacles {
		if o.Claim != loser {
			loser = o.Claim
			clear(prices)
		}
		s := surcharge{offer: o.Offer, tasks: o.Tasks, cost: new(big.Int)}
		for r, amount := range c.bidOf(o.Holder).Task {
			if o.Resources>>r&1 == 0 || amount == 0 {
				continue
			}
			if prices[r] == nil {
				prices[r] = c.auction.unitPrice(c.auction.mark(loser, c.bidOf(loser).next(c.allocationOf(loser).Tasks)), r)
			}
			if cost := new(big.Int).SetUint64(amount); cost.Mul(cost, prices[r]).Cmp(s.cost) > 0 {
				s.resource, s.cost = r, cost
			}
		}
		if all[o.Holder] == nil {
			holders = append(holders, o.Holder)
		}
		all[o.Holder] = append(all[o.Holder], s)
	}
	for _, holder := range holders {
		slices.SortStableFunc(all[holder], func(a, b surcharge) int { return cmp.Or(a.offer-b.offer, b.cost.Cmp(a.cost)) })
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
