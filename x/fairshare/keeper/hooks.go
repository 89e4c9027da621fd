package keeper

import (
	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// AddHooks adds hooks to call, in order, after each round. Call it only while wiring the app.
func (k *Keeper) AddHooks(hooks ...types.RoundHook) {
	k.hooks = append(k.hooks, hooks...)
}

// callHooks calls each hook in isolation, and returns the gas that they used.
func (k *Keeper) callHooks(ctx sdk.Context, params types.Params, pool string, number uint64) (gas uint64) {
	for _, hook := range k.hooks {
		used, failure := isolateWithin(ctx, params.HookGasLimit, func(metered sdk.Context) error {
			// Each hook gets a copy of its own to spoil, and does not pay for it.
			summary, err := k.store.Rounds.Get(ctx, collections.Join(pool, number))
			if err != nil {
				return err
			}
			return hook.AfterRound(metered, summary)
		})
		gas += used
		if failure != nil {
			logFailure(ctx, "round hook failed", pool, failure)
			emitFailure(ctx, pool, &types.EventHookFailed{Pool: pool, Round: number, Error: failure.Error()})
		}
	}
	return gas
}
