package cli

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/settings"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func paramsCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:      "params",
		Short:    "Show the bonds and limits that governance sets",
		Examples: []string{"query fairshare params"},
	}, func(q querier, _ []string) error {
		reply, err := q.node.Params(q.Ctx, &types.QueryParamsRequest{})
		if err != nil {
			return err
		}
		return q.Print(reply, settings.ParamsTable(reply.Params))
	})
}

func poolsCommand() *cobra.Command {
	return listCommand(bothOrders, command.Help{
		Use:      "pools",
		Short:    "List the pools",
		Examples: []string{"query fairshare pools"},
	}, func(q querier, _ []string, part node.Range) (*query.PageResponse, error) {
		reply, err := q.node.ListPools(q.Ctx, part)
		if err != nil {
			return nil, err
		}
		return reply.Pagination, q.Print(&reply, view.Pools(reply.Pools))
	})
}

func poolCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:      "pool POOL",
		Short:    "Show a pool",
		Examples: []string{"query fairshare pool lab"},
	}, func(q querier, args []string) error {
		r, err := q.roster(args[0], "")
		if err != nil {
			return err
		}
		return q.Print(&types.QueryPoolResponse{Pool: r.Pool}, view.Pool(r, settings.AddLines))
	})
}

func roundsCommand() *cobra.Command {
	return listCommand(bothOrders, command.Help{
		Use:      "rounds POOL",
		Short:    "List a pool's recent rounds, with use and prices",
		Examples: []string{"query fairshare rounds lab", "query fairshare rounds lab --reverse --limit 10"},
	}, func(q querier, args []string, part node.Range) (*query.PageResponse, error) {
		pool, err := q.node.GetPool(q.Ctx, args[0])
		if err != nil {
			return nil, err
		}
		reply, err := q.node.ListRounds(q.Ctx, pool.Name, part)
		if err != nil {
			return nil, err
		}
		rounds := view.Rounds(pool)
		for _, round := range reply.Rounds {
			view.AddRound(rounds, pool, round)
		}
		return reply.Pagination, q.Print(&reply, rounds)
	})
}

func roundCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:      "round POOL [ROUND]",
		Short:    "Show the use and prices of a round, by default the last, for each kind of machine",
		Examples: []string{"query fairshare round lab", "query fairshare round lab 7"},
	}, func(q querier, args []string) error {
		number, err := roundNumber(args[1])
		if err != nil {
			return err
		}
		r, err := q.roster(args[0], "")
		if err != nil {
			return err
		}
		round, err := q.node.GetRound(q.Ctx, args[0], number)
		if err != nil {
			return err
		}
		return q.Print(&types.QueryRoundResponse{Round: round}, view.Round(r, round)...)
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
