package keeper

import (
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Migrate1to2 brings a store of consensus version 1 up to version 2. It names each pool's pricing and payout, and
// gives its last result a header and its hosts' earnings, so that the accounts of usage begin with that round. It
// touches no offer, bid, lease or coin.
func (k *Keeper) Migrate1to2(ctx sdk.Context) error {
	pools, err := state.Values(ctx, k.store.Pools, nil)
	if err != nil {
		return err
	}
	for _, pool := range pools {
		pool.Settings = types.PoolSettings{}.Updated(pool.Settings)
		if err := k.store.PutPool(ctx, pool); err != nil {
			return err
		}
		if err := k.migrateResult(ctx, pool); err != nil {
			return err
		}
	}
	return nil
}

func (k *Keeper) migrateResult(ctx sdk.Context, pool types.Pool) error {
	if pool.Round == 0 {
		return nil
	}
	summary, err := k.store.GetRound(ctx, pool, 0)
	if err != nil {
		return err
	}
	result, err := k.store.GetResult(ctx, pool)
	if err != nil {
		return err
	}
	result.Header = state.Header{Since: summary.Time, Time: summary.Time}
	result.EarnAsHosted()
	return k.store.ReplaceResult(ctx, pool.Name, result, result)
}
