package view

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Members lists a pool's members.
func Members(r Roster, members []types.Member) *table.Table {
	t := table.New("ADDRESS", "PROVIDER", "TENANT", "WEIGHT", "GROUP", "LIMIT").Optional("GROUP", "LIMIT")
	for _, m := range members {
		t.Row(r.Account(m.Address), Choose(m.Provider, "yes", "no"), Choose(m.Tenant, "yes", "no"), optional(m.Weight),
			profile(m).Group, Amounts(r.Pool, profile(m).Limit))
	}
	return t
}

// Groups lists a pool's groups.
func Groups(pool types.Pool, groups []types.Group) *table.Table {
	t := table.New("GROUP", "WEIGHT", "IN GROUP", "LIMIT")
	for _, g := range groups {
		t.Row(g.Name, number(g.Weight), g.Parent, Amounts(pool, g.Limit))
	}
	return t
}

// Shares draws the tree of groups and members, the heavier of two siblings first, and then how the pool takes turns.
func Shares(r Roster, shares []types.Share, addSettings AddSettings) []*table.Table {
	children := map[string][]types.Share{}
	for _, s := range shares {
		children[s.Parent] = append(children[s.Parent], s)
	}
	name := func(s types.Share) string { return cmp.Or(s.Name, r.Name(s.Address), "(no name)") }
	history := r.Pool.Settings.History

	t := table.New("NAME", "ADDRESS", "WEIGHT", "PART BY WEIGHT", "SHARE NOW", "RECENT USE", "LIMIT", "HOLDS")
	var draw func(group, indent string)
	draw = func(group, indent string) {
		siblings := children[group]
		delete(children, group) // so that even a cycle in a node's answer ends
		slices.SortStableFunc(siblings, func(a, b types.Share) int {
			return cmp.Or(cmp.Compare(b.Weight, a.Weight), strings.Compare(name(a), name(b)))
		})
		for _, s := range siblings {
			isGroup := s.Address == ""
			t.Row(indent+name(s)+Choose(isGroup, "/", ""), s.Address, number(s.Weight), Percent(s.Part), Percent(s.Share),
				Choose(history != nil && history.Turn > 0, Percent(s.RecentUse), ""), Amounts(r.Pool, s.Limit), Amounts(r.Pool, s.Held))
			if isGroup {
				draw(s.Name, indent+"  ")
			}
		}
	}
	draw("", "")
	if history == nil || *history == (types.History{}) {
		return []*table.Table{t}
	}
	turns := table.New()
	addHistory(turns, r.Pool, addSettings)
	return []*table.Table{t, turns}
}
