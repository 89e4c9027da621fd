package app

import (
	"context"

	"github.com/cosmos/cosmos-sdk/types/module"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"
)

// upgradeName is the governance plan that moves a chain to this release. Every release that changes consensus
// takes a new name. It is a variable so that tests can stand in for the next release.
var upgradeName = "v0.1"

// registerUpgrade runs the modules' migrations at the height of the plan called upgradeName.
func (app *App) registerUpgrade() {
	app.UpgradeKeeper.SetUpgradeHandler(upgradeName,
		func(ctx context.Context, _ upgradetypes.Plan, from module.VersionMap) (module.VersionMap, error) {
			return app.ModuleManager.RunMigrations(ctx, app.Configurator(), from)
		})
}
