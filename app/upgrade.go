package app

import (
	"context"
	"fmt"

	abci "github.com/cometbft/cometbft/abci/types"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	fairsharetypes "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// An upgrade is a governance plan that moves a chain to a release.
type upgrade struct {
	name string
	// stores are those that the release adds, renames or deletes.
	stores storetypes.StoreUpgrades
}

// upgrades has a plan for every release that changed consensus, this one's last. The earlier ones stay, because a
// node refuses to run a chain whose last applied plan it does not know.
var upgrades = []upgrade{{name: "v0.1"}, {name: "v0.2"}, {name: "v0.3"}}

// registerUpgrades has the stores changed and the modules' migrations run at the height of a plan.
func (app *App) registerUpgrades() error {
	// The release before this one wrote the plan down as it halted. The stores must change before the state is read.
	due, err := app.UpgradeKeeper.ReadUpgradeInfoFromDisk()
	if err != nil {
		return fmt.Errorf("read data/%s: %w", upgradetypes.UpgradeInfoFilename, err)
	}
	for _, u := range upgrades {
		app.UpgradeKeeper.SetUpgradeHandler(u.name, app.migrate)
		if u.name == due.Name && !app.UpgradeKeeper.IsSkipHeight(due.Height) {
			app.SetStoreLoader(upgradetypes.UpgradeStoreLoader(due.Height, &u.stores))
		}
	}
	app.SetPreBlocker(func(ctx sdk.Context, req *abci.RequestFinalizeBlock) (*sdk.ResponsePreBlock, error) {
		response, err := app.PreBlocker(ctx, req)
		if err != nil {
			return nil, err
		}
		return response, app.requireUpgraded(ctx)
	})
	return nil
}

// requireUpgraded keeps this release from running a block on the state of an earlier one, which the SDK allows while
// no plan is pending. A local chain has no one to agree with, so it is upgraded there and then.
func (app *App) requireUpgraded(ctx sdk.Context) error {
	versions, err := app.UpgradeKeeper.GetModuleVersionMap(ctx)
	if err != nil {
		return err
	}
	plan := upgradetypes.Plan{Name: upgrades[len(upgrades)-1].name, Height: ctx.BlockHeight()}
	switch stored := versions[fairsharetypes.ModuleName]; {
	case stored >= fairsharetypes.ConsensusVersion:
		return nil
	case ctx.ChainID() == LocalChainID:
		return app.UpgradeKeeper.ApplyUpgrade(ctx, plan)
	default:
		return fmt.Errorf("the chain is at version %d of x/fairshare and this binary has version %d; run the earlier release until it halts for the plan %s",
			stored, fairsharetypes.ConsensusVersion, plan.Name)
	}
}

// migrate brings the state of any earlier release up to this one.
func (app *App) migrate(ctx context.Context, _ upgradetypes.Plan, from module.VersionMap) (module.VersionMap, error) {
	versions, err := app.ModuleManager.RunMigrations(ctx, app.Configurator(), from)
	if err != nil {
		return nil, err
	}
	return versions, app.guard().Repair(sdk.UnwrapSDKContext(ctx))
}
