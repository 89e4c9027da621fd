package keeper

import (
	"context"

	"cosmossdk.io/collections"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/update"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (s msgServer) SetMember(ctx context.Context, msg *types.MsgSetMember) (*types.MsgSetMemberResponse, error) {
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if err != nil {
		return nil, err
	}
	account, err := s.addresses.Parse("member", msg.Member.Address)
	if err != nil {
		return nil, err
	}
	old, known, err := state.Find(ctx, s.store.Members, collections.Join(pool.Name, account))
	if err != nil {
		return nil, err
	}
	member := msg.Member
	member.Address = s.addresses.Text(account)
	if member, err = update.Member(pool, old, member, msg.Fields); err != nil {
		return nil, err
	}
	member = old.Updated(member)
	if err := pool.ValidateMember(member); err != nil {
		return nil, err
	}
	if group := state.ProfileOf(member).Group; group != "" {
		if _, err := s.store.GetGroup(ctx, pool.Name, group); err != nil {
			return nil, err
		}
	}
	if !known {
		if err := s.countIn(ctx, &pool, &pool.MemberCount); err != nil {
			return nil, err
		}
	}
	if err := s.store.PutMember(ctx, pool.Name, account, member); err != nil {
		return nil, err
	}
	return &types.MsgSetMemberResponse{}, emit(ctx, &types.EventMemberSet{
		Pool: pool.Name, Address: member.Address, Provider: member.Provider, Tenant: member.Tenant, Weight: member.Weight, Profile: member.Profile,
	})
}

// countIn adds one to a pool's count of members or of groups, which share a limit, and stores the pool.
func (k *Keeper) countIn(ctx context.Context, pool *types.Pool, count *uint32) error {
	params, err := k.store.Params.Get(ctx)
	if err != nil {
		return err
	}
	if pool.MemberCount+pool.GroupCount >= params.MaxMembers {
		return types.ErrLimitReached.Wrapf("pool %s has %d members and %d groups, and max_members is %d for both; remove one",
			pool.Name, pool.MemberCount, pool.GroupCount, params.MaxMembers)
	}
	*count++
	return k.store.PutPool(ctx, *pool)
}

func (s msgServer) RemoveMember(ctx context.Context, msg *types.MsgRemoveMember) (*types.MsgRemoveMemberResponse, error) {
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if err != nil {
		return nil, err
	}
	account, err := s.addresses.Parse("member", msg.Address)
	if err != nil {
		return nil, err
	}
	key, address := collections.Join(pool.Name, account), s.addresses.Text(account)
	known, err := s.store.Members.Has(ctx, key)
	if err != nil {
		return nil, err
	}
	if !known {
		return nil, types.ErrNotFound.Wrapf("%s is no member of pool %s; list its members to check the address", address, pool.Name)
	}
	if err := s.store.DeleteMember(ctx, pool.Name, account); err != nil {
		return nil, err
	}
	pool.MemberCount--
	return &types.MsgRemoveMemberResponse{}, s.savePool(ctx, pool, &types.EventMemberRemoved{Pool: pool.Name, Address: address})
}
