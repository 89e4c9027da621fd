package hierarchy

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

func TestStop(t *testing.T) {
	nodes := []Node{{Parent: 4, Weight: 1}, {Weight: 1}, {Weight: 1, Limit: vec(2, NoLimit)}, {Weight: 1, Limit: vec(NoLimit, 3)}}
	result := mustSolve(t, pool(vec(100, 8), nodes,
		batch(0, 1, 1), jobs(1, 1, 1, 0), batch(1, 1, 1), batch(2, 1, 0), batch(1, 1, 9), gang(1, 101, 1, 0)))
	for claim, want := range []Stop{
		{Cause: AtLimit, Resource: 1, Node: 3},
		{Cause: AtCap},
		{Cause: NoRoom, Resource: 1},
		{Cause: AtLimit, Node: 2},
		{Cause: NoRoom, Resource: 1},
		{Cause: NoRoom},
	} {
		require.Equal(t, want, result.Stop(claim), "claim %d", claim)
	}
}

func TestHeldBack(t *testing.T) {
	p := withPasts(pool(vec(9), members(1, 1, 1), batch(0, 1), batch(1, 1), jobs(2, 1, 1)), 4, 0, 1)
	result := mustSolve(t, p)
	require.Equal(t, vec(2, 6, 1), result.Tasks)
	require.Equal(t, []bool{true, false, false}, []bool{result.HeldBack(0), result.HeldBack(1), result.HeldBack(2)})

	p.History = false
	require.False(t, mustSolve(t, p).HeldBack(0))
}

func TestRival(t *testing.T) {
	three := pool(vec(8), members(1, 1, 1), batch(0, 4), batch(1, 4), batch(2, 4))
	grouped := pool(vec(8), []Node{{Parent: 4, Weight: 1}, {Parent: 4, Weight: 1}, {Parent: 4, Weight: 1}, {Weight: 1}}, three.Claims)
	for name, c := range map[string]struct {
		p            Problem
		claim, rival int
		tie, ok      bool
	}{
		"by age":                {three, 2, 1, true, true},
		"by age in a group":     {grouped, 2, 1, true, true},
		"by age with history":   {withPasts(three, 1, 1, 1), 2, 1, true, true},
		"by history":            {withPasts(three, 2, 3, 1), 1, 0, false, true},
		"by weight":             {pool(vec(8), members(2, 3, 1), three.Claims), 2, 0, false, true},
		"never its own":         {pool(vec(3), members(1, 9), jobs(0, 1, 1), batch(1, 1)), 1, 0, false, false},
		"none for a capped bid": {pool(vec(8), members(1, 1), jobs(0, 1, 1), batch(1, 1)), 0, 0, false, false},
	} {
		rival, tie, ok := mustSolve(t, c.p).Rival(c.claim)
		require.Equal(t, []any{c.rival, c.tie, c.ok}, []any{rival, tie, ok}, name)
	}
}

func entitlementOf(r *Result, claim int) float64 {
	whole, billionths := r.Entitlement(claim)
	return float64(whole) + float64(billionths)/billion
}

func TestEntitlement(t *testing.T) {
	nodes := []Node{{Weight: 1}, {Parent: 1, Weight: 1}, {Parent: 1, Weight: 2}, {Weight: 1}}
	result := mustSolve(t, pool(vec(9), nodes, batch(1, 1), gang(2, 2, 2), jobs(3, 1, 1), batch(3, 1), batch(3, 10)))
	for claim, want := range []float64{1.5, 1.5, 1, 3.5, 0} {
		require.InDelta(t, want, entitlementOf(result, claim), 3e-6, "claim %d", claim)
	}

	result = mustSolve(t, withPasts(pool(vec(8), members(1, 1), batch(0, 4), batch(1, 4)), 2, 0))
	require.InDelta(t, 0.75, entitlementOf(result, 0), 3e-6)

	// Amounts that leave no room for slices give whole tasks.
	result = mustSolve(t, withPasts(pool(vec(3<<61), members(1, 1), batch(0, 1<<61), batch(1, 1<<61))))
	require.InDelta(t, 2, entitlementOf(result, 0), 0)
}

// With one claim for each member the rule's divisible solution is allocate's.
func TestEntitlementIsCloseToAllocates(t *testing.T) {
	for seed := range 200 * effort() {
		p, flat := randomFlatPool(rand.New(rand.NewPCG(2, uint64(seed))))
		p.History = true
		result, released := mustSolve(t, p), mustAllocate(t, flat, allocate.PDRF)
		for claim := range p.Claims {
			whole, billionths := released.Entitlement(claim)
			require.InDelta(t, float64(whole)+float64(billionths)/billion, entitlementOf(result, claim), 1e-3, "seed %d", seed)
		}
	}
}

// shareOf returns where Shares puts a claim's k-th task.
func shareOf(r *Result, claim int, k uint64) *big.Int {
	first, step := r.Shares(claim)
	x := wide.Uint128(step).Big()
	return x.Mul(x, new(big.Int).SetUint64(k-1)).Add(x, wide.Uint128(first).Big())
}

func ratio(a, b *big.Int) float64 {
	x, _ := new(big.Rat).SetFrac(a, b).Float64()
	return x
}

func TestSharesWithoutHistory(t *testing.T) {
	// The twentieth job of a member stands where the twentieth task of its equal does.
	result := mustSolve(t, pool(vec(16), members(1, 1), jobs(0, 20, 1), batch(1, 1)))
	for job := range 20 {
		require.InEpsilon(t, 1, ratio(shareOf(result, job, 1), shareOf(result, 20, uint64(job+1))), 1e-9, "job %d", job)
	}

	// Past the target too, three bids of one member grow no faster than one of another.
	result = mustSolve(t, pool(vec(6), members(1, 1), batch(0, 1), batch(0, 1), batch(0, 1), batch(1, 1)))
	require.InEpsilon(t, 1, ratio(shareOf(result, 2, 100), shareOf(result, 3, 300)), 1e-9)

	// Members with 1/6, 1/3 and 1/2 of the pool stand level at 100, 200 and 300 tasks.
	nodes := []Node{{Weight: 1}, {Parent: 1, Weight: 1}, {Parent: 1, Weight: 2}, {Weight: 1}}
	result = mustSolve(t, pool(vec(1200), nodes, batch(1, 1), batch(2, 1), batch(3, 1)))
	for _, k := range []uint64{100, 1000} {
		require.InEpsilon(t, 1, ratio(shareOf(result, 0, k), shareOf(result, 2, 3*k)), 0.02)
		require.InEpsilon(t, 1, ratio(shareOf(result, 1, 2*k), shareOf(result, 2, 3*k)), 0.02)
	}

	// A gang stands at the share of all its tasks.
	result = mustSolve(t, pool(vec(16), members(1, 1), gang(0, 4, 1), batch(1, 1)))
	require.InEpsilon(t, 1, ratio(shareOf(result, 0, 4), shareOf(result, 1, 4)), 1e-9)

	// Holding the only GPU does not put a member's other tasks last.
	result = mustSolve(t, pool(vec(400, 1), members(1, 1), batch(0, 1, 1), batch(0, 1, 0), batch(1, 1, 0)))
	require.InEpsilon(t, 1, ratio(shareOf(result, 1, 199), shareOf(result, 2, 200)), 0.01)
}

func TestSharesWithHistory(t *testing.T) {
	before := func(r *Result, a int, k uint64, b int, m uint64) bool {
		return shareOf(r, a, k).Cmp(shareOf(r, b, m)) < 0
	}

	// A task as large as the pool is due as soon as its member's past is the lower.
	result := mustSolve(t, withPasts(pool(vec(8), members(1, 1), batch(0, 1), batch(1, 8)), 101, 100))
	require.True(t, before(result, 1, 1, 0, 1))
	result = mustSolve(t, withPasts(pool(vec(8), members(1, 1), batch(0, 1), gang(1, 8, 1)), 1, 0))
	require.True(t, before(result, 1, 8, 0, 1))

	// A group's past counts before its members'.
	nodes := []Node{{Weight: 1}, {Parent: 1, Weight: 1}, {Parent: 1, Weight: 1}, {Weight: 1}}
	result = mustSolve(t, withPasts(pool(vec(12), nodes, jobs(1, 1, 4), jobs(2, 1, 4), jobs(3, 1, 4)), 50, 50, 0, 40))
	require.True(t, before(result, 2, 1, 1, 1) && before(result, 1, 1, 0, 1))

	// Guaranteed tasks come first, and the next ones where history puts them.
	result = mustSolve(t, withGuarantee(withPasts(pool(vec(12), members(1, 1, 1), batch(0, 1), batch(1, 1), batch(2, 3)), 40, 20, 0), 50))
	require.Equal(t, vec(2, 4, 2), result.Tasks)
	require.True(t, before(result, 1, 2, 0, 2) && before(result, 0, 2, 2, 1))
	require.True(t, before(result, 2, 2, 1, 4) && before(result, 1, 4, 0, 3))
}

func TestSharesStayInRange(t *testing.T) {
	for seed := range 600 * effort() {
		rng := rand.New(rand.NewPCG(3, uint64(seed)))
		p := randomProblem(rng, []int{4, 10, 30}[seed%3])
		if seed%20 == 0 {
			p = extremePool(rng)
		}
		result := mustSolve(t, p)
		for claim := range p.Claims {
			first, step := result.Shares(claim)
			require.NotZero(t, first, "seed %d", seed)
			require.NotZero(t, step, "seed %d", seed)
			f := result.ledger.leaves[result.ledger.leafOf[claim]]
			require.LessOrEqual(t, shareOf(result, claim, p.Capacity[f.dominant]/f.amount+8).BitLen(), 127, "seed %d", seed)
		}
	}
}
