// Package app assembles the Fairshare chain: x/fairshare and the standard Cosmos SDK modules around it.
//
// Importing it sets the process's Bech32 prefixes to the chain's.
package app

import (
	"errors"
	"fmt"
	"sync"

	"cosmossdk.io/depinject"
	"cosmossdk.io/log/v2"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/baseapp/blockexec"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authzkeeper "github.com/cosmos/cosmos-sdk/x/authz/keeper"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"
	consensuskeeper "github.com/cosmos/cosmos-sdk/x/consensus/keeper"
	distrkeeper "github.com/cosmos/cosmos-sdk/x/distribution/keeper"
	feegrantkeeper "github.com/cosmos/cosmos-sdk/x/feegrant/keeper"
	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	slashingkeeper "github.com/cosmos/cosmos-sdk/x/slashing/keeper"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"
	upgradekeeper "github.com/cosmos/cosmos-sdk/x/upgrade/keeper"
	"github.com/hashicorp/go-plugin"

	fairsharekeeper "github.com/fairshare-chain/fairshare/x/fairshare/keeper"
)

var (
	_ servertypes.Application = (*App)(nil)
	_ runtime.AppI            = (*App)(nil)
)

// App is the chain's state machine.
type App struct {
	*runtime.App

	AccountKeeper   authkeeper.AccountKeeper
	AuthzKeeper     authzkeeper.Keeper
	BankKeeper      bankkeeper.BaseKeeper
	ConsensusKeeper consensuskeeper.Keeper
	DistrKeeper     distrkeeper.Keeper
	FairshareKeeper *fairsharekeeper.Keeper
	FeegrantKeeper  feegrantkeeper.Keeper
	GovKeeper       *govkeeper.Keeper
	SlashingKeeper  slashingkeeper.Keeper
	StakingKeeper   *stakingkeeper.Keeper
	UpgradeKeeper   *upgradekeeper.Keeper

	cdc        codec.Codec
	amino      *codec.LegacyAmino
	txConfig   client.TxConfig
	simulation *module.SimulationManager
	close      func() error
}

// New opens the app at the latest height in db. The settings are those of app.toml and the node's flags, and
// must name a home directory.
func New(logger log.Logger, db dbm.DB, settings servertypes.AppOptions, options ...func(*baseapp.BaseApp)) (*App, error) {
	var (
		app     App
		builder *runtime.AppBuilder
		router  *baseapp.MsgServiceRouter
	)
	err := depinject.Inject(depinject.Configs(wiring(), depinject.Supply(logger, settings)),
		&builder, &router, &app.cdc, &app.amino, &app.txConfig,
		&app.AccountKeeper, &app.AuthzKeeper, &app.BankKeeper, &app.ConsensusKeeper, &app.DistrKeeper,
		&app.FeegrantKeeper, &app.GovKeeper, &app.SlashingKeeper, &app.StakingKeeper, &app.UpgradeKeeper,
		&app.FairshareKeeper,
	)
	if err != nil {
		return nil, fmt.Errorf("wire the modules: %w", err)
	}

	app.App = builder.Build(keepEmptyValues(db), append([]func(*baseapp.BaseApp){setRouterAside}, options...)...)
	app.close = sync.OnceValue(func() error {
		defer plugin.CleanupClients() // The SDK would leave a streaming plugin running.
		return app.App.Close()
	})
	app.SetProcessProposal(enforceBlockGas(app.txConfig.TxDecoder()))
	// The denom only guides Block-STM's guess at which balances a fee will touch.
	blockexec.Apply(app.BaseApp, settings, app.GetStoreKeys(), app.txConfig.TxDecoder(),
		func(storetypes.MultiStore) string { return sdk.DefaultBondDenom })
	app.simulation = module.NewSimulationManagerFromAppModules(app.ModuleManager.Modules, nil)
	app.simulation.RegisterStoreDecoders()

	if err := errors.Join(
		app.registerUpgrades(), app.RegisterStreamingServices(settings, app.storesByName()), app.Load(false), app.installGuard(router),
	); err != nil {
		return nil, errors.Join(err, app.Close())
	}
	if err := app.LoadLatestVersion(); err != nil {
		return nil, errors.Join(fmt.Errorf("load the state: %w", err), app.Close())
	}
	return &app, nil
}

func (app *App) storesByName() map[string]*storetypes.KVStoreKey {
	stores := map[string]*storetypes.KVStoreKey{}
	for _, key := range app.GetStoreKeys() {
		if stored, is := key.(*storetypes.KVStoreKey); is {
			stores[key.Name()] = stored
		}
	}
	return stores
}

// Close closes the databases. The SDK's server calls it twice, and Pebble panics when closed again, so only the
// first call acts.
func (app *App) Close() error { return app.close() }

// AppCodec returns the codec that knows every module's types.
func (app *App) AppCodec() codec.Codec { return app.cdc }

// LegacyAmino returns the amino codec.
func (app *App) LegacyAmino() *codec.LegacyAmino { return app.amino }

// TxConfig returns how transactions are encoded and signed.
func (app *App) TxConfig() client.TxConfig { return app.txConfig }

// SimulationManager returns the modules' simulation operations.
func (app *App) SimulationManager() *module.SimulationManager { return app.simulation }
