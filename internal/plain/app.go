package plain

import (
	"context"
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	gogogrpc "github.com/cosmos/gogoproto/grpc"
	"google.golang.org/grpc"
	"google.golang.org/grpc/status"
)

// App is an app whose replies have no source paths, over ABCI and gRPC, and so over RPC and REST. It changes only logs
// and messages, which no hash covers.
type App struct{ servertypes.Application }

// Query implements servertypes.ABCI.
func (app App) Query(ctx context.Context, request *abci.RequestQuery) (*abci.ResponseQuery, error) {
	response, err := app.Application.Query(ctx, request)
	if response != nil {
		response.Log = Message(response.Log)
	}
	return response, err
}

// CheckTx implements servertypes.ABCI.
func (app App) CheckTx(request *abci.RequestCheckTx) (*abci.ResponseCheckTx, error) {
	response, err := app.Application.CheckTx(request)
	if response != nil {
		response.Log = Message(response.Log)
	}
	return response, err
}

// FinalizeBlock implements servertypes.ABCI.
func (app App) FinalizeBlock(request *abci.RequestFinalizeBlock) (*abci.ResponseFinalizeBlock, error) {
	response, err := app.Application.FinalizeBlock(request)
	for _, result := range response.GetTxResults() {
		result.Log = Message(result.Log)
	}
	return response, err
}

// RegisterGRPCServerWithSkipCheckHeader implements servertypes.Application.
func (app App) RegisterGRPCServerWithSkipCheckHeader(server gogogrpc.Server, skip bool) {
	app.Application.RegisterGRPCServerWithSkipCheckHeader(grpcServer{server}, skip)
}

// A grpcServer wraps each handler, because the SDK's handlers ignore a server's interceptors.
type grpcServer struct{ gogogrpc.Server }

func (s grpcServer) RegisterService(description *grpc.ServiceDesc, service any) {
	wrapped := *description
	wrapped.Methods = slices.Clone(description.Methods)
	for i, method := range description.Methods {
		wrapped.Methods[i].Handler = func(service any, ctx context.Context, decode func(any) error, next grpc.UnaryServerInterceptor) (any, error) {
			reply, err := method.Handler(service, ctx, decode, next)
			if failed := status.Convert(err); Message(failed.Message()) != failed.Message() {
				err = status.Error(failed.Code(), Message(failed.Message()))
			}
			return reply, err
		}
	}
	s.Server.RegisterService(&wrapped, service)
}
