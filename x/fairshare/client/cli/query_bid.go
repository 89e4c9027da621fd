package cli

import (
	"context"
	"slices"

	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func bidsCommand() *cobra.Command {
	var owner string
	cmd := listCommand(bothOrders, command.Help{
		Use:      "bids [POOL]",
		Short:    "List the bids of a pool or an owner",
		Long:     "WARNING marks a bid that will sit out the next round, or whose deposit is about to run out at its last charge.",
		Examples: []string{"query fairshare bids lab", "query fairshare bids --owner alice"},
	}, func(q querier, args []string, part node.Range) (*query.PageResponse, error) {
		scope, address, err := q.scope(args[0], owner)
		if err != nil {
			return nil, err
		}
		if scope.OneOwner {
			reply, err := q.node.ListBidsByOwner(q.Ctx, address, part)
			if err != nil {
				return nil, err
			}
			return reply.Pagination, printBids(q, &reply, scope, address, reply.Bids)
		}
		reply, err := q.node.ListBids(q.Ctx, args[0], address, part)
		if err != nil {
			return nil, err
		}
		return reply.Pagination, printBids(q, &reply, scope, address, reply.Bids)
	})
	cmd.Flags().StringVar(&owner, "owner", "", ownerUsage)
	return cmd
}

// printBids reads what the table's warnings depend on. owner is empty unless all the bids are one account's.
func printBids(q querier, reply proto.Message, scope view.Scope, owner string, bids []types.Bid) (err error) {
	if q.WantsJSON() {
		return q.Print(reply)
	}
	for _, b := range bids {
		if scope.Rosters[b.Pool].Members == nil {
			if scope.Rosters[b.Pool], err = q.roster(b.Pool, ""); err != nil {
				return err
			}
		}
	}
	charges, err := lastCharges(q.Ctx, q.node, owner, bids)
	if err != nil {
		return err
	}
	return q.Print(reply, view.Bids(scope, bids, charges))
}

// lastCharges reads the last charges in the pools where some bid would soon run out at its whole spend.
func lastCharges(ctx context.Context, n *node.Node, owner string, bids []types.Bid) (view.Charges, error) {
	var (
		pools       []string
		allocations []types.Allocation
	)
	for _, b := range bids {
		if _, low := (view.Charges{}).Low(b); !low || slices.Contains(pools, b.Pool) {
			continue
		}
		reply, err := n.ListAllocations(ctx, b.Pool, owner, node.Range{})
		if err != nil {
			return nil, err
		}
		pools, allocations = append(pools, b.Pool), append(allocations, reply.Allocations...)
	}
	return view.ChargesOf(allocations...), nil
}

func showBidCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:      "bid POOL OWNER NAME",
		Short:    "Show a bid",
		Examples: []string{"query fairshare bid lab alice train"},
	}, func(q querier, args []string) error {
		r, owner, err := q.rosterAndAccount(args[0], args[1])
		sought := types.Departure{Pool: args[0], Address: owner, Name: args[2]}
		if err != nil {
			return q.orGone(err, "bid", sought)
		}
		reply, err := q.node.Bid(q.Ctx, &types.QueryBidRequest{Pool: args[0], Owner: owner, Name: args[2]})
		if err != nil {
			return q.orGone(err, "bid", sought)
		}
		charges, err := lastCharges(q.Ctx, q.node, owner, []types.Bid{reply.Bid})
		if err != nil {
			return err
		}
		return q.Print(reply, view.Bid(r, reply.Bid, charges))
	})
}

func allocationsCommand() *cobra.Command {
	var owner string
	cmd := listCommand(oneOrder, command.Help{
		Use:      "allocations [POOL]",
		Short:    "List what the bids of a pool or an owner got in the last round",
		Long:     "ENTITLEMENT is the bid's fair share if tasks could be divided. LIMIT is why it got no more.",
		Examples: []string{"query fairshare allocations lab", "query fairshare allocations --owner alice"},
	}, func(q querier, args []string, part node.Range) (*query.PageResponse, error) {
		scope, address, err := q.scope(args[0], owner)
		if err != nil {
			return nil, err
		}
		if scope.OneOwner {
			reply, err := q.node.ListAllocationsByOwner(q.Ctx, address, part)
			if err != nil {
				return nil, err
			}
			return reply.Pagination, q.Print(&reply, view.Allocations(scope, reply.Allocations))
		}
		reply, err := q.node.ListAllocations(q.Ctx, args[0], address, part)
		if err != nil {
			return nil, err
		}
		if pool := scope.Rosters[args[0]].Pool; pool.BidCount > pool.AllocationCount && pool.NextRoundAt != nil && !q.WantsJSON() {
			q.Notice("bids placed since the last round take part in the next, due at " + view.Time(pool.NextRoundAt))
		}
		return reply.Pagination, q.Print(&reply, view.Allocations(scope, reply.Allocations))
	})
	cmd.Flags().StringVar(&owner, "owner", "", ownerUsage)
	return cmd
}

func allocationCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:      "allocation POOL OWNER NAME",
		Short:    "Show what a bid got in the last round, and where",
		Examples: []string{"query fairshare allocation lab alice train"},
	}, func(q querier, args []string) error {
		r, owner, err := q.rosterAndAccount(args[0], args[1])
		if err != nil {
			return err
		}
		reply, err := q.node.Allocation(q.Ctx, &types.QueryAllocationRequest{Pool: args[0], Owner: owner, Name: args[2]})
		if err != nil {
			return err
		}
		machines, err := q.machines(args[0], "")
		if err != nil {
			return err
		}
		return q.Print(reply, view.Allocation(r, reply.Round, reply.Allocation, machines)...)
	})
}
