package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const limitUsage = `Under assigned weighting, the most that it may hold, such as gpu=4,cpu=64; "" for no limit`

// memberFlags are the flags that set-member and admit share.
type memberFlags struct {
	provider, tenant bool
	weight           uint64
}

func (f *memberFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.provider, "provider", false, "The account may offer machines")
	cmd.Flags().BoolVar(&f.tenant, "tenant", false, "The account may bid")
	cmd.Flags().Uint64Var(&f.weight, "weight", 0, "Under assigned weighting, the tenant's weight among the members (1 for a new one)")
	cmd.Flags().String("name", "", `What people call the member, such as "Vision group"; "" for no name`)
	cmd.Flags().String("group", "", `Under assigned weighting, the group that it belongs to; "" for none`)
	cmd.Flags().String("limit", "", limitUsage)
}

func changesProfile(a author) bool {
	return slices.ContainsFunc([]string{"name", "group", "limit"}, a.Changed)
}

// complete gives a member with its roles the weight and the profile of the flags, and keeps what they leave out.
func (f *memberFlags) complete(a author, pool types.Pool, member, old types.Member) (types.Member, error) {
	if member.Weight = f.weight; !a.Changed("weight") && member.Tenant && pool.HasMembers() {
		member.Weight = max(old.Weight, 1)
	}
	if changesProfile(a) {
		profile := *cmp.Or(old.Profile, &types.Profile{})
		member.Profile = &profile
		err := cmp.Or(
			ifGiven(a, "name", &profile.Name, terms.Text),
			ifGiven(a, "group", &profile.Group, terms.Text),
			ifGiven(a, "limit", &profile.Limit, a.Terms(pool).Limit),
		)
		if err != nil {
			return member, err
		}
	}
	return member, pool.ValidateMember(member)
}

func setMemberCommand() *cobra.Command {
	var f memberFlags
	cmd := txCommand(command.Help{
		Use:   "set-member POOL ACCOUNT",
		Short: "Admit an account to your pool, or change its roles, weight, name, group or limit",
		Long: `What you leave out stays as it is. The roles go together: --provider alone makes the account a provider and no
longer a tenant. It first says how many running tasks the change would stop. To fund a newcomer too, use "admit".`,
		Examples: []string{
			"tx fairshare set-member lab bob --provider --from provider",
			`tx fairshare set-member team alice --tenant --weight 3 --name "Vision group" --from provider`,
			"tx fairshare set-member team alice --group physics --limit gpu=4 --from provider",
		},
	}, func(a author, args []string) (draft, error) {
		address, err := a.Address(args[1])
		if err != nil {
			return draft{}, err
		}
		msg := &types.MsgSetMember{
			Admin: a.Signer(), Pool: args[0], Member: types.Member{Address: address, Provider: f.provider, Tenant: f.tenant, Weight: f.weight},
		}
		who := withKey(address, args[1])
		// Roles and a weight make a whole message, which can be written without a node.
		if (f.provider || f.tenant) && !changesProfile(a) && !a.live() && !a.Changed(flagPoolFile) {
			return newDraft(msg.Pool, msg, review.MemberWords(types.Pool{Name: msg.Pool}, who, msg.Member, nil)...).stopping(), nil
		}
		return f.draftMember(a, msg, who)
	})
	f.addTo(cmd)
	return readsPool(cmd)
}

// draftMember fills in what the flags leave out from the member as it stands.
func (f *memberFlags) draftMember(a author, msg *types.MsgSetMember, who string) (d draft, _ error) {
	pool, err := a.pool(msg.Pool)
	if err != nil {
		return d, err
	}
	var standing *types.Member
	if !a.online() {
		a.Notice("without a node the member is unknown: its roles and weight are replaced, and so are its name, group and limit if any of them is given")
	} else if standing, err = a.node.FindMember(a.Ctx, pool.Name, msg.Member.Address); err != nil {
		return d, err
	}
	old, member := *cmp.Or(standing, &types.Member{}), &msg.Member
	if standing == nil && member.Address == pool.Admin {
		old.Provider, old.Tenant = true, true
	}
	if !f.provider && !f.tenant { // A role that is named here is one to take away, as in --provider=false.
		member.Provider, member.Tenant = old.Provider && !a.Changed("provider"), old.Tenant && !a.Changed("tenant")
	}
	if !member.Provider && !member.Tenant {
		return d, errors.New("no role given; pass --provider, --tenant or both")
	}
	if *member, err = f.complete(a, pool, *member, old); err != nil {
		return d, err
	}
	if standing != nil {
		a.notices(review.MemberNotices(*member, old))
	}
	return newDraft(pool.Name, msg, review.MemberWords(pool, who, *member, standing)...).stopping(), nil
}

func removeMemberCommand() *cobra.Command {
	const effect = "Its offers and bids that needed the admission sit out from the next round."
	return txCommand(command.Help{
		Use:      "remove-member POOL ACCOUNT",
		Short:    "End an account's admission to your pool",
		Long:     effect,
		Examples: []string{"tx fairshare remove-member lab bob --from provider"},
	}, func(a author, args []string) (draft, error) {
		address, err := a.Address(args[1])
		return newDraft(args[0], &types.MsgRemoveMember{Admin: a.Signer(), Pool: args[0], Address: address},
			fmt.Sprintf("Remove member %s from pool %s.", withKey(address, args[1]), args[0]), effect).stopping(), err
	})
}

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
		next := *cmp.Or(standing, &types.Group{Name: args[1], Weight: 1})
		if a.Changed("weight") {
			next.Weight = weight
		}
		if err := cmp.Or(ifGiven(a, "group", &next.Parent, terms.Text), ifGiven(a, "limit", &next.Limit, a.Terms(pool).Limit)); err != nil {
			return d, err
		}
		d = newDraft(pool.Name, &types.MsgSetGroup{Admin: a.Signer(), Pool: pool.Name, Group: next}, review.GroupWords(pool, next, standing)...)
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
		a.Notice("without a node the group is unknown: its weight, parent and limit are all replaced")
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

// ifGiven reads a flag into a setting, unless it was left out.
func ifGiven[T any](a author, flag string, setting *T, read func(string) (T, error)) (err error) {
	if !a.Changed(flag) {
		return nil
	}
	if *setting, err = read(a.Flag(flag)); err != nil {
		return fmt.Errorf("--%s: %w", flag, err)
	}
	return nil
}
