package market_test

import (
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

func TestUnchangedInputMovesNothing(t *testing.T) {
	forLabs(t, 3000, mixedLab, func(t *testing.T, r market.Round, out *market.Outcome) {
		t.Helper()
		require.False(t, out.Incomplete)
		requireSettled(t, r, out)
	})
}

// floorCost returns what tasks cost at an offer's floor.
func floorCost(r market.Round, task []uint64, lease market.Lease) math.LegacyDec {
	cost := math.LegacyZeroDec()
	for resource, floor := range r.Traits[lease.Offer].Floor {
		cost = cost.Add(floor.Mul(math.LegacyNewDecWithPrec(int64(task[resource]*lease.Tasks), int64(r.Resources[resource].Decimals))))
	}
	return cost
}

func TestNoLeaseBreaksItsTerms(t *testing.T) {
	forLabs(t, 3000, mixedLab, func(t *testing.T, r market.Round, out *market.Outcome) {
		t.Helper()
		owed := slices.Repeat([]math.Int{math.ZeroInt()}, len(r.Offers))
		for i, a := range out.Allocations {
			b, floors := r.Bids[i], math.LegacyZeroDec()
			require.True(t, a.Tasks == 0 || a.Tasks >= b.MinTasks, "bid %d is a broken gang", i)
			for _, lease := range a.Leases {
				require.Zero(t, b.Excluded>>r.Traits[lease.Offer].Kind&1, "bid %d is on a kind that it excludes", i)
				require.True(t, b.MaxPerOffer == 0 || lease.Tasks <= b.MaxPerOffer, "bid %d is not spread", i)
				cost := floorCost(r, b.Task, lease)
				floors, owed[lease.Offer] = floors.Add(cost), owed[lease.Offer].Add(cost.TruncateInt())
			}
			require.True(t, floors.LTE(a.Charge.ToLegacyDec()), "bid %d pays %s under floors of %s", i, a.Charge, floors)
		}
		for o, least := range owed {
			require.True(t, out.Earnings[o].GTE(least), "offer %d earns %s under floors of %s", o, out.Earnings[o], least)
		}
		requireWithinCards(t, r, out)
		requireWithinLimits(t, r, out)
	})
}

func requireWithinCards(t *testing.T, r market.Round, out *market.Outcome) {
	t.Helper()
	if !r.Resources[gpu].Devices {
		return
	}
	shared, taken := map[[2]int]uint64{}, make([]uint64, len(r.Offers))
	for i, a := range out.Allocations {
		amount, seated := r.Bids[i].Task[gpu], uint64(0)
		for _, d := range a.Devices {
			if shared[[2]int{d.Offer, d.Device}] == 0 {
				taken[d.Offer] += card
			}
			shared[[2]int{d.Offer, d.Device}] += amount * d.Tasks
			require.LessOrEqual(t, shared[[2]int{d.Offer, d.Device}], uint64(card))
			seated += d.Tasks
		}
		if amount%card != 0 {
			require.Equal(t, a.Tasks, seated)
			continue
		}
		for _, lease := range a.Leases {
			taken[lease.Offer] += amount * lease.Tasks
		}
	}
	for o, capacity := range r.Offers {
		require.LessOrEqual(t, taken[o], capacity[gpu])
	}
}

func requireWithinLimits(t *testing.T, r market.Round, out *market.Outcome) {
	t.Helper()
	held := map[*market.Position]uint64{}
	for i := 0; r.Positions != nil && i < len(r.Bids); i++ {
		for at := &r.Positions[r.Bids[i].Member]; ; at = &r.Groups[at.Group-1].Position {
			if held[at] += out.Allocations[i].Tasks * r.Bids[i].Task[gpu]; at.Limit != nil {
				require.LessOrEqual(t, held[at], at.Limit[gpu])
			}
			if at.Group == 0 {
				break
			}
		}
	}
}

func TestWithOneOfferTheResultIsThePolicys(t *testing.T) {
	oneOffer := func(rng *rand.Rand) market.Round {
		r := scarceLab(rng)
		r.Offers, r.Pricing = [][]uint64{{64, 8 * card}}, pick(rng, market.Proportional, market.SecondPrice)
		return r
	}
	forLabs(t, 1000, oneOffer, func(t *testing.T, r market.Round, out *market.Outcome) {
		t.Helper()
		r.Offers, r.Capacity = nil, r.Offers[0]
		pooled := cleared(t, r)
		require.Equal(t, tasks(pooled), tasks(out))
		require.Equal(t, charges(pooled), charges(out))
	})
}

// No bid is short of its target while its next task would fit an offer without the tasks
// whose share is more than 1.5 times that task's.
func TestNoEnvy(t *testing.T) {
	var short int
	forLabs(t, 3000, scarceLab, func(t *testing.T, r market.Round, out *market.Outcome) {
		t.Helper()
		steps := ownSteps(r, out)
		for i, a := range out.Allocations {
			if a.Tasks >= a.Target {
				continue
			}
			short++
			bar := times(steps[i], big.NewRat(3*int64(a.Tasks+1), 2))
			for o, capacity := range r.Offers {
				room := slices.Clone(capacity)
				for j, other := range out.Allocations {
					if at := slices.IndexFunc(other.Leases, func(l market.Lease) bool { return l.Offer == o }); at >= 0 {
						safe := roundedDown(over(bar, steps[j])).Uint64()
						yielding := min(other.Leases[at].Tasks, other.Tasks-min(other.Tasks, safe))
						take(t, room, r.Bids[j].Task, other.Leases[at].Tasks-yielding)
					}
				}
				require.True(t, room[cpu] < r.Bids[i].Task[cpu] || room[gpu] < r.Bids[i].Task[gpu], "bid %d envies offer %d", i, o)
			}
		}
	})
	require.Greater(t, short, 500, "the labs must be scarce")
}

// With -v this prints how often whole tasks go the other way, for docs/algorithm.md.
func TestRaisingABidNeverLowersItsEntitlement(t *testing.T) {
	markets := uint64(3000)
	if os.Getenv("FAIRSHARE_LONG") != "" {
		markets = 60_000
	}
	var lowerTargets, lowerTasks, most uint64
	for seed := range markets {
		rng := rand.New(rand.NewPCG(seed, 1))
		r := scarceLab(rng)
		r.Pricing = market.SecondPrice
		if seed%2 == 0 {
			splitSpends(rng, &r)
		}
		out := cleared(t, r)
		r = withLeases(r, out)
		raised, percent := &r.Bids[0], 101+rng.Uint64N(100)
		raised.Weight, raised.Weights = (raised.Weight*percent+99)/100, slices.Clone(raised.Weights)
		if raised.Spend = math.NewIntFromUint64(raised.Weight); raised.Weights != nil {
			raised.Weights[cpu], raised.Weights[gpu] = 2*raised.Weights[cpu], 2*raised.Weights[gpu]
			raised.Spend = math.NewIntFromUint64(raised.Weights[cpu] + raised.Weights[gpu])
		}

		was, is := out.Allocations[0], cleared(t, r).Allocations[0]
		require.GreaterOrEqual(t, is.Entitlement*1e9+uint64(is.EntitlementNanos), was.Entitlement*1e9+uint64(was.EntitlementNanos), "seed %d", seed)
		if is.Target < was.Target {
			lowerTargets++
		}
		if is.Tasks < was.Tasks {
			lowerTasks, most = lowerTasks+1, max(most, was.Tasks-is.Tasks)
		}
	}
	t.Logf("of %d raises, %d lower the target and %d the tasks, by at most %d", markets, lowerTargets, lowerTasks, most)
	require.Less(t, lowerTasks, markets/1000)
}
