package types

import (
	"cmp"
	"slices"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
)

// Validate checks what a pool's creator and admin choose: its name, resources, denom, weighting and settings.
func (p Pool) Validate() error {
	if err := ValidatePoolName(p.Name); err != nil {
		return err
	}
	if err := p.validateResources(); err != nil {
		return err
	}
	if sdk.ValidateDenom(p.Denom) != nil {
		return ErrInvalidPool.Wrapf("%.80q is not a denom; give one such as uweight", p.Denom)
	}
	if p.Weighting < WEIGHTING_AUCTION || p.Weighting > WEIGHTING_ASSIGNED {
		return ErrInvalidPool.Wrapf("unknown weighting %d; use auction, auction-per-resource or assigned", p.Weighting)
	}
	if err := validateAmount("the weight unit", p.WeightUnit); err != nil {
		return err
	}
	if p.WeightUnit.IsZero() {
		return ErrInvalidPool.Wrap("the weight unit is 0; give 1 or more")
	}
	return p.validateSettings()
}

func (p Pool) validateSettings() error {
	s := p.Settings
	if s.RoundDuration <= 0 || s.RoundDuration > MaxRoundDuration {
		return ErrInvalidPool.Wrapf("the round lasts %s; give a time above 0 and at most %s", s.RoundDuration, MaxRoundDuration)
	}
	if s.Policy < POLICY_PDRF || s.Policy > POLICY_DRF {
		return ErrInvalidPool.Wrapf("unknown policy %d; use pdrf, minmax or drf", s.Policy)
	}
	if s.Policy == POLICY_DRF && p.IsAuction() {
		return ErrInvalidPool.Wrap("under drf the smallest bid could take a whole auction; use pdrf or minmax, or assigned weighting")
	}
	switch {
	case s.Pricing < PRICING_UNSPECIFIED || s.Pricing > PRICING_SECOND_PRICE:
		return ErrInvalidPool.Wrapf("unknown pricing %d; use proportional or second-price", s.Pricing)
	case s.Pricing == PRICING_SECOND_PRICE && !p.IsAuction():
		return ErrInvalidPool.Wrap("second-price is for auctions, and under assigned weighting bids pay only reserve prices; leave out the pricing")
	case s.Payout < PAYOUT_UNSPECIFIED || s.Payout > PAYOUT_POOLED:
		return ErrInvalidPool.Wrapf("unknown payout %d; use hosted or pooled", s.Payout)
	}
	return cmp.Or(p.validatePrices("reserve price", s.ReservePrices), p.validateHardware(), p.validateHistory())
}

func (p Pool) validatePrices(what string, prices []Price) error {
	if _, err := resourceIndexes(p, prices, func(p Price) string { return p.Resource }); err != nil {
		return err
	}
	for _, price := range prices {
		if price.Price.IsNil() || price.Price.IsNegative() || price.Price.GTE(priceLimit) {
			return ErrInvalidAmount.Wrapf("the %s of %s must be 0 or more, and below 2^%d", what, price.Resource, MaxAmountBits)
		}
	}
	return nil
}

var priceLimit = math.LegacyNewDec(2).Power(MaxAmountBits)

// Updated returns the settings as MsgUpdatePool leaves them, or MsgCreatePool if they were zero. The pricing, payout,
// hardware and history stay unless they are given, so a client that does not know of them cannot clear them.
func (s PoolSettings) Updated(given PoolSettings) PoolSettings {
	given.Policy = cmp.Or(given.Policy, POLICY_PDRF)
	given.Pricing = cmp.Or(given.Pricing, s.Pricing, PRICING_PROPORTIONAL)
	given.Payout = cmp.Or(given.Payout, s.Payout, PAYOUT_HOSTED)
	given.Hardware = keptOrGiven(s.Hardware, given.Hardware)
	given.History = keptOrGiven(s.History, given.History)
	return given
}

// keptOrGiven updates a part of a record that a message may leave out. An empty part is stored as none.
func keptOrGiven[T any, P interface {
	*T
	Size() int
}](kept, given P) P {
	if given == nil {
		return kept
	}
	if given.Size() == P(new(T)).Size() {
		return nil
	}
	return given
}

// CheckStatus returns nil if the pool has one of the given statuses.
func (p Pool) CheckStatus(allowed ...PoolStatus) error {
	switch {
	case slices.Contains(allowed, p.Status):
		return nil
	case p.Status == POOL_STATUS_CLOSING:
		return ErrPoolStatus.Wrapf("pool %s is closing; use another pool", p.Name)
	case p.Status == POOL_STATUS_PAUSED:
		return ErrPoolStatus.Wrapf("pool %s is paused; its admin can resume it", p.Name)
	default:
		return ErrPoolStatus.Wrapf("pool %s is not paused", p.Name)
	}
}

// ValidatePayment checks a coin that is paid into the pool, or may be. The error calls it what.
func (p Pool) ValidatePayment(what string, coin sdk.Coin) error {
	if coin.Denom != p.Denom {
		return ErrWrongDenom.Wrapf("%s is in %.80q; pool %s takes %s", what, coin.Denom, p.Name, p.Denom)
	}
	return validateAmount(what, coin.Amount)
}

func validateAmount(what string, amount math.Int) error {
	if amount.IsNil() {
		return ErrInvalidAmount.Wrapf("%s has no amount; give one", what)
	}
	if amount.IsNegative() || amount.BigIntMut().BitLen() > MaxAmountBits {
		return ErrInvalidAmount.Wrapf("%s is %s; it must be 0 or more, and below 2^%d", what, amount, MaxAmountBits)
	}
	return nil
}
