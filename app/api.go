package app

import (
	"net/http"

	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/server/api"
	"github.com/cosmos/cosmos-sdk/server/config"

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
