package market

import "github.com/fairshare-chain/fairshare/x/fairshare/internal/kinds"

// clearing is one call of Clear. A bid that is not set aside becomes a claim,
// which has the same index in every package's problem.
type clearing struct {
	*Round
	out     *Outcome
	supply  *supply
	tariffs *tariffs
	mode    mode

	claims []claim
	// owners holds the mode's ownerOf for each claim.
	owners []int
	// routed is nil unless the pool has several kinds, or is an auction with gangs.
	routed *kinds.Result
	placement
	// lastServed holds, by kind and resource, the highest shares that hold some. See holders.
	lastServed [][]podium
	prices     prices
	// uneven holds what each lease pays, for the claims whose tasks do not all pay alike.
	uneven map[int][]leaseCharge
}

// claim is a bid that takes part.
type claim struct {
	bid int
	// maxTasks is the lowest of its cap and what its other terms allow, or 0 for no
	// bound. bound says which that is.
	maxTasks uint64
	bound    Limit
	// usable holds the kinds that it may run on, and that might hold a task at a
	// price that it can pay.
	usable kinds.Set
}

// Clear shares, places and prices one round. It returns an error only if r breaks
// a stated limit, and neither changes r nor returns memory that r holds.
func Clear(r Round) (*Outcome, error) {
	c, err := newClearing(&r)
	if err != nil {
		return nil, err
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
	c.price()
	c.charge()
	c.publish()
	c.settle()
	return c.out, nil
}

func newClearing(r *Round) (*clearing, error) {
	if err := r.validate(); err != nil {
		return nil, err
	}
	supply := newSupply(r)
	c := &clearing{
		Round:   r,
		out:     &Outcome{Allocations: make([]Allocation, len(r.Bids))},
		supply:  supply,
		tariffs: newTariffs(r, supply),
	}
	c.mode = newMode(c)
	return c, nil
}

func (c *clearing) bidOf(claim int) *Bid { return &c.Bids[c.claims[claim].bid] }

func (c *clearing) allocationOf(claim int) *Allocation {
	return &c.out.Allocations[c.claims[claim].bid]
}

// next returns how many tasks a bid that holds some would hold after its next turn.
func (b *Bid) next(tasks uint64) uint64 { return max(tasks+1, b.MinTasks) }
