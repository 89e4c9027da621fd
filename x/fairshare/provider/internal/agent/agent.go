// Package agent is the provider's agent: a daemon that keeps offers from expiring, hands each round's leases to
// the back ends that enforce them, and keeps bids at what a queue needs.
//
// One part, the follower, reads the chain and keeps the last Snapshot, also across restarts. All other work is done
// as duties, each of which starts from that snapshot.
package agent

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// An Agent acts for one provider in one pool.
type Agent struct {
	Client   client.Context
	Pool     string
	Provider string
	Backends []Backend
	// MaxBlockAge is how old the node's last block may be before the chain counts as down.
	MaxBlockAge time.Duration
	// Once has each duty done once, so nothing may be put off.
	Once bool

	// Sender renews offers, each for Term, and sets demands. If it is nil, nothing is sent.
	Sender *send.Sender
	Term   time.Duration
	// Offers, if not nil, reads the offers that are placed again when they have expired.
	Offers func(types.Pool) ([]listfile.Offer, error)
	// DemandHold is how long a queue must need less before its bid's demand is lowered.
	DemandHold time.Duration

	// Resolve turns the name of a key into its address.
	Resolve func(name string) (string, error)
	Log     *slog.Logger
	Monitor *Monitor
	State   State
	// Stderr takes what other programs print. Preview, if not nil, is told of each change, and none is made.
	Stderr, Preview io.Writer
}

// A Backend brings something outside the chain in step with the leases.
type Backend interface {
	AddFlags(flags *pflag.FlagSet)
	// Check refuses flags that make no sense, and reports whether they choose this back end.
	Check(flags *pflag.FlagSet) (chosen bool, err error)
	// Duties sets up a chosen back end, perhaps while the chain is down. It fails on what trying again would not mend.
	// It starts nothing, and is called anew if the pool turns out to be another.
	Duties(a *Agent, pool types.Pool) ([]Duty, error)
}

// Previews prints a change if this is a preview, and reports whether it is.
func (a *Agent) Previews(format string, args ...any) bool {
	if a.Preview != nil {
		fmt.Fprintf(a.Preview, format+"\n", args...)
	}
	return a.Preview != nil
}

// Run does the duties once, or else until ctx ends or the pool is gone.
func (a *Agent) Run(ctx context.Context) error {
	f, err := newFollower(a)
	if err != nil {
		return err
	}
	if a.Once {
		return a.doOnce(ctx, f)
	}
	ctx, stop := context.WithCancel(ctx)
	var following, working sync.WaitGroup
	following.Go(func() { f.follow(ctx) })
	if err = a.begin(ctx, f, &working); err != nil {
		stop()
	}
	working.Wait()
	stop()
	following.Wait()
	return err
}

func (a *Agent) doOnce(ctx context.Context, f *follower) error {
	s, err := f.read(ctx)
	if err != nil {
		return err
	}
	duties, err := a.duties(s.Pool)
	if err != nil {
		return err
	}
	var errs []error
	for _, d := range duties {
		if err := d.Do(ctx, s); !errors.Is(err, ErrUnfinished) {
			errs = append(errs, err)
		}
	}
	return errors.Join(append(errs, a.State.catchUp())...)
}

// begin starts the duties, from the saved snapshot if the node gives none, and returns once the node has given one.
func (a *Agent) begin(ctx context.Context, f *follower, working *sync.WaitGroup) error {
	first, started := f.next(ctx, time.Time{}), false
	if first.Outage != nil && first.Pool.Name != "" {
		a.Log.Info("starting from the saved snapshot", "round", first.Round.Number, "age", first.Age().Round(time.Second))
		// The saved pool may be out of date, so only a failure with the node's is final.
		if err := a.start(ctx, f, first.Pool, working); err != nil {
			a.Log.Warn("nothing starts until the node answers", "error", err)
		} else {
			started = true
		}
	}
	s := first
	for ; s.Outage != nil; s = f.next(ctx, time.Time{}) {
		if ctx.Err() != nil {
			return nil //nolint:nilerr // being told to stop is no failure
		}
		if _, is := errors.AsType[noPoolError](s.Outage); is {
			return s.Outage
		}
		a.report(connecting, s.Outage)
	}
	a.report(connecting, nil)
	if !started || !slices.Equal(s.Pool.Resources, first.Pool.Resources) {
		working.Wait()
		if err := a.start(ctx, f, s.Pool, working); err != nil {
			return err
		}
	}
	a.Monitor.forget(connecting)
	a.Log.Info("running", "pool", a.Pool, "provider", a.Provider, "height", s.Height)
	return nil
}

// start runs the duties side by side, so that a slow command lets no offer expire.
func (a *Agent) start(ctx context.Context, f *follower, pool types.Pool, working *sync.WaitGroup) error {
	duties, err := a.duties(pool)
	for _, d := range duties {
		a.Monitor.report(d.Name, errStarting)
		working.Go(func() { a.repeat(ctx, f, pool, d) })
	}
	return err
}

func (a *Agent) duties(pool types.Pool) ([]Duty, error) {
	duties, err := a.renewals(pool)
	if err != nil {
		return nil, err
	}
	for _, backend := range a.Backends {
		more, err := backend.Duties(a, pool)
		if err != nil {
			return nil, err
		}
		duties = append(duties, more...)
	}
	return duties, nil
}
