package agent

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// maxBackoff bounds the wait after a failure, as a multiple of the usual one.
const maxBackoff = 4

// A Duty is done again and again, each time from the last snapshot, so that it needs no memory of failures.
type Duty struct {
	// Name is for logs and metrics.
	Name string
	// Pause is the least time between two turns. Without one, a turn follows each reading of the chain.
	Pause time.Duration
	// Do never gets an older snapshot than before. It also has turns while the chain is down.
	Do func(context.Context, Snapshot) error
}

// ErrUnfinished is how a duty keeps the agent running for a while after the pool has gone. It is no failure.
var ErrUnfinished = errors.New("there is more to do later")

// UnlessDown wraps work that has to wait while the chain is down.
func UnlessDown(do func(context.Context, Snapshot) error) func(context.Context, Snapshot) error {
	return func(ctx context.Context, s Snapshot) error {
		if s.Outage != nil {
			return s.Outage
		}
		return do(ctx, s)
	}
}

// repeat does a duty until ctx ends, or the pool that it was made for is gone or proves to have other resources.
func (a *Agent) repeat(ctx context.Context, f *follower, pool types.Pool, d Duty) {
	defer a.Monitor.forget(d.Name)
	// ended makes the next turn wait for a snapshot that shows what the last one sent.
	var ended time.Time
	for backoff := 1; ; {
		s := f.next(ctx, ended)
		if ctx.Err() != nil || !slices.Equal(s.Pool.Resources, pool.Resources) {
			return
		}
		err := d.Do(ctx, s)
		if ctx.Err() != nil {
			return
		}
		if s.Outage == nil {
			if ended = time.Now(); s.Gone && err == nil {
				a.Log.Info("the pool is gone, so there is no more to do", "duty", d.Name)
				return
			}
		}
		if errors.Is(err, ErrUnfinished) {
			err = nil
		}
		a.report(d.Name, err)
		pause := d.Pause
		if err == nil || errors.Is(err, s.Outage) {
			backoff = 1
		} else {
			backoff = min(2*backoff, maxBackoff)
			pause = time.Duration(backoff) * cmp.Or(pause, pace(s.Pool))
		}
		node.Sleep(ctx, pause)
	}
}

// report records how a turn went. It logs a failure that differs from the one before in more than its numbers.
func (a *Agent) report(duty string, err error) {
	if errors.Is(err, errWaiting) {
		return
	}
	switch before := a.Monitor.report(duty, err); {
	case wording(err) == wording(before.err):
	case err != nil:
		a.Log.Error("failed, and will try again", "duty", duty, "error", err)
	default:
		a.Log.Info("works again", "duty", duty)
	}
}

// wording returns a failure's text without its numbers, or "" for no failure.
func wording(err error) string {
	if err == nil || errors.Is(err, errStarting) {
		return ""
	}
	return strings.Join(strings.FieldsFunc(err.Error(), func(r rune) bool { return '0' <= r && r <= '9' }), "")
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
