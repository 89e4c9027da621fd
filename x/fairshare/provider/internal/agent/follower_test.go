package agent

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"testing"
	"time"

	"cosmossdk.io/math"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func newAgent(folder string) *Agent {
	return &Agent{Pool: "lab", Provider: "me", Log: slog.New(slog.DiscardHandler), Monitor: NewMonitor(), State: State{Folder: folder}}
}

func open(t *testing.T, a *Agent) *follower {
	t.Helper()
	f, err := newFollower(a)
	require.NoError(t, err)
	return f
}

// hourOld returns a snapshot with one lease.
func hourOld(tasks uint64) Snapshot {
	made, coin := time.Now().Add(-time.Hour).UTC(), sdk.NewInt64Coin("uweight", 7)
	return Snapshot{
		ChainID: "ours", Height: 100, Time: made, Provider: "me",
		Pool:   types.Pool{Name: "lab", Resources: []types.Resource{{Name: "gpu", Decimals: 3}}, WeightUnit: math.NewInt(10), Bond: coin, NextRoundAt: &made},
		Round:  types.Round{Number: 4, Height: 90, Time: made, Tasks: math.NewIntFromUint64(tasks), Charged: coin},
		Leases: []types.BidLease{{Owner: "alice", Tasks: tasks, Task: []types.Amount{{Resource: "gpu", Amount: 1<<63 + 1}}}},
	}
}

func TestWhichNodesAreRefused(t *testing.T) {
	now := time.Now()
	check := func(configured, chainID string, height int64, made time.Time, catchingUp bool) error {
		f := follower{
			Agent: &Agent{Client: client.Context{ChainID: configured}, MaxBlockAge: time.Hour},
			seen:  seen{ChainID: "ours", Height: 100, Time: now.Add(-24 * time.Hour)},
		}
		return f.checkStatus(chainID, coretypes.SyncInfo{LatestBlockHeight: height, LatestBlockTime: made, CatchingUp: catchingUp})
	}
	require.NoError(t, check("", "ours", 200, now, false))
	require.ErrorContains(t, check("", "theirs", 200, now, false), `on chain "theirs" and not on "ours"`)
	require.ErrorContains(t, check("theirs", "theirs", 200, now, false), `chain.json is about chain "ours"`)
	require.ErrorContains(t, check("ours", "ours", 200, now, true), "catching up")
	require.ErrorContains(t, check("ours", "ours", 7, now, false), "another history")
	require.ErrorContains(t, check("ours", "ours", 200, now.Add(-2*time.Hour), false), "the chain has halted")
}

// A listener is a back end that passes on each snapshot, in an outage too.
type listener struct {
	Backend
	snapshots chan Snapshot
}

func (l listener) Duties(*Agent, types.Pool) ([]Duty, error) {
	return []Duty{{Name: "listen", Do: func(ctx context.Context, s Snapshot) error {
		select {
		case l.snapshots <- s:
		case <-ctx.Done():
		}
		return nil
	}}}, nil
}

// A brokenNode fails with its error, or hangs if it has none.
type brokenNode struct {
	client.CometRPC
	err error
}

func (n brokenNode) Status(ctx context.Context) (*coretypes.ResultStatus, error) {
	if n.err == nil {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	return nil, n.err
}

func TestAfterARestartInAnOutageABackEndGetsTheSavedSnapshot(t *testing.T) {
	refused := errors.New("refused")
	for outage, broken := range map[error]brokenNode{refused: {err: refused}, errWaiting: {}} {
		t.Run(outage.Error(), func(t *testing.T) {
			t.Parallel()
			folder, want := t.TempDir(), hourOld(3)
			require.NoError(t, open(t, newAgent(folder)).keep(want))

			a, l := newAgent(folder), listener{snapshots: make(chan Snapshot)}
			a.Client.Client, a.Backends = broken, []Backend{l}
			ctx, stop := context.WithCancel(t.Context())
			ended := make(chan error)
			go func() { ended <- a.Run(ctx) }()
			want.Outage = outage
			for range 2 {
				got := <-l.snapshots
				require.Equal(t, want, got)
				require.GreaterOrEqual(t, got.Age(), time.Hour)
			}
			require.False(t, a.Monitor.health(time.Now()).Healthy)
			stop()
			require.NoError(t, <-ended)
		})
	}
}

func TestASnapshotIsSavedWhenItsLeasesChangeAndEachMinute(t *testing.T) {
	folder := t.TempDir()
	f, start := open(t, newAgent(folder)), hourOld(1).Time
	var saved []int64
	for i, step := range []struct {
		second int
		tasks  uint64
	}{{0, 1}, {1, 1}, {2, 5}, {50, 5}, {70, 5}} {
		s := hourOld(step.tasks)
		s.Height, s.Time = int64(i+1), start.Add(time.Duration(step.second)*time.Second)
		require.NoError(t, f.keep(s))
		restarted := open(t, newAgent(folder))
		require.Equal(t, s.Height, restarted.seen.Height)
		saved = append(saved, restarted.latest.Load().Height)
	}
	require.Equal(t, []int64{1, 1, 3, 3, 5}, saved)
}

func TestASnapshotOfSomethingElseIsPassedOver(t *testing.T) {
	for name, change := range map[string]func(*Agent){
		"pool":             func(a *Agent) { a.Pool = "other" },
		"provider":         func(a *Agent) { a.Provider = "other" },
		"chain":            func(a *Agent) { a.Client.ChainID = "other" },
		"chain begun anew": func(a *Agent) { require.NoError(t, os.Remove(a.State.path(chainFile))) },
	} {
		a := newAgent(t.TempDir())
		require.NoError(t, open(t, a).keep(hourOld(1)))
		require.Len(t, open(t, a).latest.Load().Leases, 1)
		change(a)
		require.Equal(t, Snapshot{Outage: errWaiting}, open(t, a).latest.Load().Snapshot, name)
	}
}

func TestAStateFolderWithoutASnapshotOpens(t *testing.T) {
	a := newAgent(t.TempDir())
	const text = `{"chain_id":"ours","height":"812","time":"2026-01-02T03:04:05Z","resources":[{"name":"cpu","decimals":3},{"name":"gpu"}]}`
	require.NoError(t, os.WriteFile(a.State.path(chainFile), []byte(text), 0o600))
	require.Equal(t, seen{"ours", 812, time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC), []types.Resource{{Name: "cpu", Decimals: 3}, {Name: "gpu"}}}, open(t, a).seen)
}
