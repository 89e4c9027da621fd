package cli

import (
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/explain"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func explainCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:   "explain POOL OWNER NAME",
		Short: "Say in plain words why a bid got what it did",
		Long: `It names what limited the bid and who it lost to, and works out the charge from the round's published prices.
For a week after a bid has gone, it says why and when, and what was refunded.`,
		Examples: []string{"query fairshare explain lab alice train"},
	}, func(s *session, args []string) error {
		facts, err := s.facts(args[0], args[1], args[2])
		if err != nil {
			return err
		}
		explanation := facts.Explain()
		if s.WantsJSON() {
			return s.PrintReport(explanation)
		}
		for _, line := range explanation.Text {
			if err := s.Println(table.Text(line)); err != nil {
				return err
			}
		}
		return nil
	})
}

// facts finds the bid, its allocation and its departure, of which one is enough: a new bid has no allocation yet,
// a removed one still has, and a departure outlasts even the pool.
func (s *session) facts(pool, account, name string) (f explain.Facts, err error) {
	r, owner, missing := s.rosterAndAccount(pool, account)
	if f.Roster = r; missing == nil {
		var reply *types.QueryBidResponse
		if reply, missing = s.node.Bid(s.Ctx, &types.QueryBidRequest{Pool: pool, Owner: owner, Name: name}); missing == nil {
			f.Bid = &reply.Bid
		}
	}
	if missing != nil {
		if !node.IsNotFound(missing) {
			return f, missing
		}
		if f.Departure = s.departure(types.Departure{Pool: pool, Address: owner, Name: name}); f.Departure != nil {
			missing = nil
		}
	}

	last, err := s.node.Allocation(s.Ctx, &types.QueryAllocationRequest{Pool: pool, Owner: owner, Name: name})
	switch {
	case node.IsNotFound(err):
		return f, missing
	case err != nil:
		return f, err
	case f.Bid != nil && f.Bid.Sequence != last.Allocation.Sequence:
		return f, nil
	}
	f.Allocation = &last.Allocation
	return f, s.addRound(&f)
}

// addRound adds what is needed to explain the allocation.
func (s *session) addRound(f *explain.Facts) (err error) {
	a := f.Allocation
	if f.Round, err = s.node.GetRound(s.Ctx, a.Pool, 0); err != nil {
		return err
	}
	if len(f.Round.Kinds) > 0 && a.Tasks > 0 {
		reply, err := s.node.FindLeases(s.Ctx, types.QueryLeasesRequest{Pool: a.Pool, Owner: a.Owner}, node.Range{})
		if err != nil {
			return err
		}
		f.TasksByKind = map[string]uint64{}
		for _, lease := range reply.Leases {
			if lease.Bid == a.Name {
				f.TasksByKind[view.Kind(lease.Labels)] += lease.Tasks
			}
		}
	}
	if f.NeedsSpends() {
		bids, err := s.node.ListBids(s.Ctx, a.Pool, "", node.Range{})
		if err != nil {
			return err
		}
		all, err := s.node.ListAllocations(s.Ctx, a.Pool, "", node.Range{})
		f.Spends = explain.SumSpends(bids.Bids, all.Allocations)
		return err
	}
	if f.NeedsShares() {
		reply, err := s.node.ListShares(s.Ctx, a.Pool, node.Range{})
		f.Shares = reply.Shares
		return err
	}
	return nil
}
