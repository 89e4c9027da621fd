package app

import (
	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	"google.golang.org/grpc"

	"github.com/fairshare-chain/fairshare/app/internal/guard"
)

func (app *App) guard() *guard.Guard {
	return &guard.Guard{
		Codec: app.cdc, Accounts: app.AccountKeeper, Authz: app.AuthzKeeper, Bank: app.BankKeeper, Consensus: app.ConsensusKeeper,
		Feegrant: app.FeegrantKeeper, Gov: app.GovKeeper, Slashing: app.SlashingKeeper, Staking: app.StakingKeeper, Upgrade: app.UpgradeKeeper,
	}
}

// setRouterAside is an option for the runtime's Build, which registers every handler unguarded. It leaves the router
// that x/gov and x/authz were wired with empty, for installGuard.
func setRouterAside(b *baseapp.BaseApp) { b.SetMsgServiceRouter(baseapp.NewMsgServiceRouter()) }

// installGuard puts the guard in front of every message, each block's beginning and the genesis. It follows the runtime's
// Load, which sets the last two.
func (app *App) installGuard(router *baseapp.MsgServiceRouter) error {
	g, registry := app.guard(), app.cdc.InterfaceRegistry()
	router.SetInterfaceRegistry(registry)
	app.SetMsgServiceRouter(router)
	app.SetBeginBlocker(g.BeginBlocker(app.BeginBlocker))
	app.SetInitChainer(func(ctx sdk.Context, req *abci.RequestInitChain) (*abci.ResponseInitChain, error) {
		response, err := app.InitChainer(ctx, req)
		if err != nil {
			return nil, err
		}
		if err := g.CheckGenesis(ctx); err != nil {
			return nil, err
		}
		return response, g.Repair(ctx)
	})
	return app.ModuleManager.RegisterServices(module.NewConfigurator(app.cdc, g.Messages(router), noQueries{}))
}

// noQueries takes the modules' query services, which the runtime has registered already.
type noQueries struct{}

func (noQueries) RegisterService(*grpc.ServiceDesc, any) {}
