package keeper_test

import (
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/keeper"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// extremeParams returns the lowest and the highest value of every parameter that validation accepts.
func extremeParams() (lowest, highest types.Params) {
	none, most := sdk.NewInt64Coin("stake", 0), sdk.NewCoin("nobody-has-this", twoTo(types.MaxAmountBits).SubRaw(1))
	lowest = types.Params{
		PoolBond: none, OfferBond: none, BidBond: none,
		MaxPools: 1, MaxOffers: 1, MaxBids: 1, MaxMembers: 1, MinRoundDuration: time.Millisecond,
		MaxBlockWork: 1, MaxBlockRemovals: 1, RoundHistory: 1, HookGasLimit: 1,
	}
	highest = types.Params{
		PoolBond: most, OfferBond: most, BidBond: most,
		MaxPools: 100_000, MaxOffers: types.MaxPoolOffers, MaxBids: types.MaxPoolBids, MaxMembers: types.MaxPoolBids,
		MinRoundDuration: types.MaxRoundDuration,
		MaxBlockWork:     300_000, MaxBlockRemovals: 2_000, RoundHistory: 10_000, HookGasLimit: 100_000_000,
	}
	return lowest, highest
}

func TestExtremeParamsRunWhatIsStored(t *testing.T) {
	lowest, highest := extremeParams()
	for name, params := range map[string]types.Params{"lowest": lowest, "highest": highest} {
		t.Run(name, func(t *testing.T) {
			c := mt.Classic(t)
			c.AddClassic("other")
			for range 3 {
				c.Round()
			}
			require.Equal(t, govv1.StatusPassed, c.Govern(&types.MsgUpdateParams{Authority: governance(), Params: params}).Status)
			require.Equal(t, params, c.Genesis().Params)

			require.Error(t, c.Try(mt.Bid(c.Alice, "lab", "new", "cpu=1", 1, 1)), "the pool is full, or the bond out of reach")
			c.Send(mt.Bid(c.Alice, "lab", "a", "cpu=1,memory=4", 100, 1), update(c, func(*types.PoolSettings) {}))
			c.Round()
			c.Block(0)
			for _, pool := range []string{"lab", "other"} {
				require.EqualValues(t, 4, c.Pool(pool).Round)
				requireGot(t, c.Allocation(pool, c.Alice, "a"), 3, 100)
			}
			requireAllReturns(t, mt.On(t, apptest.Import(t, c.Export(), c.Time(), apptest.Options{})))
		})
	}
}

func TestParamsBeyondTheExtremesAreRefused(t *testing.T) {
	lowest, highest := extremeParams()
	for name, move := range map[string]func(p *types.Params, by int){
		"pool_bond":          func(p *types.Params, by int) { p.PoolBond.Amount = p.PoolBond.Amount.AddRaw(int64(by)) },
		"offer_bond":         func(p *types.Params, by int) { p.OfferBond.Amount = p.OfferBond.Amount.AddRaw(int64(by)) },
		"bid_bond":           func(p *types.Params, by int) { p.BidBond.Amount = p.BidBond.Amount.AddRaw(int64(by)) },
		"max_pools":          func(p *types.Params, by int) { p.MaxPools += uint32(by) },
		"max_offers":         func(p *types.Params, by int) { p.MaxOffers += uint32(by) },
		"max_bids":           func(p *types.Params, by int) { p.MaxBids += uint32(by) },
		"max_members":        func(p *types.Params, by int) { p.MaxMembers += uint32(by) },
		"min_round_duration": func(p *types.Params, by int) { p.MinRoundDuration += time.Duration(by) },
		"max_block_work":     func(p *types.Params, by int) { p.MaxBlockWork += uint64(by) },
		"max_block_removals": func(p *types.Params, by int) { p.MaxBlockRemovals += uint32(by) },
		"round_history":      func(p *types.Params, by int) { p.RoundHistory += uint32(by) },
		"hook_gas_limit":     func(p *types.Params, by int) { p.HookGasLimit += uint64(by) },
	} {
		for by, params := range map[int]types.Params{-1: lowest, +1: highest} {
			move(&params, by)
			require.ErrorIs(t, params.Validate(), types.ErrInvalidParams)
			require.ErrorContains(t, params.Validate(), name)
		}
	}
	require.ErrorIs(t, types.Params{}.Validate(), types.ErrInvalidParams)
}

func TestConsensusParamsOverrideTheAuthority(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	updateAs := func(authority string) error {
		msg := &types.MsgUpdateParams{Authority: authority, Params: types.DefaultParams()}
		_, err := keeper.NewMsgServer(c.App.FairshareKeeper).UpdateParams(c.Context(), msg)
		return err
	}
	require.NoError(t, updateAs(governance()))
	require.ErrorIs(t, updateAs(c.Admin.String()), sdkerrors.ErrUnauthorized)

	setAuthority(t, c, c.Admin.String())
	require.ErrorIs(t, updateAs(governance()), sdkerrors.ErrUnauthorized)
	require.NoError(t, updateAs(c.Admin.String()))
}
