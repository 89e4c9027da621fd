package place_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// These are the faults that users report of other schedulers. Vectors are CPUs and
// GPUs, or GPUs alone.

func machines(n int, capacity ...uint64) [][]uint64 {
	offers := make([][]uint64, n)
	for o := range offers {
		offers[o] = slices.Clone(capacity)
	}
	return offers
}

func bid(weight uint64, task ...uint64) trace.Bid { return trace.Bid{Task: task, Weight: weight} }

func capped(b trace.Bid, maxTasks uint64) trace.Bid {
	b.MaxTasks = maxTasks
	return b
}

// The market's tests check that it also pays nothing and is told why.
func TestATaskLargerThanEveryMachineBlocksNobody(t *testing.T) {
	p := pool{offers: machines(4, 2), bids: []trace.Bid{bid(1000, 8), bid(1, 1)}}
	require.Equal(t, []uint64{0, 8}, p.round(t).allTasks())
}

func TestACPUOnlyTaskDoesNotStrandGPUs(t *testing.T) {
	withGPUs, without := []uint64{8, 4}, []uint64{8, 0}
	cpuOnly, gpu := capped(bid(1, 8, 0), 1), bid(1, 2, 1)
	for at, offers := range [][][]uint64{{without, withGPUs}, {withGPUs, without}} {
		want := [][]place.Lease{{{Offer: at, Tasks: 1}}, {{Offer: 1 - at, Tasks: 4}}}

		p := pool{offers: offers, bids: []trace.Bid{cpuOnly, gpu}}
		require.Equal(t, want, p.round(t).Leases, "both bids at once")

		p = pool{offers: offers, bids: []trace.Bid{cpuOnly}}
		require.Equal(t, want[:1], p.round(t).Leases, "before anybody wants a GPU")

		p = pool{offers: offers, bids: []trace.Bid{cpuOnly, gpu}, leases: [][]place.Lease{{{Offer: 1 - at, Tasks: 1}}}}
		require.Equal(t, want, p.round(t).Leases, "already running on the machine with GPUs")
	}
}

func TestANewBidGetsAWholeMachine(t *testing.T) {
	// Each small bid runs one task on each machine, or on one machine only.
	spread := func(offers, bids int, tasks uint64) (leases [][]place.Lease) {
		for b := range bids {
			var held []place.Lease
			for o := range offers {
				if bids <= 8 || o == b%offers {
					held = append(held, place.Lease{Offer: o, Tasks: tasks})
				}
			}
			leases = append(leases, held)
		}
		return leases
	}
	for name, test := range map[string]struct {
		offers, smallBids int
		each              uint64 // tasks in each small lease
		small             trace.Bid
		machines, moved   uint64
	}{
		"one small bid fills all":     {4, 1, 8, bid(3, 1), 1, 8},
		"eight small bids fill all":   {4, 8, 1, bid(3, 1), 1, 8},
		"room is free but scattered":  {4, 2, 1, capped(bid(3, 1), 4), 1, 2},
		"small bids of one task each": {4, 24, 1, capped(bid(3, 1), 1), 1, 6},
		"two machines of many":        {40, 80, 1, capped(bid(3, 1), 1), 2, 4},
	} {
		t.Run(name, func(t *testing.T) {
			p := pool{
				offers: machines(test.offers, 8),
				bids:   slices.Repeat([]trace.Bid{test.small}, test.smallBids),
				leases: spread(test.offers, test.smallBids, test.each),
			}
			before := p.round(t)
			require.Zero(t, before.moved())
			var ran uint64
			for _, tasks := range before.allTasks() {
				ran += tasks
			}

			p.bids = append(p.bids, capped(bid(uint64(test.smallBids), 8), test.machines))
			got := p.round(t)
			require.Equal(t, test.machines, got.tasks(test.smallBids))
			for c, claim := range got.Claims {
				require.Equal(t, claim.Target, got.tasks(c), "claim %d", c)
			}
			require.InDelta(t, test.moved, got.moved()*float64(ran), 0.01, "only the tasks in the way may move")
		})
	}
}

func TestEqualBidsDoNotFlap(t *testing.T) {
	for _, offers := range [][][]uint64{machines(1, 3), machines(3, 1), {{2}, {1}}} {
		p := pool{offers: offers, bids: []trace.Bid{bid(1, 1), bid(1, 1)}}
		first := p.round(t)
		require.Equal(t, []uint64{2, 1}, first.allTasks())
		for range 10 {
			require.Equal(t, first.Leases, p.round(t).Leases)
		}
	}
}

func TestTasksLeaveAnOfferThatShrinksOrGoes(t *testing.T) {
	held := func(tasks ...uint64) [][]place.Lease {
		var leases []place.Lease
		for o, n := range tasks {
			if n > 0 {
				leases = append(leases, place.Lease{Offer: o, Tasks: n})
			}
		}
		return [][]place.Lease{leases}
	}
	for name, test := range map[string]struct {
		offers [][]uint64
		want   [][]place.Lease
	}{
		"shrinks, so they move":   {[][]uint64{{8}, {3}}, held(3, 1)},
		"shrinks, so they stop":   {[][]uint64{{2}, {3}}, held(1, 1)},
		"shrinks to nothing":      {[][]uint64{{8}, {0}}, held(4)},
		"is gone, so they move":   {[][]uint64{{8}}, held(4)},
		"is gone, so they stop":   {[][]uint64{{3}}, held(1)},
		"all shrink below a task": {[][]uint64{{1}, {1}}, held()},
	} {
		t.Run(name, func(t *testing.T) {
			p := pool{offers: test.offers, bids: []trace.Bid{capped(bid(1, 2), 4)}, leases: held(1, 3)}
			require.Equal(t, test.want, p.round(t).Leases)
		})
	}
}

// A placement is complete only within a budget that ignores the number of tasks.
func TestHugeNumbersOfTasksArePlacedAtOnce(t *testing.T) {
	p := pool{offers: machines(1, 1<<48), bids: []trace.Bid{bid(1, 1)}}
	require.Equal(t, [][]place.Lease{{{Offer: 0, Tasks: 1 << 48}}}, p.round(t).Leases)

	p.bids = append(p.bids, bid(3, 1))
	require.Equal(t, []uint64{1 << 46, 3 << 46}, p.round(t).allTasks())

	p.offers = machines(place.MaxOffers, 1<<48)
	require.Equal(t, []uint64{1 << 60, 3 << 60}, p.round(t).allTasks())
}
