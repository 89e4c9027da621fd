package agent

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/follow"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const chainFile = "chain.json"

// A Snapshot is the pool as of one block, which is as new as any that the agent has seen.
type Snapshot struct {
	// Node answers from that block.
	Node *node.Node
	// Time is that of the node's last block.
	Time time.Time
	Pool types.Pool
	// Gone says that the pool has closed. It then has only its name and resources, and there are no leases.
	Gone bool
	// Round is the last that cleared, if any has, and Leases are those on the provider's offers.
	Round  types.Round
	Leases []types.BidLease
}

// SameRound reports whether a snapshot's leases are those of the round given.
func (s Snapshot) SameRound(round types.Round) bool {
	return s.Round.Number == round.Number && s.Round.Height == round.Height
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

// A chain gives snapshots to all the duties, and refuses a node that would take them back in time.
type chain struct {
	Agent

	lock sync.Mutex
	seen seen
	last Snapshot
	// taken is when last was, and is zero before the first.
	taken time.Time
}

func openChain(a Agent) (*chain, error) {
	c := &chain{Agent: a}
	return c, a.State.Load(chainFile, &c.seen)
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

// interval is the pace as of the last snapshot.
func (c *chain) interval() time.Duration {
	c.lock.Lock()
	defer c.lock.Unlock()
	return pace(c.last.Pool)
}

// snapshot lets duties that ask at about the same time share one.
func (c *chain) snapshot(ctx context.Context) (Snapshot, error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if !c.taken.IsZero() && time.Since(c.taken) < pace(c.last.Pool)/2 {
		return c.last, nil
	}
	began := time.Now()
	status, err := readStatus(ctx, c.Client)
	if err != nil {
		return Snapshot{}, err
	}
	if err := c.checkStatus(status, began); err != nil {
		return Snapshot{}, err
	}
	// Behind a load balancer, the status may have come from another node than the answers do.
	n, err := follow.Pin(ctx, c.Client, c.seen.Height)
	if err != nil {
		return Snapshot{}, err
	}
	s := Snapshot{Node: n, Time: status.time}
	if err := c.readPool(ctx, &s); err != nil {
		return Snapshot{}, err
	}
	if n.Height() > c.seen.Height {
		newest := seen{ChainID: status.chainID, Height: n.Height(), Time: status.time, Resources: s.Pool.Resources}
		if err := c.State.Save(chainFile, newest); err != nil {
			return Snapshot{}, err
		}
		c.seen = newest
	}
	c.last, c.taken = s, began
	c.Monitor.observe(s)
	return s, nil
}

func (c *chain) checkStatus(status status, now time.Time) error {
	switch want := cmp.Or(c.Client.ChainID, c.seen.ChainID, status.chainID); {
	case status.chainID != want:
		return fmt.Errorf("the node is on chain %.60q and not on %.60q; check --node and --chain-id", status.chainID, want)
	case c.seen.ChainID != "" && c.seen.ChainID != want:
		return fmt.Errorf("%s is about chain %.60q and not %.60q; if the pool has moved, delete it and start again",
			c.State.path(chainFile), c.seen.ChainID, want)
	case status.catchingUp:
		return fmt.Errorf("the node is catching up, at block %d", status.height)
	case status.height < c.seen.Height && status.time.After(c.seen.Time):
		return fmt.Errorf("the node's block %d is younger than block %d that was seen before, so it has another history; "+
			"if the chain was begun anew, delete %s and start again", status.height, c.seen.Height, c.State.path(chainFile))
	case now.Sub(status.time) > c.MaxBlockAge:
		return fmt.Errorf("the node's last block, %d, is from %s, which is more than --max-block-age ago; the chain has halted, "+
			"the node is stuck or this machine's clock is wrong", status.height, status.time.UTC().Format(time.RFC3339))
	}
	return nil
}

// readPool reads the leases only when there is a new round.
func (c *chain) readPool(ctx context.Context, s *Snapshot) error {
	pool, err := s.Node.GetPool(ctx, c.Pool)
	missing := node.IsNotFound(err)
	// The back ends were made for the resources, so a new pool of the same name with others ends the run too.
	replaced := err == nil && !c.taken.IsZero() && !slices.Equal(pool.Resources, c.last.Pool.Resources)
	switch {
	case missing && len(c.seen.Resources) == 0:
		return noPoolError{err}
	case missing || replaced || c.last.Gone:
		s.Pool, s.Gone = types.Pool{Name: c.Pool, Resources: c.seen.Resources}, true
		return nil
	case err != nil:
		return err
	}
	if s.Pool = pool; pool.Round == 0 {
		return nil
	}
	if s.Round, err = s.Node.GetRound(ctx, c.Pool, 0); err != nil {
		return err
	}
	if s.SameRound(c.last.Round) {
		s.Leases = c.last.Leases
		return nil
	}
	reply, err := s.Node.ListLeases(ctx, c.Pool, c.Provider, "", node.Range{})
	s.Leases = reply.Leases
	return err
}

// A status is what a node says of itself and of its last block.
type status struct {
	chainID    string
	height     int64
	time       time.Time
	catchingUp bool
}

func readStatus(ctx context.Context, clientCtx client.Context) (status, error) {
	comet, err := clientCtx.GetNode()
	if err != nil {
		return status{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, node.Timeout)
	defer cancel()
	reply, err := comet.Status(ctx)
	if err != nil {
		return status{}, node.Explain(clientCtx, err)
	}
	info := reply.SyncInfo
	return status{reply.NodeInfo.Network, info.LatestBlockHeight, info.LatestBlockTime, info.CatchingUp}, nil
}
