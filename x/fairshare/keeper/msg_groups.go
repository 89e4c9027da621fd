package keeper

import (
	"context"
	stdmath "math"
	"strings"

	"cosmossdk.io/collections"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/update"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (s msgServer) SetGroup(ctx context.Context, msg *types.MsgSetGroup) (*types.MsgSetGroupResponse, error) {
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if err != nil {
		return nil, err
	}
	// What can be checked before the group is read: all of a whole one, and otherwise its name.
	group := msg.Group
	if msg.Fields != "" {
		group = types.Group{Name: group.Name, Weight: 1}
	}
	if err := pool.ValidateGroup(group); err != nil {
		return nil, err
	}
	old, known, err := state.Find(ctx, s.store.Groups, collections.Join(pool.Name, group.Name))
	if err != nil {
		return nil, err
	}
	if group, err = update.Group(old, msg.Group, msg.Fields); err != nil {
		return nil, err
	}
	if err := pool.ValidateGroup(group); err != nil {
		return nil, err
	}
	if group.Parent != "" && group.Parent != old.Parent {
		if err := s.checkPlaceInTree(ctx, pool.Name, group); err != nil {
			return nil, err
		}
	}
	if !known {
		if err := s.countIn(ctx, &pool, &pool.GroupCount); err != nil {
			return nil, err
		}
	}
	if err := s.store.PutGroup(ctx, pool.Name, group); err != nil {
		return nil, err
	}
	return &types.MsgSetGroupResponse{}, emit(ctx, &types.EventGroupSet{Pool: pool.Name, Group: group})
}

// checkPlaceInTree returns nil if a group, with all that belongs to it, may go under its new parent.
func (k *Keeper) checkPlaceInTree(ctx context.Context, pool string, group types.Group) error {
	path := []string{group.Name}
	for name := group.Parent; name != ""; {
		if path = append(path, name); name == group.Name {
			return types.ErrInvalidGroup.Wrapf("that would make a cycle, %s; name a group that is not beneath %s", strings.Join(path, " in "), name)
		}
		above, err := k.store.GetGroup(ctx, pool, name)
		if err != nil {
			return err
		}
		name = above.Parent
	}
	beneath, err := k.longestPathBeneath(ctx, pool, group.Name)
	if path = append(beneath, path...); err == nil && len(path) > types.MaxGroupDepth {
		err = types.ErrInvalidGroup.Wrapf("that would make the tree too deep, %s; groups go %d levels deep at most",
			strings.Join(path, " in "), types.MaxGroupDepth)
	}
	return err
}

// longestPathBeneath returns a longest chain of groups beneath a group, the deepest first.
func (k *Keeper) longestPathBeneath(ctx context.Context, pool, group string) (longest []string, err error) {
	names, err := k.store.Subgroups(ctx, pool, group, stdmath.MaxInt)
	for _, name := range names {
		path, err := k.longestPathBeneath(ctx, pool, name)
		if err != nil {
			return nil, err
		}
		if path = append(path, name); len(path) > len(longest) {
			longest = path
		}
	}
	return longest, err
}

func (s msgServer) RemoveGroup(ctx context.Context, msg *types.MsgRemoveGroup) (*types.MsgRemoveGroupResponse, error) {
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if err != nil {
		return nil, err
	}
	if _, err := s.store.GetGroup(ctx, pool.Name, msg.Name); err != nil {
		return nil, err
	}
	if err := s.checkGroupIsEmpty(ctx, pool.Name, msg.Name); err != nil {
		return nil, err
	}
	if err := s.store.DeleteGroup(ctx, pool.Name, msg.Name); err != nil {
		return nil, err
	}
	pool.GroupCount--
	return &types.MsgRemoveGroupResponse{}, s.savePool(ctx, pool, &types.EventGroupRemoved{Pool: pool.Name, Name: msg.Name})
}

func (k *Keeper) checkGroupIsEmpty(ctx context.Context, pool, name string) error {
	groups, err := k.store.Subgroups(ctx, pool, name, 1)
	if err != nil {
		return err
	}
	if len(groups) > 0 {
		return types.ErrInvalidGroup.Wrapf("%s is in use: group %s belongs to it; move or remove that first", name, groups[0])
	}
	members, err := k.store.GroupMembers(ctx, pool, name, 1)
	if len(members) > 0 {
		return types.ErrInvalidGroup.Wrapf("%s is in use: %s belongs to it; move or remove its members first", name, k.addresses.Text(members[0]))
	}
	return err
}
