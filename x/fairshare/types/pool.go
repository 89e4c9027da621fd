package types

import (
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
	if s.Policy == POLICY_DRF && p.Weighting != WEIGHTING_ASSIGNED {
		return ErrInvalidPool.Wrap("under drf the smallest bid could take a whole auction; use pdrf or minmax, or assigned weighting")
	}
	if _, err := resourceIndexes(p, s.ReservePrices, func(p Price) string { return p.Resource }); err != nil {
		return err
	}
	limit := math.LegacyNewDec(2).Power(MaxAmountBits)
	for _, reserve := range s.ReservePrices {
		if reserve.Price.IsNil() || reserve.Price.IsNegative() || reserve.Price.GTE(limit) {
			return ErrInvalidAmount.Wrapf("the reserve price of %s must be 0 or more, and below 2^%d", reserve.Resource, MaxAmountBits)
		}
	}
	return nil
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

// ValidateMember checks a member's roles and weight against the pool's weighting.
func (p Pool) ValidateMember(m Member) error {
	weighted := p.Weighting == WEIGHTING_ASSIGNED && m.Tenant
	switch {
	case !m.Provider && !m.Tenant:
		return ErrInvalidMember.Wrap("no role given; admit the account as a provider, a tenant or both, or remove the member")
	case weighted && (m.Weight < 1 || m.Weight > MaxWeight):
		return ErrInvalidMember.Wrapf("the weight is %d; a tenant of pool %s needs one from 1 to %d", m.Weight, p.Name, uint64(MaxWeight))
	case !weighted && m.Weight != 0:
		return ErrInvalidMember.Wrap("only a tenant of a pool with assigned weighting has a weight; leave it out")
	}
	return nil
}

// Admission returns what an account may do in the pool, from its Member record, which is zero if it has
// none. The admin is always admitted, with a weight of 1 until it gives itself another.
func (p Pool) Admission(m Member, isAdmin bool) Member {
	m.Provider = m.Provider || isAdmin || p.Settings.Open
	m.Tenant = m.Tenant || isAdmin || (!p.Settings.RestrictTenants && p.Weighting != WEIGHTING_ASSIGNED)
	if isAdmin && p.Weighting == WEIGHTING_ASSIGNED {
		m.Weight = max(m.Weight, 1)
	}
	return m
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
