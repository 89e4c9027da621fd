package cli

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/replica"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/simfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func exportCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:   "export POOL",
		Short: "Print a pool's next round as a file for the simulator",
		Long: `It holds the offers and bids that would take part, with the leases that they hold now, and the members and
groups of those bids with their history. As it is, "sim allocate" gives the chain's result for it; edit it to see what a
change would do. A paused pool is exported as if resumed.`,
		Examples: []string{"query fairshare export lab > lab.json"},
	}, func(q querier, args []string) error {
		chain, book, err := replica.OpenPool(q.Ctx, q.Client, args[0])
		if err != nil {
			return err
		}
		due := time.Now()
		if book.Pool.NextRoundAt != nil {
			due = *book.Pool.NextRoundAt
		}
		book.Pool.Status = types.POOL_STATUS_ACTIVE
		in, err := round.Prepare(book, chain.Addresses, due)
		if err != nil {
			return err
		}
		return named(in, book, chain.Addresses.View(book.Pool)).Write(q.Cmd.OutOrStdout())
	})
}

// named calls each offer and bid ACCOUNT/NAME, and each member and owner by its address.
func named(in round.Input, book state.Book, names state.View) *simfile.Problem {
	pool := book.Pool
	p := &simfile.Problem{
		Round: in.Market, Resources: view.ResourceNames(pool), LabelKeys: pool.LabelKeys(), Kinds: in.Kinds,
		Members: make([]string, len(in.Market.Members)), Owners: make([]string, len(book.Bids)),
	}
	if history := pool.Settings.History; history != nil {
		p.Turn, p.HalfLife = history.Turn, history.HalfLife
	}
	for _, i := range in.Groups {
		p.Groups = append(p.Groups, book.Groups[i].Name)
	}
	for _, i := range in.Offers {
		p.Offers = append(p.Offers, names.Address(book.Offers[i].Account)+"/"+book.Offers[i].Name)
	}
	for m, i := range in.Bids {
		owner := names.Address(book.Bids[i].Account)
		p.Claims = append(p.Claims, owner+"/"+book.Bids[i].Name)
		p.Selectors = append(p.Selectors, book.Bids[i].Value.Terms(pool).Selector)
		if bid := in.Market.Bids[m]; bid.Owner > 0 {
			p.Owners[bid.Owner-1] = owner
		} else {
			p.Members[bid.Member] = owner
		}
	}
	return p
}
