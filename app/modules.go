package app

import (
	runtimev1alpha1 "cosmossdk.io/api/cosmos/app/runtime/v1alpha1"
	appv1alpha1 "cosmossdk.io/api/cosmos/app/v1alpha1"
	authmodulev1 "cosmossdk.io/api/cosmos/auth/module/v1"
	authzmodulev1 "cosmossdk.io/api/cosmos/authz/module/v1"
	bankmodulev1 "cosmossdk.io/api/cosmos/bank/module/v1"
	consensusmodulev1 "cosmossdk.io/api/cosmos/consensus/module/v1"
	distrmodulev1 "cosmossdk.io/api/cosmos/distribution/module/v1"
	evidencemodulev1 "cosmossdk.io/api/cosmos/evidence/module/v1"
	feegrantmodulev1 "cosmossdk.io/api/cosmos/feegrant/module/v1"
	genutilmodulev1 "cosmossdk.io/api/cosmos/genutil/module/v1"
	govmodulev1 "cosmossdk.io/api/cosmos/gov/module/v1"
	slashingmodulev1 "cosmossdk.io/api/cosmos/slashing/module/v1"
	stakingmodulev1 "cosmossdk.io/api/cosmos/staking/module/v1"
	txconfigv1 "cosmossdk.io/api/cosmos/tx/config/v1"
	upgrademodulev1 "cosmossdk.io/api/cosmos/upgrade/module/v1"
	vestingmodulev1 "cosmossdk.io/api/cosmos/vesting/module/v1"
	"cosmossdk.io/depinject"
	"cosmossdk.io/depinject/appconfig"
	"github.com/cosmos/cosmos-sdk/runtime"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	vestingtypes "github.com/cosmos/cosmos-sdk/x/auth/vesting/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	evidencetypes "github.com/cosmos/cosmos-sdk/x/evidence/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	"github.com/cosmos/cosmos-sdk/x/genutil"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"
	"github.com/cosmos/gogoproto/proto"

	_ "github.com/fairshare-chain/fairshare/x/fairshare" // It registers the module with depinject.
	fairsharetypes "github.com/fairshare-chain/fairshare/x/fairshare/types"
	fairsharemodulev1 "github.com/fairshare-chain/fairshare/x/fairshare/types/module/v1"

	// Each of these registers its module with depinject.
	_ "github.com/cosmos/cosmos-sdk/x/auth"
	_ "github.com/cosmos/cosmos-sdk/x/auth/tx/config"
	_ "github.com/cosmos/cosmos-sdk/x/auth/vesting"
	_ "github.com/cosmos/cosmos-sdk/x/authz/module"
	_ "github.com/cosmos/cosmos-sdk/x/bank"
	_ "github.com/cosmos/cosmos-sdk/x/consensus"
	_ "github.com/cosmos/cosmos-sdk/x/distribution"
	_ "github.com/cosmos/cosmos-sdk/x/evidence"
	_ "github.com/cosmos/cosmos-sdk/x/feegrant/module"
	_ "github.com/cosmos/cosmos-sdk/x/gov"
	_ "github.com/cosmos/cosmos-sdk/x/slashing"
	_ "github.com/cosmos/cosmos-sdk/x/staking"
	_ "github.com/cosmos/cosmos-sdk/x/upgrade"
)

// wiring lists the chain's modules and their settings.
func wiring() depinject.Config {
	accounts := moduleAccounts()
	return depinject.Configs(
		appconfig.Compose(&appv1alpha1.Config{Modules: []*appv1alpha1.ModuleConfig{
			configure(runtime.ModuleName, moduleOrder()),
			configure("tx", &txconfigv1.Config{}),
			configure(authtypes.ModuleName, &authmodulev1.Module{
				Bech32Prefix:                Bech32Prefix,
				ModuleAccountPermissions:    accounts,
				EnableUnorderedTransactions: true,
			}),
			configure(authz.ModuleName, &authzmodulev1.Module{}),
			// By default nobody may send coins to a module account.
			configure(banktypes.ModuleName, &bankmodulev1.Module{}),
			configure(consensustypes.ModuleName, &consensusmodulev1.Module{}),
			configure(distrtypes.ModuleName, &distrmodulev1.Module{}),
			configure(evidencetypes.ModuleName, &evidencemodulev1.Module{}),
			configure(fairsharetypes.ModuleName, &fairsharemodulev1.Module{}),
			configure(feegrant.ModuleName, &feegrantmodulev1.Module{}),
			configure(genutiltypes.ModuleName, &genutilmodulev1.Module{}),
			configure(govtypes.ModuleName, &govmodulev1.Module{}),
			configure(slashingtypes.ModuleName, &slashingmodulev1.Module{}),
			configure(stakingtypes.ModuleName, &stakingmodulev1.Module{}),
			configure(upgradetypes.ModuleName, &upgrademodulev1.Module{}),
			configure(vestingtypes.ModuleName, &vestingmodulev1.Module{}),
		}}),
		// The genesis commands need genutil in this form, with its check on genesis transactions.
		depinject.Supply(map[string]module.AppModuleBasic{
			genutiltypes.ModuleName: genutil.NewAppModuleBasic(genutiltypes.DefaultMessageValidator),
		}),
	)
}

func configure(name string, config proto.Message) *appv1alpha1.ModuleConfig {
	return &appv1alpha1.ModuleConfig{Name: name, Config: appconfig.WrapAny(config)}
}

// moduleOrder says in which order the modules run. A change to it changes consensus.
func moduleOrder() *runtimev1alpha1.Module {
	return &runtimev1alpha1.Module{
		AppName:     Name,
		PreBlockers: []string{upgradetypes.ModuleName, authtypes.ModuleName},
		// Fees are shared out before anyone is slashed.
		BeginBlockers: []string{
			distrtypes.ModuleName, slashingtypes.ModuleName, evidencetypes.ModuleName,
			stakingtypes.ModuleName, authz.ModuleName,
		},
		// Rounds clear last, under the parameters that governance has just set.
		EndBlockers: []string{
			banktypes.ModuleName, govtypes.ModuleName, stakingtypes.ModuleName, feegrant.ModuleName,
			fairsharetypes.ModuleName,
		},
		// Modules that hold coins check their balance, so they follow bank. Genesis transactions need all the
		// rest in place.
		InitGenesis: []string{
			consensustypes.ModuleName, authtypes.ModuleName, banktypes.ModuleName, distrtypes.ModuleName,
			stakingtypes.ModuleName, slashingtypes.ModuleName, govtypes.ModuleName, evidencetypes.ModuleName,
			authz.ModuleName, feegrant.ModuleName, upgradetypes.ModuleName, vestingtypes.ModuleName,
			fairsharetypes.ModuleName, genutiltypes.ModuleName,
		},
		// No store's name may begin with another's, as "authz" does with "auth".
		OverrideStoreKeys: []*runtimev1alpha1.StoreKeyConfig{
			{ModuleName: authtypes.ModuleName, KvStoreKey: authtypes.StoreKey},
		},
	}
}

func moduleAccounts() []*authmodulev1.ModuleAccountPermission {
	return []*authmodulev1.ModuleAccountPermission{
		{Account: authtypes.FeeCollectorName},
		{Account: distrtypes.ModuleName},
		{Account: fairsharetypes.ModuleName},
		{Account: govtypes.ModuleName, Permissions: []string{authtypes.Burner}},
		{Account: stakingtypes.BondedPoolName, Permissions: []string{authtypes.Burner, authtypes.Staking}},
		{Account: stakingtypes.NotBondedPoolName, Permissions: []string{authtypes.Burner, authtypes.Staking}},
		{Account: stakingtypes.KeyRotationFeePoolName, Permissions: []string{authtypes.Burner}},
	}
}
