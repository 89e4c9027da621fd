package keeper

import (
	"context"
	"slices"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// post enters a result that is being replaced into its pool's ledger, for all the time and rounds that it stood.
func (k *Keeper) post(ctx sdk.Context, params types.Params, pool string, last state.Result) error {
	keptFrom := state.FirstDayKept(params, ctx.BlockTime())
	sheets := slices.DeleteFunc(last.Sheets(ctx.BlockTime(), last.Header.Repeats+1), func(s state.Sheet) bool { return s.Last < keptFrom })
	return k.store.Post(ctx, pool, sheets)
}

// pruneBacklog is how far behind the EndBlocker may fall before each new departure removes two old ones. So no flood
// outruns the pruning, and in ordinary times a transaction's gas does not depend on it.
const pruneBacklog = time.Hour

// recordDeparture keeps why and when a bid or an offer went.
func (k *Keeper) recordDeparture(ctx context.Context, ref state.Ref, d types.Departure) error {
	now := blockTime(ctx)
	if err := k.store.PruneDepartures(ctx, now.Add(-types.DeparturesKept-pruneBacklog), 2); err != nil {
		return err
	}
	d.Pool, d.Address, d.Name = ref.Pool, k.addresses.Text(ref.Account), ref.Name
	d.Height, d.Time = sdk.UnwrapSDKContext(ctx).BlockHeight(), now
	return k.store.PutDeparture(ctx, ref.Account, d)
}

// pruneRecords forgets the departures and the pages of ledgers that are no longer kept. Nothing depends on it, so a
// failure only goes to the log.
func (k *Keeper) pruneRecords(ctx sdk.Context, params types.Params) error {
	failure := isolate(ctx, func(ctx sdk.Context) error {
		if err := k.store.PruneDepartures(ctx, ctx.BlockTime().Add(-types.DeparturesKept), int(params.MaxBlockRemovals)); err != nil {
			return err
		}
		return k.store.PruneLedgers(ctx, state.FirstDayKept(params, ctx.BlockTime()), int(params.MaxBlockRemovals))
	})
	if failure != nil {
		logFailure(ctx, "pruning failed", "", failure)
	}
	return nil
}
