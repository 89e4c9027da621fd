package app_test

import (
	"testing"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
)

func operator(account apptest.Account) string { return sdk.ValAddress(account.Address).String() }

// stakedChain has rewards earned on both sides of a slash, an unbonding and a redelegation.
func stakedChain(t *testing.T) *apptest.Chain {
	t.Helper()
	chain := apptest.New(t, apptest.Options{Validators: 2})
	alice, bob := chain.Accounts[0], chain.Accounts[1]
	first, second := operator(chain.Validators[0]), operator(chain.Validators[1])
	payFees := func() {
		chain.Block(time.Second, apptest.Tx{Signer: bob, Msgs: []sdk.Msg{send(bob, bob.Address)}, Fee: sdk.NewCoins(stake(1e6))})
		chain.Block(time.Second)
	}

	chain.MustDeliver(alice, stakingtypes.NewMsgDelegate(alice.String(), first, stake(5e8)))
	payFees()
	validator, err := chain.App.StakingKeeper.GetValidator(chain.Context(), sdk.ValAddress(chain.Validators[0].Address))
	require.NoError(t, err)
	address, err := validator.GetConsAddr()
	require.NoError(t, err)
	_, err = chain.App.StakingKeeper.Slash(chain.Context(), address, chain.Height(), 1500, math.LegacyNewDecWithPrec(1, 1))
	require.NoError(t, err)
	chain.MustDeliver(bob,
		stakingtypes.NewMsgDelegate(bob.String(), first, stake(5e8)),
		stakingtypes.NewMsgUndelegate(bob.String(), first, stake(1e8)),
		stakingtypes.NewMsgBeginRedelegate(bob.String(), first, second, stake(1e8)))
	payFees()
	return chain
}

func rewards(t *testing.T, chain *apptest.Chain, delegator apptest.Account) sdk.DecCoins {
	t.Helper()
	response, err := distrtypes.NewQueryClient(chain.Conn()).DelegationTotalRewards(t.Context(),
		&distrtypes.QueryDelegationTotalRewardsRequest{DelegatorAddress: delegator.String()})
	require.NoError(t, err)
	return response.Total
}

func TestExportedChainGoesOn(t *testing.T) {
	for name, forZeroHeight := range map[string]bool{"from the next height": false, "from the first": true} {
		t.Run(name, func(t *testing.T) {
			old := stakedChain(t)
			before := old.Export()
			exported, err := old.App.ExportAppStateAndValidators(forZeroHeight, nil, nil)
			require.NoError(t, err)
			require.Equal(t, before, old.Export(), "an export changes nothing")

			chain := apptest.Import(t, exported, old.Time(), apptest.Options{Validators: 2})
			require.Equal(t, forZeroHeight, chain.Height() == 1)
			for _, delegator := range chain.Accounts[:2] {
				require.False(t, rewards(t, old, delegator).IsZero())
				require.Equal(t, rewards(t, old, delegator), rewards(t, chain, delegator))
			}

			bob := chain.Accounts[1]
			held := chain.Balance(bob.Address, sdk.DefaultBondDenom)
			chain.Block(stakingtypes.DefaultUnbondingTime)
			require.InDelta(t, 1e8, chain.Balance(bob.Address, sdk.DefaultBondDenom).Sub(held).Int64(), 1, "the unbonding ends")
		})
	}
}

func TestExportForZeroHeightJailsTheValidatorsLeftOut(t *testing.T) {
	old := stakedChain(t)
	exported, err := old.App.ExportAppStateAndValidators(true, []string{operator(old.Validators[1])}, nil)
	require.NoError(t, err)
	require.Len(t, exported.Validators, 1)

	chain := apptest.Import(t, exported, old.Time(), apptest.Options{Validators: 2})
	chain.Block(time.Hour)
	jailed, err := chain.App.StakingKeeper.GetValidator(chain.Context(), sdk.ValAddress(chain.Validators[0].Address))
	require.NoError(t, err)
	require.True(t, jailed.Jailed)
	require.Equal(t, stakingtypes.Unbonding, jailed.Status, "its stake stays at risk for the whole unbonding time")
}

func TestExportOfAnEarlierHeight(t *testing.T) {
	chain := apptest.New(t, apptest.Options{})
	alice, then := chain.Accounts[0], chain.Export()
	chain.MustDeliver(alice, send(alice, chain.Accounts[1].Address))

	exported, err := chain.App.ExportAt(1, false, nil, nil)
	require.NoError(t, err)
	require.Equal(t, then, exported)

	_, err = chain.App.ExportAt(3, false, nil, nil)
	require.ErrorContains(t, err, "not between 1 and the last block, 2")
	_, err = chain.App.ExportAt(2, true, []string{operator(alice)}, nil)
	require.ErrorIs(t, err, stakingtypes.ErrNoValidatorFound)
}
