// Package pulse finds out whether a node still gets blocks.
//
// It judges by the chain's own pace, and never by one clock alone: blocks have stopped only if none comes while it watches.
package pulse

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
)

const (
	// Blocks have stopped once missedBlocks in a row have not come, and at least shortestStop has passed.
	missedBlocks = 5
	shortestStop = 10 * time.Second
	// shortestWait is longer, since giving up on a transaction that was sent leaves its result unknown.
	shortestWait = 15 * time.Second
	// slack allows for the network, and for a node's clock that is read in whole seconds.
	slack = 2 * time.Second
	// usualPace stands in where a node has too few blocks to tell.
	usualPace    = 5 * time.Second
	pollInterval = 250 * time.Millisecond
)

// A StopError says that a node's last block is not a recent one.
type StopError struct {
	last head
	age  time.Duration
}

func (s *StopError) Error() string {
	if s.last.catchingUp {
		return fmt.Sprintf("the node is still catching up, at block %d of %s", s.last.height, view.Time(&s.last.time))
	}
	return fmt.Sprintf("there has been no block since %s, %s ago: the chain has stopped at block %d, or this node has lost it",
		view.Time(&s.last.time), view.Duration(s.age.Round(time.Second)), s.last.height)
}

// Check returns a *StopError, or nil if blocks go on, or another error if the node does not say. It returns at once unless
// a block is overdue.
func Check(ctx context.Context, clientCtx client.Context) error {
	return check(ctx, sourceOf(clientCtx))
}

func check(ctx context.Context, from source) error {
	last, err := from.head(ctx)
	if err != nil {
		return err
	}
	age := cmp.Or(last.now, time.Now()).Sub(last.time)
	if last.catchingUp {
		return &StopError{last, age}
	}
	if age <= slack || last.height == 0 {
		return nil
	}
	// A block bears the time at which the one before it was agreed, so the newest is up to two blocks old.
	pace := paceOf(ctx, from, last.height)
	overdue, stopped := 2*pace+slack, max(missedBlocks*pace, shortestStop)
	if age <= overdue {
		return nil
	}
	// Only a wait for the next block shows a wrong clock. Where two clocks agree it can be short, but is still needed:
	// a chain's first block, and the first after a stop, bear an old time.
	wait := overdue
	if !last.now.IsZero() && time.Since(last.time) > stopped {
		wait = min(pace, usualPace) + slack
	}
	wait = max(wait, stopped-age)
	start := time.Now()
	for time.Since(start) < wait {
		if !node.Sleep(ctx, pollInterval) {
			return ctx.Err()
		}
		if next, err := from.head(ctx); err != nil || next.height != last.height {
			return err
		}
	}
	return &StopError{last, age + time.Since(start)}
}

// While returns a context that ends, with a *StopError as its cause, if blocks stop from now on. A node that does not answer
// may be restarting, and does not end it.
func While(ctx context.Context, clientCtx client.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	go func() { cancel(awaitStop(ctx, sourceOf(clientCtx))) }()
	return ctx, func() { cancel(nil) }
}

func awaitStop(ctx context.Context, from source) error {
	var (
		last  head
		since time.Time
	)
	for node.Sleep(ctx, time.Second) {
		next, err := from.head(ctx)
		if err != nil || next.height != last.height || next.height == 0 {
			last, since = next, time.Now()
		} else if waited := time.Since(since); waited >= shortestWait && waited >= missedBlocks*paceOf(ctx, from, next.height) {
			return &StopError{next, max(waited, cmp.Or(next.now, time.Now()).Sub(next.time))}
		}
	}
	return ctx.Err()
}

// paceOf returns how long a slow block of the chain takes: the longest of the recent ones but one, which may have been
// an earlier stop or the wait after the genesis time.
func paceOf(ctx context.Context, from source, height int64) time.Duration {
	times := from.times(ctx, height)
	if len(times) < 3 {
		return usualPace
	}
	var gaps []time.Duration
	for i := range len(times) - 1 {
		gaps = append(gaps, times[i].Sub(times[i+1]))
	}
	slices.Sort(gaps)
	return gaps[len(gaps)-2]
}
