package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/pulse"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
)

const (
	// hangTimeout is how long a node without blocks has to show that it still answers queries.
	hangTimeout = 5 * time.Second
	// stopPollInterval is how often a command that runs for long looks for a stop.
	stopPollInterval = 2 * time.Second
)

// noticingStops runs a command that does not wait for a block. It meanwhile checks that blocks go on, and says so at the
// end if they do not. It cuts the command short only if the node has stopped answering queries too.
func noticingStops(r *command.Run, run func() error) error {
	outer := r.Ctx
	ctx, cancel := context.WithCancelCause(outer)
	defer cancel(nil)
	checked := make(chan *pulse.StopError, 1)
	go func() {
		stop, stopped := errors.AsType[*pulse.StopError](pulse.Check(ctx, r.Client))
		checked <- stop
		if stopped && hangs(ctx, r.Client) {
			cancel(fmt.Errorf("%w; the node answers no queries either, so name another with --node", stop))
		}
	}()
	r.Ctx = ctx
	err := run()
	if r.Ctx = outer; errors.Is(err, send.ErrUnconfirmed) {
		return errors.Join(context.Cause(ctx), err)
	}
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if stop := <-checked; stop != nil {
		r.Notice(stop.Error())
	}
	return err
}

func hangs(ctx context.Context, clientCtx client.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, hangTimeout)
	defer cancel()
	_, err := node.At(clientCtx, 0).GetParams(ctx)
	return err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded)
}

// whileBlocksGoOn runs a command that waits for a block. It does not begin if blocks have stopped, and ends when they do.
func whileBlocksGoOn(r *command.Run, run func() error) (err error) {
	stop, stopped := errors.AsType[*pulse.StopError](pulse.Check(r.Ctx, r.Client))
	if !stopped {
		outer := r.Ctx
		ctx, cancel := pulse.While(outer, r.Client)
		defer cancel()
		r.Ctx = ctx
		err, r.Ctx = run(), outer
		if stop, stopped = errors.AsType[*pulse.StopError](context.Cause(ctx)); !stopped || err == nil {
			return err
		}
	}
	if errors.Is(err, send.ErrUnconfirmed) {
		return fmt.Errorf("%w\n%w", stop, err)
	}
	return fmt.Errorf("%w\nThe transaction was not sent; wait, or name another node with --node", stop)
}

// announceStops says each time that blocks stop and go on again, until ctx ends.
func announceStops(ctx context.Context, clientCtx client.Context, notify func(string)) {
	for announced := false; ; {
		err := pulse.Check(ctx, clientCtx)
		if _, stopped := errors.AsType[*pulse.StopError](err); stopped && !announced {
			notify(err.Error())
			announced = true
		} else if err == nil && announced {
			notify("blocks go on again")
			announced = false
		}
		if !node.Sleep(ctx, stopPollInterval) {
			return
		}
	}
}
