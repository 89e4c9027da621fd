package review

import (
	"cmp"
	"fmt"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func memberFields(pool types.Pool, m types.Member) []field {
	var roles []string
	if m.Provider {
		roles = append(roles, "provider")
	}
	if m.Tenant {
		roles = append(roles, "tenant")
	}
	var weight string
	if m.Weight > 0 {
		weight = fmt.Sprint(m.Weight)
	}
	profile := cmp.Or(m.Profile, &types.Profile{})
	return []field{
		{"roles", and(roles)},
		{"weight", weight},
		{"name", profile.Name},
		{"group", profile.Group},
		{"limit", view.ExactAmounts(pool, profile.Limit)},
	}
}

// MemberWords says what an account becomes in a pool. old is what it is now, or nil.
func MemberWords(pool types.Pool, account string, member types.Member, old *types.Member) []string {
	if old == nil {
		return append([]string{fmt.Sprintf("Admit %s to pool %s:", account, pool.Name)}, listed(memberFields(pool, member))...)
	}
	return append([]string{fmt.Sprintf("Change for member %s of pool %s:", account, pool.Name)},
		changed(memberFields(pool, *old), memberFields(pool, old.Updated(member)))...)
}

// MemberNotices points out the roles that a member loses.
func MemberNotices(member, old types.Member) []Notice {
	var n notices
	n.dropped("the member",
		loss{old.Provider && !member.Provider, "role as a provider", "provider"},
		loss{old.Tenant && !member.Tenant, "role as a tenant", "tenant"},
	)
	return n
}

func groupFields(pool types.Pool, g types.Group) []field {
	return []field{{"weight", fmt.Sprint(g.Weight)}, {"group", g.Parent}, {"limit", view.ExactAmounts(pool, g.Limit)}}
}

// GroupWords says what a group becomes. old is what it is now, or nil.
func GroupWords(pool types.Pool, group types.Group, old *types.Group) []string {
	if old == nil {
		return append([]string{fmt.Sprintf("Create group %s in pool %s:", group.Name, pool.Name)}, listed(groupFields(pool, group))...)
	}
	return append([]string{fmt.Sprintf("Change for group %s of pool %s:", group.Name, pool.Name)},
		changed(groupFields(pool, *old), groupFields(pool, group))...)
}
