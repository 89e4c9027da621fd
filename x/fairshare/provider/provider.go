// Package provider holds the command that runs a provider's agent. The agent and its back ends are in the folder internal.
package provider

import (
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/agent"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/leasefile"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/quota"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/slurm"
)

// Command returns "provider", to go at the top of a binary.
//
// Every chain that embeds the module links the back ends listed here. One that needs a large library belongs in a
// package below this one, and a binary that wants it passes it in.
func Command(more ...agent.Backend) *cobra.Command {
	backends := append([]agent.Backend{agent.Files(quota.File(), leasefile.File()), new(slurm.Config)}, more...)
	return command.Group("provider", "Keep a provider's offers alive, and its cluster in step with its leases", runCommand(backends))
}
