package hierarchy

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

var chainPolicies = []allocate.Policy{allocate.PDRF, allocate.MinMax, allocate.DRF}

// members returns nodes under the root with the given weights.
func members(weights ...uint64) (nodes []Node) {
	for _, weight := range weights {
		nodes = append(nodes, Node{Weight: weight})
	}
	return nodes
}

// batch is one claim for as many tasks as there is room for.
func batch(node int, task ...uint64) []Claim { return []Claim{{Node: node, Task: task, Weight: 1}} }

// jobs is n claims for one task each.
func jobs(node, n int, task ...uint64) []Claim {
	return slices.Repeat([]Claim{{Node: node, Task: task, Weight: 1, MaxTasks: 1}}, n)
}

func gang(node int, size uint64, task ...uint64) []Claim {
	return []Claim{{Node: node, Task: task, Weight: 1, MinTasks: size}}
}

func pool(capacity []uint64, nodes []Node, claims ...[]Claim) Problem {
	return Problem{Capacity: capacity, Nodes: nodes, Claims: slices.Concat(claims...)}
}

// withPasts turns history on, with a past on the first resource for each node.
func withPasts(p Problem, pasts ...uint64) Problem {
	p.History, p.Nodes = true, slices.Clone(p.Nodes)
	for i, past := range pasts {
		p.Nodes[i].Past = make([]Past, len(p.Capacity))
		p.Nodes[i].Past[0] = Whole(past)
	}
	return p
}

func withGuarantee(p Problem, percent uint32) Problem {
	p.Guarantee = percent
	return p
}

func tasksByNode(p Problem, tasks []uint64) []uint64 {
	sums := make([]uint64, len(p.Nodes))
	for claim, c := range p.Claims {
		sums[c.Node] += tasks[claim]
	}
	return sums
}

func TestWhatMembersGet(t *testing.T) {
	lab := []Node{{Weight: 1}, {Weight: 1}, {Parent: 1, Weight: 1}, {Parent: 1, Weight: 2}, {Parent: 1, Weight: 2}}
	for name, c := range map[string]struct {
		p        Problem
		want     []uint64 // tasks by node
		underDRF []uint64 // if that differs
	}{
		"one bid for each job":  {p: pool(vec(16), members(1, 1), jobs(0, 20, 1), jobs(1, 20, 1)), want: vec(8, 8)},
		"many bids against one": {p: pool(vec(8), members(1, 1), jobs(0, 20, 1), batch(1, 1)), want: vec(4, 4)},
		"a notebook costs only what it uses": {
			p: pool(vec(100), members(1, 1), jobs(0, 1, 1), batch(0, 1), batch(1, 1)), want: vec(50, 50),
		},
		"more bids are not more weight": {
			p: pool(vec(8), members(1, 100), jobs(0, 20, 1), batch(1, 1)), want: vec(0, 8), underDRF: vec(1, 7),
		},
		"a light member's large task does not hold half the pool": {
			p: pool(vec(8), members(1, 100), jobs(0, 2, 4), batch(1, 1)), want: vec(0, 8), underDRF: vec(1, 4),
		},
		"nor if it has a small one too": {
			p: pool(vec(8), members(1, 100), jobs(0, 1, 4), jobs(0, 1, 1), batch(1, 1)), want: vec(0, 8), underDRF: vec(1, 4),
		},
		"nor does a light group's": {
			p:    pool(vec(8), []Node{{Weight: 1}, {Parent: 1, Weight: 1000}, {Weight: 100}}, batch(1, 4), batch(2, 1)),
			want: vec(0, 0, 8), underDRF: vec(0, 1, 4),
		},
		"nor does a light member's gang": {
			p: pool(vec(8), members(1, 100), gang(0, 4, 1), batch(1, 1)), want: vec(0, 8), underDRF: vec(4, 4),
		},
		"who loses a large task gets small ones": {
			p:    pool(vec(8), members(1, 1, 1), jobs(0, 1, 4), batch(0, 1), batch(1, 1), batch(2, 1)),
			want: vec(3, 3, 2), underDRF: vec(1, 2, 2),
		},
		"the only GPU does not sit idle": {
			p: pool(vec(400, 1), members(1, 1), batch(0, 1, 1), batch(0, 1, 0), batch(1, 1, 0)), want: vec(200, 200),
		},
		"a group's share is its dominant share": {
			p: pool(vec(10, 10), []Node{{Weight: 1}, {Weight: 1}, {Parent: 1, Weight: 1}, {Parent: 1, Weight: 1}},
				batch(1, 1, 1), batch(2, 1, 0), batch(3, 0, 1)),
			want: vec(0, 5, 5, 5),
		},
		"an idle member's weight stays in its group": {
			p: pool(vec(48), lab, batch(1, 1), batch(2, 1), batch(3, 1)), want: vec(0, 24, 8, 16, 0),
		},
		"a member's limit": {
			p: pool(vec(16), []Node{{Weight: 9, Limit: vec(3)}, {Weight: 1}}, batch(0, 1), batch(1, 1)), want: vec(3, 13),
		},
		"a group's limit, though it comes after its members": {
			p: pool(vec(16), []Node{{Parent: 4, Weight: 1}, {Parent: 4, Weight: 2}, {Weight: 1}, {Weight: 9, Limit: vec(6)}},
				batch(0, 1), batch(1, 1), batch(2, 1)),
			want: vec(2, 4, 10, 0),
		},
		"a gang that no longer fits leaves the room to others": {
			p: pool(vec(8), members(1, 1), jobs(0, 3, 1), gang(1, 8, 1)), want: vec(3, 0),
		},
		"the idle catch up":     {p: withPasts(pool(vec(8), members(1, 1), batch(0, 1), batch(1, 1)), 4, 0), want: vec(2, 6)},
		"a heavy user can wait": {p: withPasts(pool(vec(8), members(1, 1), batch(0, 1), batch(1, 1)), 40, 0), want: vec(0, 8)},
		"but not for its guarantee": {
			p: withGuarantee(withPasts(pool(vec(8), members(1, 1), batch(0, 1), batch(1, 1)), 40, 0), 50), want: vec(2, 6),
		},
		"a guarantee can starve a task as large as the pool": {
			p: withGuarantee(withPasts(pool(vec(8), members(1, 1), batch(0, 1), batch(1, 8)), 40, 0), 50), want: vec(8, 0),
		},
		"no claims":   {p: pool(vec(8), members(1)), want: vec(0)},
		"no capacity": {p: pool(vec(0, 4), members(1, 1), batch(0, 1, 1), batch(1, 0, 1), batch(1, 0, 5)), want: vec(0, 4)},
	} {
		for _, policy := range chainPolicies {
			t.Run(fmt.Sprint(name, "/", policy), func(t *testing.T) {
				p, want := c.p, c.want
				if p.Policy = policy; policy == allocate.DRF && c.underDRF != nil {
					want = c.underDRF
				}
				result := mustSolve(t, p)
				require.Equal(t, want, tasksByNode(p, result.Tasks))
				requireFitsAndFills(t, p, result.Tasks)
			})
		}
	}
}

func TestParts(t *testing.T) {
	parts, err := Parts([]Node{{Parent: 3, Weight: 1}, {Parent: 3, Weight: 2}, {Weight: 3}, {Weight: 1}})
	require.NoError(t, err)
	require.Equal(t, []*big.Rat{big.NewRat(1, 4), big.NewRat(1, 2), big.NewRat(3, 4), big.NewRat(1, 4)}, parts)

	_, err = Parts([]Node{{Parent: 1, Weight: 1}})
	require.ErrorContains(t, err, "cycle")
}

func TestRefusals(t *testing.T) {
	chain := func(n int) (nodes []Node) {
		for parent := range n {
			nodes = append(nodes, Node{Parent: parent, Weight: 1})
		}
		return nodes
	}
	mustSolve(t, pool(vec(1), chain(MaxDepth+1), batch(MaxDepth, 1)))

	for want, p := range map[string]Problem{
		"node 5 has more than 4 levels":     pool(vec(1), chain(6)),
		"belongs to itself through a cycle": pool(vec(1), []Node{{Parent: 2, Weight: 1}, {Parent: 3, Weight: 1}, {Parent: 2, Weight: 1}}),
		"group 1, which does not exist":     pool(vec(1), []Node{{Parent: 2, Weight: 1}}),
		"node 0: weight 0":                  pool(vec(1), members(0)),
		"2 limits for 1 resources":          pool(vec(1), []Node{{Weight: 1, Limit: vec(1, 1)}}),
		"2 pasts for 1 resources":           pool(vec(1), []Node{{Weight: 1, Past: make([]Past, 2)}}),
		"the guarantee is 101%":             withGuarantee(pool(vec(1), nil), 101),
		"0 resources":                       pool(nil, nil),
		"count it in larger units":          pool(vec(1<<63), nil),
		"unknown policy":                    {Capacity: vec(1), Policy: 99},
	} {
		_, err := Solve(p)
		require.ErrorContains(t, err, want)
	}
}
