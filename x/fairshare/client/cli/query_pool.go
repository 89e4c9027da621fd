package cli

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func paramsCommand() *cobra.Command {
	return queryCommand(help{
		use:      "params",
		short:    "Show the bonds and limits that governance sets",
		examples: []string{"query fairshare params"},
	}, func(s *session, _ []string) error {
		reply, err := s.node.Params(s.ctx, &types.QueryParamsRequest{})
		if err != nil {
			return err
		}
		return s.print(reply, view.Params(reply.Params))
	})
}

func poolsCommand() *cobra.Command {
	return listCommand(help{
		use:      "pools",
		short:    "List the pools",
		examples: []string{"query fairshare pools"},
	}, func(s *session, _ []string, part node.Range) (*query.PageResponse, error) {
		reply, err := s.node.ListPools(s.ctx, part)
		if err != nil {
			return nil, err
		}
		return reply.Pagination, s.print(&reply, view.Pools(reply.Pools))
	})
}

func poolCommand() *cobra.Command {
	return queryCommand(help{
		use:      "pool POOL",
		short:    "Show a pool",
		examples: []string{"query fairshare pool lab"},
	}, func(s *session, args []string) error {
		r, err := s.roster(args[0], "")
		if err != nil {
			return err
		}
		return s.print(&types.QueryPoolResponse{Pool: r.Pool}, view.Pool(r))
	})
}

func roundsCommand() *cobra.Command {
	return listCommand(help{
		use:      "rounds POOL",
		short:    "List a pool's recent rounds, with use and prices",
		examples: []string{"query fairshare rounds lab", "query fairshare rounds lab --reverse --limit 10"},
	}, func(s *session, args []string, part node.Range) (*query.PageResponse, error) {
		pool, err := s.node.GetPool(s.ctx, args[0])
		if err != nil {
			return nil, err
		}
		reply, err := s.node.ListRounds(s.ctx, pool.Name, part)
		if err != nil {
			return nil, err
		}
		rounds := view.Rounds(pool)
		for _, round := range reply.Rounds {
			view.AddRound(rounds, pool, round)
		}
		return reply.Pagination, s.print(&reply, rounds)
	})
}

func roundCommand() *cobra.Command {
	return queryCommand(help{
		use:      "round POOL [ROUND]",
		short:    "Show the use and prices of a round, by default the last, for each kind of machine",
		examples: []string{"query fairshare round lab", "query fairshare round lab 7"},
	}, func(s *session, args []string) error {
		number, err := roundNumber(args[1])
		if err != nil {
			return err
		}
		r, err := s.roster(args[0], "")
		if err != nil {
			return err
		}
		round, err := s.node.GetRound(s.ctx, args[0], number)
		if err != nil {
			return err
		}
		return s.print(&types.QueryRoundResponse{Round: round}, view.Round(r, round)...)
	})
}

// roundNumber reads an optional argument ROUND. 0 stands for the last.
func roundNumber(text string) (uint64, error) {
	number, err := strconv.ParseUint(cmp.Or(text, "0"), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("the round is %.80q; give its number, or leave it out for the last", text)
	}
	return number, nil
}
