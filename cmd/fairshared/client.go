package main

import (
	"slices"

	"github.com/cosmos/cosmos-sdk/client/rpc"
	"github.com/cosmos/cosmos-sdk/server"
	authcli "github.com/cosmos/cosmos-sdk/x/auth/client/cli"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/autocmd"
	fairsharecli "github.com/fairshare-chain/fairshare/x/fairshare/client/cli"
	fairsharetypes "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func queryCommand() *cobra.Command {
	cmd := autocmd.Group("query", "Read the chain")
	cmd.Aliases = []string{"q"}
	cmd.AddCommand(
		fairsharecli.QueryCommand(),
		authcli.QueryTxCmd(), authcli.QueryTxsByEventsCmd(), rpc.WaitTxCmd(), rpc.ValidatorCommand(),
		server.QueryBlockCmd(), server.QueryBlocksCmd(), server.QueryBlockResultsCmd(),
	)
	return cmd
}

func txCommand() *cobra.Command {
	cmd := autocmd.Group("tx", "Sign and send transactions")
	broadcast := authcli.GetBroadcastCommand()
	fairsharecli.WaitForBlocks(broadcast)
	cmd.AddCommand(
		fairsharecli.TxCommand(),
		authcli.GetSignCommand(), authcli.GetSignBatchCommand(), authcli.GetMultiSignCommand(), authcli.GetMultiSignBatchCmd(),
		authcli.GetValidateSignaturesCommand(), broadcast, authcli.GetSimulateCmd(),
		authcli.GetEncodeCommand(), authcli.GetDecodeCommand(),
	)
	return cmd
}

// addModuleCommands adds the standard modules' commands: those that they write themselves, then those that they
// only describe.
func addModuleCommands(query, tx *cobra.Command, encoding app.Encoding) error {
	ours := slices.Clone(tx.Commands())
	for name, module := range encoding.Modules {
		if name == fairsharetypes.ModuleName {
			continue
		}
		if custom, ok := module.(interface{ GetTxCmd() *cobra.Command }); ok {
			if cmd := custom.GetTxCmd(); cmd != nil {
				tx.AddCommand(cmd)
			}
		}
		if described, ok := module.(autocmd.Module); ok {
			if err := autocmd.Add(query, tx, name, described); err != nil {
				return err
			}
		}
	}
	for _, group := range tx.Commands() {
		if !slices.Contains(ours, group) {
			fairsharecli.WaitForBlocks(group)
		}
	}
	return autocmd.AcceptKeyNames(tx)
}
