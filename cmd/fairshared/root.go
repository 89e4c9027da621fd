package main

import (
	"fmt"
	"os"
	"slices"

	"cosmossdk.io/log/v2"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/debug"
	"github.com/cosmos/cosmos-sdk/client/keys"
	"github.com/cosmos/cosmos-sdk/server"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/clientconfig"
	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	fairsharecli "github.com/fairshare-chain/fairshare/x/fairshare/client/cli"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/sim"
)

// homeless are the commands that need no home loaded or created for them.
var homeless = []string{"version", "help", "completion", cobra.ShellCompRequestCmd, "localnet", "connect"}

func rootCommand(encoding app.Encoding, home string) (*cobra.Command, error) {
	root := &cobra.Command{
		Use:   binaryName,
		Short: "Share machines among bidders by Dominant Resource Fairness",
		Long: `The node and client of Fairshare, a chain that shares machines among bidders by Dominant Resource Fairness.

To see it work, run "fairshared localnet --demo". To use a chain that runs, begin with "fairshared connect".`,
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if slices.Contains(homeless, topLevel(cmd).Name()) {
				return nil
			}
			return loadHome(cmd, encoding)
		},
	}
	root.SetOut(os.Stdout)     // Cobra's Print would otherwise write to standard error.
	root.InitDefaultHelpFlag() // Or "--help --home DIR" would take DIR for a command.
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see \"%s --help\"", err, cmd.CommandPath())
	})

	query, tx := queryCommand(), txCommand()
	if err := addModuleCommands(query, tx, encoding); err != nil {
		return nil, err
	}
	root.AddCommand(query, tx, fairsharecli.ProviderCommand(), keys.Commands(), server.StatusCommand(), debug.Cmd(), localnet.Command(encoding), sim.Command())
	root.AddCommand(clientconfig.ConnectCommand(encoding.ClientContext()))
	err := addNodeCommands(root, encoding, home)
	clientconfig.AcceptHostPort(root)
	return root, err
}

func topLevel(cmd *cobra.Command) *cobra.Command {
	for cmd.HasParent() && cmd.Parent().HasParent() {
		cmd = cmd.Parent()
	}
	return cmd
}

// loadHome gives a command the settings of its flags, the environment and the home's files, in that order.
func loadHome(cmd *cobra.Command, encoding app.Encoding) error {
	clientCtx := encoding.ClientContext().WithCmdContext(cmd.Context()).WithInput(cmd.InOrStdin()).WithViper(envPrefix)
	clientCtx, err := client.ReadPersistentCommandFlags(clientCtx, cmd.Flags())
	if err != nil {
		return err
	}
	if clientCtx, err = clientconfig.Read(clientCtx, cmd.Flags()); err != nil {
		return err
	}
	if err := client.SetCmdClientContextHandler(clientCtx, cmd); err != nil {
		return err
	}

	defaults := nodeconfig.Default(clientCtx.HomeDir)
	if err := defaults.WriteMissing(); err != nil {
		return err
	}
	serverCtx, err := server.InterceptConfigsAndCreateContext(cmd, "", nil, defaults.Comet)
	if err != nil {
		return err
	}
	// Standard output is for results: that of export must be the genesis alone.
	logger, err := server.CreateSDKLogger(serverCtx, cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	serverCtx.Logger = logger.With(log.ModuleKey, "server")
	return server.SetCmdServerContext(cmd, serverCtx)
}
