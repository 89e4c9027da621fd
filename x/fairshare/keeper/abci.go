package keeper

import (
	"context"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// EndBlocker removes what has run out, then clears the pools that are due. Each step reads the head of one
// queue and is bounded by a parameter. Each removal and each round is isolated from the others, so an error
// comes back only if the node cannot read the parameters or the queues.
//
// Rounds come last, and change no offer, bid or member. A block's final state is therefore what its rounds
// saw, which is what lets anyone recompute them.
func (k *Keeper) EndBlocker(goCtx context.Context) error {
	ctx := sdk.UnwrapSDKContext(goCtx)
	params, err := k.store.Params.Get(ctx)
	if err != nil {
		return fmt.Errorf("read the parameters of x/fairshare, which its InitGenesis must have set: %w", err)
	}
	for _, step := range []func(sdk.Context, types.Params) error{
		k.expireOffers,
		k.expireBids,
		k.removeLapsedBids,
		k.pruneRecords,
		k.closePools,
		k.clearDuePools,
	} {
		if err := step(ctx, params); err != nil {
			return err
		}
	}
	return nil
}
