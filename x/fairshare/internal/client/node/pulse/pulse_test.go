package pulse

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
)

// A chain has made a block at a steady pace, for a day or until it stopped. Its clock and its node's may differ from ours.
type chain struct {
	pace time.Duration
	// stopped is how long before start it made its last block, if ever.
	stopped *time.Duration
	// ours and nodes are how far those clocks are ahead of the chain's.
	ours, nodes time.Duration
	noClock     bool

	start time.Time
}

func (c chain) genesis() time.Time { return c.start.Add(-c.ours - 24*time.Hour) }

func (c chain) timeOf(height int64) time.Time {
	return c.genesis().Add(time.Duration(height-1) * c.pace)
}

func (c chain) head(context.Context) (head, error) {
	now := time.Now().Add(-c.ours)
	until := now
	if c.stopped != nil {
		until = c.start.Add(-c.ours - *c.stopped)
	}
	h := head{height: int64(until.Sub(c.genesis()) / c.pace)}
	if h.time = c.timeOf(h.height); !c.noClock {
		h.now = now.Add(c.nodes).Truncate(time.Second)
	}
	return h, nil
}

func (c chain) times(_ context.Context, height int64) []time.Time {
	// One of the recent blocks came after an earlier stop.
	return []time.Time{c.timeOf(height), c.timeOf(height - 1), c.timeOf(height - 2), c.timeOf(height - 3).Add(-time.Hour)}
}

func TestCheck(t *testing.T) {
	const s, fast = time.Second, 250 * time.Millisecond
	for name, c := range map[string]struct {
		chain
		within time.Duration
	}{
		"fast":                                {chain{pace: fast}, 0},
		"slow":                                {chain{pace: 7 * time.Minute}, 0},
		"our clock is ahead":                  {chain{pace: 5 * s, ours: time.Hour}, 0},
		"our clock is behind":                 {chain{pace: 5 * s, ours: -time.Hour}, 0},
		"the node's clock is ahead":           {chain{pace: 30 * s, nodes: time.Hour}, 30 * s},
		"only our clock, which is ahead":      {chain{pace: 5 * s, ours: time.Hour, noClock: true}, 5 * s},
		"all the blocks bear an old time":     {chain{pace: 5 * s, ours: time.Hour, nodes: time.Hour}, 5 * s},
		"stopped long ago":                    {chain{pace: 5 * s, stopped: new(time.Hour)}, 7 * s},
		"stopped a moment ago":                {chain{pace: fast, stopped: new(4 * s)}, 7 * s},
		"slow, and stopped":                   {chain{pace: time.Minute, stopped: new(5 * time.Minute)}, 7 * s},
		"stopped, and our clock is behind":    {chain{pace: s, stopped: new(time.Minute), ours: -time.Hour}, 4 * s},
		"stopped, and the node gives no time": {chain{pace: s, stopped: new(time.Minute), noClock: true}, 4 * s},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				c.start = time.Now()
				err := check(t.Context(), c.chain)
				require.LessOrEqual(t, time.Since(c.start), c.within)
				if c.stopped == nil {
					require.NoError(t, err)
					return
				}
				stop, is := errors.AsType[*StopError](err)
				require.True(t, is, err)
				require.InDelta(t, *c.stopped+time.Since(c.start), stop.age, float64(2*c.pace+s))
			})
		})
	}
}

func TestAWaitEndsOnlyWhenBlocksStop(t *testing.T) {
	for pace, want := range map[time.Duration]time.Duration{time.Second: 16 * time.Second, time.Minute: 301 * time.Second} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
			defer cancel()
			c := chain{pace: pace, nodes: -time.Hour, start: time.Now()}
			require.ErrorIs(t, awaitStop(ctx, c), context.DeadlineExceeded)

			c.start, c.stopped = time.Now(), new(time.Duration)
			require.ErrorContains(t, awaitStop(t.Context(), c), "there has been no block since")
			require.Equal(t, want, time.Since(c.start))
		})
	}
}
