package place_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// due returns a claim on one resource with a target and a weight.
func due(target, amount, weight uint64, leases ...place.Lease) place.Claim {
	step := place.Share{Lo: amount * 1_000_000_000 / weight}
	return place.Claim{Task: []uint64{amount}, Target: target, First: step, Step: step, Leases: leases}
}

func with(c place.Claim, change func(c *place.Claim)) place.Claim {
	change(&c)
	return c
}

func gang(c place.Claim) place.Claim {
	c.MinTasks, c.MaxTasks = c.Target, c.Target
	return c
}

func on(offer int, tasks uint64) place.Lease { return place.Lease{Offer: offer, Tasks: tasks} }

func byAge(a int, tasksA uint64, b int, tasksB uint64) int {
	return slices.Compare([]uint64{tasksA, uint64(a)}, []uint64{tasksB, uint64(b)})
}

// oneLarge is a machine of 8 GPUs beside eight of one.
func oneLarge() [][]uint64 { return append(machines(1, 8), machines(8, 1)...) }

func TestConflictsGoByShare(t *testing.T) {
	for name, test := range map[string]struct {
		strict           bool
		running, waiting place.Claim
		want             []uint64
	}{
		"a bid of 1 evicts no bid of a million":  {false, due(2, 4, 1_000_000, on(0, 2)), due(1, 8, 1), []uint64{2, 0}},
		"a clearly higher bid takes over":        {false, due(1, 8, 100, on(0, 1)), due(1, 8, 110), []uint64{0, 1}},
		"a slightly higher bid does not":         {false, due(1, 8, 100, on(0, 1)), due(1, 8, 109), []uint64{1, 0}},
		"but gets a machine that is free":        {false, due(1, 8, 100), due(1, 8, 101), []uint64{0, 1}},
		"and takes over where shares are strict": {true, due(1, 8, 999_000, on(0, 1)), due(1, 8, 1_000_000), []uint64{0, 1}},
		"equal shares leave the running task":    {true, due(1, 8, 100, on(0, 1)), due(1, 8, 100), []uint64{1, 0}},
	} {
		for _, claims := range [][]place.Claim{{test.running, test.waiting}, {test.waiting, test.running}} {
			got := solve(t, place.Problem{Offers: oneLarge(), Claims: claims, Strict: test.strict})
			require.Equal(t, test.want, got.allTasks(), name)
			slices.Reverse(test.want)
		}
	}
}

func TestWithoutSharesTheClaimFurthestFromItsTargetWins(t *testing.T) {
	got := solve(t, place.Problem{Offers: machines(6, 8), Claims: []place.Claim{
		{Task: []uint64{3}, Target: 12, Leases: []place.Lease{on(0, 2), on(1, 2), on(2, 2), on(3, 2), on(4, 2), on(5, 2)}},
		{Task: []uint64{8}, Target: 1},
	}})
	require.Equal(t, []uint64{10, 1}, got.allTasks())
}

func only(c place.Claim, kinds ...uint8) place.Claim {
	c.Excluded = math.MaxUint64
	for _, kind := range kinds {
		c.Excluded &^= 1 << kind
	}
	return c
}

func planned(c place.Claim, tasks ...uint64) place.Claim {
	for kind, n := range tasks {
		c.Plan = append(c.Plan, place.KindTasks{Kind: uint8(kind), Tasks: n})
	}
	return c
}

func TestAFlexibleClaimMovesForAParticularOne(t *testing.T) {
	for _, size := range []uint64{4, 64, 1 << 40} {
		flexible, particular := due(size, 1, 1_000_000, on(0, size)), only(due(size, 1, 1), 0)
		got := solve(t, place.Problem{
			Offers: machines(2, size), Kinds: []uint8{0, 1}, Order: byAge,
			Claims: []place.Claim{planned(flexible, 0, size), planned(particular, size)},
		})
		require.Equal(t, [][]place.Lease{{on(1, size)}, {on(0, size)}}, got.Leases)
	}
}

func TestAChainOfMovesFollowsThePlans(t *testing.T) {
	// Each claim may use its own kind and the next, and runs on its own. The newcomer,
	// whose share is the highest, needs them all to move up.
	const length = 10
	p := place.Problem{Offers: machines(length+1, 2), Order: byAge}
	for kind := range uint8(length) {
		c := only(due(2, 1, 100, on(int(kind), 2)), kind, kind+1)
		c.Plan = []place.KindTasks{{Kind: kind + 1, Tasks: 2}}
		p.Claims, p.Kinds = append(p.Claims, c), append(p.Kinds, kind)
	}
	p.Claims, p.Kinds = append(p.Claims, planned(only(due(2, 1, 1), 0), 2)), append(p.Kinds, length)
	require.Equal(t, slices.Repeat([]uint64{2}, length+1), solve(t, p).allTasks())
}

func TestAPlanAloneMovesNothing(t *testing.T) {
	got := solve(t, place.Problem{Offers: machines(2, 4), Kinds: []uint8{0, 1}, Claims: []place.Claim{planned(due(4, 1, 1, on(0, 4)), 0, 4)}})
	require.Equal(t, [][]place.Lease{{on(0, 4)}}, got.Leases)
}

func TestPartsFitSingleDevices(t *testing.T) {
	p := place.Problem{Offers: machines(1, 20), DeviceSize: 10, Claims: []place.Claim{due(3, 6, 1)}}
	got := solve(t, p)
	require.Equal(t, [][]place.DeviceLease{{{Device: 0, Tasks: 1}, {Device: 1, Tasks: 1}}}, got.Devices)
	require.Equal(t, []place.Hindrance{place.NoDevice}, got.Hindrances)

	// A whole device is cleared by moving a part to the other.
	parts := due(2, 4, 100, on(0, 2))
	parts.Devices = got.Devices[0]
	p.Claims = []place.Claim{parts, due(1, 10, 1)}
	got = solve(t, p)
	require.Equal(t, []uint64{2, 1}, got.allTasks())
	require.Equal(t, [][]place.DeviceLease{{{Device: 0, Tasks: 2}}, nil}, got.Devices)
}

func TestLeasesWithoutTheirDevicesAreSeatedAroundThoseWith(t *testing.T) {
	unseated, seated := due(2, 6, 1, on(0, 2)), due(1, 6, 1, on(0, 1))
	unseated.Devices = []place.DeviceLease{{Device: 7, Tasks: 1}, {Device: -1, Tasks: 1}, {Offer: 3, Tasks: 1}}
	seated.Devices = []place.DeviceLease{{Device: 0, Tasks: 9}}
	got := solve(t, place.Problem{Offers: machines(1, 20), DeviceSize: 10, Claims: []place.Claim{unseated, seated}})
	require.Equal(t, [][]place.DeviceLease{{{Device: 1, Tasks: 1}}, {{Device: 0, Tasks: 1}}}, got.Devices)
}

func TestTheBoundOnDeviceLeasesHoldsBackOnlyParts(t *testing.T) {
	got := solve(t, place.Problem{
		Offers: machines(40, 10*place.MaxDevices), DeviceSize: 10,
		Claims: []place.Claim{due(9000, 6, 1), due(500, 10, 1)},
	})
	require.True(t, got.Incomplete)
	require.Equal(t, uint64(500), got.tasks(1))
	require.InDelta(t, place.MaxDeviceLeases(2, 40), got.tasks(0), place.MaxDevices)
}

func TestGangsRunWholeOrNotAtAll(t *testing.T) {
	running, filler := gang(due(2, 8, 100, on(0, 1), on(1, 1))), due(0, 4, 1)
	p := place.Problem{Offers: append(machines(2, 8), machines(8, 1)...), Order: byAge}
	p.Claims = []place.Claim{running, gang(due(1, 8, 1000)), filler}
	got := solve(t, p)
	require.Equal(t, []uint64{0, 1, 2}, got.allTasks(), "it loses one machine, and the other goes to others")

	p.Claims = []place.Claim{gang(due(2, 8, 100)), gang(due(1, 8, 80, on(0, 1)))}
	got = solve(t, p)
	require.Equal(t, []uint64{0, 1}, got.allTasks(), "it competes with the share of both tasks")
	require.Equal(t, place.NoRoomForGang, got.Hindrances[0])

	p.Offers = machines(4, 8)
	p.Claims = []place.Claim{gang(due(2, 8, 1)), due(4, 2, 1000, on(0, 1), on(1, 1), on(2, 1), on(3, 1))}
	require.Equal(t, []uint64{2, 8}, solve(t, p).allTasks(), "scattered tasks move for it")
}

func TestReplicasSpread(t *testing.T) {
	replicas := with(due(32, 1, 1, on(0, 8)), func(c *place.Claim) { c.MaxPerOffer = 1 })
	got := solve(t, place.Problem{Offers: machines(3, 8), Claims: []place.Claim{replicas}})
	require.Equal(t, [][]place.Lease{{on(0, 1), on(1, 1), on(2, 1)}}, got.Leases)
	require.Equal(t, []place.Hindrance{place.AtMaxPerOffer}, got.Hindrances)
}

func TestBudgetsGoToTheCheaperOffer(t *testing.T) {
	costs := []uint64{50, 1}
	p := place.Problem{Offers: machines(2, 4), Cost: func(_, o int) uint64 { return costs[o] }}
	for name, test := range map[string]struct {
		claim  place.Claim
		budget uint64
		want   []place.Lease
	}{
		"though it could pay for either": {due(3, 1, 1), 1000, []place.Lease{on(1, 3)}},
		"and then as far as they reach":  {due(8, 1, 1), 104, []place.Lease{on(0, 2), on(1, 4)}},
		"by moving, if that gains tasks": {due(8, 1, 1, on(0, 1)), 50, []place.Lease{on(1, 4)}},
		"but not otherwise":              {due(1, 1, 1, on(0, 1)), 50, []place.Lease{on(0, 1)}},
	} {
		test.claim.Budget = test.budget
		p.Claims = []place.Claim{test.claim}
		got := solve(t, p)
		require.Equal(t, test.want, got.Leases[0], name)
		require.Equal(t, test.budget < 1000, got.Hindrances[0] == place.OverBudget, name)
	}
}

func TestSurplusUnderACeilingGivesWayToDueTasks(t *testing.T) {
	under := func(c *place.Claim) { c.Ceiling = 2 }
	got := solve(t, place.Problem{
		Offers: machines(2, 8), Order: byAge,
		Ceilings: []place.Ceiling{{Most: []uint64{6}}, {Most: []uint64{math.MaxUint64}, Parent: 1}},
		Claims:   []place.Claim{with(due(2, 1, 1000, on(0, 6)), under), with(due(4, 1, 1), under)},
	})
	require.Equal(t, []uint64{2, 4}, got.allTasks())
	require.Equal(t, []place.Hindrance{place.AtCeiling, place.AtCeiling}, got.Hindrances)
}
