package app

import (
	"net/http"
	"slices"
	"strconv"

	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/server/api"
	"github.com/cosmos/cosmos-sdk/server/config"
	grpctypes "github.com/cosmos/cosmos-sdk/types/grpc"
	"github.com/gorilla/mux"
	"github.com/grpc-ecosystem/grpc-gateway/runtime"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/web"

	_ "embed" // For the Swagger page.
)

// swaggerPage stands in for the SDK's, which shows the standard modules alone.
//
//go:embed swagger.html
var swaggerPage []byte

// RegisterAPIRoutes serves the modules' REST routes, the dashboard and the OpenAPI description, and Swagger UI if
// the settings ask for it.
func (app *App) RegisterAPIRoutes(apiServer *api.Server, settings config.APIConfig) {
	app.App.RegisterAPIRoutes(apiServer, settings)
	apiServer.Router.Use(app.requireHeight(apiServer))
	web.Register(apiServer.Router)
	if !settings.Swagger {
		return
	}
	apiServer.Router.Handle("/swagger", http.RedirectHandler("swagger/", http.StatusMovedPermanently))
	apiServer.Router.HandleFunc("/swagger/", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = w.Write(swaggerPage) // The reader has gone.
	})
	if err := server.RegisterSwaggerAPI(apiServer.ClientCtx, apiServer.Router, true); err != nil {
		app.Logger().Error("Swagger UI is not served", "err", err)
	}
}

const heightHeader = grpctypes.GRPCBlockHeightHeader

// requireHeight answers a request for a height that the node cannot serve with status 400. The SDK's errors for it have
// no code, and so read as the server's fault.
func (app *App) requireHeight(apiServer *api.Server) mux.MiddlewareFunc {
	forwardsOld := apiServer.ClientCtx.GRPCConnProvider != nil // Other nodes answer for the heights that this one lacks.
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			for _, value := range slices.Concat(r.Header.Values(heightHeader), r.Header.Values(runtime.MetadataHeaderPrefix+heightHeader)) {
				if err := app.checkHeight(value, forwardsOld); err != nil {
					gateway := apiServer.GRPCGatewayRouter
					_, marshaler := runtime.MarshalerForRequest(gateway, r)
					ctx := runtime.NewServerMetadataContext(r.Context(), runtime.ServerMetadata{})
					runtime.DefaultHTTPProtoErrorHandler(ctx, gateway, marshaler, w, r, err)
					return
				}
			}
			next.ServeHTTP(w, r)
		})
	}
}

// checkHeight calls a height that another node may have out of range, so that clients can tell to try again.
func (app *App) checkHeight(value string, forwardsOld bool) error {
	first, last := app.CommitMultiStore().EarliestVersion(), app.LastBlockHeight()
	switch height, err := strconv.ParseInt(value, 10, 64); {
	case err != nil || height < 0:
		return status.Errorf(codes.InvalidArgument, "%s: %.40q is not a height; give a whole number up to %d, or 0 for the last block", heightHeader, value, last)
	case height > last:
		return status.Errorf(codes.OutOfRange, "%s: %d is a height in the future; the last block is %d", heightHeader, height, last)
	case height > 0 && height < first && !forwardsOld:
		return status.Errorf(codes.OutOfRange, "%s: the state at %d is pruned; ask for %d or later, or ask a node that keeps more", heightHeader, height, first)
	}
	return nil
}
