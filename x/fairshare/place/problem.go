package place

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// The limits of a problem. They keep the sum of all offers below 2^63.
const (
	MaxResources   = 16
	MaxOffers      = 1 << 14
	MaxOfferAmount = 1<<49 - 1
)

// MaxLeases bounds the leases in the result of a problem of this size.
func MaxLeases(claims, offers int) int { return 4*claims + 8*offers + 256 }

// Problem is a set of offers and the claims to place on them.
type Problem struct {
	// Offers holds each offer's capacity, by resource.
	Offers [][]uint64
	Claims []Claim
	// Order decides who gets room that no target can use: it is negative if claim
	// a holding tasksA comes before claim b holding tasksB, and must be a total
	// order. If it is nil, no claim gets more than its target.
	Order func(a int, tasksA uint64, b int, tasksB uint64) int
}

// Claim asks for copies of one task.
type Claim struct {
	// Task is what one task needs of each resource. Not all may be zero.
	Task []uint64
	// Target is the number of tasks that the claim is due. All targets together
	// should fit the sum of the offers.
	Target uint64
	// MaxTasks caps the tasks; 0 means no cap.
	MaxTasks uint64
	// Leases is what the claim holds now. What no longer fits, or names no offer,
	// is ignored.
	Leases []Lease
}

// Lease is a number of one claim's tasks on one offer.
type Lease struct {
	// Offer is the index of the offer.
	Offer int
	Tasks uint64
}

func (l Lease) on(offers [][]uint64) bool { return l.Offer >= 0 && l.Offer < len(offers) }

func sumTasks(leases []Lease) (tasks uint64) {
	for _, l := range leases {
		tasks += l.Tasks
	}
	return tasks
}

// Result is a placement.
type Result struct {
	// Leases holds each claim's leases, ascending by offer.
	Leases [][]Lease
	// Incomplete reports that the bound on work or on leases was reached. No offer
	// is over capacity, and a further call carries on from these leases.
	Incomplete bool
}

func (p Problem) validate() error {
	if len(p.Offers) > MaxOffers {
		return fmt.Errorf("%d offers are more than the limit of %d", len(p.Offers), MaxOffers)
	}
	resources := p.resources()
	if resources > MaxResources {
		return fmt.Errorf("%d resources are more than the limit of %d", resources, MaxResources)
	}
	for o, capacity := range p.Offers {
		if len(capacity) != resources {
			return fmt.Errorf("offer %d has %d amounts for %d resources", o, len(capacity), resources)
		}
		for _, amount := range capacity {
			if amount > MaxOfferAmount {
				return fmt.Errorf("offer %d has an amount of %d, above the limit of %d", o, amount, uint64(MaxOfferAmount))
			}
		}
	}
	for c := range p.Claims {
		if err := p.Claims[c].validate(resources); err != nil {
			return fmt.Errorf("claim %d: %w", c, err)
		}
	}
	return nil
}

func (p Problem) resources() int {
	switch {
	case len(p.Offers) > 0:
		return len(p.Offers[0])
	case len(p.Claims) > 0:
		return len(p.Claims[0].Task)
	}
	return 0
}

func (c *Claim) validate(resources int) error {
	switch {
	case len(c.Task) != resources:
		return fmt.Errorf("the task has %d amounts for %d resources", len(c.Task), resources)
	case resources == 0 || slices.Max(c.Task) == 0:
		return errors.New("the task needs nothing: give it an amount of some resource")
	case max(c.Target, c.MaxTasks) > math.MaxInt64:
		return fmt.Errorf("the target of %d and the cap of %d must be below 2^63", c.Target, c.MaxTasks)
	case c.MaxTasks != 0 && c.Target > c.MaxTasks:
		return fmt.Errorf("the target of %d is above the cap of %d", c.Target, c.MaxTasks)
	}
	return nil
}
