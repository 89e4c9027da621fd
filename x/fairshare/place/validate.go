package place

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

func (p *Problem) resources() int {
	switch {
	case len(p.Offers) > 0:
		return len(p.Offers[0])
	case len(p.Claims) > 0:
		return len(p.Claims[0].Task)
	}
	return 0
}

func (p *Problem) validate() error {
	for _, check := range []func() error{p.validateSizes, p.validateOffers, p.validateCeilings} {
		if err := check(); err != nil {
			return err
		}
	}
	resources := p.resources()
	for c := range p.Claims {
		if err := p.validateClaim(&p.Claims[c], resources); err != nil {
			return fmt.Errorf("claim %d: %w", c, err)
		}
	}
	return nil
}

func (p *Problem) validateSizes() error {
	switch resources := p.resources(); {
	case len(p.Offers) > MaxOffers:
		return fmt.Errorf("%d offers are more than the limit of %d", len(p.Offers), MaxOffers)
	case resources > MaxResources:
		return fmt.Errorf("%d resources are more than the limit of %d", resources, MaxResources)
	case p.Kinds != nil && len(p.Kinds) != len(p.Offers):
		return fmt.Errorf("there are %d kinds for %d offers", len(p.Kinds), len(p.Offers))
	case p.Tariffs != nil && len(p.Tariffs) != len(p.Offers):
		return fmt.Errorf("there are %d tariffs for %d offers", len(p.Tariffs), len(p.Offers))
	case p.Owners != nil && len(p.Owners) != len(p.Claims):
		return fmt.Errorf("there are %d owners for %d claims", len(p.Owners), len(p.Claims))
	case p.DeviceSize != 0 && resources > 0 && (p.DeviceResource < 0 || p.DeviceResource >= resources):
		return fmt.Errorf("the devices are resource %d, but there are %d resources", p.DeviceResource, resources)
	}
	return nil
}

func (p *Problem) validateOffers() error {
	resources := p.resources()
	for o, capacity := range p.Offers {
		if len(capacity) != resources {
			return fmt.Errorf("offer %d has %d amounts for %d resources", o, len(capacity), resources)
		}
		for r, amount := range capacity {
			if amount > MaxOfferAmount {
				return fmt.Errorf("offer %d has an amount of %d, above the limit of %d", o, amount, uint64(MaxOfferAmount))
			}
			if size := p.DeviceSize; size != 0 && r == p.DeviceResource && (amount%size != 0 || amount/size > MaxDevices) {
				return fmt.Errorf("offer %d has an amount of %d, which is not up to %d whole devices of %d", o, amount, MaxDevices, size)
			}
		}
		if p.kind(o) >= MaxKinds {
			return fmt.Errorf("offer %d is of kind %d, which is not below %d", o, p.kind(o), MaxKinds)
		}
		if p.Tariffs != nil && (p.Tariffs[o] < 0 || p.Tariffs[o] >= len(p.Offers)) {
			return fmt.Errorf("offer %d has the tariff %d, which is not from 0 to %d", o, p.Tariffs[o], len(p.Offers)-1)
		}
		if t := p.tariff(o); p.Floors != nil && (t >= len(p.Floors) || len(p.Floors[t]) != resources) {
			return fmt.Errorf("offer %d has the tariff %d, for which there are no floors of %d resources", o, t, resources)
		}
	}
	return nil
}

func (p *Problem) validateCeilings() error {
	depths := make([]int, 1+len(p.Ceilings))
	for i, ceiling := range p.Ceilings {
		if len(p.Claims) > 0 && len(ceiling.Most) != p.resources() {
			return fmt.Errorf("ceiling %d has %d amounts for %d resources", i, len(ceiling.Most), p.resources())
		}
		if ceiling.Parent < 0 || ceiling.Parent > i {
			return fmt.Errorf("ceiling %d has the parent %d, which names no earlier ceiling", i, ceiling.Parent)
		}
		if depths[1+i] = 1 + depths[ceiling.Parent]; depths[1+i] > MaxCeilings {
			return fmt.Errorf("ceiling %d is more than %d deep", i, MaxCeilings)
		}
	}
	return nil
}

func (p *Problem) validateClaim(c *Claim, resources int) error {
	switch {
	case len(c.Task) != resources:
		return fmt.Errorf("the task has %d amounts for %d resources", len(c.Task), resources)
	case resources == 0 || slices.Max(c.Task) == 0:
		return errors.New("the task needs nothing: give it an amount of some resource")
	case max(c.Target, c.MaxTasks) > math.MaxInt64:
		return fmt.Errorf("the target of %d and the cap of %d must be below 2^63", c.Target, c.MaxTasks)
	case c.MaxTasks != 0 && c.Target > c.MaxTasks:
		return fmt.Errorf("the target of %d is above the cap of %d", c.Target, c.MaxTasks)
	case c.Ceiling < 0 || c.Ceiling > len(p.Ceilings):
		return fmt.Errorf("it is under ceiling %d, but there are %d", c.Ceiling, len(p.Ceilings))
	case p.DeviceSize != 0 && c.Task[p.DeviceResource] > p.DeviceSize && c.Task[p.DeviceResource]%p.DeviceSize != 0:
		return fmt.Errorf("the task needs %d, which is neither a part of a device of %d nor a whole number of them",
			c.Task[p.DeviceResource], p.DeviceSize)
	}
	for _, planned := range c.Plan {
		if planned.Kind >= MaxKinds {
			return fmt.Errorf("the plan names kind %d, which is not below %d", planned.Kind, MaxKinds)
		}
	}
	return nil
}

func (p *Problem) hasOffer(o int) bool { return o >= 0 && o < len(p.Offers) }

func (p *Problem) kind(o int) uint8 {
	if p.Kinds == nil {
		return 0
	}
	return p.Kinds[o]
}

func (p *Problem) tariff(o int) int {
	if p.Tariffs == nil {
		return o
	}
	return p.Tariffs[o]
}
