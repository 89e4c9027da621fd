package place_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

func TestWhatFragmentationCostsIsShared(t *testing.T) {
	// Each machine holds two tasks and wastes a quarter of itself.
	p := pool{offers: machines(60, 8), bids: []trace.Bid{bid(1, 3)}}
	require.Equal(t, []uint64{120}, p.round(t).allTasks())

	p.bids = append(p.bids, bid(1, 3), bid(2, 3))
	got := p.round(t)
	for c, claim := range got.Claims {
		require.InDelta(t, 0.75*float64(claim.Target), got.tasks(c), 0.05*float64(claim.Target), "claim %d", c)
	}
}

func TestSurplusIsSharedWithLaterBids(t *testing.T) {
	// The first bid is due half the pool, and fits one machine only.
	p := pool{offers: append(machines(1, 11), machines(100, 10)...), bids: []trace.Bid{bid(8, 11), bid(4, 1)}}
	require.Equal(t, []uint64{1, 1000}, p.round(t).allTasks())

	p.bids = append(p.bids, bid(4, 1))
	got := p.round(t)
	require.Equal(t, uint64(1000), got.tasks(1)+got.tasks(2))
	require.InDelta(t, 500, got.tasks(2), 50)
}

func TestWithoutAnOrderNoClaimPassesItsTarget(t *testing.T) {
	got := solve(t, place.Problem{
		Offers: machines(2, 8),
		Claims: []place.Claim{{Task: []uint64{1}, Target: 3, Leases: []place.Lease{{Offer: 1, Tasks: 8}}}},
	})
	require.Equal(t, [][]place.Lease{{{Offer: 1, Tasks: 3}}}, got.Leases)
}

func TestDueTasksOutlastSurplusOnAShrunkenOffer(t *testing.T) {
	p := pool{
		offers: machines(1, 4),
		bids:   []trace.Bid{bid(1, 1), bid(1, 1)},
		leases: [][]place.Lease{{{Offer: 0, Tasks: 6}}, {{Offer: 0, Tasks: 2}}},
	}
	require.Equal(t, []uint64{2, 2}, p.round(t).allTasks())
}

func TestSliversAreGatheredAtTheBoundOnLeases(t *testing.T) {
	const n = 100
	p := pool{offers: machines(n, n*1000), bids: slices.Repeat([]trace.Bid{bid(1, 1)}, n), leases: make([][]place.Lease, n)}
	for i := range n * n {
		p.leases[i/n] = append(p.leases[i/n], place.Lease{Offer: i % n, Tasks: 1000})
	}
	require.Greater(t, n*n, place.MaxLeases(n, n))
	got := p.round(t)
	require.Equal(t, slices.Repeat([]uint64{n * 1000}, n), got.allTasks())
	got.requireFixed(t)
}

func TestTheBoundOnLeasesMakesAResultIncomplete(t *testing.T) {
	// Sixteen claims each want one resource of every offer.
	p := pool{offers: machines(100, slices.Repeat([]uint64{1}, place.MaxResources)...)}
	for r := range place.MaxResources {
		p.bids = append(p.bids, bid(1, make([]uint64, place.MaxResources)...))
		p.bids[r].Task[r] = 1
	}
	got := solve(t, p.problem(t))
	require.True(t, got.Incomplete)
	require.Equal(t, place.MaxLeases(place.MaxResources, 100), got.leaseCount())
}

func TestAnIncompleteResultIsFeasibleAndLaterCallsCarryOn(t *testing.T) {
	p := poolOf(trace.Synthetic(1, 200, 50), 1, 10)
	for calls := 1; ; calls++ {
		require.Less(t, calls, 50)
		problem := p.problem(t)
		result, _ := place.SolveWithin(problem, 1_500)
		got := placement{problem, result}
		got.requireLawful(t)
		if p.leases = got.Leases; !got.Incomplete {
			require.Greater(t, calls, 1)
			got.requireNothingFits(t)
			return
		}
	}
}

func TestSolveLeavesItsProblemAloneAndRepeats(t *testing.T) {
	changed := func() place.Problem {
		p := poolOf(trace.Synthetic(2, 100, 50), 2, 10)
		p.round(t)
		p.bids = slices.Concat(p.bids, p.bids[:10])
		return p.problem(t)
	}
	got, untouched := solve(t, changed()), changed()
	require.Equal(t, untouched.Offers, got.Offers)
	require.Equal(t, untouched.Claims, got.Claims)
	require.Equal(t, solve(t, untouched).Result, got.Result)
}

func TestEmptyProblems(t *testing.T) {
	claims := []place.Claim{{Task: []uint64{1}, Target: 100, Leases: []place.Lease{{Offer: 0, Tasks: 1}}}}
	for _, p := range []place.Problem{{}, {Offers: machines(2, 1)}, {Offers: machines(2)}, {Claims: claims}} {
		got := solve(t, p)
		require.False(t, got.Incomplete)
		require.Zero(t, got.leaseCount())
	}
}

func TestInvalidProblemsAreRefused(t *testing.T) {
	claim := func(c place.Claim) place.Problem {
		return place.Problem{Offers: machines(1, 8), Claims: []place.Claim{c}}
	}
	for want, p := range map[string]place.Problem{
		"16385 offers are more than the limit of 16384": {Offers: machines(place.MaxOffers+1, 1)},
		"17 resources are more than the limit of 16":    {Offers: machines(1, make([]uint64, 17)...)},
		"offer 1 has 2 amounts for 1 resources":         {Offers: [][]uint64{{1}, {1, 1}}},
		"above the limit of 562949953421311":            {Offers: machines(1, place.MaxOfferAmount+1)},
		"claim 0: the task has 2 amounts":               claim(place.Claim{Task: []uint64{1, 1}}),
		"claim 0: the task needs nothing":               claim(place.Claim{Task: []uint64{0}}),
		"must be below 2^63":                            claim(place.Claim{Task: []uint64{1}, Target: 1 << 63}),
		"the target of 3 is above the cap of 2":         claim(place.Claim{Task: []uint64{1}, Target: 3, MaxTasks: 2}),
		"there are 2 kinds for 1 offers":                {Offers: machines(1, 1), Kinds: []uint8{0, 0}},
		"of kind 64, which is not below 64":             {Offers: machines(1, 1), Kinds: []uint8{64}},
		"the plan names kind 64":                        claim(place.Claim{Task: []uint64{1}, Plan: []place.KindTasks{{Kind: 64}}}),
		"has the tariff 1":                              {Offers: machines(1, 1), Tariffs: []int{1}},
		"there are no floors":                           {Offers: machines(1, 1), Floors: [][]uint64{}},
		"there are 1 owners for 0 claims":               {Owners: []int{0}},
		"the devices are resource 1":                    {Offers: machines(1, 1), DeviceSize: 1, DeviceResource: 1},
		"not up to 256 whole devices of 2":              {Offers: machines(1, 3), DeviceSize: 2},
		"not up to 256 whole devices of 1":              {Offers: machines(1, 257), DeviceSize: 1},
		"neither a part of a device of 2":               {DeviceSize: 2, Claims: []place.Claim{{Task: []uint64{3}}}},
		"names no earlier ceiling":                      {Ceilings: []place.Ceiling{{Parent: 1}}},
		"claim 0: it is under ceiling 1":                claim(place.Claim{Task: []uint64{1}, Ceiling: 1}),
	} {
		_, err := place.Solve(p)
		require.ErrorContains(t, err, want)
		_, err = place.Most(p)
		require.ErrorContains(t, err, want)
		_, _, err = place.Hostable(p)
		require.ErrorContains(t, err, want)
	}
}
