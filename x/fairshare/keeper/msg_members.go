package keeper

import (
	"context"

	"cosmossdk.io/collections"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (s msgServer) SetMember(ctx context.Context, msg *types.MsgSetMember) (*types.MsgSetMemberResponse, error) {
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if err != nil {
		return nil, err
	}
	member := msg.Member
	account, err := s.addresses.Parse("member", member.Address)
	if err != nil {
		return nil, err
	}
	member.Address = s.addresses.Text(account)
	if err := pool.ValidateMember(member); err != nil {
		return nil, err
	}
	key := collections.Join(pool.Name, account)
	known, err := s.store.Members.Has(ctx, key)
	if err != nil {
		return nil, err
	}
	if !known {
		if err := s.countMember(ctx, pool); err != nil {
			return nil, err
		}
	}
	if err := s.store.Members.Set(ctx, key, member); err != nil {
		return nil, err
	}
	return &types.MsgSetMemberResponse{}, emit(ctx, &types.EventMemberSet{
		Pool: pool.Name, Address: member.Address, Provider: member.Provider, Tenant: member.Tenant, Weight: member.Weight,
	})
}

func (k *Keeper) countMember(ctx context.Context, pool types.Pool) error {
	params, err := k.store.Params.Get(ctx)
	if err != nil {
		return err
	}
	if pool.MemberCount >= params.MaxMembers {
		return types.ErrLimitReached.Wrapf("pool %s has %d members and max_members is %d; remove one", pool.Name, pool.MemberCount, params.MaxMembers)
	}
	pool.MemberCount++
	return k.store.PutPool(ctx, pool)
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
	if err := s.store.Members.Remove(ctx, key); err != nil {
		return nil, err
	}
	pool.MemberCount--
	if err := s.store.PutPool(ctx, pool); err != nil {
		return nil, err
	}
	return &types.MsgRemoveMemberResponse{}, emit(ctx, &types.EventMemberRemoved{Pool: pool.Name, Address: address})
}
