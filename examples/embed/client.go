package example

import (
	"github.com/cosmos/cosmos-sdk/server/api"
	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/spf13/cobra"

	fairsharecli "github.com/fairshare-chain/fairshare/x/fairshare/client/cli"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/web"
)

// AddCommands puts every module's commands into the binary of a chain without AutoCLI.
func AddCommands(basics module.BasicManager, rootCmd, txCmd, queryCmd *cobra.Command) {
	basics.AddTxCommands(txCmd)
	basics.AddQueryCommands(queryCmd)
	rootCmd.AddCommand(fairsharecli.ProviderCommand())
}

// AddRoutes is the body of an app's RegisterAPIRoutes.
func AddRoutes(basics module.BasicManager, server *api.Server) {
	basics.RegisterGRPCGatewayRoutes(server.ClientCtx, server.GRPCGatewayRouter)
	web.Register(server.Router)
}
