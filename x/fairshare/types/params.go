package types

import (
	"cmp"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

// DefaultParams returns limits under which the worst block takes about a second on two cores.
func DefaultParams() Params {
	return Params{
		PoolBond:         sdk.NewInt64Coin(sdk.DefaultBondDenom, 10_000_000),
		OfferBond:        sdk.NewInt64Coin(sdk.DefaultBondDenom, 100_000),
		BidBond:          sdk.NewInt64Coin(sdk.DefaultBondDenom, 100_000),
		MaxPools:         1_000,
		MaxOffers:        4_096,
		MaxBids:          10_000,
		MaxMembers:       10_000,
		MinRoundDuration: time.Second,
		MaxBlockWork:     16_000,
		MaxBlockRemovals: 100,
		RoundHistory:     100,
		HookGasLimit:     1_000_000,
		UsageDays:        defaultUsageDays,
	}
}

const defaultUsageDays = 100

// DaysOfUsage returns for how many days, today included, pools keep their accounts of usage and earnings.
func (p Params) DaysOfUsage() uint32 { return cmp.Or(p.UsageDays, defaultUsageDays) }

// DefaultGenesis returns a state with the default parameters and no pools.
func DefaultGenesis() *GenesisState {
	return &GenesisState{Params: DefaultParams()}
}

// Validate checks that a chain can run with the parameters.
func (p Params) Validate() error {
	for _, bond := range []struct {
		name string
		coin sdk.Coin
	}{{"pool_bond", p.PoolBond}, {"offer_bond", p.OfferBond}, {"bid_bond", p.BidBond}} {
		if err := bond.coin.Validate(); err != nil {
			return ErrInvalidParams.Wrapf("%s: %.200s", bond.name, err)
		}
		if bond.coin.Amount.BigInt().BitLen() > MaxAmountBits {
			return ErrInvalidParams.Wrapf("%s is %s; it must be below 2^%d", bond.name, bond.coin, MaxAmountBits)
		}
	}
	for _, limit := range []struct {
		name       string
		value, max uint64
	}{
		{"max_pools", uint64(p.MaxPools), 100_000},
		{"max_offers", uint64(p.MaxOffers), MaxPoolOffers},
		{"max_bids", uint64(p.MaxBids), MaxPoolBids},
		{"max_members", uint64(p.MaxMembers), MaxPoolBids},
		{"max_block_work", p.MaxBlockWork, 300_000},
		{"max_block_removals", uint64(p.MaxBlockRemovals), 2_000},
		{"round_history", uint64(p.RoundHistory), 10_000},
		{"hook_gas_limit", p.HookGasLimit, 100_000_000},
		{"usage_days", uint64(p.DaysOfUsage()), 1_000},
	} {
		if limit.value < 1 || limit.value > limit.max {
			return ErrInvalidParams.Wrapf("%s is %d; it must be from 1 to %d", limit.name, limit.value, limit.max)
		}
	}
	if p.MinRoundDuration < time.Millisecond || p.MinRoundDuration > MaxRoundDuration {
		return ErrInvalidParams.Wrapf("min_round_duration is %s; it must be from 1ms to %s", p.MinRoundDuration, MaxRoundDuration)
	}
	return nil
}
