// Package fairshare is a Cosmos SDK module that shares machines among bidders by Dominant Resource Fairness.
// README.md beside this file is its specification.
package fairshare

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"cosmossdk.io/core/appmodule"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/codec/address"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	gwruntime "github.com/grpc-ecosystem/grpc-gateway/runtime"
	"google.golang.org/grpc"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/genesis"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/keeper"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var (
	_ appmodule.AppModule        = AppModule{}
	_ appmodule.HasEndBlocker    = AppModule{}
	_ appmodule.HasServices      = AppModule{}
	_ module.AppModuleBasic      = AppModule{}
	_ module.HasConsensusVersion = AppModule{}
	_ module.HasGenesis          = AppModule{}
)

// AppModule connects the keeper to an app.
type AppModule struct {
	keeper *keeper.Keeper
}

// NewAppModule returns the module, for an app that is wired by hand.
func NewAppModule(k *keeper.Keeper) AppModule { return AppModule{keeper: k} }

// IsAppModule implements appmodule.AppModule.
func (AppModule) IsAppModule() {}

// IsOnePerModuleType implements appmodule.AppModule.
func (AppModule) IsOnePerModuleType() {}

// Name implements module.AppModuleBasic.
func (AppModule) Name() string { return types.ModuleName }

// ConsensusVersion implements module.HasConsensusVersion.
func (AppModule) ConsensusVersion() uint64 { return types.ConsensusVersion }

// RegisterLegacyAminoCodec implements module.AppModuleBasic.
func (AppModule) RegisterLegacyAminoCodec(cdc *codec.LegacyAmino) {
	types.RegisterLegacyAminoCodec(cdc)
}

// RegisterInterfaces implements module.AppModuleBasic.
func (AppModule) RegisterInterfaces(registry codectypes.InterfaceRegistry) {
	types.RegisterInterfaces(registry)
}

// RegisterGRPCGatewayRoutes implements module.AppModuleBasic.
func (AppModule) RegisterGRPCGatewayRoutes(clientCtx client.Context, mux *gwruntime.ServeMux) {
	if err := types.RegisterQueryHandlerClient(context.Background(), mux, types.NewQueryClient(clientCtx)); err != nil {
		panic(err)
	}
}

// RegisterServices implements appmodule.HasServices.
func (am AppModule) RegisterServices(registrar grpc.ServiceRegistrar) error {
	registrar.RegisterService(namedService(), keeper.NewMsgServer(am.keeper))
	types.RegisterQueryServer(registrar, keeper.NewQueryServer(am.keeper))
	if configurator, ok := registrar.(module.Configurator); ok {
		return errors.Join(
			configurator.RegisterMigration(types.ModuleName, 1, am.keeper.Migrate1to2),
			// Version 3 reads the records of version 2 as they are.
			configurator.RegisterMigration(types.ModuleName, 2, func(sdk.Context) error { return nil }),
		)
	}
	return nil
}

// namedService is the Msg service, with the module's name on the events of each message. Left to itself, the SDK
// takes message.module from the second word of a message's type, which is "v1".
func namedService() *grpc.ServiceDesc {
	service := types.Msg_serviceDesc
	service.Methods = slices.Clone(service.Methods)
	for i, method := range service.Methods {
		service.Methods[i].Handler = func(server any, ctx context.Context, decode func(any) error, route grpc.UnaryServerInterceptor) (any, error) {
			// A router also calls this with no block at hand, to learn the message's type.
			if sdkCtx, inBlock := ctx.(sdk.Context); inBlock {
				sdkCtx.EventManager().EmitEvent(sdk.NewEvent(sdk.EventTypeMessage, sdk.NewAttribute(sdk.AttributeKeyModule, types.ModuleName)))
			}
			return method.Handler(server, ctx, decode, route)
		}
	}
	return &service
}

// DefaultGenesis implements module.HasGenesis.
func (AppModule) DefaultGenesis(cdc codec.JSONCodec) json.RawMessage {
	return cdc.MustMarshalJSON(types.DefaultGenesis())
}

// ValidateGenesis implements module.HasGenesis. It needs no keeper, so it works on the zero AppModule.
func (AppModule) ValidateGenesis(cdc codec.JSONCodec, _ client.TxEncodingConfig, data json.RawMessage) error {
	var gs types.GenesisState
	if err := cdc.UnmarshalJSON(data, &gs); err != nil {
		return genesisError(err)
	}
	addresses := state.Addresses{Codec: address.NewBech32Codec(sdk.GetConfig().GetBech32AccountAddrPrefix())}
	_, err := genesis.Decode(&gs, addresses)
	return genesisError(err)
}

// InitGenesis implements module.HasGenesis.
func (am AppModule) InitGenesis(ctx sdk.Context, cdc codec.JSONCodec, data json.RawMessage) {
	var gs types.GenesisState
	cdc.MustUnmarshalJSON(data, &gs)
	if err := am.keeper.InitGenesis(ctx, &gs); err != nil {
		panic(genesisError(err))
	}
}

// ExportGenesis implements module.HasGenesis.
func (am AppModule) ExportGenesis(ctx sdk.Context, cdc codec.JSONCodec) json.RawMessage {
	gs, err := am.keeper.ExportGenesis(ctx)
	if err != nil {
		panic(genesisError(err))
	}
	return cdc.MustMarshalJSON(gs)
}

// EndBlock implements appmodule.HasEndBlocker.
func (am AppModule) EndBlock(ctx context.Context) error { return am.keeper.EndBlocker(ctx) }

func genesisError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s genesis: %w", types.ModuleName, err)
}
