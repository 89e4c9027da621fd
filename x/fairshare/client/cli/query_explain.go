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
	}, func(q querier, args []string) error {
		facts, err := findFacts(q, args[0], args[1], args[2])
		if err != nil {
			return err
		}
		explanation := facts.Explain()
		if q.WantsJSON() {
			return q.PrintReport(explanation)
		}
		for _, line := range explanation.Text {
			if err := q.Println(table.Text(line)); err != nil {
				return err
			}
		}
		return nil
	})
}

// findFacts finds the bid, its allocation and its departure, of which one is enough: a new bid has no allocation yet,
// a removed one still has, and a departure outlasts even the pool.
func findFacts(q querier, pool, account, name string) (f explain.Facts, err error) {
	r, owner, missing := q.rosterAndAccount(pool, account)
	if f.Roster = r; missing == nil {
		var reply *types.QueryBidResponse
		if reply, missing = q.node.Bid(q.Ctx, &types.QueryBidRequest{Pool: pool, Owner: owner, Name: name}); missing == nil {
			f.Bid = &reply.Bid
		}
	}
	if missing != nil {
		if !node.IsNotFound(missing) {
			return f, missing
		}
		if f.Departure = q.departure(types.Departure{Pool: pool, Address: owner, Name: name}); f.Departure != nil {
			missing = nil
		}
	}

	last, err := q.node.Allocation(q.Ctx, &types.QueryAllocationRequest{Pool: pool, Owner: owner, Name: name})
	switch {
	case node.IsNotFound(err):
		return f, missing
	case err != nil:
		return f, err
	case f.Bid != nil && f.Bid.Sequence != last.Allocation.Sequence:
		return f, nil
	}
	f.Allocation = &last.Allocation
	return f, addRound(q, &f)
}

// addRound adds what is needed to explain the allocation.
func addRound(q querier, f *explain.Facts) (err error) {
	a := f.Allocation
	if f.Round, err = q.node.GetRound(q.Ctx, a.Pool, 0); err != nil {
		return err
	}
	if len(f.Round.Kinds) > 0 && a.Tasks > 0 {
		reply, err := q.node.FindLeases(q.Ctx, types.QueryLeasesRequest{Pool: a.Pool, Owner: a.Owner}, node.Range{})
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
		bids, err := q.node.ListBids(q.Ctx, a.Pool, "", node.Range{})
		if err != nil {
			return err
		}
		all, err := q.node.ListAllocations(q.Ctx, a.Pool, "", node.Range{})
		f.Spends = explain.SumSpends(bids.Bids, all.Allocations)
		return err
	}
	if f.NeedsShares() {
		reply, err := q.node.ListShares(q.Ctx, a.Pool, node.Range{})
		f.Shares = reply.Shares
		return err
	}
	return nil
}
