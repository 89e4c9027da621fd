package keeper

import (
	"math"
	"time"

	"cosmossdk.io/collections"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/metrics"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	// prunedPerRound is more than the one summary that a round adds, so that a lowered history drains.
	prunedPerRound = 4
	// maxBackoffShift caps the wait after repeated failures at 2^12 seconds, a little over an hour.
	maxBackoffShift = 12
)

// clearDuePools clears due pools, oldest first, until the next would pass the block's budget. The first
// clears whatever its size, so no pool waits for more blocks than there are pools ahead of it.
func (k *Keeper) clearDuePools(ctx sdk.Context, params types.Params) error {
	due, err := state.DueKeys(ctx, k.store.Schedule, ctx.BlockTime(), int(params.MaxBlockWork/round.QuietBaseWork)+1)
	if err != nil {
		return err
	}
	var spent uint64
	for _, key := range due {
		pool, readable := k.tryGetPool(ctx, key.K2())
		if !readable {
			continue
		}
		p, planned := k.tryPlan(ctx, pool)
		if !planned {
			spent += round.BaseWork
			continue
		}
		if spent > 0 && spent+p.work > params.MaxBlockWork {
			break
		}
		spent += p.work
		if k.tryRound(ctx, params, p) {
			spent += k.callHooks(ctx, params, pool.Name, pool.Round+1) / round.GasPerWork
		}
	}
	k.reportWaiting(ctx)
	return nil
}

// tryGetPool reports a pool that cannot be read. It stays due, since there is no record to reschedule.
func (k *Keeper) tryGetPool(ctx sdk.Context, name string) (pool types.Pool, readable bool) {
	failure := catch(ctx, func(ctx sdk.Context) (err error) {
		pool, err = k.store.GetPool(ctx, name)
		return err
	})
	if failure != nil {
		logFailure(ctx, "round failed", name, failure)
		metrics.RoundFailed(name)
		emitFailure(ctx, name, &types.EventRoundFailed{Pool: name, Error: failure.Error()})
	}
	return pool, failure == nil
}

// tryPlan fails the round of a pool that cannot be planned for.
func (k *Keeper) tryPlan(ctx sdk.Context, pool types.Pool) (p plan, planned bool) {
	failure := catch(ctx, func(ctx sdk.Context) (err error) {
		p, err = k.planRound(ctx, pool)
		return err
	})
	if failure != nil {
		k.failRound(ctx, pool, failure)
	}
	return p, failure == nil
}

// tryRound clears one pool in isolation.
func (k *Keeper) tryRound(ctx sdk.Context, params types.Params, p plan) (cleared bool) {
	clearRound := func(isolated sdk.Context) (types.Round, error) {
		if p.quiet != nil {
			return k.repeatRound(isolated, params, p)
		}
		// Nothing has been written yet, and each cache that an iterator passes through slows it.
		book, err := k.store.GetBook(ctx, p.pool)
		if err != nil {
			return types.Round{}, err
		}
		return k.computeRound(isolated, params, book)
	}
	var summary types.Round
	report := metrics.StartRound()
	failure := isolate(ctx, func(ctx sdk.Context) (err error) {
		if summary, err = clearRound(ctx); err != nil {
			return err
		}
		return emit(ctx, &types.EventRoundCleared{Pool: summary.Pool, Round: summary.Number, Summary: summary})
	})
	if failure != nil {
		k.failRound(ctx, p.pool, failure)
		return false
	}
	report(summary, p.quiet != nil)
	return true
}

func (k *Keeper) failRound(ctx sdk.Context, pool types.Pool, failure error) {
	logFailure(ctx, "round failed", pool.Name, failure)
	metrics.RoundFailed(pool.Name)
	if err := isolate(ctx, func(ctx sdk.Context) error { return k.backOff(ctx, pool, failure) }); err != nil {
		logFailure(ctx, "could not reschedule a failed round", pool.Name, err)
	}
}

func (k *Keeper) computeRound(ctx sdk.Context, params types.Params, book state.Book) (types.Round, error) {
	pool, last := book.Pool, book.Last
	outcome, err := round.Clear(book, k.addresses, ctx.BlockHeight(), ctx.BlockTime())
	if err != nil {
		return types.Round{}, err
	}
	if err := k.post(ctx, params, pool.Name, last); err != nil {
		return types.Round{}, err
	}
	if err := k.store.ReplaceResult(ctx, pool.Name, last, outcome.Result); err != nil {
		return types.Round{}, err
	}
	if err := k.settle(ctx, outcome.Payees, outcome.Summary.Charged); err != nil {
		return types.Round{}, err
	}
	if err := k.queueLapsed(ctx, pool.Name, outcome.Result); err != nil {
		return types.Round{}, err
	}
	if err := k.rest(ctx, outcome); err != nil {
		return types.Round{}, err
	}
	ctx.EventManager().EmitEvents(outcome.Events(last, k.addresses.View(pool)))
	pool.HostCount, pool.AllocationCount = uint32(len(outcome.Result.Hosts)), uint32(len(outcome.Result.Allocations))
	return outcome.Summary, k.advance(ctx, params, pool, outcome.Summary)
}

// queueLapsed lines up the bids that could not cover the round, to be refunded from the next block on.
func (k *Keeper) queueLapsed(ctx sdk.Context, pool string, result state.Result) error {
	for i := range result.Allocations {
		if a := &result.Allocations[i]; a.Limit == types.LIMIT_DEPOSIT {
			if err := k.store.Lapsed.Set(ctx, a.Ref(pool).Key()); err != nil {
				return err
			}
		}
	}
	return nil
}

// advance records a round's summary and schedules the next. The round's length counts from now, so a round
// that was paid for is never cut short and missed rounds are not made up.
func (k *Keeper) advance(ctx sdk.Context, params types.Params, pool types.Pool, summary types.Round) error {
	pool.Round, pool.Failures, pool.NextRoundAt = summary.Number, 0, nil
	if pool.Status == types.POOL_STATUS_ACTIVE {
		pool.NextRoundAt = new(ctx.BlockTime().Add(pool.Settings.RoundDuration))
	}
	if err := k.store.Rounds.Set(ctx, collections.Join(pool.Name, pool.Round), summary); err != nil {
		return err
	}
	if err := k.store.PruneRounds(ctx, pool, uint64(params.RoundHistory), new(prunedPerRound)); err != nil {
		return err
	}
	return k.store.PutPool(ctx, pool)
}

// backOff reschedules a failed round, later each time, so that a broken pool leaves the budget to others.
// A closing pool gives up instead, or it would never close.
func (k *Keeper) backOff(ctx sdk.Context, pool types.Pool, failure error) error {
	pool.Failures, pool.NextRoundAt = max(pool.Failures, pool.Failures+1), nil
	if pool.Status != types.POOL_STATUS_CLOSING {
		wait := max(pool.Settings.RoundDuration, time.Second<<min(pool.Failures, maxBackoffShift))
		pool.NextRoundAt = new(ctx.BlockTime().Add(wait))
	}
	if err := k.store.PutPool(ctx, pool); err != nil {
		return err
	}
	if err := k.store.Wake(ctx, pool.Name); err != nil {
		return err
	}
	return emit(ctx, &types.EventRoundFailed{Pool: pool.Name, Round: pool.Round + 1, Error: failure.Error(), RetryAt: pool.NextRoundAt})
}

// reportWaiting counts the pools that are still due. Only some nodes do, so it uses no gas of the block's.
func (k *Keeper) reportWaiting(ctx sdk.Context) {
	if !metrics.Enabled() {
		return
	}
	waiting, err := state.DueKeys(ctx.WithGasMeter(storetypes.NewInfiniteGasMeter()), k.store.Schedule, ctx.BlockTime(), math.MaxInt)
	if err == nil {
		metrics.PoolsWaiting(len(waiting))
	}
}
