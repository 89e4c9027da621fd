// Package example is a small chain that embeds x/fairshare, wired once with depinject and once by hand. Its token
// is not "stake", and a module of its own hooks into rounds. docs/embedding.md walks through it.
package example

import (
	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"
	upgradekeeper "github.com/cosmos/cosmos-sdk/x/upgrade/keeper"

	fairsharekeeper "github.com/fairshare-chain/fairshare/x/fairshare/keeper"
	fairsharetypes "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	chainID = "example-1"
	denom   = "uexample"
)

// App is the chain, however it was wired.
type App struct {
	*baseapp.BaseApp

	AccountKeeper   authkeeper.AccountKeeper
	BankKeeper      bankkeeper.BaseKeeper
	UpgradeKeeper   *upgradekeeper.Keeper
	FairshareKeeper *fairsharekeeper.Keeper
	Usage           Usage

	cdc          codec.Codec
	txConfig     client.TxConfig
	modules      *module.Manager
	configurator module.Configurator
}

// fairshareGenesis is the module's first state, with bonds in the chain's own token.
func fairshareGenesis() *fairsharetypes.GenesisState {
	genesis := fairsharetypes.DefaultGenesis()
	genesis.Params.PoolBond = sdk.NewInt64Coin(denom, 10_000_000)
	genesis.Params.OfferBond = sdk.NewInt64Coin(denom, 100_000)
	genesis.Params.BidBond = sdk.NewInt64Coin(denom, 100_000)
	return genesis
}
