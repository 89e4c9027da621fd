package keeper

import (
	"cmp"
	"context"
	"time"

	errorsmod "cosmossdk.io/errors"
	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/update"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (s msgServer) CreatePool(ctx context.Context, msg *types.MsgCreatePool) (*types.MsgCreatePoolResponse, error) {
	admin, err := s.addresses.Parse("admin", msg.Admin)
	if err != nil {
		return nil, err
	}
	params, err := s.store.Params.Get(ctx)
	if err != nil {
		return nil, err
	}
	pool := types.Pool{
		Name:       msg.Name,
		Admin:      s.addresses.Text(admin),
		Creator:    s.addresses.Text(admin),
		Resources:  msg.Resources,
		Denom:      msg.Denom,
		Weighting:  cmp.Or(msg.Weighting, types.WEIGHTING_AUCTION),
		WeightUnit: msg.WeightUnit,
		Status:     types.POOL_STATUS_ACTIVE,
		Bond:       params.PoolBond,
	}
	if pool.WeightUnit.IsNil() || pool.WeightUnit.IsZero() {
		pool.WeightUnit = math.OneInt()
	}
	if err := applySettings(&pool, msg.Settings, params); err != nil {
		return nil, err
	}
	if err := s.checkRoomForPool(ctx, pool.Name, params); err != nil {
		return nil, err
	}
	if s.isGovernance(admin) { // The vote stands in for the bond.
		pool.Bond.Amount = math.ZeroInt()
	} else if err := s.escrow(ctx, admin, "pool bond", pool.Bond); err != nil {
		return nil, err
	}
	pool.NextRoundAt = new(blockTime(ctx).Add(pool.Settings.RoundDuration))
	return &types.MsgCreatePoolResponse{}, s.savePool(ctx, pool, &types.EventPoolCreated{Pool: pool.Name, Admin: pool.Admin})
}

func (k *Keeper) checkRoomForPool(ctx context.Context, name string, params types.Params) error {
	taken, err := k.store.Pools.Has(ctx, name)
	if err != nil {
		return err
	}
	if taken {
		return types.ErrPoolExists.Wrapf("the name %s is taken; choose another", name)
	}
	count, err := k.store.PoolCount.Get(ctx)
	if err == nil && count >= params.MaxPools {
		err = types.ErrLimitReached.Wrapf("the chain has %d pools and max_pools is %d; close one, or ask governance to raise it", count, params.MaxPools)
	}
	return err
}

func applySettings(pool *types.Pool, settings types.PoolSettings, params types.Params) error {
	unchanged := settings.RoundDuration == pool.Settings.RoundDuration
	pool.Settings = pool.Settings.Updated(settings)
	if err := pool.Validate(); err != nil {
		return err
	}
	if !unchanged && settings.RoundDuration < params.MinRoundDuration {
		return types.ErrInvalidPool.Wrapf("the round lasts %s; give at least the chain's min_round_duration, %s",
			settings.RoundDuration, params.MinRoundDuration)
	}
	return nil
}

func (s msgServer) UpdatePool(ctx context.Context, msg *types.MsgUpdatePool) (*types.MsgUpdatePoolResponse, error) {
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if err != nil {
		return nil, err
	}
	params, err := s.store.Params.Get(ctx)
	if err != nil {
		return nil, err
	}
	settings, err := update.Settings(pool, msg.Settings, msg.Fields)
	if err != nil {
		return nil, err
	}
	was := pool.Settings.RoundDuration
	if err := applySettings(&pool, settings, params); err != nil {
		return nil, err
	}
	if pool.Settings.RoundDuration < was {
		if err := s.shortenRound(ctx, &pool, was); err != nil {
			return nil, err
		}
	}
	return &types.MsgUpdatePoolResponse{}, s.savePool(ctx, pool, &types.EventPoolUpdated{Pool: pool.Name, Settings: pool.Settings})
}

// shortenRound is for a pool without bids. Otherwise an admin who is also a provider could turn a spend
// signed by the hour into one by the second, and take the deposits.
func (k *Keeper) shortenRound(ctx context.Context, pool *types.Pool, was time.Duration) error {
	if pool.BidCount > 0 {
		return types.ErrInvalidPool.Wrapf("the %d bids in pool %s signed a spend for rounds of %s; remove them before you shorten the round",
			pool.BidCount, pool.Name, was)
	}
	paidFor, err := k.holdsLeases(ctx, *pool)
	if sooner := blockTime(ctx).Add(pool.Settings.RoundDuration); !paidFor && pool.NextRoundAt != nil && sooner.Before(*pool.NextRoundAt) {
		pool.NextRoundAt = &sooner
	}
	return err
}

// PausePool leaves the next round scheduled. It will end the leases, so that none runs unpaid.
func (s msgServer) PausePool(ctx context.Context, msg *types.MsgPausePool) (*types.MsgPausePoolResponse, error) {
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if err != nil {
		return nil, err
	}
	if err := pool.CheckStatus(types.POOL_STATUS_ACTIVE); err != nil {
		return nil, err
	}
	return &types.MsgPausePoolResponse{}, s.setStatus(ctx, pool, types.POOL_STATUS_PAUSED)
}

func (s msgServer) ResumePool(ctx context.Context, msg *types.MsgResumePool) (*types.MsgResumePoolResponse, error) {
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if err != nil {
		return nil, err
	}
	if err := pool.CheckStatus(types.POOL_STATUS_PAUSED); err != nil {
		return nil, err
	}
	if pool.NextRoundAt == nil {
		pool.NextRoundAt = new(blockTime(ctx))
	}
	return &types.MsgResumePoolResponse{}, s.setStatus(ctx, pool, types.POOL_STATUS_ACTIVE)
}

// ClosePool is open to the chain's authority too, or squatters could hold every place for a pool for good. The admin's
// close waits for the end of the round that was paid for. The authority's does not, and it may close a pool that is
// closing already, since the admin chose how long that round is.
func (s msgServer) ClosePool(ctx context.Context, msg *types.MsgClosePool) (*types.MsgClosePoolResponse, error) {
	byAuthority := s.checkAuthority(ctx, msg.Admin) == nil
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if byAuthority && errorsmod.IsOf(err, types.ErrNotAdmin, types.ErrPoolStatus) {
		err = nil
	}
	if err != nil {
		return nil, err
	}
	paidFor, err := s.holdsLeases(ctx, pool)
	if err != nil {
		return nil, err
	}
	if !paidFor {
		pool.NextRoundAt = nil
	} else if byAuthority && pool.NextRoundAt != nil && pool.NextRoundAt.After(blockTime(ctx)) {
		pool.NextRoundAt = new(blockTime(ctx))
	}
	pool.CloseAt = new(blockTime(ctx))
	return &types.MsgClosePoolResponse{}, s.setStatus(ctx, pool, types.POOL_STATUS_CLOSING)
}

func (k *Keeper) setStatus(ctx context.Context, pool types.Pool, status types.PoolStatus) error {
	pool.Status = status
	return k.savePool(ctx, pool, &types.EventPoolStatusChanged{Pool: pool.Name, Status: status})
}

func (s msgServer) TransferPool(ctx context.Context, msg *types.MsgTransferPool) (*types.MsgTransferPoolResponse, error) {
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if err != nil {
		return nil, err
	}
	admin, err := s.addresses.Parse("new admin", msg.NewAdmin)
	if err != nil {
		return nil, err
	}
	pool.Admin = s.addresses.Text(admin)
	return &types.MsgTransferPoolResponse{}, s.savePool(ctx, pool, &types.EventPoolTransferred{Pool: pool.Name, Admin: pool.Admin})
}

// administered loads a pool that is not closing, if the signer is its admin.
func (k *Keeper) administered(ctx context.Context, name, signer string) (types.Pool, error) {
	account, err := k.addresses.Parse("admin", signer)
	if err != nil {
		return types.Pool{}, err
	}
	pool, err := k.store.GetPool(ctx, name)
	if err != nil {
		return pool, err
	}
	if k.addresses.Text(account) != pool.Admin {
		return pool, types.ErrNotAdmin.Wrapf("only %s may change pool %s; sign with that account", pool.Admin, name)
	}
	return pool, checkNotClosing(pool)
}
