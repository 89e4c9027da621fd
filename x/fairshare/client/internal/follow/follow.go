// Package follow reads a pool's rounds as they clear. It asks for each by number, rather than subscribe to
// events, so that a lost connection loses nothing.
package follow

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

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

type follower struct {
	pool   types.Pool
	notify func(notice string)
	next   uint64
	// last is the last round yielded, if any.
	last *types.Round
}

// Rounds yields every round from the given one on, in order and once, until ctx ends or the pool is gone.
// notify is told of the node's outages and of changes in the pool's status.
func Rounds(ctx context.Context, clientCtx client.Context, pool types.Pool, from uint64, notify func(string)) iter.Seq[Event] {
	return func(yield func(Event) bool) {
		f := follower{pool: pool, notify: notify, next: from}
		f.announce(types.Pool{Status: types.POOL_STATUS_ACTIVE})
		for down := false; ; {
			events, err := f.poll(ctx, node.At(clientCtx, 0))
			switch {
			case ctx.Err() != nil:
				return
			case node.IsNotFound(err):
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
func (f *follower) poll(ctx context.Context, n *node.Node) ([]Event, error) {
	pool, err := n.GetPool(ctx, f.pool.Name)
	if err != nil {
		return nil, err
	}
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
