package app_test

import (
	"testing"
	"time"

	dbm "github.com/cosmos/cosmos-db"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	evidencetypes "github.com/cosmos/cosmos-sdk/x/evidence/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
)

func TestGovernanceUpgradeHaltsTheOldReleaseAndMigratesInTheNew(t *testing.T) {
	chain := apptest.New(t, apptest.Options{Backend: dbm.GoLevelDBBackend})
	current := chain.App.ModuleManager.GetVersionMap()
	ageAuthModule(t, chain, current[authtypes.ModuleName]-1)

	plan := haltForUpgrade(t, chain)
	app.BecomeRelease(t, plan.Name, storetypes.StoreUpgrades{})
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

func TestAnUpgradeChangesTheStoresBeforeTheStateIsRead(t *testing.T) {
	chain := apptest.New(t, apptest.Options{Backend: dbm.GoLevelDBBackend})
	store := func() storetypes.KVStore {
		return chain.App.CommitMultiStore().GetKVStore(chain.App.UnsafeFindStoreKey(evidencetypes.StoreKey))
	}
	key := []byte("old")
	store().Set(key, key)
	plan := haltForUpgrade(t, chain)
	chain.Reopen()
	require.True(t, store().Has(key))

	app.BecomeRelease(t, plan.Name, storetypes.StoreUpgrades{Deleted: []string{evidencetypes.StoreKey}})
	chain.Reopen()
	require.False(t, store().Has(key))
}

func TestAChainThatAppliedAnyKnownPlanStarts(t *testing.T) {
	for _, name := range []string{"v0.1", "v0.2", "v0.3"} {
		chain := apptest.New(t, apptest.Options{Backend: dbm.GoLevelDBBackend})
		require.NoError(t, chain.App.UpgradeKeeper.ApplyUpgrade(chain.Context(), upgradetypes.Plan{Name: name, Height: chain.Height()}))
		chain.Block(time.Second)
		chain.Reopen()
		chain.Block(time.Second)
	}
}

func TestNoBlockRunsOnTheStateOfAnEarlierRelease(t *testing.T) {
	chain := apptest.New(t, apptest.Options{})
	require.NoError(t, chain.App.UpgradeKeeper.SetModuleVersionMap(chain.Context(), module.VersionMap{"fairshare": 1}))
	_, err := chain.TryBlock(time.Second)
	require.ErrorContains(t, err, "run the earlier release until it halts for the plan")
}

// haltForUpgrade passes a plan that this release does not know, and runs the chain until it stops there.
func haltForUpgrade(t *testing.T, chain *apptest.Chain) upgradetypes.Plan {
	t.Helper()
	plan := upgradetypes.Plan{Name: "next", Height: chain.Height() + 10}
	proposal := chain.Govern(&upgradetypes.MsgSoftwareUpgrade{Authority: chain.App.GovKeeper.GetAuthority(), Plan: plan})
	require.Equal(t, govv1.StatusPassed, proposal.Status, proposal.FailedReason)
	for chain.Height() < plan.Height-1 {
		chain.Block(time.Second)
	}
	_, err := chain.TryBlock(time.Second)
	require.ErrorContains(t, err, `UPGRADE "next" NEEDED`)
	return plan
}

// ageAuthModule takes x/auth back to before its last migration, which added a parameter.
func ageAuthModule(t *testing.T, chain *apptest.Chain, version uint64) {
	t.Helper()
	params := authtypes.DefaultParams()
	params.SigVerifyCostMlDsa65 = 0
	require.NoError(t, chain.App.AccountKeeper.Params.Set(chain.Context(), params))
	require.NoError(t, chain.App.UpgradeKeeper.SetModuleVersionMap(chain.Context(), module.VersionMap{authtypes.ModuleName: version}))
}
