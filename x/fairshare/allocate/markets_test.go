package allocate

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// ordinaryMarket has thousandths of a CPU, bytes of memory and scarcer resources
// that only some tasks use. Sizes, weights and caps span orders of magnitude, and
// the pool is anything from starved to ample.
func ordinaryMarket(rng *rand.Rand, claims int) Problem {
	resources, tasksEach := 2+rng.IntN(MaxResources-1), anyMagnitude(rng, 16)
	weightBits, capped, perResource := rng.IntN(40), rng.IntN(4), rng.IntN(4) == 0
	unit := func(r int) uint64 { return []uint64{1, 1 << 20, 1}[min(r, 2)] }
	bits := func(r int) int { return []int{16, 18, 3}[min(r, 2)] }

	var p Problem
	for r := range resources {
		p.Capacity = append(p.Capacity, unit(r)<<bits(r)*(1+(1+rng.Uint64N(8))*uint64(claims)*tasksEach/1024))
	}
	for range claims {
		c := Claim{Task: make([]uint64, resources), Weight: anyMagnitude(rng, weightBits)}
		for r := range c.Task {
			if r == 0 || rng.IntN(r+1) < 2 {
				c.Task[r] = unit(r) * anyMagnitude(rng, bits(r))
			}
			if perResource {
				c.Weights = append(c.Weights, anyMagnitude(rng, weightBits))
			}
		}
		if rng.IntN(3) < capped {
			c.MaxTasks = anyMagnitude(rng, 12)
		}
		p.Claims = append(p.Claims, c)
	}
	return p
}

func TestOrdinaryMarketsStayFarFromTheBoundOnWork(t *testing.T) {
	rng, effort := rand.New(rand.NewPCG(5, 6)), 1
	if os.Getenv("FAIRSHARE_LONG") == "1" {
		effort = 5
	}
	for _, claims := range []int{1, 2, 3, 10, 30, 100, 1000, 10_000} {
		var most int64
		for range effort * min(200, 100_000/claims) {
			p := ordinaryMarket(rng, claims)
			for _, policy := range chainPolicies {
				result := mustSolve(t, p, policy)
				requireNothingMoreFits(t, p, result.Tasks)
				most = max(most, result.work)
			}
		}
		t.Logf("%d claims: at most %d%% of the bound", claims, 100*most/workBound(claims))
		require.Less(t, most, workBound(claims)/4, "%d claims", claims)
	}
}

// splitGain returns the most tasks that the first claim gets by spreading its weight evenly over up
// to 12 claims, and what it gets as one.
func splitGain(t *testing.T, p Problem, policy Policy) (best, whole uint64) {
	t.Helper()
	for parts := 1; parts <= 12; parts++ {
		part := p.Claims[0]
		part.Weight /= uint64(parts)
		split := Problem{p.Capacity, append(slices.Repeat([]Claim{part}, parts), p.Claims[1:]...)}
		var tasks uint64
		for _, n := range mustSolve(t, split, policy).Tasks[:parts] {
			tasks += n
		}
		if best = max(best, tasks); parts == 1 {
			whole = tasks
		}
	}
	return best, whole
}

// Whole tasks are not strategy-proof. With -v this prints the table in docs/algorithm.md.
func TestGainFromSplittingABid(t *testing.T) {
	const markets, token = 400, 27720 // every number of parts divides a token
	limits := map[Policy][2]float64{
		MinMax: {1, 1.01}, PDRF: {1.01, 1.12}, DRF: {1.5, 12}, PaperPDRF: {1, 1}, PaperHeuristic: {1.5, 12}, PaperDRF: {1.5, 12},
	}
	for _, policy := range Policies() {
		rng := rand.New(rand.NewPCG(7, 8))
		var split, honest, gainers, most uint64
		for range markets {
			p := Problem{Capacity: vec(20+rng.Uint64N(81), 20+rng.Uint64N(81))}
			for range 3 + rng.IntN(6) {
				p.Claims = append(p.Claims, Claim{Task: vec(1+rng.Uint64N(8), 1+rng.Uint64N(8)), Weight: token * (1 + rng.Uint64N(10))})
			}
			best, whole := splitGain(t, p, policy)
			split, honest, gainers, most = split+best, honest+whole, gainers+min(best-whole, 1), max(most, best-whole)
		}
		gain := float64(split) / float64(honest)
		t.Logf("%-15s %.2f times the tasks; gains in %d of %d markets, at most %d tasks", policy, gain, gainers, markets, most)
		require.GreaterOrEqual(t, gain, limits[policy][0], policy)
		require.LessOrEqual(t, gain, limits[policy][1], policy)
	}
}
