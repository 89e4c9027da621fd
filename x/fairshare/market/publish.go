package market

import "cosmossdk.io/math"

// publish reports the use and the price of each resource, on each kind and in the pool.
func (c *clearing) publish() {
	uses := grid[ResourceUse](len(c.supply.byKind), len(c.Resources))
	c.publishUse(uses)
	c.mode.contests(func(kind, r int) { uses[kind][r].Contested = true })
	for r, resource := range c.Resources {
		for kind := range uses {
			use := &uses[kind][r]
			use.Capacity, use.Price = c.supply.byKind[kind][r], math.LegacyZeroDec()
			if use.Contested {
				if use.Clearing = c.mode.clearingOf(kind, r); use.Clearing != nil {
					use.Price = use.Clearing.Price.Clone()
				}
			}
			if reserve := resource.ReservePrice; positive(reserve) && reserve.GT(use.Price) {
				use.Price = reserve.Clone()
			}
		}
		c.out.Resources = append(c.out.Resources, poolUse(uses, r))
	}
	if c.Traits != nil {
		c.out.Kinds = uses
	}
}

func (c *clearing) publishUse(uses [][]ResourceUse) {
	add := func(kind int, task []uint64, tasks uint64) {
		for r, amount := range task {
			uses[kind][r].Used += tasks * amount
		}
	}
	for claim := range c.claims {
		a, task := c.allocationOf(claim), c.bidOf(claim).Task
		if !c.severalKinds() {
			add(0, task, a.Tasks)
			continue
		}
		for _, lease := range a.Leases {
			add(c.supply.kind(lease.Offer), task, lease.Tasks)
		}
	}
}

// poolUse sums a resource over the kinds. Its price is the lowest on any kind that has some.
func poolUse(uses [][]ResourceUse, r int) ResourceUse {
	var sum ResourceUse
	cheapest := uses[0][r]
	for kind := range uses {
		use := uses[kind][r]
		sum.Capacity, sum.Used, sum.Contested = sum.Capacity+use.Capacity, sum.Used+use.Used, sum.Contested || use.Contested
		if use.Capacity > 0 && (cheapest.Capacity == 0 || use.Price.LT(cheapest.Price)) {
			cheapest = use
		}
	}
	sum.Price, sum.Clearing = cheapest.Price, cheapest.Clearing
	return sum
}
