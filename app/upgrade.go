package app

import (
	"context"
	"fmt"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"
)

// An upgrade is a governance plan that moves a chain to a release.
type upgrade struct {
	name string
	// stores are those that the release adds, renames or deletes.
	stores storetypes.StoreUpgrades
}

// upgrades has a plan for every release that changed consensus, this one's last. The earlier ones stay, because a
// node refuses to run a chain whose last applied plan it does not know.
var upgrades = []upgrade{{name: "v0.1"}, {name: "v0.2"}}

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
	return nil
}

func (app *App) migrate(ctx context.Context, _ upgradetypes.Plan, from module.VersionMap) (module.VersionMap, error) {
	return app.ModuleManager.RunMigrations(ctx, app.Configurator(), from)
}
