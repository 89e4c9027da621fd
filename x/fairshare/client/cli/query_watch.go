package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/follow"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/view"
)

func watchCommand() *cobra.Command {
	var from, count uint64
	cmd := queryCommand(help{
		use:   "watch POOL",
		short: "Follow a pool's rounds as they clear",
		long: `It prints a row for each round, or with --output json a line, until Ctrl-C or the pool's end. It waits for a
node that stops, and then catches up. Rounds that the chain no longer keeps by then are reported as missed.`,
		examples: []string{"query fairshare watch lab", "query fairshare watch lab --from-round 1 --count 10 --output json"},
	}, func(s *session, args []string) error {
		defer s.untilSignal()()
		pool, err := s.node.GetPool(s.ctx, args[0])
		if err != nil {
			return err
		}
		if from == 0 {
			from = max(pool.Round, 1)
		}
		rounds, printed := view.Rounds(pool), uint64(0)
		for event := range follow.Rounds(s.ctx, s.client, pool, from, s.notice) {
			if event.Missed != nil {
				err = s.printMissed(*event.Missed)
			} else {
				if !slices.Equal(pool.Resources, event.Pool.Resources) { // another pool of the same name
					rounds = view.Rounds(event.Pool)
				}
				if pool = event.Pool; !s.wantsJSON() {
					view.AddRound(rounds, pool, event.Round)
				}
				printed, err = printed+1, s.print(&event.Round, rounds)
			}
			if err != nil || (count > 0 && printed == count) {
				return err
			}
		}
		return nil
	})
	cmd.Flags().Uint64Var(&from, "from-round", 0, "Begin with this round (default: the last that cleared)")
	cmd.Flags().Uint64Var(&count, "count", 0, "Stop after this many rounds")
	return cmd
}

// printMissed writes to standard output, so that a reader of the rounds cannot overlook the gap.
func (s *session) printMissed(gap follow.Gap) error {
	if s.wantsJSON() {
		return s.println(fmt.Sprintf(`{"missed":{"first":"%d","last":"%d"}}`, gap.First, gap.Last))
	}
	return s.println(fmt.Sprintf("missed rounds %d to %d, which the chain no longer keeps", gap.First, gap.Last))
}
