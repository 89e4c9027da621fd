package allocate

import (
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// The outside vectors are checked in client/sim, through the reader and market.

func vec(values ...uint64) []uint64 { return values }

func equalClaims(tasks ...[]uint64) (claims []Claim) {
	for _, task := range tasks {
		claims = append(claims, Claim{Task: task, Weight: 1})
	}
	return claims
}

func TestWorkedCases(t *testing.T) {
	type want = map[Policy][]uint64
	for _, c := range []struct {
		why string
		Problem
		want want
	}{
		{
			"entitlements that are exactly whole must not round down",
			Problem{vec(9, 18), equalClaims(vec(1, 4), vec(3, 1))},
			want{PDRF: {3, 2}, MinMax: {3, 2}, DRF: {3, 2}, PaperPDRF: {3, 2}},
		},
		{
			"the paper's policies leave room for more of the second task",
			Problem{vec(59, 19), equalClaims(vec(1, 4), vec(3, 1))},
			want{PDRF: {2, 11}, PaperPDRF: {2, 9}, PaperHeuristic: {2, 10}, PaperDRF: {2, 8}},
		},
		{
			"the largest task drops out and the others share the rest",
			Problem{vec(35), equalClaims(vec(2), vec(4), vec(10))},
			want{PDRF: {6, 3, 1}},
		},
		{
			"holding nothing must not put dust first",
			Problem{vec(8), []Claim{{Task: vec(1), Weight: 1e6}, {Task: vec(1), Weight: 1e6}, {Task: vec(1), Weight: 1}, {Task: vec(1), Weight: 1}}},
			want{PDRF: {4, 4, 0, 0}, MinMax: {4, 4, 0, 0}, PaperHeuristic: {3, 3, 1, 1}},
		},
		{
			"under drf dust with a large task takes the pool",
			Problem{vec(8), []Claim{{Task: vec(1), Weight: 1e6}, {Task: vec(8), Weight: 1}}},
			want{PDRF: {8, 0}, DRF: {0, 1}},
		},
		{
			"a tie goes to the earlier claim",
			Problem{vec(3), equalClaims(vec(1), vec(1))},
			want{PDRF: {2, 1}, MinMax: {2, 1}, DRF: {2, 1}},
		},
		{
			"the later claim turns that tie by asking for its tasks in pairs",
			Problem{vec(3), equalClaims(vec(1), vec(2))},
			want{PDRF: {1, 1}, MinMax: {1, 1}, DRF: {1, 1}},
		},
		{
			"the heuristic pass gives no second task before a rival's first",
			Problem{vec(2), []Claim{{Task: vec(1), Weight: 101}, {Task: vec(1), Weight: 100}}},
			want{PDRF: {1, 1}, MinMax: {1, 1}},
		},
		{
			"a claim goes on growing when a resource that it does not use runs out",
			Problem{vec(4, 100), equalClaims(vec(1, 1), vec(1, 1), vec(0, 1))},
			want{PaperPDRF: {2, 2, 96}},
		},
		{
			"a task that cannot fit blocks nobody",
			Problem{vec(4, 0), equalClaims(vec(5, 0), vec(1, 1), vec(1, 0))},
			want{PDRF: {0, 0, 4}, PaperDRF: {0, 0, 4}},
		},
		{
			"2^63-1 tasks are shared to the last one",
			Problem{vec(MaxAmount), equalClaims(vec(1), vec(1))},
			want{PDRF: {1 << 62, 1<<62 - 1}, MinMax: {1 << 62, 1<<62 - 1}, DRF: {1 << 62, 1<<62 - 1}},
		},
		{
			"the least weight still counts beside the greatest",
			Problem{vec(MaxWeight + 1), []Claim{{Task: vec(1), Weight: MaxWeight}, {Task: vec(1), Weight: 1}}},
			want{PDRF: {MaxWeight, 1}, MinMax: {MaxWeight, 1}, DRF: {MaxWeight, 1}},
		},
		{"no claims", Problem{Capacity: vec(1)}, want{PDRF: {}, DRF: {}}},
	} {
		for policy, tasks := range c.want {
			require.Equal(t, tasks, mustSolve(t, c.Problem, policy).Tasks, "%s, under %s", c.why, policy)
		}
		requireMatchesReference(t, c.Problem, 200)
	}
}

func TestCappedClaimPaysThePriceThatOthersMeet(t *testing.T) {
	result := mustSolve(t, Problem{vec(100), []Claim{{Task: vec(1), Weight: 900, MaxTasks: 10}, {Task: vec(1), Weight: 100}}}, PDRF)
	require.Equal(t, vec(10, 90), result.Tasks)
	require.Equal(t, "10/9", result.Price(0).String())
	require.EqualValues(t, 12, result.Charge(0, 10, big.NewInt(900)).Int64())
	require.EqualValues(t, 100, result.Charge(1, 90, big.NewInt(100)).Int64())
}

func TestPastALimit(t *testing.T) {
	with := func(c Claim) Problem { return Problem{vec(5, 5), []Claim{{Task: vec(1, 1), Weight: 1}, c}} }
	for want, p := range map[string]Problem{
		"has 0 resources: it needs 1 to 16":                  {},
		"has 17 resources: it needs 1 to 16":                 {Capacity: make([]uint64, MaxResources+1)},
		"4000001 claims: the limit is 4000000":               {vec(1), make([]Claim, MaxClaims+1)},
		"capacity 9223372036854775808 of resource 0 is over": {Capacity: vec(MaxAmount + 1)},
		"claim 1: the task has 1 amounts for 2 resources":    with(Claim{Task: vec(1), Weight: 1}),
		"claim 1: the task is empty":                         with(Claim{Task: vec(0, 0), Weight: 1}),
		"claim 1: the task's amount 9223372036854775808":     with(Claim{Task: vec(1, MaxAmount+1), Weight: 1}),
		"claim 1: cap 9223372036854775808 is over":           with(Claim{Task: vec(1, 1), Weight: 1, MaxTasks: MaxAmount + 1}),
		"claim 1: weight 0 is not between 1 and":             with(Claim{Task: vec(1, 1)}),
		"claim 1: weight 1000000000001 is not between":       with(Claim{Task: vec(1, 1), Weight: MaxWeight + 1}),
		"claim 1: there are 1 weights for 2 resources":       with(Claim{Task: vec(1, 1), Weights: vec(1)}),
		"claim 1: resource 1: weight 0":                      with(Claim{Task: vec(1, 1), Weights: vec(1, 0)}),
	} {
		_, err := Solve(p, PDRF)
		require.ErrorContains(t, err, want)
	}
	_, err := Solve(Problem{Capacity: vec(1)}, Policy(6))
	require.ErrorContains(t, err, "unknown policy 6")
}

// Every sum is at its largest here: the most claims, each with the greatest weight and task.
func TestTheMostClaims(t *testing.T) {
	result := mustSolve(t, Problem{vec(MaxAmount), slices.Repeat([]Claim{{Task: vec(MaxAmount), Weight: MaxWeight}}, MaxClaims)}, PDRF)
	require.Equal(t, vec(1, 0), vec(result.Tasks[0], slices.Max(result.Tasks[1:])))
	whole, billionths := result.Entitlement(MaxClaims - 1)
	require.Equal(t, vec(0, 1e9/MaxClaims), vec(whole, uint64(billionths)))
}

func TestPolicyNames(t *testing.T) {
	for _, policy := range Policies() {
		parsed, err := ParsePolicy(policy.String())
		require.NoError(t, err)
		require.Equal(t, policy, parsed)
	}
}

func TestNoAllocationPerClaim(t *testing.T) {
	p := paperProblem(50_000, 1000)
	for _, policy := range chainPolicies {
		require.Less(t, testing.AllocsPerRun(1, func() { mustSolve(t, p, policy) }), 1000.0, policy)
	}
}
