package app_test

import (
	"testing"
	"time"

	dbm "github.com/cosmos/cosmos-db"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/apptest"
)

func TestGovernanceUpgradeHaltsTheOldReleaseAndMigratesInTheNew(t *testing.T) {
	chain := apptest.New(t, apptest.Options{Backend: dbm.GoLevelDBBackend})
	current := chain.App.ModuleManager.GetVersionMap()
	ageAuthModule(t, chain, current[authtypes.ModuleName]-1)

	plan := upgradetypes.Plan{Name: "next", Height: chain.Height() + 10}
	proposal := chain.Govern(&upgradetypes.MsgSoftwareUpgrade{Authority: chain.App.GovKeeper.GetAuthority(), Plan: plan})
	require.Equal(t, govv1.StatusPassed, proposal.Status, proposal.FailedReason)
	for chain.Height() < plan.Height-1 {
		chain.Block(time.Second)
	}
	_, err := chain.TryBlock(time.Second)
	require.ErrorContains(t, err, `UPGRADE "next" NEEDED`)

	app.BecomeRelease(t, plan.Name)
	chain.Reopen()
	chain.Block(time.Second)

	ctx := chain.Context()
	done, err := chain.App.UpgradeKeeper.GetDoneHeight(ctx, plan.Name)
	require.NoError(t, err)
	require.Equal(t, plan.Height, done)
	versions, err := chain.App.UpgradeKeeper.GetModuleVersionMap(ctx)
	require.NoError(t, err)
	require.Equal(t, current, versions)
	require.Equal(t, authtypes.DefaultParams(), chain.App.AccountKeeper.GetParams(ctx), "the migration ran")

	alice := chain.Accounts[0]
	chain.MustDeliver(alice, send(alice, sdk.AccAddress("any twenty bytes....")))
}

// ageAuthModule takes x/auth back to before its last migration, which added a parameter.
func ageAuthModule(t *testing.T, chain *apptest.Chain, version uint64) {
	t.Helper()
	params := authtypes.DefaultParams()
	params.SigVerifyCostMlDsa65 = 0
	require.NoError(t, chain.App.AccountKeeper.Params.Set(chain.Context(), params))
	require.NoError(t, chain.App.UpgradeKeeper.SetModuleVersionMap(chain.Context(), module.VersionMap{authtypes.ModuleName: version}))
}
