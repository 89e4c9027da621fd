// Package follow reads a pool's rounds as they clear. It asks for each by number, rather than subscribe to
// events, so that a lost connection loses nothing.
package follow

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var errGone = errors.New("the pool is gone")

// An Event is a round with its pool as it is now, or else a gap.
type Event struct {
	Pool   types.Pool
	Round  types.Round
	Missed *Gap
}

// A Gap is rounds that cleared, but whose summaries the chain has dropped.
type Gap struct{ First, Last uint64 }

// Interval is how often to ask a node about a pool.
func Interval(pool types.Pool) time.Duration {
	return min(max(pool.Settings.RoundDuration/4, 100*time.Millisecond), time.Second)
}

// Pin returns the node at its latest height, and refuses one whose latest is below newest. Later answers all come
// from that height or fail, so that a "not found" is never that of a node which lags.
func Pin(ctx context.Context, clientCtx client.Context, newest int64) (*node.Node, error) {
	n := node.At(clientCtx, 0)
	if _, err := n.Params(ctx, &types.QueryParamsRequest{}); err != nil {
		return nil, err
	}
	if n.Height() < newest {
		return nil, lagError{n, newest}
	}
	return n, nil
}

type lagError struct {
	node   *node.Node
	newest int64
}

func (e lagError) Error() string {
	return fmt.Sprintf("the node lags: it is at block %d, and block %d was seen before", e.node.Height(), e.newest)
}

type follower struct {
	client client.Context
	// height is the newest seen.
	height int64
	pool   types.Pool
	notify func(notice string)
	next   uint64
	// last is the last round yielded, if any.
	last *types.Round
}

// Rounds yields every round from the given one on, in order and once, until ctx ends or the pool is gone.
// notify is told of the node's outages and of changes in the pool's status. A node that lags behind what was
// seen counts as an outage. The height of clientCtx is the one at which the pool was read.
func Rounds(ctx context.Context, clientCtx client.Context, pool types.Pool, from uint64, notify func(string)) iter.Seq[Event] {
	return func(yield func(Event) bool) {
		f := follower{client: clientCtx, height: clientCtx.Height, pool: pool, notify: notify, next: from}
		f.announce(types.Pool{Status: types.POOL_STATUS_ACTIVE})
		for down := false; ; {
			events, err := f.poll(ctx)
			switch {
			case ctx.Err() != nil:
				return
			case errors.Is(err, errGone):
				notify(fmt.Sprintf("pool %s is gone; round %d was the last seen", pool.Name, f.next-1))
				return
			case err != nil && !down:
				notify(fmt.Sprintf("waiting for the node, to go on from round %d: %v", f.next, err))
			case err == nil && down:
				notify("the node answers again")
			}
			down = err != nil
			for _, event := range events {
				if !yield(event) {
					return
				}
			}
			if !node.Sleep(ctx, Interval(f.pool)) {
				return
			}
		}
	}
}

// poll returns what is new at one height.
func (f *follower) poll(ctx context.Context) ([]Event, error) {
	n, err := f.pin(ctx)
	if err != nil {
		return nil, err
	}
	pool, err := n.GetPool(ctx, f.pool.Name)
	if node.IsNotFound(err) {
		return nil, errGone
	}
	if err != nil {
		return nil, err
	}
	f.height = n.Height()
	before := f.pool
	f.pool = pool
	f.announce(before)
	if pool.Round == 0 {
		return nil, nil
	}
	if err := f.checkSamePool(ctx, n); err != nil || pool.Round < f.next {
		return nil, err
	}

	kept, err := n.ListRounds(ctx, pool.Name, node.Range{Limit: pool.Round - f.next + 1, Reverse: true})
	if err != nil {
		return nil, err
	}
	var events []Event
	for _, round := range slices.Backward(kept.Rounds) {
		if round.Number > f.next {
			events = append(events, Event{Missed: &Gap{First: f.next, Last: round.Number - 1}})
		}
		events = append(events, Event{Pool: pool, Round: round})
		f.next, f.last = round.Number+1, &round
	}
	return events, nil
}

// pin takes a lower height than was seen only from a chain that was begun again, which shows in a round that
// cleared after the last one seen.
func (f *follower) pin(ctx context.Context) (*node.Node, error) {
	n, err := Pin(ctx, f.client, f.height)
	if lag, is := errors.AsType[lagError](err); is && f.last != nil {
		round, roundErr := lag.node.GetRound(ctx, f.pool.Name, 0)
		if roundErr == nil && round.Number <= f.last.Number && round.Time.After(f.last.Time) {
			return lag.node, nil
		}
	}
	return n, err
}

// checkSamePool starts over if the name now belongs to a new pool, or the chain was begun again. In one history,
// no round up to the last one seen cleared later than it did.
func (f *follower) checkSamePool(ctx context.Context, n *node.Node) error {
	if f.last == nil {
		return nil
	}
	round, err := n.GetRound(ctx, f.pool.Name, min(f.last.Number, f.pool.Round))
	if node.IsNotFound(err) {
		return nil // dropped from the history, which shows as a gap
	}
	if err == nil && round.Time.After(f.last.Time) {
		f.notify(fmt.Sprintf("pool %s was created anew after round %d; its rounds count from 1 again", f.pool.Name, f.last.Number))
		f.next, f.last = 1, nil
	}
	return err
}

func (f *follower) announce(before types.Pool) {
	if f.pool.Status != before.Status {
		f.notify(fmt.Sprintf("pool %s is %s", f.pool.Name, view.Status(f.pool)))
	}
	if f.pool.Failures > before.Failures {
		f.notify(fmt.Sprintf("round %d failed and was rolled back; the last round's leases stand", f.pool.Round+1))
	}
}
