// Package provider keeps a provider's offers from expiring, and a file of Kubernetes quotas equal to its leases.
package provider

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"sync"
	"time"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/follow"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// maxBackoff bounds the wait after a failure, as a multiple of a duty's interval.
const maxBackoff = 8

// errPoolGone ends a duty.
var errPoolGone = errors.New("the pool is gone")

// An Agent acts for one provider in one pool.
type Agent struct {
	Client   client.Context
	Pool     types.Pool
	Provider string
	Log      *slog.Logger

	// Sender renews offers, each for Term. If it is nil, none are renewed.
	Sender *send.Sender
	Term   time.Duration

	// QuotaFile is empty if none is kept. Names are Kubernetes' names for the pool's resources.
	QuotaFile string
	Names     map[string]string
	// OnChange is a shell command, which writes to Output.
	OnChange string
	Output   io.Writer
}

// A duty is done again and again, each time from the node's latest state, so that it needs no memory of failures.
type duty struct {
	name     string
	interval time.Duration
	do       func(ctx context.Context) error
}

// Run does each duty once, or until ctx ends or the pool is gone. They run side by side, so that a slow command
// lets no offer expire.
func (a Agent) Run(ctx context.Context, once bool) error {
	var duties []duty
	if a.Sender != nil {
		r := &renewer{Agent: a}
		duties = append(duties, duty{"renew offers", min(max(a.Term/16, 100*time.Millisecond), 2*time.Second), r.renew})
	}
	if a.QuotaFile != "" {
		e, err := newEnforcer(a)
		if err != nil {
			return err
		}
		duties = append(duties, duty{"update quotas", follow.Interval(a.Pool), e.enforce})
	}

	if once {
		var errs []error
		for _, d := range duties {
			errs = append(errs, d.do(ctx))
		}
		return errors.Join(errs...)
	}
	a.Log.Info("running", "pool", a.Pool.Name, "provider", a.Provider)
	var running sync.WaitGroup
	for _, d := range duties {
		running.Go(func() { a.repeat(ctx, d) })
	}
	running.Wait()
	return nil
}

// repeat logs a failure when it differs from the one before.
func (a Agent) repeat(ctx context.Context, d duty) {
	for failure, wait := "", d.interval; ; {
		switch err := d.do(ctx); {
		case ctx.Err() != nil:
			return
		case errors.Is(err, errPoolGone):
			a.Log.Info("the pool is gone, so there is no more to do", "duty", d.name)
			return
		case err != nil:
			if err.Error() != failure {
				a.Log.Error("failed, and will try again", "duty", d.name, "error", err)
			}
			failure, wait = err.Error(), min(2*wait, maxBackoff*d.interval)
		case failure != "":
			a.Log.Info("works again", "duty", d.name)
			failure, wait = "", d.interval
		}
		if !node.Sleep(ctx, wait) {
			return
		}
	}
}
