package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/update"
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

// A memberChange is a message with only the fields that were named, and the member before and after it.
type memberChange struct {
	msg      types.MsgSetMember
	fields   []string
	standing *types.Member
	whole    types.Member
}

// newChange names some roles, and the weight if that is given.
func (f *memberFlags) newChange(a author, pool, address string, roles ...string) *memberChange {
	member := types.Member{Address: address, Provider: f.provider, Tenant: f.tenant, Weight: f.weight}
	c := &memberChange{msg: types.MsgSetMember{Admin: a.Signer(), Pool: pool, Member: member}, fields: roles, whole: member}
	if a.Changed("weight") {
		c.fields = append(c.fields, "weight")
	}
	return c
}

// complete adds the flags of the profile, and works out the member that results.
func (c *memberChange) complete(a author, pool types.Pool) (err error) {
	profile := types.Profile{Name: a.Flag("name"), Group: a.Flag("group")}
	if profile.Limit, err = readLimit(a, pool); err != nil {
		return err
	}
	for _, flag := range given(a, "name", "group", "limit") {
		c.msg.Member.Profile, c.fields = &profile, append(c.fields, "profile."+flag)
	}
	if c.whole, err = update.Member(pool, *cmp.Or(c.standing, &types.Member{}), c.msg.Member, c.names()); err != nil {
		return err
	}
	if !c.whole.Provider && !c.whole.Tenant {
		return errors.New("no role given; pass --provider, --tenant or both")
	}
	return pool.ValidateMember(c.whole)
}

// names is never empty, as the message would then replace the member.
func (c *memberChange) names() string { return cmp.Or(strings.Join(c.fields, ","), "address") }

func (c *memberChange) draft(a author, pool types.Pool, typed string) draft {
	c.msg.Fields = c.names()
	msg := a.onlyNamed(&c.msg, &types.MsgSetMember{Admin: c.msg.Admin, Pool: pool.Name, Member: c.whole})
	return newDraft(pool.Name, msg, review.MemberWords(pool, withKey(c.whole.Address, typed), c.whole, c.standing)...)
}

// given returns those of some flags that were given.
func given(a author, flags ...string) []string {
	return slices.DeleteFunc(flags, func(flag string) bool { return !a.Changed(flag) })
}

func readLimit(a author, pool types.Pool) ([]types.Amount, error) {
	limit, err := a.Terms(pool).Limit(a.Flag("limit"))
	if err != nil {
		return nil, fmt.Errorf("--limit: %w", err)
	}
	return limit, nil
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
		hasRole, roles := f.provider || f.tenant, []string{"provider", "tenant"}
		if !hasRole { // A role that is named here is one to take away, as in --provider=false.
			roles = given(a, roles...)
		}
		c := f.newChange(a, args[0], address, roles...)
		// Roles and a weight do not depend on the pool's units, and can be written without a node.
		if hasRole && !a.live() && len(given(a, "name", "group", "limit", flagPoolFile)) == 0 {
			return c.draft(a, types.Pool{Name: args[0]}, args[1]).stopping(), nil
		}
		pool, err := a.pool(args[0])
		if err == nil && a.online() {
			c.standing, err = a.node.FindMember(a.Ctx, pool.Name, address)
		}
		if err != nil {
			return draft{}, err
		}
		if err := c.complete(a, pool); err != nil {
			return draft{}, err
		}
		if c.standing != nil {
			a.notices(review.MemberNotices(c.whole, *c.standing))
		}
		return c.draft(a, pool, args[1]).stopping(), nil
	})
	f.addTo(cmd)
	return readsPool(cmd)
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
