package keeper

import (
	"context"
	"errors"
	"runtime/debug"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// errPanic stands for any panic. The value goes to the log alone, as it may differ between nodes.
var errPanic = errors.New("panic; the node's log has the details")

// isolate runs a step that may fail. If it returns an error or panics, none of its writes or events remain.
//
// A transaction cannot escape its gas limit this way: the meter stays past it, and panics at its next use.
func isolate(ctx context.Context, step func(sdk.Context) error) error {
	cached, write := sdk.UnwrapSDKContext(ctx).CacheContext()
	if err := catch(cached, step); err != nil {
		return err
	}
	write()
	return nil
}

func catch(ctx sdk.Context, step func(sdk.Context) error) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case storetypes.ErrorOutOfGas, storetypes.ErrorGasOverflow:
			err = sdkerrors.ErrOutOfGas
		default:
			ctx.Logger().Error("recovered from a panic", "module", types.ModuleName, "panic", r, "stack", string(debug.Stack()))
			err = errPanic
		}
	}()
	return step(ctx)
}

func logFailure(ctx sdk.Context, what, pool string, err error) {
	ctx.Logger().Error(what, "module", types.ModuleName, "pool", pool, "err", err)
}
