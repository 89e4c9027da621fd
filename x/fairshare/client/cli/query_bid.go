package cli

import (
	"errors"

	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const ownerUsage = "Only this owner's, by address or key name; without POOL, in all pools"

// scope resolves the argument POOL and the flag --owner, of which one may be missing.
func (s *session) scope(name, owner string) (view.Scope, string, error) {
	if name != "" {
		pool, address, err := s.poolAndAccount(name, owner)
		return view.Scope{Pools: map[string]types.Pool{name: pool}}, address, err
	}
	if owner == "" {
		return view.Scope{}, "", errors.New("name a pool, an --owner or both")
	}
	address, err := s.address(owner)
	if err != nil {
		return view.Scope{}, "", err
	}
	all, err := s.node.ListPools(s.ctx, node.Range{})
	scope := view.Scope{Pools: map[string]types.Pool{}, OneOwner: true}
	for _, pool := range all.Pools {
		scope.Pools[pool.Name] = pool
	}
	return scope, address, err
}

func bidsCommand() *cobra.Command {
	var owner string
	cmd := listCommand(help{
		use:      "bids [POOL]",
		short:    "List the bids of a pool or an owner",
		examples: []string{"query fairshare bids lab", "query fairshare bids --owner alice"},
	}, func(s *session, args []string, part node.Range) (*query.PageResponse, error) {
		scope, address, err := s.scope(args[0], owner)
		if err != nil {
			return nil, err
		}
		if scope.OneOwner {
			reply, err := s.node.ListBidsByOwner(s.ctx, address, part)
			if err != nil {
				return nil, err
			}
			return reply.Pagination, s.print(&reply, view.Bids(scope, reply.Bids))
		}
		reply, err := s.node.ListBids(s.ctx, args[0], address, part)
		if err != nil {
			return nil, err
		}
		return reply.Pagination, s.print(&reply, view.Bids(scope, reply.Bids))
	})
	cmd.Flags().StringVar(&owner, "owner", "", ownerUsage)
	return cmd
}

func showBidCommand() *cobra.Command {
	return queryCommand(help{
		use:      "bid POOL OWNER NAME",
		short:    "Show a bid",
		examples: []string{"query fairshare bid lab alice train"},
	}, func(s *session, args []string) error {
		pool, owner, err := s.poolAndAccount(args[0], args[1])
		if err != nil {
			return err
		}
		reply, err := s.node.Bid(s.ctx, &types.QueryBidRequest{Pool: pool.Name, Owner: owner, Name: args[2]})
		if err != nil {
			return err
		}
		return s.print(reply, view.Bid(pool, reply.Bid))
	})
}

func allocationsCommand() *cobra.Command {
	var owner string
	cmd := listCommand(help{
		use:      "allocations [POOL]",
		oneOrder: true,
		short:    "List what the bids of a pool or an owner got in the last round",
		long:     "ENTITLEMENT is the bid's fair share if tasks could be divided. LIMIT is why it got no more.",
		examples: []string{"query fairshare allocations lab", "query fairshare allocations --owner alice"},
	}, func(s *session, args []string, part node.Range) (*query.PageResponse, error) {
		scope, address, err := s.scope(args[0], owner)
		if err != nil {
			return nil, err
		}
		if scope.OneOwner {
			reply, err := s.node.ListAllocationsByOwner(s.ctx, address, part)
			if err != nil {
				return nil, err
			}
			return reply.Pagination, s.print(&reply, view.Allocations(scope, reply.Allocations))
		}
		reply, err := s.node.ListAllocations(s.ctx, args[0], address, part)
		if err != nil {
			return nil, err
		}
		if pool := scope.Pools[args[0]]; pool.BidCount > pool.AllocationCount && pool.NextRoundAt != nil && !s.wantsJSON() {
			s.notice("bids placed since the last round take part in the next, due at " + view.Time(pool.NextRoundAt))
		}
		return reply.Pagination, s.print(&reply, view.Allocations(scope, reply.Allocations))
	})
	cmd.Flags().StringVar(&owner, "owner", "", ownerUsage)
	return cmd
}

func allocationCommand() *cobra.Command {
	return queryCommand(help{
		use:      "allocation POOL OWNER NAME",
		short:    "Show what a bid got in the last round, and where",
		examples: []string{"query fairshare allocation lab alice train"},
	}, func(s *session, args []string) error {
		pool, owner, err := s.poolAndAccount(args[0], args[1])
		if err != nil {
			return err
		}
		reply, err := s.node.Allocation(s.ctx, &types.QueryAllocationRequest{Pool: pool.Name, Owner: owner, Name: args[2]})
		if err != nil {
			return err
		}
		return s.print(reply, view.Allocation(pool, reply.Round, reply.Allocation)...)
	})
}
