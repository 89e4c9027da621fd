package fairshare

import (
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/cli"
)

// GetTxCmd returns "tx fairshare". AutoCLI and module.BasicManager both look for this method.
func (AppModule) GetTxCmd() *cobra.Command { return cli.TxCommand() }

// GetQueryCmd returns "query fairshare". AutoCLI and module.BasicManager both look for this method.
func (AppModule) GetQueryCmd() *cobra.Command { return cli.QueryCommand() }
