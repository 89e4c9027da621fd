package cli

import (
	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/settings"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func membersCommand() *cobra.Command {
	return listCommand(bothOrders, command.Help{
		Use:      "members POOL",
		Short:    "List the accounts that a pool's admin has admitted",
		Examples: []string{"query fairshare members lab"},
	}, func(q querier, args []string, part node.Range) (*query.PageResponse, error) {
		pool, err := q.node.GetPool(q.Ctx, args[0])
		if err != nil {
			return nil, err
		}
		reply, err := q.node.ListMembers(q.Ctx, pool.Name, part)
		if err != nil {
			return nil, err
		}
		r := view.Roster{Pool: pool, Members: map[string]types.Member{}, Keys: q.KeyNames("")}
		for _, m := range reply.Members {
			r.Members[m.Address] = m
		}
		return reply.Pagination, q.Print(&reply, view.Members(r, reply.Members))
	})
}

func groupsCommand() *cobra.Command {
	return listCommand(bothOrders, command.Help{
		Use:      "groups POOL",
		Short:    "List the groups of a pool with assigned weighting",
		Examples: []string{"query fairshare groups team"},
	}, func(q querier, args []string, part node.Range) (*query.PageResponse, error) {
		pool, err := q.node.GetPool(q.Ctx, args[0])
		if err != nil {
			return nil, err
		}
		reply, err := q.node.ListGroups(q.Ctx, pool.Name, part)
		if err != nil {
			return nil, err
		}
		return reply.Pagination, q.Print(&reply, view.Groups(pool, reply.Groups))
	})
}

func sharesCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:   "shares POOL",
		Short: "Show the tree of groups and members, with what each is due and what it has",
		Long: `For a pool with assigned weighting. PART BY WEIGHT is what the weights give each when everyone bids. SHARE NOW
is its largest part of any resource in the last round. In a pool with history, RECENT USE is the same for past
turns, of which each half-life counts half as much as the next. A group's name ends in a slash.`,
		Examples: []string{"query fairshare shares team"},
	}, func(q querier, args []string) error {
		pool, err := q.node.GetPool(q.Ctx, args[0])
		if err != nil {
			return err
		}
		reply, err := q.node.ListShares(q.Ctx, pool.Name, node.Range{})
		if err != nil {
			return err
		}
		return q.Print(&reply, view.Shares(view.Roster{Pool: pool, Keys: q.KeyNames("")}, reply.Shares, settings.AddLines)...)
	})
}
