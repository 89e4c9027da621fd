package guard_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	fairshare "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// commit stores what was written to the context, as the block before a halt did, without running another.
func (c *chain) commit() int64 {
	must(c.App.StakingKeeper.ApplyAndReturnValidatorSetUpdates(c.Context()))
	store, _ := c.App.CommitMultiStore().(*rootmulti.Store)
	store.SetCommitHeader(c.Context().BlockHeader())
	return store.Commit().Version
}

func TestAChainThatAnEarlierReleaseHaltedComesBackWhole(t *testing.T) {
	for i, h := range harmfulVotes(start(t, options(1))) {
		if _, is := h.msg.(*authz.MsgExec); is || strings.Contains(h.refusal, "authority") {
			continue // A grant's messages go through the guard here, and only the operators know whose an authority is.
		}
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			c := start(t, options(1))
			c.stakeWitness()
			c.unguarded(h.msg)
			exported, err := c.App.ExportMended(c.commit(), false, nil, nil)
			require.NoError(t, err)

			held := c.Balance(c.witness.Address, sdk.DefaultBondDenom)
			c = on(t, apptest.Import(t, exported, c.Time(), options(1)))
			requireNoGrants(t, c)
			c.Block(3 * day)
			require.Equal(t, held.AddRaw(5e6), c.Balance(c.witness.Address, sdk.DefaultBondDenom), "the proposal's deposit comes back")
			c.requireAlive()
		})
	}
}

func TestMendingASoundChainChangesNothing(t *testing.T) {
	c := start(t, options(2))
	c.stakeWitness()
	require.Equal(t, c.Export(), must(c.App.ExportMended(c.Height(), false, nil, nil)))
}

func requireNoGrants(t *testing.T, c *chain) {
	t.Helper()
	require.Empty(t, must(c.App.AuthzKeeper.GranterGrants(c.Context(), &authz.QueryGranterGrantsRequest{Granter: gov})).Grants)
	require.Empty(t, must(c.App.FeegrantKeeper.AllowancesByGranter(c.Context(), &feegrant.QueryAllowancesByGranterRequest{Granter: gov})).Allowances)
}

// grants has governance and Bob each grant Alice their coins, the pausing of pools and their fees.
func (c *chain) grants() {
	expiry := c.Time().Add(time.Hour)
	for _, granter := range []sdk.AccAddress{governance, c.bob.Address} {
		c.unguarded(must(authz.NewMsgGrant(granter, c.alice.Address, banktypes.NewSendAuthorization(stakes(1e6), nil), &expiry)))
		c.unguarded(must(authz.NewMsgGrant(granter, c.alice.Address, authz.NewGenericAuthorization(sdk.MsgTypeURL(&fairshare.MsgPausePool{})), nil)))
		c.unguarded(must(feegrant.NewMsgGrantAllowance(&feegrant.BasicAllowance{Expiration: &expiry}, granter, c.alice.Address)))
	}
}

func (c *chain) requireOnlyBobsGrants(t *testing.T) {
	t.Helper()
	requireNoGrants(t, c)
	for _, granter := range []sdk.AccAddress{governance, c.bob.Address} {
		spend := c.alice.Tx(exec(c.alice.Address, banktypes.NewMsgSend(granter, c.alice.Address, stakes(1))))
		spend.Fee, spend.FeeGranter = stakes(1), granter
		require.Equal(t, granter.Equals(c.bob.Address), c.Block(0, spend).TxResults[0].IsOK())
	}
	c.requireAlive()
}

func TestTheUpgradeEndsGovernancesGrantsAndCoversItsDeposits(t *testing.T) {
	c := start(t, options(1))
	c.stakeWitness()
	c.grants()
	c.unguarded(banktypes.NewMsgSend(governance, c.alice.Address, stakes(7)))
	c.unguarded(govv1.NewMsgDeposit(governance, 1, stakes(1e6)))
	supply := c.App.BankKeeper.GetSupply(c.Context(), sdk.DefaultBondDenom)

	require.NoError(t, c.App.UpgradeKeeper.ApplyUpgrade(c.Context(), upgradetypes.Plan{Name: "v0.3", Height: c.Height()}))
	require.Equal(t, supply.Add(stake(7)), c.App.BankKeeper.GetSupply(c.Context(), sdk.DefaultBondDenom))
	c.requireOnlyBobsGrants(t)
}

func TestGovernancesGrantsDoNotOutliveAnExport(t *testing.T) {
	c := start(t, options(1))
	c.stakeWitness()
	c.grants()
	c.Block(0)
	on(t, apptest.Import(t, c.Export(), c.Time(), options(1))).requireOnlyBobsGrants(t)
}
