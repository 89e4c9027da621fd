package keeper

import (
	"context"
	"errors"
	"runtime/debug"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/gogoproto/proto"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// errPanic stands for any panic. The value goes to the log alone, as it may differ between nodes.
var errPanic = errors.New("panic; the node's log has the details")

// isolate runs a step that may fail. If it returns an error or panics, none of its writes or events remain.
func isolate(ctx context.Context, step func(sdk.Context) error) error {
	cached, write := sdk.UnwrapSDKContext(ctx).CacheContext()
	if err := catch(cached, step); err != nil {
		return err
	}
	write()
	return nil
}

// isolateWithin is isolate for the code of other modules, on a gas meter of its own. It returns the gas used.
func isolateWithin(ctx context.Context, gasLimit uint64, step func(sdk.Context) error) (uint64, error) {
	meter := storetypes.NewGasMeter(gasLimit)
	err := isolate(sdk.UnwrapSDKContext(ctx).WithGasMeter(meter), func(ctx sdk.Context) error {
		err := step(ctx)
		if meter.IsPastLimit() { // and the step swallowed the meter's panic
			return sdkerrors.ErrOutOfGas
		}
		return err
	})
	return meter.GasConsumedToLimit(), err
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

// emitFailure emits an event where no caller could act on an error.
func emitFailure(ctx sdk.Context, pool string, event proto.Message) {
	if err := emit(ctx, event); err != nil {
		logFailure(ctx, "could not report a failure", pool, err)
	}
}
