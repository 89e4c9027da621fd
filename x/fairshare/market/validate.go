package market

import (
	"errors"
	"fmt"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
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
	case len(r.Offers) > 0 && len(r.Offers[0]) != n:
		return fmt.Errorf("offer 0 has %d amounts for %d resources", len(r.Offers[0]), n)
	case !r.WeightUnit.IsNil() && (r.WeightUnit.IsZero() || !isMoney(r.WeightUnit)):
		return fmt.Errorf("the weight unit %s must be at least 1 and below 2^%d", r.WeightUnit, moneyBits)
	}
	for i, resource := range r.Resources {
		if err := resource.validate(); err != nil {
			return fmt.Errorf("resource %d: %w", i, err)
		}
	}
	for i, weight := range r.Members {
		if err := validateWeight(weight); err != nil {
			return fmt.Errorf("member %d: %w", i, err)
		}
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
	if price := r.ReservePrice; !price.IsNil() {
		whole := price.BigInt()
		if price.IsNegative() || whole.Quo(whole, pow10(math.LegacyPrecision)).BitLen() > moneyBits {
			return fmt.Errorf("the reserve price %s must be at least 0 and below 2^%d", price, moneyBits)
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
