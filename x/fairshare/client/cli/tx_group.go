package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/update"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func setGroupCommand() *cobra.Command {
	var weight uint64
	cmd := txCommand(command.Help{
		Use:   "set-group POOL GROUP",
		Short: "Create a group of members in your pool, or change its weight, parent or limit",
		Long: `A group has a weight among its siblings, and its members and groups share what it gets. Groups need assigned
weighting, and nest four deep. What you leave out stays as it is. "set-member --group" puts a member in one.`,
		Examples: []string{
			"tx fairshare set-group team science --weight 2 --from provider",
			"tx fairshare set-group team physics --weight 3 --group science --limit gpu=8 --from provider",
		},
	}, func(a author, args []string) (d draft, _ error) {
		pool, err := a.pool(args[0])
		if err != nil {
			return d, err
		}
		standing, err := standingGroup(a, pool.Name, args[1])
		if err != nil {
			return d, err
		}
		named := &types.MsgSetGroup{Admin: a.Signer(), Pool: pool.Name, Group: types.Group{Name: args[1], Weight: weight, Parent: a.Flag("group")}}
		if named.Group.Limit, err = readLimit(a, pool); err != nil {
			return d, err
		}
		fields := given(a, "weight", "limit")
		if a.Changed("group") {
			fields = append(fields, "parent")
		}
		named.Fields = cmp.Or(strings.Join(fields, ","), "name") // With no names at all, it would replace the group.
		next, err := update.Group(*cmp.Or(standing, &types.Group{}), named.Group, named.Fields)
		if err != nil {
			return d, err
		}
		msg := a.onlyNamed(named, &types.MsgSetGroup{Admin: a.Signer(), Pool: pool.Name, Group: next})
		d = newDraft(pool.Name, msg, review.GroupWords(pool, next, standing)...)
		d.mayStop = standing != nil
		return d, pool.ValidateGroup(next)
	})
	cmd.Flags().Uint64Var(&weight, "weight", 0, "Its weight among its siblings (1 for a new group)")
	cmd.Flags().String("group", "", `The group that it belongs to; "" for none`)
	cmd.Flags().String("limit", "", limitUsage)
	return readsPool(cmd)
}

// standingGroup returns a group, or nil if there is none or no node to ask.
func standingGroup(a author, pool, name string) (*types.Group, error) {
	if !a.online() {
		return nil, nil
	}
	reply, err := a.node.ListGroups(a.Ctx, pool, node.Range{})
	if i := slices.IndexFunc(reply.Groups, func(g types.Group) bool { return g.Name == name }); i >= 0 {
		return &reply.Groups[i], nil
	}
	return nil, err
}

func removeGroupCommand() *cobra.Command {
	return txCommand(command.Help{
		Use:      "remove-group POOL GROUP",
		Short:    "Remove a group that has no members and no groups",
		Examples: []string{"tx fairshare remove-group team physics --from provider"},
	}, func(a author, args []string) (draft, error) {
		return newDraft("", &types.MsgRemoveGroup{Admin: a.Signer(), Pool: args[0], Name: args[1]},
			fmt.Sprintf("Remove group %s from pool %s.", args[1], args[0])), nil
	})
}
