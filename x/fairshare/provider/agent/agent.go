// Package agent is the provider's agent: a daemon that keeps offers from expiring, hands each round's leases to
// the back ends that enforce them, and keeps bids at what a queue needs.
//
// All of its work is done as duties. Each starts from a Snapshot, which only a current node of the right chain gives.
package agent

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// maxBackoff bounds the wait after a failure, as a multiple of a duty's interval.
const maxBackoff = 4

// An Agent acts for one provider in one pool.
type Agent struct {
	Env
	Client   client.Context
	Pool     string
	Provider string
	// MaxBlockAge is how old the node's last block may be before the chain counts as down.
	MaxBlockAge time.Duration

	// Sender renews offers, each for Term, and sets demands. If it is nil, nothing is sent.
	Sender *send.Sender
	Term   time.Duration
	// Offers, if not nil, reads the offers that are placed again when they have expired.
	Offers func(types.Pool) ([]listfile.Offer, error)
	// DemandHold is how long a queue must need less before its bid's demand is lowered.
	DemandHold time.Duration

	// Setup makes the back ends, once the pool is known. The queue may be nil.
	Setup func(types.Pool) ([]Backend, Queue, error)
}

// An Env is what the agent shares with its back ends.
type Env struct {
	Log     *slog.Logger
	Monitor *Monitor
	State   State
	// Preview, if not nil, is told of each change, and none is made.
	Preview io.Writer
}

// Previews prints a change if this is a preview, and reports whether it is.
func (e Env) Previews(format string, args ...any) bool {
	if e.Preview != nil {
		fmt.Fprintf(e.Preview, format+"\n", args...)
	}
	return e.Preview != nil
}

// A Backend brings something outside the chain in step with the leases.
type Backend interface {
	// Duty names the work, in logs and metrics.
	Duty() string
	// Enforce is called again and again, never with an older snapshot than before.
	Enforce(ctx context.Context, s Snapshot) error
}

// ErrUnfinished is how a back end keeps the agent running for a while after the pool has gone. It is no failure.
var ErrUnfinished = errors.New("there is more to do later")

// A duty is done again and again, each time from the node's latest state, so that it needs no memory of failures.
type duty struct {
	name     string
	interval func() time.Duration
	do       func(ctx context.Context, s Snapshot) error
}

func every(interval time.Duration) func() time.Duration {
	return func() time.Duration { return interval }
}

// Once does each duty once.
func (a Agent) Once(ctx context.Context) error {
	chain, err := openChain(a)
	if err != nil {
		return err
	}
	s, err := chain.snapshot(ctx)
	if err != nil {
		return err
	}
	duties, err := a.duties(chain, s.Pool, true)
	if err != nil {
		return err
	}
	var errs []error
	for _, d := range duties {
		if err := d.do(ctx, s); !errors.Is(err, ErrUnfinished) {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}

// Run does the duties until ctx ends or the pool is gone. They run side by side, so that a slow command lets no
// offer expire.
func (a Agent) Run(ctx context.Context) error {
	chain, err := openChain(a)
	if err != nil {
		return err
	}
	var first Snapshot
	a.repeat(ctx, "connect", every(time.Second/2), func() (bool, error) {
		first, err = chain.snapshot(ctx)
		if _, is := errors.AsType[noPoolError](err); is {
			return true, nil
		}
		return err == nil, err
	})
	if ctx.Err() != nil {
		return nil //nolint:nilerr // being told to stop is no failure
	}
	if err != nil {
		return err
	}
	duties, err := a.duties(chain, first.Pool, false)
	if err != nil {
		return err
	}

	a.Log.Info("running", "pool", a.Pool, "provider", a.Provider, "height", first.Node.Height())
	var running sync.WaitGroup
	for _, d := range duties {
		a.Monitor.report(d.name, errStarting)
		running.Go(func() {
			defer a.Monitor.forget(d.name)
			a.repeat(ctx, d.name, d.interval, func() (bool, error) { return a.attempt(ctx, chain, d) })
		})
	}
	a.Monitor.forget("connect")
	running.Wait()
	return nil
}

// duties fails on what trying again would not mend.
func (a Agent) duties(chain *chain, pool types.Pool, once bool) ([]duty, error) {
	backends, queue, err := a.Setup(pool)
	if err != nil {
		return nil, err
	}
	var duties []duty
	if a.Sender != nil {
		r, err := newRenewer(a, pool)
		if err != nil {
			return nil, err
		}
		duties = append(duties, duty{"renew offers", every(min(max(a.Term/16, 100*time.Millisecond), 2*time.Second)), r.keep})
	}
	for _, backend := range backends {
		duties = append(duties, duty{backend.Duty(), chain.interval, backend.Enforce})
	}
	if a.Sender != nil && queue != nil {
		duties = append(duties, duty{"set demands", every(time.Second), newDemander(a, queue, once).follow})
	}
	return duties, nil
}

// attempt reports whether the duty is over.
func (a Agent) attempt(ctx context.Context, chain *chain, d duty) (bool, error) {
	s, err := chain.snapshot(ctx)
	if err == nil {
		err = d.do(ctx, s)
	}
	if errors.Is(err, ErrUnfinished) {
		return false, nil
	}
	if err != nil || !s.Gone {
		return false, err
	}
	a.Log.Info("the pool is gone, so there is no more to do", "duty", d.name)
	return true, nil
}

// repeat calls try until it is done or ctx ends. It logs a failure that differs from the one before in more than
// its numbers.
func (a Agent) repeat(ctx context.Context, name string, interval func() time.Duration, try func() (done bool, err error)) {
	for failure, backoff := "", 1; ; {
		done, err := try()
		if ctx.Err() != nil {
			return
		}
		a.Monitor.report(name, err)
		switch {
		case err != nil:
			kind := strings.Join(strings.FieldsFunc(err.Error(), func(r rune) bool { return '0' <= r && r <= '9' }), "")
			if kind != failure {
				a.Log.Error("failed, and will try again", "duty", name, "error", err)
			}
			failure, backoff = kind, min(2*backoff, maxBackoff)
		case failure != "":
			a.Log.Info("works again", "duty", name)
			failure, backoff = "", 1
		}
		if done || !node.Sleep(ctx, time.Duration(backoff)*interval()) {
			return
		}
	}
}

// Warnings logs each standing problem once, and again only if it has been away.
type Warnings struct{ standing map[string]bool }

// Set replaces the problems that stand.
func (w *Warnings) Set(log *slog.Logger, problems []string) {
	standing := make(map[string]bool, len(problems))
	for _, problem := range problems {
		if !w.standing[problem] && !standing[problem] {
			log.Warn(problem)
		}
		standing[problem] = true
	}
	w.standing = standing
}
