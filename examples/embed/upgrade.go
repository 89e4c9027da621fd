package example

import (
	"context"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	fairsharetypes "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const upgradeName = "add-fairshare"

// registerUpgrade adds the module to a chain that ran without it. It must come before the store is loaded.
func (app *App) registerUpgrade() error {
	app.UpgradeKeeper.SetUpgradeHandler(upgradeName,
		func(ctx context.Context, _ upgradetypes.Plan, versions module.VersionMap) (module.VersionMap, error) {
			if err := app.FairshareKeeper.InitGenesis(ctx, fairshareGenesis()); err != nil {
				return nil, err
			}
			// Without this, RunMigrations would start the module again from its defaults.
			versions[fairsharetypes.ModuleName] = fairsharetypes.ConsensusVersion
			return app.modules.RunMigrations(ctx, app.configurator, versions)
		})

	plan, err := app.UpgradeKeeper.ReadUpgradeInfoFromDisk()
	if err == nil && plan.Name == upgradeName && !app.UpgradeKeeper.IsSkipHeight(plan.Height) {
		added := &storetypes.StoreUpgrades{Added: []string{fairsharetypes.StoreKey, usageName}}
		app.SetStoreLoader(upgradetypes.UpgradeStoreLoader(plan.Height, added))
	}
	return err
}
