package market

import "slices"

// explain records why each claim has no more tasks.
func (c *clearing) explain() {
	unallocated := slices.Clone(c.pool.Capacity)
	for claim, target := range c.shares.Tasks {
		for r, amount := range c.pool.Claims[claim].Task {
			unallocated[r] -= target * amount
		}
	}
	for claim, bid := range c.bidOf {
		a := &c.out.Allocations[bid]
		a.Limit, a.Resource = c.limit(claim, a, unallocated)
	}
}

func (c *clearing) limit(claim int, a *Allocation, unallocated []uint64) (Limit, int) {
	bid := &c.Bids[c.bidOf[claim]]
	maxTasks := c.pool.Claims[claim].MaxTasks
	switch {
	case maxTasks != 0 && a.Tasks == maxTasks && maxTasks == bid.MaxTasks:
		return LimitCap, 0
	case maxTasks != 0 && a.Tasks == maxTasks:
		return LimitReservePrice, 0
	case a.Tasks < a.Target && c.placementIncomplete:
		return LimitIncomplete, 0
	case a.Tasks < a.Target:
		return LimitFragmentation, 0
	}

	exhausted, lacks := lacking(bid.Task, unallocated)
	if !lacks && c.shares.Incomplete {
		return LimitIncomplete, 0
	}
	if bottleneck, ok := c.shares.Bottleneck(claim); ok {
		return LimitResource, bottleneck
	}
	// Divisible tasks would have reached the cap, but whole ones did not.
	if lacks {
		return LimitResource, exhausted
	}
	return LimitResource, c.shares.Dominant(claim)
}
