package cli

import (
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
	}, func(s *session, args []string, part node.Range) (*query.PageResponse, error) {
		scope, address, err := s.scope(args[0], owner)
		if err != nil {
			return nil, err
		}
		if scope.OneOwner {
			reply, err := s.node.ListBidsByOwner(s.Ctx, address, part)
			if err != nil {
				return nil, err
			}
			return reply.Pagination, s.printBids(&reply, scope, address, reply.Bids)
		}
		reply, err := s.node.ListBids(s.Ctx, args[0], address, part)
		if err != nil {
			return nil, err
		}
		return reply.Pagination, s.printBids(&reply, scope, address, reply.Bids)
	})
	cmd.Flags().StringVar(&owner, "owner", "", ownerUsage)
	return cmd
}

// printBids reads what the table's warnings depend on. owner is empty unless all the bids are one account's.
func (s *session) printBids(reply proto.Message, scope view.Scope, owner string, bids []types.Bid) (err error) {
	if s.WantsJSON() {
		return s.Print(reply)
	}
	for _, b := range bids {
		if scope.Rosters[b.Pool].Members == nil {
			if scope.Rosters[b.Pool], err = s.roster(b.Pool, ""); err != nil {
				return err
			}
		}
	}
	charges, err := s.charges(s.node, owner, bids)
	if err != nil {
		return err
	}
	return s.Print(reply, view.Bids(scope, bids, charges))
}

// charges reads the last charges in the pools where some bid would soon run out at its whole spend.
func (s *session) charges(n *node.Node, owner string, bids []types.Bid) (view.Charges, error) {
	var (
		pools       []string
		allocations []types.Allocation
	)
	for _, b := range bids {
		if _, low := (view.Charges{}).Low(b); !low || slices.Contains(pools, b.Pool) {
			continue
		}
		reply, err := n.ListAllocations(s.Ctx, b.Pool, owner, node.Range{})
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
	}, func(s *session, args []string) error {
		r, owner, err := s.rosterAndAccount(args[0], args[1])
		sought := types.Departure{Pool: args[0], Address: owner, Name: args[2]}
		if err != nil {
			return s.orGone(err, "bid", sought)
		}
		reply, err := s.node.Bid(s.Ctx, &types.QueryBidRequest{Pool: args[0], Owner: owner, Name: args[2]})
		if err != nil {
			return s.orGone(err, "bid", sought)
		}
		charges, err := s.charges(s.node, owner, []types.Bid{reply.Bid})
		if err != nil {
			return err
		}
		return s.Print(reply, view.Bid(r, reply.Bid, charges))
	})
}

func allocationsCommand() *cobra.Command {
	var owner string
	cmd := listCommand(oneOrder, command.Help{
		Use:      "allocations [POOL]",
		Short:    "List what the bids of a pool or an owner got in the last round",
		Long:     "ENTITLEMENT is the bid's fair share if tasks could be divided. LIMIT is why it got no more.",
		Examples: []string{"query fairshare allocations lab", "query fairshare allocations --owner alice"},
	}, func(s *session, args []string, part node.Range) (*query.PageResponse, error) {
		scope, address, err := s.scope(args[0], owner)
		if err != nil {
			return nil, err
		}
		if scope.OneOwner {
			reply, err := s.node.ListAllocationsByOwner(s.Ctx, address, part)
			if err != nil {
				return nil, err
			}
			return reply.Pagination, s.Print(&reply, view.Allocations(scope, reply.Allocations))
		}
		reply, err := s.node.ListAllocations(s.Ctx, args[0], address, part)
		if err != nil {
			return nil, err
		}
		if pool := scope.Rosters[args[0]].Pool; pool.BidCount > pool.AllocationCount && pool.NextRoundAt != nil && !s.WantsJSON() {
			s.Notice("bids placed since the last round take part in the next, due at " + view.Time(pool.NextRoundAt))
		}
		return reply.Pagination, s.Print(&reply, view.Allocations(scope, reply.Allocations))
	})
	cmd.Flags().StringVar(&owner, "owner", "", ownerUsage)
	return cmd
}

func allocationCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:      "allocation POOL OWNER NAME",
		Short:    "Show what a bid got in the last round, and where",
		Examples: []string{"query fairshare allocation lab alice train"},
	}, func(s *session, args []string) error {
		r, owner, err := s.rosterAndAccount(args[0], args[1])
		if err != nil {
			return err
		}
		reply, err := s.node.Allocation(s.Ctx, &types.QueryAllocationRequest{Pool: args[0], Owner: owner, Name: args[2]})
		if err != nil {
			return err
		}
		machines, err := s.machines(args[0], "")
		if err != nil {
			return err
		}
		return s.Print(reply, view.Allocation(r, reply.Round, reply.Allocation, machines)...)
	})
}
