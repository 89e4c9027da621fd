package app

import (
	"github.com/cosmos/cosmos-sdk/server/api"
	"github.com/cosmos/cosmos-sdk/server/config"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/web"
)

// RegisterAPIRoutes serves the modules' REST routes, the dashboard and the OpenAPI description.
func (app *App) RegisterAPIRoutes(server *api.Server, settings config.APIConfig) {
	app.App.RegisterAPIRoutes(server, settings)
	web.Register(server.Router)
}
