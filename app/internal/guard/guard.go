// Package guard keeps votes and transactions from halting the chain or locking its money in.
//
// The standard modules trust whatever governance signs, and CometBFT trusts the validators that staking reports. So
// the guard stands in front of every message's handler, whether a transaction, a grant or a proposal brought it there:
//
//   - governance signs only the messages that proposals.go names;
//   - parameters change only within the bounds in bounds.go;
//   - stake moves only while CometBFT can use the validators that result (validators.go).
//
// A proposal is checked when it is submitted, and each of its messages again when it is carried out. By then the state
// may differ, and a refusal fails that proposal alone. mend.go repairs a state from before these rules.
package guard

import (
	"context"
	"errors"
	"slices"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	authzkeeper "github.com/cosmos/cosmos-sdk/x/authz/keeper"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"
	consensuskeeper "github.com/cosmos/cosmos-sdk/x/consensus/keeper"
	feegrantkeeper "github.com/cosmos/cosmos-sdk/x/feegrant/keeper"
	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	slashingkeeper "github.com/cosmos/cosmos-sdk/x/slashing/keeper"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"
	upgradekeeper "github.com/cosmos/cosmos-sdk/x/upgrade/keeper"
	gogogrpc "github.com/cosmos/gogoproto/grpc"
	"google.golang.org/grpc"

	"github.com/fairshare-chain/fairshare/internal/plain"
)

// governance is the account that signs a proposal's messages, and holds the deposits of all open proposals.
var governance = authtypes.NewModuleAddress(govtypes.ModuleName)

// Guard holds the keepers that the checks read. It has no state of its own.
type Guard struct {
	Codec     codec.Codec
	Accounts  authkeeper.AccountKeeper
	Authz     authzkeeper.Keeper
	Bank      bankkeeper.BaseKeeper
	Consensus consensuskeeper.Keeper
	Feegrant  feegrantkeeper.Keeper
	Gov       *govkeeper.Keeper
	Slashing  slashingkeeper.Keeper
	Staking   *stakingkeeper.Keeper
	Upgrade   *upgradekeeper.Keeper
}

// Messages returns a server on which modules register their Msg services. It passes each on to the router, guarded.
func (g *Guard) Messages(router gogogrpc.Server) gogogrpc.Server { return registrar{g, router} }

type registrar struct {
	guard  *Guard
	router gogogrpc.Server
}

func (r registrar) RegisterService(service *grpc.ServiceDesc, server any) {
	guarded := *service
	guarded.Methods = slices.Clone(service.Methods)
	for i, method := range service.Methods {
		// The router hands a method its message through an interceptor, so the guard goes inside that.
		guarded.Methods[i].Handler = func(server any, ctx context.Context, decode func(any) error, route grpc.UnaryServerInterceptor) (any, error) {
			return method.Handler(server, ctx, decode, func(ctx context.Context, msg any, info *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (any, error) {
				if route == nil {
					return r.guard.around(handle)(ctx, msg)
				}
				return route(ctx, msg, info, r.guard.around(handle))
			})
		}
	}
	r.router.RegisterService(&guarded, server)
}

// around returns a handler that runs under the guard.
func (g *Guard) around(handle grpc.UnaryHandler) grpc.UnaryHandler {
	return func(ctx context.Context, request any) (any, error) {
		msg, _ := request.(sdk.Msg) // The router takes nothing else.
		signers, _, err := g.Codec.GetMsgV1Signers(msg)
		if err != nil {
			return nil, err
		}
		byVote := slices.ContainsFunc(signers, func(signer []byte) bool { return governance.Equals(sdk.AccAddress(signer)) })
		response, err := g.run(ctx, msg, byVote, handle)
		if err != nil && byVote {
			// x/gov stores why a proposal failed. A source path in that differs between builds, and would fork the chain.
			err = errors.New(plain.Message(err.Error()))
		}
		return response, err
	}
}

// run checks a message before its handler, and the validators afterwards. As with any handler's error, the caller
// discards what was written.
func (g *Guard) run(ctx context.Context, msg sdk.Msg, byVote bool, handle grpc.UnaryHandler) (any, error) {
	if err := g.checkMessage(sdk.UnwrapSDKContext(ctx), msg, byVote); err != nil {
		return nil, err
	}
	response, err := handle(ctx, msg)
	if err != nil {
		return nil, err
	}
	return response, g.checkValidatorsAfter(sdk.UnwrapSDKContext(ctx), msg)
}
