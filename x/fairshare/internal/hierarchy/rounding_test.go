package hierarchy

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

func mustAllocate(t *testing.T, p allocate.Problem, policy allocate.Policy) *allocate.Result {
	t.Helper()
	result, err := allocate.Solve(p, policy)
	require.NoError(t, err)
	return result
}

// randomFlatPool has one claim for each member, and is the same pool to allocate.
func randomFlatPool(rng *rand.Rand) (Problem, allocate.Problem) {
	p := Problem{Capacity: vec(4+rng.Uint64N(60), 4+rng.Uint64N(60))}
	flat := allocate.Problem{Capacity: p.Capacity}
	for range 2 + rng.IntN(6) {
		p.Nodes = append(p.Nodes, Node{Weight: anyMagnitude(rng, 6)})
	}
	for _, node := range rng.Perm(len(p.Nodes)) {
		c := Claim{Node: node, Task: vec(1+rng.Uint64N(6), rng.Uint64N(6)), Weight: 1 + rng.Uint64N(3), MaxTasks: rng.Uint64N(2) * rng.Uint64N(20)}
		p.Claims = append(p.Claims, c)
		flat.Claims = append(flat.Claims, allocate.Claim{Task: c.Task, Weight: p.Nodes[node].Weight, MaxTasks: c.MaxTasks})
	}
	return p, flat
}

func TestOneBidEachIsAllocatesPolicy(t *testing.T) {
	for seed := range 300 * effort() {
		p, flat := randomFlatPool(rand.New(rand.NewPCG(4, uint64(seed))))
		for _, p.Policy = range allocate.Policies() {
			result, released := mustSolve(t, p), mustAllocate(t, flat, p.Policy)
			if p.Policy != allocate.DRF { // whose ties go to the older member
				require.Equal(t, released.Tasks, result.Tasks, "seed %d, %s", seed, p.Policy)
			}
			for claim := range p.Claims {
				whole, billionths := released.Entitlement(claim)
				require.InDelta(t, float64(whole)+float64(billionths)/billion, entitlementOf(result, claim), 0)
			}
		}
	}
}

// split cuts a claim into several that ask for the same together.
func split(rng *rand.Rand, p Problem, claim int) Problem {
	c := p.Claims[claim]
	pieces := slices.Repeat([]Claim{c}, 2+rng.IntN(4))
	if c.MaxTasks != 0 {
		pieces = pieces[:0]
		for left := c.MaxTasks; left > 0; left -= c.MaxTasks {
			c.MaxTasks = 1 + rng.Uint64N(left)
			pieces = append(pieces, c)
		}
	}
	p.Claims = slices.Replace(slices.Clone(p.Claims), claim, claim+1, pieces...)
	return p
}

func TestSplittingAMembersBidChangesNothing(t *testing.T) {
	for seed := range 2000 * effort() {
		rng := rand.New(rand.NewPCG(5, uint64(seed)))
		p := randomProblem(rng, 3+seed%6)
		if seed%4 == 0 {
			p, _ = randomFlatPool(rng)
		}
		p.Policy = chainPolicies[seed%3]
		only := p.Claims[0]
		only.MinTasks = 0
		p.Claims = append(slices.DeleteFunc(p.Claims, func(c Claim) bool { return c.Node == only.Node }), only)
		cut := split(rng, p, len(p.Claims)-1)
		require.Equal(t, tasksByNode(p, mustSolve(t, p).Tasks), tasksByNode(cut, mustSolve(t, cut).Tasks), "seed %d", seed)
	}
}

// largestGrant returns the most that one task or gang that fits needs of a resource.
func largestGrant(p Problem, r int) (largest uint64) {
	for _, c := range p.Claims {
		if need := c.Task[r] * max(c.MinTasks, 1); need <= p.Capacity[r] {
			largest = max(largest, need)
		}
	}
	return largest
}

// compareWithRule returns 1 for each that holds: some member has more than the largest
// grant over what the rule gave it; one of those has more than its part by weight too;
// some member is that much short.
func compareWithRule(rule, rounded *twin) (gain, pastItsPart, loss int) {
	for member, part := range newTwin(rule.Problem).parts() {
		for r, capacity := range rule.Capacity {
			was, is, largest := rule.held[member][r], rounded.held[member][r], largestGrant(rule.Problem, r)
			if is > was+largest {
				gain = 1
				if rat(is).Cmp(new(big.Rat).Mul(part, rat(capacity))) > 0 {
					pastItsPart = 1
				}
			}
			if was > is+largest {
				loss = 1
			}
		}
	}
	return gain, pastItsPart, loss
}

// With -v this prints the figures in docs/members.md.
func TestRoundingStaysCloseToTheRule(t *testing.T) {
	const pools = 5000
	var changed, gained, unexplained, lost int
	for seed := range pools {
		p := randomProblem(rand.New(rand.NewPCG(6, uint64(seed))), 4+seed%5)
		p.History = false
		rule := ledgerOf(t, p, mustSolve(t, p).Tasks)
		p.Policy = allocate.PDRF
		result := mustSolve(t, p)
		if result.flat != nil {
			continue
		}
		requireFitsAndFills(t, p, result.Tasks)
		rounded := ledgerOf(t, p, result.Tasks)
		gain, pastItsPart, loss := compareWithRule(rule, rounded)
		if gained, unexplained, lost = gained+gain, unexplained+pastItsPart, lost+loss; !slices.Equal(rule.tasks, rounded.tasks) {
			changed++
		}
	}
	t.Logf("of %d pools, rounding changes %d; a member gains more than the largest task in %d (past its part in %d), and loses more in %d",
		pools, changed, gained, unexplained, lost)
	require.Zero(t, lost)
	require.Less(t, unexplained, pools/100)
	require.Greater(t, changed, pools/20)
}
