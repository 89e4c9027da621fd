package cli

import (
	"errors"
	"fmt"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// TxCommand returns "fairshare", to go under a binary's "tx".
func TxCommand() *cobra.Command {
	cmd := command.Group(types.ModuleName, "Run pools, offer machines and bid for tasks",
		createPoolCommand(), updatePoolCommand(), pausePoolCommand(), resumePoolCommand(), transferPoolCommand(), closePoolCommand(),
		admitCommand(), setMemberCommand(), removeMemberCommand(), setGroupCommand(), removeGroupCommand(),
		removeOfferCommand(), removeBidCommand(),
		offerCommand(), loadOffersCommand(), renewOfferCommand(), withdrawOfferCommand(), collectCommand(),
		bidCommand(), loadBidsCommand(), fundBidCommand(), setDemandCommand(), cancelBidCommand(),
		grantCommand(), revokeCommand(), updateParamsCommand(),
	)
	cmd.Long = cmd.Short + `.

Each command says what it will do and asks before it signs, unless --yes is given. It estimates its gas unless
--gas is given, waits for its block, and fails if the chain refuses it.
With --broadcast-mode it returns as soon as the node has the transaction.`
	return cmd
}

// signingCommand returns a command with the SDK's transaction flags.
func signingCommand(h command.Help, run func(r *command.Run, args []string) error) *cobra.Command {
	cmd := command.New(h, signerContext, run)
	flags.AddTxFlagsToCmd(cmd)
	cmd.Flag(flags.FlagGas).Usage = fmt.Sprintf(
		"Gas limit of a transaction, or auto (default: auto, or %d with --generate-only or --offline)", send.UnestimatedGas)
	return cmd
}

func signerContext(cmd *cobra.Command) (client.Context, error) {
	clientCtx, err := command.TxContext(cmd)
	if err == nil && clientCtx.FromAddress.Empty() {
		err = errors.New("no account to sign with; name a key with --from")
	}
	return clientCtx, err
}

// txCommand returns a command that sends the transaction that build drafts. If another transaction of the account
// comes between, build runs again on the state after it.
func txCommand(h command.Help, build func(a author, args []string) (draft, error)) *cobra.Command {
	return signingCommand(h, func(r *command.Run, args []string) error {
		return try(r, !r.Changed(flags.FlagBroadcastMode), func(s signer) error {
			d, err := build(s.author, args)
			if err != nil {
				return err
			}
			return s.send(d)
		})
	})
}
