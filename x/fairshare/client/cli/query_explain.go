package cli

import (
	"encoding/json"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/explain"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func explainCommand() *cobra.Command {
	return queryCommand(help{
		use:      "explain POOL OWNER NAME",
		short:    "Say in plain words why a bid got what it did",
		examples: []string{"query fairshare explain lab alice train"},
	}, func(s *session, args []string) error {
		pool, owner, err := s.poolAndAccount(args[0], args[1])
		if err != nil {
			return err
		}
		facts, err := s.facts(pool, owner, args[2])
		if err != nil {
			return err
		}
		explanation := facts.Explain()
		if s.wantsJSON() {
			return json.NewEncoder(s.cmd.OutOrStdout()).Encode(explanation)
		}
		return s.println(strings.Join(explanation.Text, "\n"))
	})
}

// facts finds the bid, its allocation or both: a new bid has no allocation yet, and a removed one still has.
func (s *session) facts(pool types.Pool, owner, name string) (explain.Facts, error) {
	facts := explain.Facts{Pool: pool}
	bid, missing := s.node.Bid(s.ctx, &types.QueryBidRequest{Pool: pool.Name, Owner: owner, Name: name})
	if missing == nil {
		facts.Bid = &bid.Bid
	} else if !node.IsNotFound(missing) {
		return facts, missing
	}
	last, err := s.node.Allocation(s.ctx, &types.QueryAllocationRequest{Pool: pool.Name, Owner: owner, Name: name})
	if node.IsNotFound(err) {
		return facts, missing
	}
	if err != nil {
		return facts, err
	}
	if facts.Bid == nil || facts.Bid.Sequence == last.Allocation.Sequence {
		facts.Allocation = &last.Allocation
	}
	facts.Round, err = s.node.GetRound(s.ctx, pool.Name, 0)
	return facts, err
}
