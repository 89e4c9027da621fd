package allocate

import (
	"flag"
	"math/big"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// TestMain fixes rapid's seed. Flags on the command line still win.
func TestMain(m *testing.M) {
	checks := "300"
	if os.Getenv("FAIRSHARE_LONG") == "1" {
		checks = "10000"
	}
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": checks} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// A family says how the numbers of a random problem are drawn.
type family struct {
	name                          string
	resources, claims             int
	capacity, amount, weight, cap *rapid.Generator[uint64]
}

func upTo(n uint64) *rapid.Generator[uint64] { return rapid.Uint64Range(1, n) }

func among(values ...uint64) *rapid.Generator[uint64] { return rapid.SampledFrom(values) }

var (
	ties   = family{"ties", 3, 8, among(0, 6, 12, 18, 24, 60), upTo(4), upTo(3), upTo(6)}
	crowd  = family{"crowd", 4, 60, rapid.Uint64Range(100, 1500), upTo(40), upTo(5), upTo(9)}
	skewed = family{"skewed", 5, 12, upTo(2000), upTo(1000), upTo(MaxWeight), upTo(200)}
	huge   = family{
		"huge", MaxResources, 10, rapid.Uint64Range(1<<62, MaxAmount), rapid.Uint64Range(1<<56, 1<<62),
		upTo(MaxWeight), upTo(20),
	}
	limits = family{
		"limits", 4, 6, among(1, 3, 1<<32, 1<<62, MaxAmount-1, MaxAmount),
		among(1, 2, 1<<32, MaxAmount/3, 1<<62, MaxAmount-1, MaxAmount),
		among(1, 2, MaxWeight-1, MaxWeight), among(1, 2, 1<<62, MaxAmount),
	}
	anySize  = family{"any size", MaxResources, 30, upTo(MaxAmount), upTo(MaxAmount), upTo(MaxWeight), upTo(MaxAmount)}
	families = []family{ties, crowd, skewed, huge, limits, anySize}
)

func (f family) draw(t *rapid.T) Problem {
	resources := rapid.IntRange(1, f.resources).Draw(t, "resources")
	each := func(g *rapid.Generator[uint64], label string) []uint64 {
		return rapid.SliceOfN(g, resources, resources).Draw(t, label)
	}
	amount, limit := f.amount, among(0)
	if rapid.Bool().Draw(t, "zeros") {
		amount = rapid.OneOf(amount, among(0))
	}
	if rapid.Bool().Draw(t, "caps") {
		limit = rapid.OneOf(f.cap, limit)
	}
	perResource, mayExceed := rapid.Bool().Draw(t, "per resource"), rapid.Bool().Draw(t, "may exceed")

	p := Problem{Capacity: each(f.capacity, "capacity")}
	for range f.claims - rapid.IntRange(0, f.claims).Draw(t, "fewer claims") {
		c := Claim{Task: each(amount, "task"), Weight: f.weight.Draw(t, "weight"), MaxTasks: limit.Draw(t, "cap")}
		for r := range c.Task {
			if !mayExceed && c.Task[r] > p.Capacity[r] {
				c.Task[r] %= p.Capacity[r] + 1
			}
		}
		if slices.Max(c.Task) == 0 {
			c.Task[0] = 1
		}
		if perResource && rapid.Bool().Draw(t, "has weights") {
			c.Weights = each(f.weight, "weights")
			if r := slices.Index(c.Task, 0); r >= 0 {
				c.Weights[r] = 0
			}
		}
		p.Claims = append(p.Claims, c)
	}
	return p
}

func forAll(t *testing.T, families []family, property func(*rapid.T, Problem)) {
	t.Helper()
	for _, f := range families {
		t.Run(f.name, rapid.MakeCheck(func(t *rapid.T) { property(t, f.draw(t)) }))
	}
}

func mustSolve(t require.TestingT, p Problem, policy Policy) *Result {
	result, err := Solve(p, policy)
	require.NoError(t, err)
	require.False(t, result.Incomplete, "%s is incomplete", policy)
	return result
}

// requireFits returns what the tasks leave free.
func requireFits(t require.TestingT, p Problem, tasks []uint64) []uint64 {
	free := slices.Clone(p.Capacity)
	for i, c := range p.Claims {
		if c.MaxTasks != 0 && tasks[i] > c.MaxTasks {
			require.Failf(t, "over its cap", "claim %d", i)
		}
		for r, amount := range c.Task {
			if amount != 0 && tasks[i] > free[r]/amount {
				require.Failf(t, "over capacity", "resource %d", r)
			}
			free[r] -= tasks[i] * amount
		}
	}
	return free
}

func requireNothingMoreFits(t require.TestingT, p Problem, tasks []uint64) {
	free := requireFits(t, p, tasks)
	for i, c := range p.Claims {
		if underCap(c, tasks[i]) && fitsIn(c.Task, free) {
			require.Failf(t, "a task still fits", "claim %d", i)
		}
	}
}

// requireFloor checks that got is x rounded down. It allows what the package
// does: a value just under a whole number, by less than 2^-64, may count as it.
func requireFloor(t require.TestingT, x *big.Rat, got *big.Int) (exact bool) {
	if floorOf(x).Cmp(got) == 0 {
		return true
	}
	nudged := new(big.Rat).SetFrac(one, new(big.Int).Lsh(one, 64))
	require.Equal(t, floorOf(nudged.Add(nudged, x)).String(), got.String(), "floor of %s", x.FloatString(30))
	return false
}

// requireMatchesReference compares every policy that the reference can finish.
func requireMatchesReference(t require.TestingT, p Problem, maxTurns int) {
	ref := newReference(p)
	divisible, sameFloors := mustSolve(t, p, PaperPDRF), true
	for i, e := range ref.entitlement {
		whole, billionths := divisible.Entitlement(i)
		sameFloors = requireFloor(t, e, new(big.Int).SetUint64(whole)) && sameFloors
		requireFloor(t, product(e, rat(1e9)), wide.Mul(whole, 1e9).Add64(uint64(billionths)).Big())
	}
	for _, policy := range Policies() {
		got := mustSolve(t, p, policy).Tasks
		requireFits(t, p, got)
		if !sameFloors && (policy == PDRF || policy == PaperPDRF || policy == PaperHeuristic) {
			continue
		}
		if want := ref.solve(policy, maxTurns); want != nil {
			require.Equal(t, want, got, policy)
		}
	}
}

func TestTasksMatchReference(t *testing.T) {
	forAll(t, []family{ties, crowd, skewed}, func(t *rapid.T, p Problem) { requireMatchesReference(t, p, 3000) })
	forAll(t, []family{huge, limits, anySize}, func(t *rapid.T, p Problem) { requireMatchesReference(t, p, 200) })
}

func TestDivisibleSolutionMatchesReference(t *testing.T) {
	forAll(t, []family{ties, crowd, skewed, huge, anySize}, func(t *rapid.T, p Problem) {
		ref, result := newReference(p), mustSolve(t, p, PDRF)
		for r, want := range ref.level {
			got := result.Level(r)
			require.Equal(t, want == nil, got == nil, "is resource %d uncontested", r)
			if want == nil {
				require.Zero(t, result.Price(r).Sign())
				continue
			}
			off := ratio(new(big.Rat).Sub(got, want), want)
			require.Zero(t, floorOf(product(off.Abs(off), new(big.Rat).SetInt(new(big.Int).Lsh(one, 194)))).Sign())
			if want.Num().BitLen()+want.Denom().BitLen() < 190 {
				require.Equal(t, want.String(), got.String())
			}
		}
		spends := []*big.Int{big.NewInt(1), big.NewInt(720720), new(big.Int).Lsh(one, 128)}
		for i := range p.Claims {
			require.Equal(t, ref.step[i] == nil, result.SetAside(i))
			if !result.SetAside(i) {
				require.Zero(t, ref.step[i].Cmp(result.Step(i)))
			}
			r, stopped := result.Bottleneck(i)
			require.Equal(t, ref.bottleneck[i] >= 0, stopped)
			require.Equal(t, max(ref.bottleneck[i], 0), r)
			for _, tasks := range []uint64{0, 1, result.Tasks[i] / 2, result.Tasks[i], MaxAmount} {
				for _, spend := range spends {
					require.Equal(t, ref.charge(i, tasks, spend).String(), result.Charge(i, tasks, spend).String())
				}
			}
		}
	})
}

func TestNoTaskStillFits(t *testing.T) {
	forAll(t, families, func(t *rapid.T, p Problem) {
		for _, policy := range []Policy{PDRF, MinMax, DRF} {
			requireNothingMoreFits(t, p, mustSolve(t, p, policy).Tasks)
		}
	})
}

// A claim's fraction of the pool holds 1/step tasks.
func TestEveryClaimGetsItsFractionOfThePool(t *testing.T) {
	forAll(t, families, func(t *rapid.T, p Problem) {
		for _, policy := range []Policy{PDRF, MinMax} {
			result := mustSolve(t, p, policy)
			for i, c := range p.Claims {
				if !result.SetAside(i) && underCap(c, result.Tasks[i]) {
					require.GreaterOrEqual(t, result.Tasks[i], floorOf(ratio(rat(1), result.Step(i))).Uint64(), policy)
				}
			}
		}
	})
}

func scaled(p Problem, resource int, amountsBy, weightsBy uint64) Problem {
	q := Problem{Capacity: slices.Clone(p.Capacity)}
	q.Capacity[resource] *= amountsBy
	for _, c := range p.Claims {
		c.Task, c.Weights = slices.Clone(c.Task), slices.Clone(c.Weights)
		c.Task[resource] *= amountsBy
		c.Weight *= weightsBy
		for r := range c.Weights {
			c.Weights[r] *= weightsBy
		}
		q.Claims = append(q.Claims, c)
	}
	return q
}

func TestRescalingChangesNothing(t *testing.T) {
	forAll(t, []family{ties, crowd}, func(t *rapid.T, p Problem) {
		resource := rapid.IntRange(0, len(p.Capacity)-1).Draw(t, "resource")
		q := scaled(p, resource, upTo(MaxAmount/1500).Draw(t, "amounts by"), upTo(MaxWeight/5).Draw(t, "weights by"))
		for _, policy := range Policies() {
			require.Equal(t, mustSolve(t, p, policy).Tasks, mustSolve(t, q, policy).Tasks, policy)
		}
	})
}

func TestCompareSharesIsExact(t *testing.T) {
	forAll(t, []family{ties, limits, anySize}, func(t *rapid.T, p Problem) {
		h := handout{reference: newReference(p)}
		h.tasks = rapid.SliceOfN(rapid.Uint64(), len(p.Claims), len(p.Claims)).Draw(t, "tasks")
		want := h.inOrder(0)
		for i, step := range h.step {
			if step == nil {
				want = append(want, i)
			}
		}
		result, got := mustSolve(t, p, PaperPDRF), slices.Sorted(slices.Values(want))
		slices.SortFunc(got, func(a, b int) int { return result.CompareShares(a, h.tasks[a], b, h.tasks[b]) })
		require.Equal(t, want, got)
	})
}

func TestRunningOutOfWorkLeavesPartOfTheResult(t *testing.T) {
	forAll(t, []family{crowd, anySize}, func(t *rapid.T, p Problem) {
		policy := rapid.SampledFrom(Policies()).Draw(t, "policy")
		whole := mustSolve(t, p, policy)
		part, err := solve(p, policy, ownTotal, rapid.Int64Range(0, whole.work).Draw(t, "work"))
		require.NoError(t, err)
		for i := range p.Claims {
			require.LessOrEqual(t, part.Tasks[i], whole.Tasks[i])
		}
		if !part.Incomplete {
			require.Equal(t, whole.Tasks, part.Tasks)
		}
	})
}
