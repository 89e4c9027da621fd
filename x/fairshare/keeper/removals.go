package keeper

import (
	"cmp"
	"context"

	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// remover is removeOffer or removeBid.
type remover func(ctx context.Context, pool *types.Pool, ref state.Ref, reason types.Removal) error

func (k *Keeper) expireOffers(ctx sdk.Context, params types.Params) error {
	return k.expire(ctx, params, k.store.OfferExpiries, k.removeOffer)
}

func (k *Keeper) expireBids(ctx sdk.Context, params types.Params) error {
	return k.expire(ctx, params, k.store.BidExpiries, k.removeBid)
}

// expire removes the oldest of what has expired. The rest waits for later blocks, and sits out any round
// in the meantime.
func (k *Keeper) expire(ctx sdk.Context, params types.Params, queue collections.KeySet[collections.Pair[int64, state.Key]], remove remover) error {
	due, err := state.DueKeys(ctx, queue, ctx.BlockTime(), int(params.MaxBlockRemovals))
	for _, key := range due {
		ref := state.RefOf(key.K2())
		k.tryRemove(ctx, ref, types.REMOVAL_EXPIRED, remove, func(ctx sdk.Context) error {
			// Out of the queue, nothing else tells a quiet pool that it sits out now.
			return cmp.Or(queue.Remove(ctx, key), k.store.Wake(ctx, ref.Pool))
		})
	}
	return err
}

func (k *Keeper) removeLapsedBids(ctx sdk.Context, params types.Params) error {
	lapsed, err := state.FirstKeys(ctx, state.AsMap(k.store.Lapsed), nil, int(params.MaxBlockRemovals))
	for _, key := range lapsed {
		k.tryRemove(ctx, state.RefOf(key), types.REMOVAL_LAPSED, k.removeBid, func(ctx sdk.Context) error { return k.store.Lapsed.Remove(ctx, key) })
	}
	return err
}

// tryRemove removes one offer or bid in isolation. If that fails it is dequeued, so that it cannot hold up
// those behind it; its owner can still take it back.
func (k *Keeper) tryRemove(ctx sdk.Context, ref state.Ref, reason types.Removal, remove remover, dequeue func(sdk.Context) error) {
	err := isolate(ctx, func(ctx sdk.Context) error {
		pool, err := k.store.GetPool(ctx, ref.Pool)
		if err != nil {
			return err
		}
		return k.removeAndSave(ctx, pool, ref, reason, remove)
	})
	if err != nil {
		reportRemovalFailure(ctx, ref.Pool, err, dequeue)
	}
}

// reportRemovalFailure emits the failure, after a step that keeps it from recurring in every block.
func reportRemovalFailure(ctx sdk.Context, pool string, cause error, setAside func(sdk.Context) error) {
	logFailure(ctx, "removal failed", pool, cause)
	err := isolate(ctx, func(ctx sdk.Context) error {
		if err := setAside(ctx); err != nil {
			return err
		}
		return emit(ctx, &types.EventRemovalFailed{Pool: pool, Error: cause.Error()})
	})
	if err != nil {
		logFailure(ctx, "could not set a failed removal aside", pool, err)
	}
}

func (k *Keeper) removeAndSave(ctx context.Context, pool types.Pool, ref state.Ref, reason types.Removal, remove remover) error {
	if err := remove(ctx, &pool, ref, reason); err != nil {
		return err
	}
	return k.store.PutPool(ctx, pool)
}

// removeOffer deletes an offer and refunds its bond. The caller stores the pool.
func (k *Keeper) removeOffer(ctx context.Context, pool *types.Pool, ref state.Ref, reason types.Removal) error {
	offer, err := k.getOffer(ctx, ref)
	if err != nil {
		return err
	}
	if err := k.store.DeleteOffer(ctx, ref, offer); err != nil {
		return err
	}
	pool.OfferCount--
	if err := k.refund(ctx, ref.Account, offer.Bond); err != nil {
		return err
	}
	if err := k.recordDeparture(ctx, ref, types.Departure{Offer: true, Reason: reason, Bond: offer.Bond}); err != nil {
		return err
	}
	return emit(ctx, &types.EventOfferRemoved{Pool: ref.Pool, Provider: k.addresses.Text(ref.Account), Name: ref.Name, Reason: reason})
}

// removeBid deletes a bid and refunds its deposit and bond. The caller stores the pool.
func (k *Keeper) removeBid(ctx context.Context, pool *types.Pool, ref state.Ref, reason types.Removal) error {
	_, err := k.refundBid(ctx, pool, ref, reason)
	return err
}

// refundBid is removeBid, and returns what was left of the deposit.
func (k *Keeper) refundBid(ctx context.Context, pool *types.Pool, ref state.Ref, reason types.Removal) (sdk.Coin, error) {
	bid, err := k.getBid(ctx, ref)
	if err != nil {
		return sdk.Coin{}, err
	}
	if reason == types.REMOVAL_OWNER {
		if err := bid.CheckUncommitted(*pool); err != nil {
			return sdk.Coin{}, err
		}
	}
	deposit, err := k.depositOf(ctx, *pool, ref, bid)
	if err != nil {
		return sdk.Coin{}, err
	}
	if err := k.store.DeleteBid(ctx, ref, bid); err != nil {
		return sdk.Coin{}, err
	}
	pool.BidCount--
	if err := k.refund(ctx, ref.Account, deposit, bid.Bond); err != nil {
		return sdk.Coin{}, err
	}
	if err := k.recordDeparture(ctx, ref, types.Departure{Reason: reason, Deposit: &deposit, Bond: bid.Bond}); err != nil {
		return sdk.Coin{}, err
	}
	return deposit, emit(ctx, &types.EventBidRemoved{
		Pool: ref.Pool, Owner: k.addresses.Text(ref.Account), Name: ref.Name, Reason: reason, Refund: deposit,
	})
}
