package hierarchy

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// extremePool takes every number from its whole range, and often from either end.
func extremePool(rng *rand.Rand) Problem {
	upTo := func(most uint64) uint64 { return []uint64{1, most, min(most, anyMagnitude(rng, 63))}[rng.IntN(3)] }
	p := randomProblem(rng, 8)
	p.Policy = allocate.Policy(rng.IntN(len(allocate.Policies())))
	for r := range p.Capacity {
		p.Capacity[r] = upTo(allocate.MaxAmount)
	}
	for i := range p.Nodes {
		n := &p.Nodes[i]
		n.Weight = upTo(allocate.MaxWeight)
		for r := range n.Limit {
			n.Limit[r] = upTo(NoLimit)
		}
		for r := range n.Past {
			n.Past[r] = Past{upTo(math.MaxUint64) * rng.Uint64N(2), upTo(math.MaxUint64)}
		}
	}
	for i := range p.Claims {
		c := &p.Claims[i]
		c.Weight = upTo(allocate.MaxWeight)
		c.MaxTasks, c.MinTasks = min(c.MaxTasks, 1)*upTo(allocate.MaxAmount), min(c.MinTasks, 1)*upTo(allocate.MaxAmount)
		for r := range c.Task {
			c.Task[r] = min(c.Task[r], 1) * upTo(allocate.MaxAmount)
		}
	}
	return p
}

// requireBounded checks that a solve ended close to its bound, with a result that fits.
func requireBounded(t *testing.T, p Problem, result *Result) *Result {
	t.Helper()
	require.Greater(t, result.ledger.work, -overrun*int64(len(p.Claims)+len(p.Nodes)+1))
	if ledgerOf(t, p, result.Tasks); !result.Incomplete && (result.flat == nil || p.Policy < allocate.PaperPDRF) {
		requireFitsAndFills(t, p, result.Tasks)
	}
	return result
}

// overrun is the most steps for each claim and node that unwinding takes.
const overrun = 2000

func TestExtremeNumbers(t *testing.T) {
	incomplete := 0
	for seed := range 400 * effort() {
		p := extremePool(rand.New(rand.NewPCG(8, uint64(seed))))
		result := requireBounded(t, p, mustSolve(t, p))
		for claim := range p.Claims {
			result.Entitlement(claim)
			result.HeldBack(claim)
			result.Rival(claim)
		}
		if result.Incomplete {
			incomplete++
		}
	}
	require.Less(t, incomplete, 40*effort())
}

func TestWorkMayRunOutAnywhere(t *testing.T) {
	cut := 0
	for seed := range 3000 * effort() {
		rng := rand.New(rand.NewPCG(9, uint64(seed)))
		p := randomProblem(rng, 4+seed%10)
		p.Policy = chainPolicies[seed%3]
		whole := mustSolve(t, p)
		result, err := whole.ledger.solve(&p, rng.Int64N(whole.bound-whole.ledger.work+1))
		require.NoError(t, err)
		if !requireBounded(t, p, result).Incomplete {
			require.Equal(t, whole.Tasks, result.Tasks, "seed %d", seed)
			continue
		}
		for claim := range p.Claims {
			if !result.byShareAfter {
				require.LessOrEqual(t, result.Tasks[claim], whole.Tasks[claim], "seed %d", seed)
			}
			result.Shares(claim)
		}
		cut++
	}
	require.Greater(t, cut, 1000)
}

// nearMisses has huge tasks that drop out one by one between streams of tiny ones,
// each just before its turn, under limits at every level.
func nearMisses(claims uint64) Problem {
	const capacity = 1 << 60
	p := Problem{Policy: allocate.DRF, History: true, Capacity: vec(capacity, capacity)}
	for depth := range MaxDepth {
		p.Nodes = append(p.Nodes, Node{Parent: depth, Weight: 1, Limit: vec(capacity-uint64(depth+1)<<40, NoLimit)})
	}
	for i := range claims {
		node, task := Node{Parent: MaxDepth, Weight: 1}, vec(1+i%7, 1+i%5)
		if i%2 == 0 {
			node.Past = []Past{Whole((i + 1) * (capacity / claims / claims)), {}}
			task = vec(capacity-(i+1)*(capacity/4/claims), 0)
		}
		p.Claims, p.Nodes = append(p.Claims, batch(len(p.Nodes), task...)...), append(p.Nodes, node)
	}
	return p
}

// With -v this prints the figures in docs/members.md.
func TestMixedPoolsEndInsideTheBound(t *testing.T) {
	for _, claims := range []int{3, 10, 100, 1000} {
		pools, incomplete := min(100, 20_000/claims)*effort(), 0
		for seed := range pools {
			p := ordinaryPool(rand.New(rand.NewPCG(uint64(claims), uint64(seed))), claims)
			if requireBounded(t, p, mustSolve(t, p)).Incomplete {
				incomplete++
			}
		}
		t.Logf("%d claims: %d of %d pools are incomplete", claims, incomplete, pools)
		require.LessOrEqual(t, incomplete, pools*claims/10_000, "%d claims", claims)
	}
}

// A small task beside a past much larger than the pool makes shares tie and stand still.
func TestSmallPoolsAreNeverIncomplete(t *testing.T) {
	for seed := range 4000 * effort() {
		rng := rand.New(rand.NewPCG(11, uint64(seed)))
		p := randomProblem(rng, 4+seed%9)
		p.Policy = chainPolicies[seed%3]
		for _, n := range p.Nodes {
			for r := range n.Past {
				n.Past[r] = Whole(rng.Uint64N(4) * p.Capacity[r] * 25)
			}
		}
		require.False(t, mustSolve(t, p).Incomplete, "seed %d", seed)
	}
}

func TestHostileInputEndsInsideTheBound(t *testing.T) {
	p := nearMisses(1000)
	require.True(t, requireBounded(t, p, mustSolve(t, p)).Incomplete)
}

func TestApproxIsWithinItsBound(t *testing.T) {
	exact := func(a approx) *big.Float {
		if a == 0 {
			return new(big.Float)
		}
		x, exponent := a.split()
		return new(big.Float).SetMantExp(new(big.Float).SetPrec(1000).SetUint64(x), exponent)
	}
	requireJustBelow := func(got approx, want, scale *big.Float) {
		gap := new(big.Float).Sub(want, exact(got))
		require.True(t, gap.Sign() >= 0 && gap.Cmp(new(big.Float).SetMantExp(scale, -53)) <= 0, "%v for %v", exact(got), want)
	}
	rng := rand.New(rand.NewPCG(10, 0))
	for range 3000 {
		a, b := scaled(anyMagnitude(rng, 63), rng.IntN(140)-100), scaled(anyMagnitude(rng, 63), rng.IntN(140)-100)
		x, y := exact(a), exact(b)
		require.Equal(t, x.Cmp(y) < 0, a < b)
		for got, want := range map[approx]*big.Float{
			a.times(b): new(big.Float).Mul(x, y), a.over(b): new(big.Float).Quo(x, y), a.plus(b): new(big.Float).Add(x, y),
		} {
			requireJustBelow(got, want, want)
		}
		factor := wide.Mul(anyMagnitude(rng, 63), anyMagnitude(rng, 63))
		whole, _ := new(big.Float).Mul(x, new(big.Float).SetInt(factor.Big())).Int(nil)
		require.Equal(t, wide.Saturated(whole), a.floorTimes(factor, 0))
	}
}
