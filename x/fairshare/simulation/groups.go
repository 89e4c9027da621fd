package simulation

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cosmos/cosmos-sdk/testutil/simsx"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// setGroup puts a group only under one with an earlier name. There are as many names as levels, so the tree has no
// cycle and is never too deep.
func setGroup(t *turn) (*types.MsgSetGroup, error) {
	pool, err := t.asAdmin(func(p types.Pool) bool { return p.HasMembers() })
	if err != nil {
		return nil, err
	}
	group := types.Group{Name: fmt.Sprint("group-", t.r.Intn(types.MaxGroupDepth)), Weight: upTo(t.r, 10, types.MaxWeight), Limit: t.maybeLimit(pool)}
	parents, known := []string{""}, false
	for _, other := range t.groups(pool) {
		if known = known || other.Name == group.Name; other.Name < group.Name {
			parents = append(parents, other.Name)
		}
	}
	if !known && t.hasNoRoomForMembers(pool) {
		return nil, errors.New("the pool is full")
	}
	if t.r.Intn(3) == 0 {
		return &types.MsgSetGroup{Admin: pool.Admin, Pool: pool.Name, Group: group, Fields: "weight,limit"}, nil
	}
	group.Parent = simsx.OneOf(t.r, parents)
	return &types.MsgSetGroup{Admin: pool.Admin, Pool: pool.Name, Group: group}, nil
}

func removeGroup(t *turn) (*types.MsgRemoveGroup, error) {
	pool, err := t.asAdmin(func(p types.Pool) bool { return p.GroupCount > 0 })
	if err != nil {
		return nil, err
	}
	groups := t.groups(pool)
	name := simsx.OneOf(t.r, groups).Name
	if slices.ContainsFunc(groups, func(g types.Group) bool { return g.Parent == name }) ||
		slices.ContainsFunc(t.members(pool), func(m types.Member) bool { return m.Profile != nil && m.Profile.Group == name }) {
		return nil, errors.New("the group is in use")
	}
	return &types.MsgRemoveGroup{Admin: pool.Admin, Pool: pool.Name, Name: name}, nil
}

func (t *turn) randomProfile(pool types.Pool) *types.Profile {
	profile := &types.Profile{Name: simsx.OneOf(t.r, []string{"", "Vision group"})}
	if pool.HasMembers() {
		profile.Group, profile.Limit = simsx.OneOf(t.r, append(t.groups(pool), types.Group{})).Name, t.maybeLimit(pool)
	}
	return profile
}

func (t *turn) maybeLimit(pool types.Pool) []types.Amount {
	if t.r.Intn(3) > 0 {
		return nil
	}
	return randomAmounts(t.r, pool, 1, types.MaxTaskAmount)
}

func (t *turn) groups(pool types.Pool) []types.Group {
	return must(t.query.Groups(t.ctx, &types.QueryGroupsRequest{Pool: pool.Name})).Groups
}

func (t *turn) hasNoRoomForMembers(pool types.Pool) bool {
	return pool.MemberCount+pool.GroupCount >= t.params.MaxMembers
}
