package market

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// explain records why each claim has no more tasks, and to whom it lost them.
func (c *clearing) explain() {
	for claim := range c.claims {
		a, cl := c.allocationOf(claim), &c.claims[claim]
		switch {
		case cl.maxTasks != 0 && a.Tasks == cl.maxTasks:
			a.Limit = c.limitAtBound(claim)
		case a.Tasks < a.Target:
			a.Limit = c.limitOfPlacement(claim)
		default:
			c.explainShare(claim, a)
		}
	}
	// The first obstacle is the one to a claim's next task.
	for _, o := range slices.Backward(c.obstacles) {
		a := c.allocationOf(o.Claim)
		a.LostTo, a.Tie = c.claims[o.Holder].bid+1, c.mode.wonByAge(o.Holder, o.Claim)
	}
}

func (c *clearing) limitAtBound(claim int) Limit {
	bound, most := c.claims[claim].bound, c.bidOf(claim).MaxPerOffer
	if bound == LimitPerOffer && !slices.ContainsFunc(c.allocationOf(claim).Leases, func(l Lease) bool { return l.Tasks == most }) {
		return LimitFragmentation // The offers are too small for the bid's own cap to matter.
	}
	return bound
}

func (c *clearing) limitOfPlacement(claim int) Limit {
	switch hindrance := c.hindrances[claim]; {
	case c.placementIncomplete:
		return LimitIncomplete
	case hindrance == place.OverBudget:
		return LimitFloor
	case hindrance == place.NoRoomForGang || c.waitsAsGang(claim):
		return LimitGang
	case hindrance == place.NoDevice:
		return LimitDevices
	case hindrance == place.AtMaxPerOffer:
		return LimitPerOffer
	}
	return LimitFragmentation
}

// explainShare is for a claim that has all that its share gives it.
func (c *clearing) explainShare(claim int, a *Allocation) {
	c.mode.stop(claim, a)
	if !a.Limit.ranOut() {
		return
	}
	if rival, tie, ok := c.mode.rival(claim); ok {
		a.LostTo, a.Tie = c.claims[rival].bid+1, tie
	}
	if c.waitsAsGang(claim) && a.Limit != LimitHistory {
		a.Limit = LimitGang
	}
}

func (c *clearing) waitsAsGang(claim int) bool {
	return c.bidOf(claim).MinTasks > 1 && c.allocationOf(claim).Tasks == 0
}

// ranOut reports whether a bid with this limit has its share of a resource that others took the rest of.
func (l Limit) ranOut() bool { return l == LimitResource || l == LimitKind || l == LimitHistory }
