package market

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

const (
	maxDecimals = 9
	// moneyBits bounds spends, reserve prices and the weight unit, so that every
	// sum and price stays far below the 256 bits at which math.Int panics.
	moneyBits = 128
)

// validate checks what Clear relies on before allocate and place have checked
// the rest, and the bids that they never see because they are set aside.
func (r *Round) validate() error {
	n := len(r.Resources)
	switch {
	case n == 0 || n > allocate.MaxResources:
		return fmt.Errorf("a round has 1 to %d resources, not %d", allocate.MaxResources, n)
	case len(r.Bids) > allocate.MaxClaims:
		return fmt.Errorf("%d bids are more than the limit of %d", len(r.Bids), allocate.MaxClaims)
	case r.pooled() && len(r.Offers) > 0:
		return errors.New("a round has offers or a pooled capacity, not both")
	case r.pooled() && len(r.Capacity) != n:
		return fmt.Errorf("the capacity has %d amounts for %d resources", len(r.Capacity), n)
	case !r.WeightUnit.IsNil() && (r.WeightUnit.IsZero() || !isMoney(r.WeightUnit)):
		return fmt.Errorf("the weight unit %s must be at least 1 and below 2^%d", r.WeightUnit, moneyBits)
	}
	for i, resource := range r.Resources {
		if err := resource.validate(); err != nil {
			return fmt.Errorf("resource %d: %w", i, err)
		}
	}
	if err := errors.Join(r.validateRules(), r.validateTraits(), r.validateMembers()); err != nil {
		return err
	}
	for i := range r.Bids {
		if err := r.validateBid(&r.Bids[i]); err != nil {
			return fmt.Errorf("bid %d: %w", i, err)
		}
	}
	return nil
}

func (r Resource) validate() error {
	if r.Decimals > maxDecimals {
		return fmt.Errorf("%d decimals are more than the limit of %d", r.Decimals, maxDecimals)
	}
	return validatePrice("reserve price", r.ReservePrice)
}

var priceLimit = new(big.Int).Lsh(pow10(math.LegacyPrecision), moneyBits)

func validatePrice(what string, price math.LegacyDec) error {
	if !price.IsNil() && (price.IsNegative() || price.BigIntMut().Cmp(priceLimit) >= 0) {
		return fmt.Errorf("the %s %s must be at least 0 and below 2^%d", what, price, moneyBits)
	}
	return nil
}

func (r *Round) validateRules() error {
	var devices int
	for _, resource := range r.Resources {
		if resource.Devices {
			devices++
		}
	}
	switch {
	case devices > 1:
		return fmt.Errorf("%d resources are marked as devices: mark at most one", devices)
	case r.Pricing > SecondPrice:
		return fmt.Errorf("unknown pricing %d", r.Pricing)
	case r.Payout > Pooled:
		return fmt.Errorf("unknown payout %d", r.Payout)
	case !r.assigned() && (len(r.Groups) > 0 || r.History || r.Guarantee > 0):
		return errors.New("an auction has no groups, history or guarantee: give it members, or leave them out")
	}
	return nil
}

func (r *Round) validateTraits() error {
	if r.Traits != nil && len(r.Traits) != len(r.Offers) {
		return fmt.Errorf("there are %d sets of traits for %d offers", len(r.Traits), len(r.Offers))
	}
	for o, capacity := range r.Offers {
		if len(capacity) != len(r.Resources) {
			return fmt.Errorf("offer %d has %d amounts for %d resources", o, len(capacity), len(r.Resources))
		}
	}
	for o, m := range r.Traits {
		if m.Kind >= place.MaxKinds {
			return fmt.Errorf("offer %d is of kind %d: there are at most %d kinds", o, m.Kind, place.MaxKinds)
		}
		if m.Floor != nil && len(m.Floor) != len(r.Resources) {
			return fmt.Errorf("offer %d has %d floors for %d resources", o, len(m.Floor), len(r.Resources))
		}
		for _, floor := range m.Floor {
			if err := validatePrice("floor", floor); err != nil {
				return fmt.Errorf("offer %d: %w", o, err)
			}
		}
	}
	return nil
}

// validateMembers leaves the shape of the tree to package hierarchy.
func (r *Round) validateMembers() error {
	if r.Positions != nil && len(r.Positions) != len(r.Members) {
		return fmt.Errorf("there are %d positions for %d members", len(r.Positions), len(r.Members))
	}
	for i, weight := range r.Members {
		if err := validateWeight(weight); err != nil {
			return fmt.Errorf("member %d: %w", i, err)
		}
	}
	for i, p := range r.Positions {
		if p.Group > len(r.Groups) {
			return fmt.Errorf("member %d belongs to group %d, and there are %d groups", i, p.Group-1, len(r.Groups))
		}
	}
	for i, g := range r.Groups {
		if g.Group > len(r.Groups) {
			return fmt.Errorf("group %d belongs to group %d, and there are %d groups", i, g.Group-1, len(r.Groups))
		}
	}
	return nil
}

func (r *Round) validateBid(b *Bid) error {
	n := len(r.Resources)
	switch {
	case len(b.Task) != n:
		return fmt.Errorf("the task has %d amounts for %d resources", len(b.Task), n)
	case slices.Max(b.Task) == 0:
		return errors.New("the task needs nothing: give it an amount of some resource")
	case slices.Max(b.Task) > allocate.MaxAmount:
		return fmt.Errorf("the task has an amount of %d, above the limit of %d", slices.Max(b.Task), uint64(allocate.MaxAmount))
	case b.MaxTasks > allocate.MaxAmount:
		return fmt.Errorf("the cap of %d is above the limit of %d", b.MaxTasks, uint64(allocate.MaxAmount))
	case max(b.MinTasks, b.MaxPerOffer) > allocate.MaxAmount:
		return fmt.Errorf("the gang of %d and the %d tasks for each offer must be below 2^63", b.MinTasks, b.MaxPerOffer)
	case b.Spend.IsNil() || !isMoney(b.Spend):
		return fmt.Errorf("the spend %s must be at least 0 and below 2^%d", b.Spend, moneyBits)
	case r.assigned() && (b.Member < 0 || b.Member >= len(r.Members)):
		return fmt.Errorf("it names member %d, and there are %d members", b.Member, len(r.Members))
	case b.Weights == nil:
		return validateWeight(b.Weight)
	case r.assigned():
		return errors.New("with assigned weights a bid has one weight, not one for each resource")
	case len(b.Weights) != n:
		return fmt.Errorf("it has %d weights for %d resources", len(b.Weights), n)
	}
	for i, weight := range b.Weights {
		if weight == 0 && b.Task[i] == 0 {
			continue
		}
		if err := validateWeight(weight); err != nil {
			return fmt.Errorf("resource %d: %w", i, err)
		}
	}
	return nil
}

func validateWeight(weight uint64) error {
	if weight == 0 || weight > allocate.MaxWeight {
		return fmt.Errorf("the weight %d must be from 1 to %d", weight, uint64(allocate.MaxWeight))
	}
	return nil
}

func isMoney(amount math.Int) bool {
	return !amount.IsNegative() && amount.BigIntMut().BitLen() <= moneyBits
}
