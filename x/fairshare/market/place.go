package market

import (
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/kinds"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// placement is what is kept of place's result, beside the leases. It is empty for a pooled capacity.
type placement struct {
	hindrances []place.Hindrance
	obstacles  []place.Obstacle
	// placementIncomplete tells a bid that the search never reached from one that fits nowhere.
	placementIncomplete bool
}

// place turns the targets into leases, and grants the tasks that found room.
func (c *clearing) place() error {
	if c.pooled() {
		for claim := range c.claims {
			a := c.allocationOf(claim)
			a.Tasks = a.Target
		}
		return nil
	}

	p := c.placeProblem()
	p.Owners = c.owners
	for claim := range p.Claims {
		cl, line := &p.Claims[claim], c.mode.line(claim)
		cl.Target, cl.First, cl.Step = c.allocationOf(claim).Target, line.First, line.Step
		if c.severalKinds() {
			cl.Plan = c.routed.Plans[claim]
		}
	}
	if c.fills() {
		p.Order = c.mode.order
	}
	c.mode.constrain(&p)
	placed, err := place.Solve(p)
	if err != nil {
		return err
	}
	for claim, leases := range placed.Leases {
		a := c.allocationOf(claim)
		a.Leases = leases
		for _, lease := range leases {
			a.Tasks += lease.Tasks
		}
	}
	for claim, devices := range placed.Devices {
		c.allocationOf(claim).Devices = devices
	}
	c.placement = placement{placed.Hindrances, placed.Obstacles, placed.Incomplete}
	c.out.Incomplete = c.out.Incomplete || placed.Incomplete
	return nil
}

// placeProblem states the offers and the claims' own terms.
func (c *clearing) placeProblem() place.Problem {
	p := place.Problem{
		Offers:         c.supply.offers,
		Claims:         make([]place.Claim, len(c.claims)),
		Kinds:          c.supply.kindOf,
		DeviceSize:     c.supply.deviceSize,
		DeviceResource: c.supply.deviceResource,
	}
	for claim := range p.Claims {
		b, cl := c.bidOf(claim), &p.Claims[claim]
		cl.Task, cl.MaxTasks, cl.Leases, cl.Devices = b.Task, c.claims[claim].maxTasks, b.Leases, b.Devices
		cl.Excluded, cl.MinTasks, cl.MaxPerOffer = b.Excluded, b.MinTasks, b.MaxPerOffer
	}
	if c.tariffs.floors != nil {
		dropped := make([]uint, len(c.claims))
		for claim := range p.Claims {
			p.Claims[claim].Budget, dropped[claim] = c.tariffs.budget(c.bidOf(claim))
		}
		p.Tariffs, p.Floors = c.tariffs.floorOf, c.tariffs.rankFloors(len(c.Resources))
		p.Cost = func(claim, offer int) uint64 { return c.tariffs.budgetCost(c.bidOf(claim).Task, offer, dropped[claim]) }
	}
	return p
}

// kindsHeld returns the kinds on which a claim was granted tasks.
func (c *clearing) kindsHeld(claim int) (held kinds.Set) {
	a := c.allocationOf(claim)
	if !c.severalKinds() {
		return kinds.Set(min(a.Tasks, 1))
	}
	for _, lease := range a.Leases {
		held |= 1 << c.supply.kind(lease.Offer)
	}
	return held
}
