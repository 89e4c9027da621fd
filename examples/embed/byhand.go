package example

import (
	"encoding/json"

	"cosmossdk.io/log/v2"
	abci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/codec/address"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/std"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/cosmos/cosmos-sdk/x/auth"
	"github.com/cosmos/cosmos-sdk/x/auth/ante"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authtx "github.com/cosmos/cosmos-sdk/x/auth/tx"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/bank"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"
	"github.com/cosmos/cosmos-sdk/x/consensus"
	consensuskeeper "github.com/cosmos/cosmos-sdk/x/consensus/keeper"
	"github.com/cosmos/cosmos-sdk/x/staking"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	"github.com/cosmos/cosmos-sdk/x/tx/signing"
	"github.com/cosmos/cosmos-sdk/x/upgrade"
	upgradekeeper "github.com/cosmos/cosmos-sdk/x/upgrade/keeper"
	"github.com/cosmos/gogoproto/proto"

	"github.com/fairshare-chain/fairshare/x/fairshare"
	fairsharekeeper "github.com/fairshare-chain/fairshare/x/fairshare/keeper"
	fairsharetypes "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var moduleAccounts = map[string][]string{
	fairsharetypes.ModuleName:           nil,
	authtypes.FeeCollectorName:          nil,
	stakingtypes.BondedPoolName:         {authtypes.Burner, authtypes.Staking},
	stakingtypes.NotBondedPoolName:      {authtypes.Burner, authtypes.Staking},
	stakingtypes.KeyRotationFeePoolName: {authtypes.Burner},
}

type storeKeys = map[string]*storetypes.KVStoreKey

// NewByHand opens the same chain as NewWithDepinject.
func NewByHand(logger log.Logger, db dbm.DB, settings servertypes.AppOptions) (*App, error) {
	app, err := newBareApp(logger, db)
	if err != nil {
		return nil, err
	}
	keys := storetypes.NewKVStoreKeys(fairsharetypes.StoreKey, usageName, authtypes.StoreKey, "bank", "consensus", "staking", "upgrade")
	app.MountKVStores(keys)
	home, _ := settings.Get(flags.FlagHome).(string)
	modules := app.standardModules(keys, home)

	app.FairshareKeeper, err = fairsharekeeper.NewKeeper(app.cdc, runtime.NewKVStoreService(keys[fairsharetypes.StoreKey]),
		app.AccountKeeper, app.BankKeeper, authtypes.NewModuleAddress("gov"))
	if err != nil {
		return nil, err
	}
	app.modules = module.NewManager(append(modules, fairshare.NewAppModule(app.FairshareKeeper))...)
	app.modules.SetOrderInitGenesis("auth", "bank", "staking", "upgrade", fairsharetypes.ModuleName)
	app.modules.SetOrderEndBlockers("bank", "staking", fairsharetypes.ModuleName)
	app.modules.SetOrderBeginBlockers("staking")
	app.modules.SetOrderPreBlockers("upgrade", "auth")

	app.Usage = NewUsage(runtime.NewKVStoreService(keys[usageName]), app.FairshareKeeper)
	app.FairshareKeeper.AddHooks(app.Usage)

	if err := app.connectModules(); err != nil {
		return nil, err
	}
	if err := app.registerUpgrade(); err != nil {
		return nil, err
	}
	return app, app.LoadLatestVersion()
}

// What follows is the same in any chain that is wired by hand.

func newBareApp(logger log.Logger, db dbm.DB) (*App, error) {
	registry, err := codectypes.NewInterfaceRegistryWithOptions(codectypes.InterfaceRegistryOptions{
		ProtoFiles: proto.HybridResolver,
		SigningOptions: signing.Options{
			AddressCodec:          address.NewBech32Codec(sdk.Bech32PrefixAccAddr),
			ValidatorAddressCodec: address.NewBech32Codec(sdk.Bech32PrefixValAddr),
		},
	})
	if err != nil {
		return nil, err
	}
	std.RegisterInterfaces(registry)
	app := &App{cdc: codec.NewProtoCodec(registry)}
	app.txConfig = authtx.NewTxConfig(app.cdc, authtx.DefaultSignModes)
	app.BaseApp = baseapp.NewBaseApp("example", logger, db, app.txConfig.TxDecoder(), baseapp.SetChainID(chainID))
	app.SetInterfaceRegistry(registry)
	return app, nil
}

//nolint:staticcheck // module.NewManager takes this type.
func (app *App) standardModules(keys storeKeys, home string) []module.AppModule {
	authority := authtypes.NewModuleAddress("gov").String()
	addresses := address.NewBech32Codec(sdk.Bech32PrefixAccAddr)
	blocked := map[string]bool{}
	for name := range moduleAccounts {
		blocked[authtypes.NewModuleAddress(name).String()] = true
	}

	app.AccountKeeper = authkeeper.NewAccountKeeper(app.cdc, runtime.NewKVStoreService(keys[authtypes.StoreKey]),
		authtypes.ProtoBaseAccount, moduleAccounts, addresses, sdk.Bech32PrefixAccAddr, authority)
	app.BankKeeper = bankkeeper.NewBaseKeeper(app.cdc, runtime.NewKVStoreService(keys["bank"]),
		app.AccountKeeper, blocked, authority, app.Logger())
	app.UpgradeKeeper = upgradekeeper.NewKeeper(nil, runtime.NewKVStoreService(keys["upgrade"]), app.cdc, home, app.BaseApp, authority)
	stakingKeeper := stakingkeeper.NewKeeper(app.cdc, runtime.NewKVStoreService(keys["staking"]), app.AccountKeeper, app.BankKeeper,
		authority, address.NewBech32Codec(sdk.Bech32PrefixValAddr), address.NewBech32Codec(sdk.Bech32PrefixConsAddr))
	consensusKeeper := consensuskeeper.NewKeeper(app.cdc, runtime.NewKVStoreService(keys["consensus"]), authority, runtime.EventService{})
	app.SetParamStore(consensusKeeper.ParamsStore)

	return []module.AppModule{
		auth.NewAppModule(app.cdc, app.AccountKeeper, nil),
		bank.NewAppModule(app.cdc, app.BankKeeper, app.AccountKeeper),
		consensus.NewAppModule(app.cdc, consensusKeeper),
		staking.NewAppModule(app.cdc, stakingKeeper, app.AccountKeeper, app.BankKeeper),
		upgrade.NewAppModule(app.UpgradeKeeper, addresses),
	}
}

func (app *App) connectModules() error {
	module.NewBasicManagerFromManager(app.modules, nil).RegisterInterfaces(app.cdc.InterfaceRegistry())
	app.configurator = module.NewConfigurator(app.cdc, app.MsgServiceRouter(), app.GRPCQueryRouter())
	if err := app.modules.RegisterServices(app.configurator); err != nil {
		return err
	}
	app.UpgradeKeeper.SetInitVersionMap(app.modules.GetVersionMap())
	app.SetInitChainer(func(ctx sdk.Context, request *abci.RequestInitChain) (*abci.ResponseInitChain, error) {
		var genesis map[string]json.RawMessage
		if err := json.Unmarshal(request.AppStateBytes, &genesis); err != nil {
			return nil, err
		}
		return app.modules.InitGenesis(ctx, app.cdc, genesis)
	})
	app.SetPreBlocker(func(ctx sdk.Context, _ *abci.RequestFinalizeBlock) (*sdk.ResponsePreBlock, error) {
		return app.modules.PreBlock(ctx)
	})
	app.SetBeginBlocker(app.modules.BeginBlock)
	app.SetEndBlocker(app.modules.EndBlock)

	anteHandler, err := ante.NewAnteHandler(ante.HandlerOptions{
		AccountKeeper:   app.AccountKeeper,
		BankKeeper:      app.BankKeeper,
		SignModeHandler: app.txConfig.SignModeHandler(),
	})
	app.SetAnteHandler(anteHandler)
	return err
}
