package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func departuresCommand() *cobra.Command {
	return listCommand(oneOrder, command.Help{
		Use:      "departures ACCOUNT [POOL]",
		Short:    "List an account's bids and offers that went in the last week, with why and what was refunded",
		Examples: []string{"query fairshare departures alice", "query fairshare departures provider lab"},
	}, func(q querier, args []string, part node.Range) (*query.PageResponse, error) {
		address, err := q.Address(args[0])
		if err != nil {
			return nil, err
		}
		reply, err := q.node.ListDepartures(q.Ctx, address, args[1], part)
		if err != nil {
			return nil, err
		}
		oldestFirst := slices.SortedStableFunc(slices.Values(reply.Departures), func(a, b types.Departure) int { return cmp.Compare(a.Height, b.Height) })
		return reply.Pagination, q.Print(&reply, view.Departures(oldestFirst))
	})
}

// departure returns the last time that the bid or offer named in sought went, or nil if the node knows of none.
func (q querier) departure(sought types.Departure) (last *types.Departure) {
	// It only adds to an answer, so a node that cannot say is no reason to fail.
	all, _ := q.node.ListDepartures(q.Ctx, sought.Address, sought.Pool, node.Range{})
	for _, d := range all.Departures {
		if d.Name == sought.Name && d.Offer == sought.Offer && (last == nil || d.Height >= last.Height) {
			last = &d
		}
	}
	return last
}

// orGone returns err, unless it is that a bid or an offer was not found and the node knows where that went.
func (q querier) orGone(err error, noun string, sought types.Departure) error {
	if !node.IsNotFound(err) {
		return err
	}
	if d := q.departure(sought); d != nil {
		return fmt.Errorf("%s %s %s", noun, d.Name, view.Gone(*d))
	}
	return err
}
