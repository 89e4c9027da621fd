package keeper

import (
	"time"

	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// closeRetry is how long a pool waits after a step of its closing has failed.
const closeRetry = time.Minute

// closePools takes closing pools apart, oldest first, a bounded number of records a block.
func (k *Keeper) closePools(ctx sdk.Context, params types.Params) error {
	budget := int(params.MaxBlockRemovals)
	due, err := state.DueKeys(ctx, k.store.Closing, ctx.BlockTime(), budget)
	for _, key := range due {
		if budget <= 0 {
			break
		}
		name := key.K2()
		failure := isolate(ctx, func(ctx sdk.Context) error { return k.closePool(ctx, name, &budget) })
		budget-- // for the pool's own record
		if failure != nil {
			reportRemovalFailure(ctx, name, failure, func(ctx sdk.Context) error {
				pool, err := k.store.GetPool(ctx, name)
				if err != nil {
					return err
				}
				return k.postponeClosing(ctx, pool, ctx.BlockTime().Add(closeRetry))
			})
		}
	}
	return err
}

// closePool refunds a pool's bids and offers at once. The rest goes when the round that tenants have paid
// for is over. It spends the budget on what it removes.
func (k *Keeper) closePool(ctx sdk.Context, name string, budget *int) error {
	pool, err := k.store.GetPool(ctx, name)
	if err != nil {
		return err
	}
	err = state.Drain(ctx, k.store.Bids, state.InPool(name), budget, func(key state.Key) error {
		return k.removeBid(ctx, &pool, state.RefOf(key), types.REMOVAL_POOL_CLOSED)
	})
	if err != nil {
		return err
	}
	err = state.Drain(ctx, k.store.Offers, state.InPool(name), budget, func(key state.Key) error {
		return k.removeOffer(ctx, &pool, state.RefOf(key), types.REMOVAL_POOL_CLOSED)
	})
	if err != nil {
		return err
	}
	err = state.Drain(ctx, k.store.Members, state.MembersOf(name), budget, func(key collections.Pair[string, sdk.AccAddress]) error {
		pool.MemberCount--
		return k.store.DeleteMember(ctx, name, key.K2())
	})
	if err != nil {
		return err
	}
	err = state.Drain(ctx, k.store.Groups, state.GroupsOf(name), budget, func(key collections.Pair[string, string]) error {
		pool.GroupCount--
		return k.store.DeleteGroup(ctx, name, key.K2())
	})
	if err != nil {
		return err
	}
	if err := k.store.PruneRounds(ctx, pool, 1, budget); err != nil {
		return err
	}

	switch {
	case *budget == 0: // there may be more
		return k.store.PutPool(ctx, pool)
	case pool.NextRoundAt != nil:
		// That round ends the leases, and comes after this step in its block. A time that has passed would
		// keep the pool at the head of the queue while the round waits its turn.
		return k.postponeClosing(ctx, pool, state.Later(*pool.NextRoundAt, ctx.BlockTime()))
	default:
		return k.finishClosing(ctx, pool, budget)
	}
}

// finishClosing follows a pool's last round, which was the last to post to its ledger.
func (k *Keeper) finishClosing(ctx sdk.Context, pool types.Pool, budget *int) error {
	drained, err := k.store.DrainLedger(ctx, pool.Name, *budget+1)
	if err != nil {
		return err
	}
	if *budget -= drained; *budget < 0 { // there may be more
		return k.store.PutPool(ctx, pool)
	}
	*budget -= int(pool.AllocationCount+pool.HostCount) / state.AllocationsPerPage
	return k.deletePool(ctx, pool)
}

func (k *Keeper) postponeClosing(ctx sdk.Context, pool types.Pool, until time.Time) error {
	pool.CloseAt = &until
	return k.store.PutPool(ctx, pool)
}

// deletePool removes the last of an emptied pool and refunds its bond.
func (k *Keeper) deletePool(ctx sdk.Context, pool types.Pool) error {
	if err := k.store.DeleteResult(ctx, pool); err != nil {
		return err
	}
	if err := k.store.Rounds.Remove(ctx, collections.Join(pool.Name, pool.Round)); err != nil {
		return err
	}
	if err := k.store.DeletePool(ctx, pool); err != nil {
		return err
	}
	creator, err := k.addresses.Parse("creator", pool.Creator)
	if err != nil {
		return err
	}
	if err := k.refund(ctx, creator, pool.Bond); err != nil {
		return err
	}
	return emit(ctx, &types.EventPoolClosed{Pool: pool.Name})
}
