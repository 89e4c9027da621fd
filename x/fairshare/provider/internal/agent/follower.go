package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"
	"time"

	coretypes "github.com/cometbft/cometbft/rpc/core/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/follow"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	chainFile, snapshotFile = "chain.json", "snapshot.json"
	// patience is how long a duty waits for the node before it gets the last snapshot.
	patience = 2 * time.Second
)

// errWaiting is the outage of a node that has neither answered nor failed yet. It is not reported.
var errWaiting = errors.New("the node has yet to answer")

// A Snapshot is the pool as of one block.
type Snapshot struct {
	// Outage says why the node gave no newer snapshot. Without one, this is current, and Node answers from its block.
	Outage error      `json:"-"`
	Node   *node.Node `json:"-"`

	ChainID  string     `json:"chain_id"`
	Height   int64      `json:"height,string"`
	Time     time.Time  `json:"time"`
	Provider string     `json:"provider"`
	Pool     types.Pool `json:"pool"`
	// Gone says that the pool has closed. It then has only its name and resources, and there are no leases.
	Gone bool `json:"gone"`
	// Round is the last that cleared, if any has, and Leases are those on the provider's offers.
	Round  types.Round      `json:"round"`
	Leases []types.BidLease `json:"leases"`
}

// Age returns how long ago the snapshot's block was made.
func (s Snapshot) Age() time.Duration { return time.Since(s.Time) }

func (s Snapshot) sameRound(other Snapshot) bool {
	return s.Round.Number == other.Round.Number && s.Round.Height == other.Round.Height
}

// seen is the newest block that the agent has seen. It is kept across restarts.
type seen struct {
	ChainID string    `json:"chain_id"`
	Height  int64     `json:"height,string"`
	Time    time.Time `json:"time"`
	// Resources lets the agent end the leases of a pool that closed while it was down.
	Resources []types.Resource `json:"resources"`
}

// A noPoolError is a current node's answer that a pool which the agent has never seen does not exist.
type noPoolError struct{ error }

// A follower reads the chain for all the duties, and refuses a node that would take them back in time.
type follower struct {
	*Agent
	seen seen
	// last is what the node last gave in this run, and saved what this run last saved.
	last, saved Snapshot
	// latest is all that the duties share with the follower.
	latest atomic.Pointer[reading]
}

// A reading is the outcome of asking the node. Nothing in it changes, and replaced is closed at the next.
type reading struct {
	Snapshot
	began    time.Time
	replaced chan struct{}
}

// newFollower passes over a saved snapshot of another chain, pool or provider.
func newFollower(a *Agent) (*follower, error) {
	f, s := &follower{Agent: a}, Snapshot{}
	err := cmp.Or(a.State.Load(chainFile, &f.seen), a.State.Load(snapshotFile, &s))
	if s.ChainID != f.seen.ChainID || s.ChainID != cmp.Or(a.Client.ChainID, s.ChainID) || s.Pool.Name != a.Pool || s.Provider != a.Provider {
		s = Snapshot{}
	}
	s.Outage = errWaiting
	f.latest.Store(&reading{Snapshot: s, replaced: make(chan struct{})})
	return f, err
}

// pace is how often to ask the node. It quickens while a round is due, so that its leases are enforced at once.
func pace(pool types.Pool) time.Duration {
	const quick, overdue = 250 * time.Millisecond, 15 * time.Second
	usual := follow.Interval(pool)
	if due := pool.NextRoundAt; due != nil && time.Until(*due) < usual && time.Since(*due) < overdue {
		return min(usual, quick)
	}
	return usual
}

// follow reads the chain, and reports what cannot be saved, until ctx ends.
func (f *follower) follow(ctx context.Context) {
	var unsaved error
	for pause := time.Duration(0); node.Sleep(ctx, pause); {
		began := time.Now()
		s, err := f.read(ctx)
		if pause = pace(s.Pool); err != nil {
			s, pause = f.latest.Load().Snapshot, time.Second
			s.Outage, s.Node = err, nil
		}
		close(f.latest.Swap(&reading{s, began, make(chan struct{})}).replaced)

		if err := f.State.catchUp(); err != nil || unsaved != nil {
			f.report(saving, err)
			if unsaved = err; err == nil {
				f.Monitor.forget(saving)
			}
		}
	}
}

// next returns a snapshot that the node gave since a time. If the node fails or is slow, it returns the last one.
func (f *follower) next(ctx context.Context, since time.Time) Snapshot {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	r := f.latest.Load()
	for r.Outage != nil || !r.began.After(since) {
		select {
		case <-r.replaced:
			if r = f.latest.Load(); r.Outage != nil {
				return r.Snapshot
			}
		case <-ctx.Done():
			s := r.Snapshot
			s.Outage, s.Node = cmp.Or(s.Outage, errWaiting), nil
			return s
		}
	}
	return r.Snapshot
}

// read asks the node for a snapshot, and keeps it.
func (f *follower) read(ctx context.Context) (Snapshot, error) {
	status, err := f.status(ctx)
	if err != nil {
		return Snapshot{}, err
	}
	if err := f.checkStatus(status.NodeInfo.Network, status.SyncInfo); err != nil {
		return Snapshot{}, err
	}
	// Behind a load balancer, the status may have come from another node than the answers do.
	n, err := follow.Pin(ctx, f.Client, f.seen.Height)
	if err != nil {
		return Snapshot{}, err
	}
	s := Snapshot{Node: n, ChainID: status.NodeInfo.Network, Height: n.Height(), Time: status.SyncInfo.LatestBlockTime, Provider: f.Provider}
	if err := f.readPool(ctx, &s); err != nil {
		return Snapshot{}, err
	}
	return s, f.keep(s)
}

func (f *follower) status(ctx context.Context) (*coretypes.ResultStatus, error) {
	comet, err := f.Client.GetNode()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, node.Timeout)
	defer cancel()
	status, err := comet.Status(ctx)
	return status, node.Explain(f.Client, err)
}

func (f *follower) checkStatus(chainID string, sync coretypes.SyncInfo) error {
	switch want, height, made := cmp.Or(f.Client.ChainID, f.seen.ChainID, chainID), sync.LatestBlockHeight, sync.LatestBlockTime; {
	case chainID != want:
		return fmt.Errorf("the node is on chain %.60q and not on %.60q; check --node and --chain-id", chainID, want)
	case f.seen.ChainID != "" && f.seen.ChainID != want:
		return fmt.Errorf("%s is about chain %.60q and not %.60q; if the pool has moved, delete it and start again",
			f.State.path(chainFile), f.seen.ChainID, want)
	case sync.CatchingUp:
		return fmt.Errorf("the node is catching up, at block %d", height)
	case height < f.seen.Height && made.After(f.seen.Time):
		return fmt.Errorf("the node's block %d is younger than block %d that was seen before, so it has another history; "+
			"if the chain was begun anew, delete %s and start again", height, f.seen.Height, f.State.path(chainFile))
	case time.Since(made) > f.MaxBlockAge:
		return fmt.Errorf("the node's last block, %d, is from %s, which is more than --max-block-age ago; the chain has halted, "+
			"the node is stuck or this machine's clock is wrong", height, made.UTC().Format(time.RFC3339))
	}
	return nil
}

// readPool reads the leases only when there is a new round.
func (f *follower) readPool(ctx context.Context, s *Snapshot) error {
	pool, err := s.Node.GetPool(ctx, f.Pool)
	missing := node.IsNotFound(err)
	// The back ends were made for the resources, so a new pool of the same name with others ends the run too.
	replaced := err == nil && f.last.Height > 0 && !slices.Equal(pool.Resources, f.last.Pool.Resources)
	switch {
	case missing && len(f.seen.Resources) == 0:
		return noPoolError{err}
	case missing || replaced || f.last.Gone:
		s.Pool, s.Gone = types.Pool{Name: f.Pool, Resources: f.seen.Resources}, true
		return nil
	case err != nil:
		return err
	}
	if s.Pool = pool; pool.Round == 0 {
		return nil
	}
	if s.Round, err = s.Node.GetRound(ctx, f.Pool, 0); err != nil {
		return err
	}
	if s.sameRound(f.last) {
		s.Leases = f.last.Leases
		return nil
	}
	reply, err := s.Node.ListLeases(ctx, f.Pool, f.Provider, "", node.Range{})
	s.Leases = reply.Leases
	return err
}

// keep saves each new block's height. A snapshot can be large, so it is saved once a minute unless the leases change.
func (f *follower) keep(s Snapshot) (err error) {
	f.last = s
	f.Monitor.observe(s)
	if s.Height > f.seen.Height {
		f.seen = seen{ChainID: s.ChainID, Height: s.Height, Time: s.Time, Resources: s.Pool.Resources}
		err = f.State.Save(chainFile, f.seen)
	}
	if s.Time.Sub(f.saved.Time) > time.Minute || s.Gone != f.saved.Gone || !reflect.DeepEqual(s.Leases, f.saved.Leases) {
		f.saved, err = s, cmp.Or(err, f.State.Save(snapshotFile, s))
	}
	return err
}
