package hierarchy

import (
	"math"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// root is the index of the pool among the branches.
const root = 0

// A tree is a valid problem, arranged for the rule. It does not change.
//
// Branches and leaves lie in the order in which a pass from the root meets them,
// older siblings first, which spares a cache miss for each. Inside the package a
// claim is its index among the leaves.
type tree struct {
	capacity []uint64
	perUnit  [vector.MaxResources]approx // 1 / capacity
	largest  vector.Amounts              // no grant needs more
	smallest vector.Amounts              // nor less
	branches []branch
	leaves   []leaf
	needs    []uint64 // the claims' tasks, one after another
	size     int      // the claims that the pool could serve, and the nodes above them
	leafOf   []int32  // by claim of the problem
}

// A branch is the pool, a group or a member.
type branch struct {
	node, parent int32 // its index in the problem, and its parent's here
	member       bool
	// kids lists a member's claims or a group's branches, oldest first. It leaves
	// out claims that the empty pool cannot serve, and branches with no others.
	kids      []int32
	weight    uint64
	perWeight approx
	limit     []uint64 // the root's is the capacity; nil if none is below it
	past      []Past   // nil if there is none
}

// A leaf is a claim.
type leaf struct {
	weight uint64
	// first is the size of its first grant. most is its cap or what the pool could
	// hold, and 0 if that is less than first.
	first, most uint64
	amount      uint64 // of its dominant resource in one task
	step        approx // the share of one task
	member      int32
	uses        vector.Set
	dominant    uint8
	capped      bool // most is its cap
}

func newTree(p *Problem) (*tree, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	t := &tree{
		capacity: slices.Clone(p.Capacity),
		smallest: everything(),
		branches: make([]branch, len(p.Nodes)+1),
		leaves:   make([]leaf, len(p.Claims)),
		needs:    make([]uint64, len(p.Claims)*len(p.Capacity)),
		leafOf:   make([]int32, len(p.Claims)),
	}
	for r, amount := range p.Capacity {
		t.perUnit[r] = about(1).over(about(amount))
	}
	t.setLeaves(p, t.setBranches(p))
	t.link()
	return t, nil
}

// setBranches returns the index of each node's branch.
func (t *tree) setBranches(p *Problem) (branchOf []int32) {
	// Each holds 1 plus the index of a node, or 0, and so is each indexed.
	oldestKid, nextSibling := make([]int32, len(t.branches)), make([]int32, len(t.branches))
	for i, n := range slices.Backward(p.Nodes) {
		nextSibling[i+1], oldestKid[n.Parent] = oldestKid[n.Parent], int32(i+1)
	}
	branchOf, count := make([]int32, len(p.Nodes)), int32(0)
	var descend func(node, v int32)
	descend = func(node, v int32) {
		t.branches[v].member = node != 0 && oldestKid[node] == 0
		for kid := oldestKid[node]; kid != 0; kid = nextSibling[kid] {
			count++
			branchOf[kid-1], t.branches[count] = count, t.newBranch(&p.Nodes[kid-1], p.History)
			t.branches[count].node, t.branches[count].parent = kid-1, v
			descend(kid, count)
		}
	}
	t.branches[root].limit = t.capacity
	descend(0, root)
	return branchOf
}

func (t *tree) setLeaves(p *Problem, branchOf []int32) {
	next := make([]int32, len(t.branches)+1) // by branch: the place of its next claim
	for i := range p.Claims {
		next[branchOf[p.Claims[i].Node]+1]++
	}
	for v := range t.branches {
		next[v+1] += next[v]
	}
	// This loop is kept short, so that its scattered writes overlap.
	for i := range p.Claims {
		c := &p.Claims[i]
		member := branchOf[c.Node]
		claim := next[member]
		t.leafOf[i], next[member] = claim, claim+1
		t.leaves[claim] = leaf{member: member, weight: c.Weight, first: max(c.MinTasks, 1), most: c.MaxTasks}
		copy(t.task(claim), c.Task)
	}
	for claim := range int32(len(t.leaves)) {
		t.weigh(claim)
	}
}

func (t *tree) task(claim int32) []uint64 {
	return t.needs[int(claim)*len(t.capacity):][:len(t.capacity)]
}

// byClaim returns what is given by leaf in the order of the problem's claims.
func (t *tree) byClaim(byLeaf []uint64) []uint64 {
	list := make([]uint64, len(byLeaf))
	for claim, at := range t.leafOf {
		list[claim] = byLeaf[at]
	}
	return list
}

func (t *tree) newBranch(n *Node, history bool) branch {
	b := branch{weight: n.Weight, perWeight: about(1).over(about(n.Weight))}
	for r, most := range n.Limit {
		if most < t.capacity[r] {
			b.limit = slices.Clone(n.Limit)
			break
		}
	}
	if history && slices.ContainsFunc(n.Past, func(p Past) bool { return p != Past{} }) {
		// Halving the range keeps past + held from overflowing.
		b.past = make([]Past, len(n.Past))
		for r, p := range n.Past {
			b.past[r] = Past{min(p.Hi, math.MaxInt64), p.Lo}
		}
	}
	return b
}

// weigh completes a leaf that holds its claim's terms.
func (t *tree) weigh(claim int32) {
	f, task := &t.leaves[claim], t.task(claim)
	for r, need := range task {
		f.uses |= vector.Set(min(need, 1)) << r
	}
	dominant := vector.Dominant(task, t.capacity)
	amount, of := task[dominant], t.capacity[dominant]
	f.dominant, f.amount = uint8(dominant), amount
	if f.step = about(amount).times(t.perUnit[dominant]); f.weight != 1 {
		f.step = f.step.over(about(f.weight))
	}
	if f.capped = f.most != 0 && f.most <= of/amount; !f.capped {
		f.most = of / amount
	}
	if f.most < f.first {
		f.most = 0
		return
	}
	largest, smallest := t.largest[:len(task)], t.smallest[:len(task)]
	for r, need := range task {
		largest[r], smallest[r] = max(largest[r], f.first*need), min(smallest[r], need)
	}
}

// link lists each branch's kids.
func (t *tree) link() {
	counts := make([]int32, len(t.branches))
	for i := range t.leaves {
		if t.leaves[i].most == 0 {
			continue
		}
		v := t.leaves[i].member
		for ; ; v = t.branches[v].parent {
			t.size++
			if counts[v]++; counts[v] > 1 || v == root {
				break
			}
		}
	}
	all := make([]int32, t.size)
	for v, n := range counts {
		t.branches[v].kids, all = all[:0:n], all[n:]
	}
	for i := range t.leaves {
		if f := &t.leaves[i]; f.most != 0 {
			t.branches[f.member].kids = append(t.branches[f.member].kids, int32(i))
		}
	}
	for v := root + 1; v < len(counts); v++ {
		if parent := &t.branches[t.branches[v].parent]; counts[v] != 0 {
			parent.kids = append(parent.kids, int32(v))
		}
	}
}

// grant returns the number of tasks that a claim gets next, if it holds so many.
func (f *leaf) grant(held uint64) uint64 {
	if held == 0 {
		return f.first
	}
	return 1
}

// lastGrant returns the number of tasks that a claim got last, if it holds so many.
func (f *leaf) lastGrant(held uint64) uint64 {
	if held == f.first {
		return held
	}
	return 1
}
