package cli

import (
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/provider"
)

// ProviderCommand returns "provider", to go at the top of a binary.
func ProviderCommand() *cobra.Command { return provider.Command() }
