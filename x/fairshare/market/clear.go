package market

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// clearing is one call of Clear. A bid that is not set aside becomes a claim,
// which has the same index in allocate's problem and in place's.
type clearing struct {
	*Round
	out     *Outcome
	reserve *reserve

	bidOf  []int // by claim
	pool   allocate.Problem
	shares *allocate.Result
	// placementIncomplete tells a bid that the search never reached from one that
	// fits nowhere.
	placementIncomplete bool
}

// Clear shares, places and prices one round. It returns an error only if r breaks
// a stated limit, and neither changes r nor returns memory that r holds.
func Clear(r Round) (*Outcome, error) {
	if err := r.validate(); err != nil {
		return nil, err
	}
	c := clearing{
		Round:   &r,
		out:     &Outcome{Allocations: make([]Allocation, len(r.Bids))},
		reserve: newReserve(r.Resources),
	}
	if err := c.admit(); err != nil {
		return nil, err
	}
	if err := c.allocate(); err != nil {
		return nil, err
	}
	if err := c.place(); err != nil {
		return nil, err
	}
	c.explain()
	c.charge()
	c.settle()
	c.publish()
	return c.out, nil
}

// allocate gives each claim its target from the pooled capacity.
func (c *clearing) allocate() (err error) {
	c.pool.Capacity = c.Capacity
	if !c.pooled() {
		c.pool.Capacity = make([]uint64, len(c.Resources))
		for _, offer := range c.Offers {
			addTasks(c.pool.Capacity, offer, 1)
		}
	}
	if c.assigned() {
		c.shareMemberWeights()
	}
	if c.shares, err = allocate.Solve(c.pool, c.Policy); err != nil {
		return err
	}
	for claim, bid := range c.bidOf {
		a := &c.out.Allocations[bid]
		a.Target = c.shares.Tasks[claim]
		a.Entitlement, a.EntitlementNanos = c.shares.Entitlement(claim)
	}
	c.out.Incomplete = c.out.Incomplete || c.shares.Incomplete
	return nil
}

// place turns the targets into leases, and grants the tasks that found room.
func (c *clearing) place() error {
	if c.pooled() {
		for _, bid := range c.bidOf {
			c.out.Allocations[bid].Tasks = c.out.Allocations[bid].Target
		}
		return nil
	}

	p := place.Problem{Offers: c.Offers, Claims: make([]place.Claim, len(c.bidOf))}
	for claim, bid := range c.bidOf {
		p.Claims[claim] = place.Claim{
			Task:     c.Bids[bid].Task,
			Target:   c.shares.Tasks[claim],
			MaxTasks: c.pool.Claims[claim].MaxTasks,
			Leases:   c.Bids[bid].Leases,
		}
	}
	// The paper's policies leave room unused, and placement must not hide that.
	if slices.Contains([]allocate.Policy{allocate.PDRF, allocate.MinMax, allocate.DRF}, c.Policy) {
		p.Order = c.shares.CompareShares
	}
	placed, err := place.Solve(p)
	if err != nil {
		return err
	}
	for claim, bid := range c.bidOf {
		a := &c.out.Allocations[bid]
		a.Leases = placed.Leases[claim]
		for _, lease := range a.Leases {
			a.Tasks += lease.Tasks
		}
	}
	c.placementIncomplete = placed.Incomplete
	c.out.Incomplete = c.out.Incomplete || placed.Incomplete
	return nil
}

// addTasks adds n tasks to sum. Callers add only what fits a capacity.
func addTasks(sum, task []uint64, n uint64) {
	for r, amount := range task {
		sum[r] += n * amount
	}
}
