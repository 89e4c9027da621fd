package app

import (
	"encoding/json"
	"errors"
	"fmt"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/staking"

	fairsharetypes "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// ExportAppStateAndValidators is ExportAt for the latest height.
func (app *App) ExportAppStateAndValidators(forZeroHeight bool, keepValidators, modules []string) (servertypes.ExportedApp, error) {
	return app.ExportAt(app.LastBlockHeight(), forZeroHeight, keepValidators, modules)
}

// ExportAt returns the state after the given block as a genesis, of the named modules or of all. It changes nothing.
//
// The new chain goes on from the next height, or starts again from the first if forZeroHeight is set. In that
// case a non-empty keepValidators, a list of operator addresses, has every other validator jailed.
func (app *App) ExportAt(height int64, forZeroHeight bool, keepValidators, modules []string) (servertypes.ExportedApp, error) {
	ctx, err := app.scratchContext(height)
	if err != nil {
		return servertypes.ExportedApp{}, err
	}
	return app.export(ctx, forZeroHeight, keepValidators, modules)
}

// ExportMended is ExportAt for a chain that has halted or is locked. In the export, governance holds every deposit and
// has made no grant, and each parameter is within the bounds on votes. The app's log says what that changed.
func (app *App) ExportMended(height int64, forZeroHeight bool, keepValidators, modules []string) (servertypes.ExportedApp, error) {
	ctx, err := app.scratchContext(height)
	if err != nil {
		return servertypes.ExportedApp{}, err
	}
	if err := app.guard().Mend(ctx, *DefaultConsensusParams()); err != nil {
		return servertypes.ExportedApp{}, fmt.Errorf("mend the state: %w", err)
	}
	return app.export(ctx, forZeroHeight, keepValidators, modules)
}

func (app *App) export(ctx sdk.Context, forZeroHeight bool, keepValidators, modules []string) (servertypes.ExportedApp, error) {
	if len(keepValidators) > 0 && !forZeroHeight {
		return servertypes.ExportedApp{}, errors.New("validators can be jailed only in an export for zero height")
	}
	exported := servertypes.ExportedApp{Height: ctx.BlockHeight() + 1, ConsensusParams: app.GetConsensusParams(ctx)}
	if forZeroHeight {
		exported.Height = 0
		ctx = ctx.WithBlockHeight(0)
		if err := app.rewind(ctx, keepValidators); err != nil {
			return servertypes.ExportedApp{}, fmt.Errorf("prepare for zero height: %w", err)
		}
	}

	state, err := app.ModuleManager.ExportGenesisForModules(ctx, app.cdc, modules)
	if err != nil {
		return servertypes.ExportedApp{}, err
	}
	if exported.AppState, err = json.MarshalIndent(state, "", "  "); err != nil {
		return servertypes.ExportedApp{}, err
	}
	exported.Validators, err = staking.WriteValidators(ctx, app.StakingKeeper)
	return exported, err
}

// scratchContext returns the state after a block, migrated if an earlier release wrote it. What is written to it is
// never stored.
func (app *App) scratchContext(height int64) (sdk.Context, error) {
	switch last := app.LastBlockHeight(); {
	case last == 0:
		return sdk.Context{}, errors.New("the node has no block yet: its state is still config/genesis.json")
	case height < 1 || height > last:
		return sdk.Context{}, fmt.Errorf("height %d is not between 1 and the last block, %d", height, last)
	}
	store, err := app.CommitMultiStore().CacheMultiStoreWithVersion(height)
	if err != nil {
		return sdk.Context{}, fmt.Errorf("height %d may have been pruned: %w", height, err)
	}
	header := cmtproto.Header{ChainID: app.ChainID(), Height: height}
	if root, ok := app.CommitMultiStore().(*rootmulti.Store); ok {
		commit, err := root.GetCommitInfo(height)
		if err != nil {
			return sdk.Context{}, fmt.Errorf("read the time of block %d: %w", height, err)
		}
		header.Time = commit.Timestamp
	}
	ctx := sdk.NewContext(store, header, false, app.Logger())
	versions, err := app.UpgradeKeeper.GetModuleVersionMap(ctx)
	if err == nil && versions[fairsharetypes.ModuleName] < fairsharetypes.ConsensusVersion {
		_, err = app.ModuleManager.RunMigrations(ctx, app.Configurator(), versions)
	}
	return ctx, err
}
