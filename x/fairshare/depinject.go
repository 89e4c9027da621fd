package fairshare

import (
	"cmp"
	"maps"
	"slices"

	"cosmossdk.io/core/appmodule"
	"cosmossdk.io/core/store"
	"cosmossdk.io/depinject"
	"cosmossdk.io/depinject/appconfig"
	"github.com/cosmos/cosmos-sdk/codec"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/keeper"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
	modulev1 "github.com/fairshare-chain/fairshare/x/fairshare/types/module/v1"
)

func init() {
	appconfig.RegisterModule(&modulev1.Module{}, appconfig.Provide(ProvideModule), appconfig.Invoke(InvokeAddHooks))
}

// ModuleInputs is what the module takes from depinject.
type ModuleInputs struct {
	depinject.In

	Config        *modulev1.Module
	Codec         codec.Codec
	StoreService  store.KVStoreService
	AccountKeeper types.AccountKeeper
	BankKeeper    types.BankKeeper
}

// ModuleOutputs is what the module gives to depinject. Other modules ask for the keeper as a types.Reader.
type ModuleOutputs struct {
	depinject.Out

	Keeper *keeper.Keeper
	Module appmodule.AppModule
}

// ProvideModule builds the module from an app config.
func ProvideModule(in ModuleInputs) (ModuleOutputs, error) {
	authority := authtypes.NewModuleAddressOrBech32Address(cmp.Or(in.Config.Authority, govtypes.ModuleName))
	k, err := keeper.NewKeeper(in.Codec, in.StoreService, in.AccountKeeper, in.BankKeeper, authority)
	return ModuleOutputs{Keeper: k, Module: NewAppModule(k)}, err
}

// InvokeAddHooks adds the round hooks that other modules provide, in the order of their names.
func InvokeAddHooks(k *keeper.Keeper, hooks map[string]types.RoundHookWrapper) {
	if k == nil {
		return
	}
	for _, name := range slices.Sorted(maps.Keys(hooks)) {
		k.AddHooks(hooks[name].RoundHook)
	}
}
