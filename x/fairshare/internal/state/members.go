package state

import (
	"context"

	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// MembersOf is the range of one pool's members.
func MembersOf(pool string) collections.Ranger[collections.Pair[string, sdk.AccAddress]] {
	return collections.NewPrefixedPairRange[string, sdk.AccAddress](pool)
}

// GroupsOf is the range of one pool's groups.
func GroupsOf(pool string) collections.Ranger[collections.Pair[string, string]] {
	return collections.NewPrefixedPairRange[string, string](pool)
}

// ProfileOf returns a member's profile, which is zero if it has none.
func ProfileOf(m types.Member) types.Profile {
	if m.Profile == nil {
		return types.Profile{}
	}
	return *m.Profile
}

// PutMember stores a new or changed member. The pool's count is the caller's to keep.
func (s Store) PutMember(ctx context.Context, pool string, account sdk.AccAddress, member types.Member) error {
	if err := s.moveMember(ctx, pool, account, ProfileOf(member).Group); err != nil {
		return err
	}
	return s.Members.Set(ctx, collections.Join(pool, account), member)
}

// DeleteMember removes a member. Its standing stays.
func (s Store) DeleteMember(ctx context.Context, pool string, account sdk.AccAddress) error {
	if err := s.moveMember(ctx, pool, account, ""); err != nil {
		return err
	}
	return s.Members.Remove(ctx, collections.Join(pool, account))
}

func (s Store) moveMember(ctx context.Context, pool string, account sdk.AccAddress, group string) error {
	old, _, err := Find(ctx, s.Members, collections.Join(pool, account))
	if err != nil {
		return err
	}
	return move(ctx, s, s.groupMembers, pool, account, ProfileOf(old).Group, group)
}

// PutGroup stores a new or changed group. The pool's count is the caller's to keep.
func (s Store) PutGroup(ctx context.Context, pool string, group types.Group) error {
	if err := s.moveGroup(ctx, pool, group.Name, group.Parent); err != nil {
		return err
	}
	return s.Groups.Set(ctx, collections.Join(pool, group.Name), group)
}

// DeleteGroup removes a group. Its standing stays.
func (s Store) DeleteGroup(ctx context.Context, pool, name string) error {
	if err := s.moveGroup(ctx, pool, name, ""); err != nil {
		return err
	}
	return s.Groups.Remove(ctx, collections.Join(pool, name))
}

func (s Store) moveGroup(ctx context.Context, pool, name, parent string) error {
	old, _, err := Find(ctx, s.Groups, collections.Join(pool, name))
	if err != nil {
		return err
	}
	return move(ctx, s, s.subgroups, pool, name, old.Parent, parent)
}

// move wakes a pool, and files a member or a group under another group. Empty is none.
func move[K any](ctx context.Context, s Store, index collections.KeySet[collections.Triple[string, string, K]], pool string, child K, from, to string) error {
	if err := s.Wake(ctx, pool); err != nil || from == to {
		return err
	}
	if from != "" {
		if err := index.Remove(ctx, collections.Join3(pool, from, child)); err != nil {
			return err
		}
	}
	if to == "" {
		return nil
	}
	return index.Set(ctx, collections.Join3(pool, to, child))
}

// GetGroup returns a group, or an error that is fit to show a user.
func (s Store) GetGroup(ctx context.Context, pool, name string) (types.Group, error) {
	if err := types.ValidateName(name); err != nil {
		return types.Group{}, err
	}
	group, found, err := Find(ctx, s.Groups, collections.Join(pool, name))
	if err == nil && !found {
		err = types.ErrNotFound.Wrapf("pool %s has no group %s; list its groups to check the name, or create it first", pool, name)
	}
	return group, err
}

// Subgroups returns the names of at most limit of the groups that belong to a group.
func (s Store) Subgroups(ctx context.Context, pool, group string, limit int) ([]string, error) {
	return children(ctx, s.subgroups, pool, group, limit)
}

// GroupMembers returns at most limit of the members that belong to a group.
func (s Store) GroupMembers(ctx context.Context, pool, group string, limit int) ([]sdk.AccAddress, error) {
	return children(ctx, s.groupMembers, pool, group, limit)
}

func children[K any](ctx context.Context, index collections.KeySet[collections.Triple[string, string, K]], pool, group string, limit int) ([]K, error) {
	keys, err := FirstKeys(ctx, AsMap(index), collections.NewSuperPrefixedTripleRange[string, string, K](pool, group), limit)
	list := make([]K, len(keys))
	for i, key := range keys {
		list[i] = key.K3()
	}
	return list, err
}
