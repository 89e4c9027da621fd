package hierarchy

import (
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

func vec(amounts ...uint64) []uint64 { return amounts }

func mustSolve(tb testing.TB, p Problem) *Result {
	tb.Helper()
	result, err := Solve(p)
	require.NoError(tb, err)
	return result
}

// effort multiplies the number of random cases.
func effort() int {
	if os.Getenv("FAIRSHARE_LONG") == "1" {
		return 10
	}
	return 1
}

// anyMagnitude returns a number from 1 to 2^bits, with every width as likely.
func anyMagnitude(rng *rand.Rand, bits int) uint64 { return 1 + rng.Uint64N(1<<rng.IntN(bits+1)) }

// randomTree returns groups and then members, and the index of the first member.
func randomTree(rng *rand.Rand, groups, members, weightBits int) (nodes []Node, firstMember int) {
	depth := []int{0}
	for len(nodes) < groups+members {
		parent := rng.IntN(min(len(nodes), groups) + 1)
		if len(nodes) >= groups || depth[parent] < MaxDepth {
			nodes, depth = append(nodes, Node{Parent: parent, Weight: anyMagnitude(rng, weightBits)}), append(depth, depth[parent]+1)
		}
	}
	return nodes, groups
}

// randomProblem has a bit of everything, with up to about 2^sizeBits tasks of the
// smallest size. Small numbers make ties common.
func randomProblem(rng *rand.Rand, sizeBits int) Problem {
	p := Problem{Policy: allocate.DRF, History: rng.IntN(2) == 0}
	for range 1 + rng.IntN(4) {
		p.Capacity = append(p.Capacity, anyMagnitude(rng, 2)<<rng.IntN(sizeBits-1))
		if rng.IntN(2) == 0 {
			p.Capacity[len(p.Capacity)-1] = 1<<(sizeBits-1) + rng.Uint64N(1<<(sizeBits-1))
		}
	}
	if rng.IntN(5) == 0 {
		p.Guarantee = 1 + rng.Uint32N(100)
	}
	weightBits, limited, capped, taskBits := rng.IntN(5), rng.IntN(3), rng.IntN(4), rng.IntN(sizeBits)
	var first int
	p.Nodes, first = randomTree(rng, rng.IntN(7), 1+rng.IntN(6), weightBits)
	for i := range p.Nodes {
		n, hasLimit, hasPast := &p.Nodes[i], rng.IntN(4) < limited, rng.IntN(3) > 0
		for _, capacity := range p.Capacity {
			if hasLimit {
				n.Limit = append(n.Limit, []uint64{NoLimit, rng.Uint64N(capacity + 1)}[rng.IntN(2)])
			}
			if hasPast {
				n.Past = append(n.Past, []Past{{}, Whole(capacity / 4), Whole(rng.Uint64N(capacity)), {Lo: rng.Uint64N(capacity << 31)}}[rng.IntN(4)])
			}
		}
	}
	for range 1 + rng.IntN(14) {
		c := Claim{Node: first + rng.IntN(len(p.Nodes)-first), Task: make([]uint64, len(p.Capacity)), Weight: anyMagnitude(rng, weightBits)}
		for range 1 + rng.IntN(len(c.Task)) {
			c.Task[rng.IntN(len(c.Task))] = anyMagnitude(rng, taskBits)
		}
		if rng.IntN(3) < capped {
			c.MaxTasks = anyMagnitude(rng, sizeBits-2)
		}
		if rng.IntN(8) == 0 {
			c.MinTasks = anyMagnitude(rng, sizeBits/2)
		}
		p.Claims = append(p.Claims, c)
	}
	return p
}

// ordinaryPool has thousandths of a CPU, bytes of memory and scarcer resources that
// only some tasks use. Sizes, weights, caps, limits and pasts span orders of
// magnitude, and the pool is anything from starved to ample.
func ordinaryPool(rng *rand.Rand, claims int) Problem {
	resources, tasksEach := 2+rng.IntN(1+rng.IntN(vector.MaxResources-1)), anyMagnitude(rng, 16)
	weightBits, capped, limited := rng.IntN(12), rng.IntN(4), rng.IntN(3)
	unit := func(r int) uint64 { return []uint64{1, 1 << 20, 1}[min(r, 2)] }
	bits := func(r int) int { return []int{16, 18, 3}[min(r, 2)] }

	p := Problem{Policy: allocate.Policy(rng.IntN(3)), History: rng.IntN(2) == 0, Guarantee: rng.Uint32N(4) / 3 * 50}
	for r := range resources {
		p.Capacity = append(p.Capacity, unit(r)<<bits(r)*(1+(1+rng.Uint64N(8))*uint64(claims)*tasksEach/1024))
	}
	members := 1 + claims/(1+rng.IntN(10))
	var first int
	p.Nodes, first = randomTree(rng, rng.IntN(members/4+3), members, weightBits)
	turns := anyMagnitude(rng, 8)
	for i := range p.Nodes {
		n, hasLimit, among := &p.Nodes[i], rng.IntN(8) < limited*limited, uint64(members)
		if i < first {
			among = uint64(first)
		}
		for _, capacity := range p.Capacity {
			if hasLimit {
				n.Limit = append(n.Limit, []uint64{NoLimit, NoLimit, capacity / among * anyMagnitude(rng, 3) / 2}[rng.IntN(3)])
			}
			n.Past = append(n.Past, Whole(rng.Uint64N(1+capacity/among)*turns))
		}
	}
	for range claims {
		c := Claim{Node: first + rng.IntN(members), Task: make([]uint64, resources), Weight: anyMagnitude(rng, weightBits)}
		for r := range c.Task {
			if r == 0 || rng.IntN(r+1) < 2 {
				c.Task[r] = unit(r) * anyMagnitude(rng, bits(r))
			}
		}
		if rng.IntN(3) < capped {
			c.MaxTasks = anyMagnitude(rng, 12)
		}
		p.Claims = append(p.Claims, c)
	}
	return p
}

// ledgerOf replays a result in a twin, and checks that it keeps every cap and limit.
func ledgerOf(tb testing.TB, p Problem, tasks []uint64) *twin {
	tb.Helper()
	w := newTwin(p)
	for claim, c := range p.Claims {
		n := tasks[claim]
		if c.MaxTasks != 0 && n > c.MaxTasks || n != 0 && n < c.MinTasks {
			tb.Fatalf("claim %d has %d tasks: %+v", claim, n, c)
		}
		for _, node := range p.path(claim) {
			for r, most := range w.limit[node] {
				if c.Task[r] != 0 && n > (most-w.held[node][r])/c.Task[r] {
					tb.Fatalf("node %d is over its limit of resource %d", node, r)
				}
			}
		}
		w.give(claim, n)
	}
	return w
}

func requireFitsAndFills(tb testing.TB, p Problem, tasks []uint64) {
	tb.Helper()
	w := ledgerOf(tb, p, tasks)
	for claim := range p.Claims {
		if w.live(claim) {
			tb.Fatalf("claim %d could have more than %d tasks", claim, tasks[claim])
		}
	}
}
