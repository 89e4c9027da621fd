// Package cli holds the commands of x/fairshare, for a chain's binary to mount.
package cli

import (
	"encoding/base64"
	"fmt"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// QueryCommand returns "fairshare", to go under a binary's "query".
func QueryCommand() *cobra.Command {
	return command.Group(types.ModuleName, "See pools, offers, bids, allocations and prices",
		paramsCommand(), poolsCommand(), poolCommand(), roundsCommand(), roundCommand(),
		membersCommand(), groupsCommand(), sharesCommand(), usageCommand(), statementCommand(), departuresCommand(),
		offersCommand(), showOfferCommand(), leasesCommand(), earningsCommand(),
		bidsCommand(), showBidCommand(), allocationsCommand(), allocationCommand(),
		quoteCommand(), explainCommand(), watchCommand(), exportCommand(), auditCommand(),
	)
}

// queryCommand returns a command with the SDK's query flags, and those that find a key by its name.
func queryCommand(h command.Help, run func(q querier, args []string) error) *cobra.Command {
	return withQueryFlags(command.New(h, client.GetClientQueryContext, func(r *command.Run, args []string) error {
		return noticingStops(r, func() error { return run(newQuerier(r), args) })
	}))
}

func withQueryFlags(cmd *cobra.Command) *cobra.Command {
	flags.AddQueryFlagsToCmd(cmd)
	flags.AddKeyringFlags(cmd.Flags())
	return cmd
}

// An order says whether the chain can reverse a list.
type order bool

const oneOrder, bothOrders order = false, true

// listCommand returns a query that prints a whole list, or the part of it that its flags choose.
// run returns where the list goes on.
func listCommand(orders order, h command.Help, run func(q querier, args []string, part node.Range) (*query.PageResponse, error)) *cobra.Command {
	var (
		part node.Range
		key  string
	)
	cmd := queryCommand(h, func(q querier, args []string) (err error) {
		if part.Key, err = base64.StdEncoding.DecodeString(key); err != nil {
			return fmt.Errorf("--%s is %.80q; give the next key as it was printed", flags.FlagPageKey, key)
		}
		rest, err := run(q, args, part)
		if next := rest.GetNextKey(); err == nil && len(next) > 0 && !q.WantsJSON() {
			q.Notice(fmt.Sprintf("the list goes on at --%s %s --%s %d",
				flags.FlagPageKey, base64.StdEncoding.EncodeToString(next), flags.FlagHeight, q.node.Height()))
		}
		return err
	})
	cmd.Flags().Uint64Var(&part.Limit, flags.FlagLimit, 0, "Stop after this many entries (default: list them all)")
	cmd.Flags().StringVar(&key, flags.FlagPageKey, "", "Go on from this next key")
	if orders == bothOrders {
		cmd.Flags().BoolVar(&part.Reverse, flags.FlagReverse, false, "List from the end")
	}
	return cmd
}
