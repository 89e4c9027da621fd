package state

import (
	"context"

	"cosmossdk.io/collections"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// GetPool returns a pool, or an error that is fit to show a user.
func (s Store) GetPool(ctx context.Context, name string) (types.Pool, error) {
	if err := types.ValidatePoolName(name); err != nil {
		return types.Pool{}, err
	}
	pool, found, err := Find(ctx, s.Pools, name)
	if err == nil && !found {
		err = types.ErrNotFound.Wrapf("there is no pool %s; list the pools to check its name", name)
	}
	return pool, err
}

// PutPool stores a new or changed pool. It works out NextTurnAt, so a new result goes in first.
func (s Store) PutPool(ctx context.Context, pool types.Pool) error {
	old, found, err := Find(ctx, s.Pools, pool.Name)
	if err != nil {
		return err
	}
	if !found {
		if err := s.countPools(ctx, +1); err != nil {
			return err
		}
	}
	if found && !Same(poolInput(old), poolInput(pool)) {
		if err := s.Wake(ctx, pool.Name); err != nil {
			return err
		}
	}
	if pool.NextTurnAt = nil; pool.Settings.History != nil {
		header, err := s.GetHeader(ctx, pool.Name)
		if err != nil {
			return err
		}
		pool.NextTurnAt = header.NextTurn(pool)
	}
	if err := s.requeuePool(ctx, pool.Name, old, pool); err != nil {
		return err
	}
	return s.Pools.Set(ctx, pool.Name, pool)
}

// DeletePool removes a pool's own record. The caller has removed all that was in it.
func (s Store) DeletePool(ctx context.Context, pool types.Pool) error {
	if err := s.countPools(ctx, -1); err != nil {
		return err
	}
	if err := s.requeuePool(ctx, pool.Name, pool, types.Pool{}); err != nil {
		return err
	}
	return s.Pools.Remove(ctx, pool.Name)
}

func (s Store) requeuePool(ctx context.Context, name string, old, next types.Pool) error {
	if err := requeue(ctx, s.Schedule, name, old.NextRoundAt, next.NextRoundAt); err != nil {
		return err
	}
	return requeue(ctx, s.Closing, name, old.CloseAt, next.CloseAt)
}

func (s Store) countPools(ctx context.Context, change int) error {
	count, err := s.PoolCount.Get(ctx)
	if err != nil {
		return err
	}
	return s.PoolCount.Set(ctx, uint32(int(count)+change))
}

// GetRound returns a round's summary, or an error that is fit to show a user. Number 0 is the last round.
func (s Store) GetRound(ctx context.Context, pool types.Pool, number uint64) (types.Round, error) {
	if number == 0 {
		number = pool.Round
	}
	round, found, err := Find(ctx, s.Rounds, collections.Join(pool.Name, number))
	switch {
	case err != nil || found:
		return round, err
	case pool.Round == 0:
		return round, types.ErrNotFound.Wrapf("pool %s has cleared no round yet", pool.Name)
	case number > pool.Round:
		return round, types.ErrNotFound.Wrapf("round %d of pool %s has not cleared; the last is %d", number, pool.Name, pool.Round)
	default:
		return round, types.ErrNotFound.Wrapf("round %d of pool %s is no longer kept; query an earlier height", number, pool.Name)
	}
}

// PruneRounds spends a budget on removing the oldest summaries that are not among a pool's last keep.
func (s Store) PruneRounds(ctx context.Context, pool types.Pool, keep uint64, budget *int) error {
	if pool.Round <= keep {
		return nil
	}
	old := collections.NewPrefixedPairRange[string, uint64](pool.Name).EndInclusive(pool.Round - keep)
	return Drain(ctx, s.Rounds, old, budget, func(key collections.Pair[string, uint64]) error { return s.Rounds.Remove(ctx, key) })
}
