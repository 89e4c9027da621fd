package example

import (
	runtimev1alpha1 "cosmossdk.io/api/cosmos/app/runtime/v1alpha1"
	appv1alpha1 "cosmossdk.io/api/cosmos/app/v1alpha1"
	authmodulev1 "cosmossdk.io/api/cosmos/auth/module/v1"
	bankmodulev1 "cosmossdk.io/api/cosmos/bank/module/v1"
	consensusmodulev1 "cosmossdk.io/api/cosmos/consensus/module/v1"
	stakingmodulev1 "cosmossdk.io/api/cosmos/staking/module/v1"
	txconfigv1 "cosmossdk.io/api/cosmos/tx/config/v1"
	upgrademodulev1 "cosmossdk.io/api/cosmos/upgrade/module/v1"
	"cosmossdk.io/depinject"
	"cosmossdk.io/depinject/appconfig"
	"cosmossdk.io/log/v2"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	_ "github.com/fairshare-chain/fairshare/x/fairshare" // registers the module
	fairsharetypes "github.com/fairshare-chain/fairshare/x/fairshare/types"
	fairsharemodulev1 "github.com/fairshare-chain/fairshare/x/fairshare/types/module/v1"

	// These register theirs.
	_ "github.com/cosmos/cosmos-sdk/x/auth"
	_ "github.com/cosmos/cosmos-sdk/x/auth/tx/config"
	_ "github.com/cosmos/cosmos-sdk/x/bank"
	_ "github.com/cosmos/cosmos-sdk/x/consensus"
	_ "github.com/cosmos/cosmos-sdk/x/staking"
	_ "github.com/cosmos/cosmos-sdk/x/upgrade"
)

// NewWithDepinject opens the chain from an app config.
func NewWithDepinject(logger log.Logger, db dbm.DB, settings servertypes.AppOptions) (*App, error) {
	var (
		app     App
		builder *runtime.AppBuilder
	)
	err := depinject.Inject(
		depinject.Configs(
			appconfig.Compose(appConfig()),
			depinject.ProvideInModule(usageName, ProvideUsage),
			depinject.Supply(logger, settings),
		),
		&builder, &app.cdc, &app.txConfig,
		&app.AccountKeeper, &app.BankKeeper, &app.UpgradeKeeper, &app.FairshareKeeper, &app.Usage,
	)
	if err != nil {
		return nil, err
	}
	built := builder.Build(db, baseapp.SetChainID(chainID))
	app.BaseApp, app.modules, app.configurator = built.BaseApp, built.ModuleManager, built.Configurator()
	if err := app.registerUpgrade(); err != nil {
		return nil, err
	}
	return &app, built.Load(true)
}

func appConfig() *appv1alpha1.Config {
	return &appv1alpha1.Config{Modules: []*appv1alpha1.ModuleConfig{
		{Name: fairsharetypes.ModuleName, Config: appconfig.WrapAny(&fairsharemodulev1.Module{})},
		{Name: "runtime", Config: appconfig.WrapAny(&runtimev1alpha1.Module{
			InitGenesis:       []string{"auth", "bank", "staking", "upgrade", fairsharetypes.ModuleName},
			EndBlockers:       []string{"bank", "staking", fairsharetypes.ModuleName},
			BeginBlockers:     []string{"staking"},
			PreBlockers:       []string{"upgrade", "auth"},
			AppName:           "example",
			OverrideStoreKeys: []*runtimev1alpha1.StoreKeyConfig{{ModuleName: "auth", KvStoreKey: authtypes.StoreKey}},
		})},
		{Name: "auth", Config: appconfig.WrapAny(&authmodulev1.Module{
			ModuleAccountPermissions: []*authmodulev1.ModuleAccountPermission{
				{Account: fairsharetypes.ModuleName},
				{Account: authtypes.FeeCollectorName},
				{Account: stakingtypes.BondedPoolName, Permissions: []string{authtypes.Burner, authtypes.Staking}},
				{Account: stakingtypes.NotBondedPoolName, Permissions: []string{authtypes.Burner, authtypes.Staking}},
				{Account: stakingtypes.KeyRotationFeePoolName, Permissions: []string{authtypes.Burner}},
			},
			Bech32Prefix: "cosmos",
		})},
		// With no BlockedModuleAccountsOverride, the bank blocks every module account.
		{Name: "bank", Config: appconfig.WrapAny(&bankmodulev1.Module{})},
		{Name: "consensus", Config: appconfig.WrapAny(&consensusmodulev1.Module{})},
		{Name: "staking", Config: appconfig.WrapAny(&stakingmodulev1.Module{})},
		{Name: "tx", Config: appconfig.WrapAny(&txconfigv1.Config{})},
		{Name: "upgrade", Config: appconfig.WrapAny(&upgrademodulev1.Module{})},
	}}
}
