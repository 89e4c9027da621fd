package cli

import (
	"fmt"
	"slices"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/follow"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func watchCommand() *cobra.Command {
	var (
		from, count uint64
		owner       string
	)
	cmd := withQueryFlags(command.New(command.Help{
		Use:   "watch POOL",
		Short: "Follow a pool's rounds as they clear",
		Long: `It prints a row for each round, or with --output json a line, until Ctrl-C or the pool's end. It waits for a
node that stops, and then catches up. Rounds that the chain no longer keeps by then are reported as missed.
A deposit that is about to run out gets a notice, once. In a pool of over 1,000 bids, that takes --owner.`,
		Examples: []string{"query fairshare watch lab", "query fairshare watch lab --from-round 1 --count 10 --output json"},
	}, client.GetClientQueryContext, func(run *command.Run, args []string) error {
		q := newQuerier(run)
		defer q.UntilSignal()()
		go announceStops(q.Ctx, q.Client, q.Notice)
		r, address, err := q.rosterAndAccount(args[0], owner)
		if err != nil {
			return err
		}
		pool, deposits := r.Pool, depositWatch{Run: q.Run, roster: r, owner: address}
		if from == 0 {
			from = max(pool.Round, 1)
		}
		rounds, printed := view.Rounds(pool), uint64(0)
		for event := range follow.Rounds(q.Ctx, q.Client.WithHeight(q.node.Height()), pool, from, q.Notice) {
			if event.Missed != nil {
				err = printMissed(q.Printer, *event.Missed)
			} else {
				if !slices.Equal(pool.Resources, event.Pool.Resources) { // another pool of the same name
					rounds = view.Rounds(event.Pool)
				}
				if pool = event.Pool; !q.WantsJSON() {
					view.AddRound(rounds, pool, event.Round)
				}
				printed, err = printed+1, q.Print(&event.Round, rounds)
				if event.Round.Number == pool.Round {
					deposits.check(pool)
				}
			}
			if err != nil || (count > 0 && printed == count) {
				return err
			}
		}
		return nil
	}))
	cmd.Flags().Uint64Var(&from, "from-round", 0, "Begin with this round (default: the last that cleared)")
	cmd.Flags().Uint64Var(&count, "count", 0, "Stop after this many rounds")
	cmd.Flags().StringVar(&owner, "owner", "", "Warn only of this owner's deposits, by address or key name")
	return cmd
}

// watchedBids is the most bids that are read after every round: one page.
const watchedBids = 1000

// A depositWatch warns of each deposit when it becomes low.
type depositWatch struct {
	*command.Run
	roster view.Roster
	owner  string
	// warned holds the sequences of the bids that were low at the last look.
	warned   map[uint64]bool
	tooLarge bool
}

// check leaves a node's outage for the follower of rounds to report, and looks again after the next round.
func (w *depositWatch) check(pool types.Pool) {
	if w.owner == "" && pool.BidCount > watchedBids {
		if !w.tooLarge {
			w.Notice(fmt.Sprintf("pool %s has over %d bids; to be warned of low deposits, say whose with --owner", pool.Name, watchedBids))
		}
		w.tooLarge = true
		return
	}
	latest := node.At(w.Client, 0)
	reply, err := latest.ListBids(w.Ctx, pool.Name, w.owner, node.Range{})
	if err != nil {
		return
	}
	charges, err := lastCharges(w.Ctx, latest, w.owner, reply.Bids)
	if err != nil {
		return
	}
	warned := map[uint64]bool{}
	for _, b := range reply.Bids {
		rounds, low := charges.Low(b)
		if warned[b.Sequence] = low; low && !w.warned[b.Sequence] {
			w.Notice(fmt.Sprintf(`the deposit of bid %s of %s is down to %s, with %s left; "fund-bid" adds to it`,
				b.Name, w.roster.Account(b.Owner), b.Deposit, view.Count(rounds, "round")))
		}
	}
	w.warned = warned
}

// printMissed writes to standard output, so that a reader of the rounds cannot overlook the gap.
func printMissed(p command.Printer, gap follow.Gap) error {
	if p.WantsJSON() {
		return p.Println(fmt.Sprintf(`{"missed":{"first":"%d","last":"%d"}}`, gap.First, gap.Last))
	}
	return p.Println(fmt.Sprintf("missed rounds %d to %d, which the chain no longer keeps", gap.First, gap.Last))
}
