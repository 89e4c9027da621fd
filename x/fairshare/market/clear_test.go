package market_test

import (
	"slices"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// auction is a pdrf round without reserve prices.
func auction(offers [][]uint64, bids ...market.Bid) market.Round {
	return market.Round{Resources: make([]market.Resource, len(bids[0].Task)), Offers: offers, Bids: bids}
}

// cleared clears a round, and checks what holds for every outcome.
func cleared(t require.TestingT, r market.Round) *market.Outcome {
	out, err := market.Clear(r)
	require.NoError(t, err)
	require.LessOrEqual(t, leaseCount(out), place.MaxLeases(len(r.Bids), len(r.Offers)))

	var free [][]uint64
	for _, offer := range r.Offers {
		free = append(free, slices.Clone(offer))
	}
	charged, used := math.ZeroInt(), make([]uint64, len(r.Resources))
	for i, a := range out.Allocations {
		b := r.Bids[i]
		require.False(t, a.Charge.IsNegative() || a.Charge.GT(b.Spend), "bid %d pays %s of %s", i, a.Charge, b.Spend)
		require.True(t, a.Tasks > 0 || a.Charge.IsZero(), "bid %d pays for nothing", i)
		require.True(t, b.MaxTasks == 0 || a.Tasks <= b.MaxTasks, "bid %d is over its cap", i)
		charged = charged.Add(a.Charge)

		var leased uint64
		for _, lease := range a.Leases {
			leased += lease.Tasks
			take(t, free[lease.Offer], b.Task, lease.Tasks)
		}
		require.True(t, r.Capacity != nil || leased == a.Tasks, "bid %d has leases for %d of %d tasks", i, leased, a.Tasks)
		for resource, amount := range b.Task {
			used[resource] += amount * a.Tasks
		}
	}
	for resource, use := range out.Resources {
		require.Equal(t, used[resource], use.Used)
		require.LessOrEqual(t, use.Used, use.Capacity)
	}

	require.Equal(t, charged.String(), out.Charged.String())
	if r.Capacity == nil {
		earned := math.ZeroInt()
		for _, earnings := range out.Earnings {
			require.False(t, earnings.IsNegative())
			earned = earned.Add(earnings)
		}
		require.Equal(t, charged.String(), earned.String())
	}
	return out
}

func take(t require.TestingT, room, task []uint64, tasks uint64) {
	for resource, amount := range task {
		if amount > 0 && room[resource]/amount < tasks {
			require.Fail(t, "an offer is over capacity")
		}
		room[resource] -= amount * tasks
	}
}

func tasks(out *market.Outcome) (all []uint64) {
	for _, a := range out.Allocations {
		all = append(all, a.Tasks)
	}
	return all
}

func charges(out *market.Outcome) (all []string) {
	for _, a := range out.Allocations {
		all = append(all, a.Charge.String())
	}
	return all
}

func TestEachLimitIsNamed(t *testing.T) {
	priced := func(r market.Round) market.Round {
		r.Resources[0].ReservePrice = math.LegacyNewDec(10)
		return r
	}
	for name, test := range map[string]struct {
		round    market.Round // about its first bid
		tasks    uint64
		limit    market.Limit
		resource int
	}{
		"cap":                         {auction([][]uint64{{8}}, capped(bid(1, 1), 3)), 3, market.LimitCap, 0},
		"cap, where the spend ends":   {priced(auction([][]uint64{{8}}, capped(bid(30, 1), 3))), 3, market.LimitCap, 0},
		"its dominant resource":       {auction([][]uint64{{8, 8}}, bid(1, 1, 2)), 4, market.LimitResource, 1},
		"a resource that others need": {auction([][]uint64{{10, 100}}, bid(1, 1, 5), bid(9, 0, 1)), 1, market.LimitResource, 1},
		"outbid":                      {auction([][]uint64{{1, 8}}, bid(1, 0, 1), bid(1000, 0, 1)), 0, market.LimitResource, 1},
		"the spend buys few":          {priced(auction([][]uint64{{8}}, bid(39, 1))), 3, market.LimitReservePrice, 0},
		"the spend buys none":         {priced(auction([][]uint64{{8}}, bid(9, 1))), 0, market.LimitReservePrice, 0},
		"fragmentation":               {auction([][]uint64{{3}, {3}}, bid(1, 2)), 2, market.LimitFragmentation, 0},
		"no offer has enough of both": {auction([][]uint64{{2, 0}, {0, 2}}, bid(1, 1, 1)), 0, market.LimitNoOfferFits, 0},
		"no offers":                   {auction(nil, bid(1, 1)), 0, market.LimitNoOfferFits, 0},
	} {
		t.Run(name, func(t *testing.T) {
			a := cleared(t, test.round).Allocations[0]
			require.Equal(t, test.tasks, a.Tasks)
			require.Equal(t, test.limit, a.Limit)
			require.Equal(t, test.resource, a.Resource)
		})
	}
}

func TestATaskLargerThanEveryMachinePaysNothingAndBlocksNobody(t *testing.T) {
	offers, small := [][]uint64{{2}, {2}, {2}, {2}}, bid(10, 1)
	out := cleared(t, auction(offers, bid(1_000_000, 8), small))
	require.Equal(t, market.Allocation{Limit: market.LimitNoOfferFits, Charge: math.ZeroInt()}, out.Allocations[0])
	require.Equal(t, uint64(8), out.Allocations[1].Tasks)
	require.Equal(t, cleared(t, auction(offers, small)).Allocations[0], out.Allocations[1])
}

func TestManyBidsThatNearlyFitRaiseNoPrice(t *testing.T) {
	var offers [][]uint64
	for i := range uint64(4096) {
		offers = append(offers, []uint64{64_000 + i, 1<<38 - i})
	}
	r := auction(offers, capped(bid(1000, 1000, 1), 1000))
	for i := range uint64(10_000) {
		nearly := slices.Clone(offers[i%4096])
		nearly[i%2]++
		r.Bids = append(r.Bids, bid(1000, nearly...))
	}
	out := cleared(t, r)
	require.False(t, out.Incomplete)
	require.True(t, out.Charged.IsZero())
	for _, a := range out.Allocations[1:] {
		require.Equal(t, market.LimitNoOfferFits, a.Limit)
	}
}

func TestPlacementKeepsTheRoomThatThePapersPolicyLeaves(t *testing.T) {
	r := auction([][]uint64{{59, 19}}, bid(1, 1, 4), bid(1, 3, 1))
	require.Equal(t, []uint64{2, 11}, tasks(cleared(t, r)))
	r.Policy = allocate.PaperHeuristic
	require.Equal(t, []uint64{2, 10}, tasks(cleared(t, r)))
}

func TestOrdinaryRoundsAreCompleteAndSettle(t *testing.T) {
	for _, g := range ordinary {
		for _, s := range []size{{5, 3}, {30, 300}, {300, 20}, {2_000, 200}} {
			t.Run(g.name+"/"+s.String(), func(t *testing.T) {
				r, other := g.make(1, s.bids, s.offers), g.make(2, s.bids, s.offers)
				for _, changeEvery := range []int{100, 100, 10, 1, 100} {
					out := cleared(t, r)
					require.False(t, out.Incomplete)
					require.Equal(t, out, cleared(t, withLeases(r, out)))
					r = next(r, out, other, 0, changeEvery)
				}
			})
		}
	}
}

func TestHostileRoundsStayFeasible(t *testing.T) {
	for _, g := range hostile {
		for _, s := range []size{{30, 300}, {2_000, 200}} {
			t.Run(g.name+"/"+s.String(), func(t *testing.T) {
				r := g.make(1, s.bids, s.offers)
				out := cleared(t, r)
				require.NotZero(t, leaseCount(out))
				cleared(t, next(r, out, g.make(2, s.bids, s.offers), 0, 1))
			})
		}
	}
}

func TestABidThatTheWorkDidNotReachIsToldSo(t *testing.T) {
	out := cleared(t, disjoint(1, allocate.MaxResources, 300))
	require.True(t, out.Incomplete)
	short := slices.DeleteFunc(out.Allocations, func(a market.Allocation) bool { return a.Tasks == a.Target })
	require.NotEmpty(t, short)
	for _, a := range short {
		require.Equal(t, market.LimitIncomplete, a.Limit)
	}
}

func TestSharesAreTheTargetsOfTheAdmittedBids(t *testing.T) {
	shares, bidOf, err := market.Shares(auction([][]uint64{{3}, {3}}, bid(1, 4), bid(1, 2)))
	require.NoError(t, err)
	require.Equal(t, []int{1}, bidOf)
	require.Equal(t, []uint64{3}, shares.Tasks)
}
