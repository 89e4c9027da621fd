package hierarchy

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

// root is the index of the pool among the branches. Node i is branch i+1.
const root = 0

// A tree is a valid problem, arranged for the rule. It does not change.
type tree struct {
	capacity []uint64
	perUnit  [maxResources]approx // 1 / capacity
	branches []branch
	leaves   []leaf
}

// A branch is the pool, a group or a member.
type branch struct {
	parent int32
	member bool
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
	task   []uint64
	weight uint64
	// first is the size of its first grant. most is its cap or what the pool could
	// hold, and 0 if that is less than first.
	first, most uint64
	step        approx // the share of one task
	member      int32
	uses        resourceSet
	dominant    uint8
	capped      bool // most is its cap
}

func newTree(p *Problem) (*tree, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	t := &tree{
		capacity: slices.Clone(p.Capacity),
		branches: make([]branch, len(p.Nodes)+1),
		leaves:   make([]leaf, len(p.Claims)),
	}
	for r, amount := range p.Capacity {
		t.perUnit[r] = about(1).over(about(amount))
	}
	t.branches[root].limit = t.capacity
	isGroup := make([]bool, len(t.branches))
	for i, n := range p.Nodes {
		t.branches[i+1], isGroup[n.Parent] = t.newBranch(n, p.History), true
	}
	for i := range p.Claims {
		c := &p.Claims[i]
		err := c.validate(p)
		if err == nil && isGroup[c.Node+1] {
			err = fmt.Errorf("node %d is a group, and only members have claims", c.Node)
		}
		if err == nil {
			err = t.setLeaf(&t.leaves[i], c)
		}
		if err != nil {
			return nil, &allocate.ClaimError{Claim: i, Err: err}
		}
	}
	t.link()
	return t, nil
}

func (t *tree) newBranch(n Node, history bool) branch {
	b := branch{parent: int32(n.Parent), weight: n.Weight, perWeight: about(1).over(about(n.Weight))}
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

func (t *tree) setLeaf(f *leaf, c *Claim) error {
	// The dominant resource is the first with the largest task / capacity.
	var union, uses, dominant, amount uint64
	of := uint64(1)
	for r, capacity := range t.capacity {
		need := c.Task[r]
		union, uses = union|need, uses|min(need, 1)<<(r&63)
		x, y := mul(amount, capacity), mul(need, of)
		_, larger := bits.Sub64(x.Lo, y.Lo, 0)
		_, larger = bits.Sub64(x.Hi, y.Hi, larger)
		// A branch here would be mispredicted about twice per claim.
		dominant ^= (dominant ^ uint64(r)) & -larger
		amount ^= (amount ^ need) & -larger
		of ^= (of ^ capacity) & -larger
	}
	if union == 0 {
		return errEmptyTask
	}
	if union > allocate.MaxAmount {
		return fmt.Errorf("the task's amount %d is over the limit of %d: count it in larger units",
			slices.Max(c.Task), uint64(allocate.MaxAmount))
	}
	*f = leaf{
		task: c.Task, weight: c.Weight, member: int32(c.Node + 1),
		first: max(c.MinTasks, 1), most: min(of/amount, cmp.Or(c.MaxTasks, math.MaxUint64)),
		step: about(amount).times(t.perUnit[dominant]),
		uses: resourceSet(uses), dominant: uint8(dominant),
	}
	if c.Weight != 1 {
		f.step = f.step.over(about(c.Weight))
	}
	if f.capped = c.MaxTasks != 0 && f.most == c.MaxTasks; f.most < f.first {
		f.most = 0
	}
	return nil
}

// link lists each branch's kids.
func (t *tree) link() {
	counts, total := make([]int32, len(t.branches)), 0
	for i := range t.leaves {
		if t.leaves[i].most == 0 {
			continue
		}
		v := t.leaves[i].member
		t.branches[v].member = true
		for ; ; v = t.branches[v].parent {
			total++
			if counts[v]++; counts[v] > 1 || v == root {
				break
			}
		}
	}
	all := make([]int32, total)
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

// eachMember calls visit for the members at or under v that have claims.
func (t *tree) eachMember(v int32, visit func(member int32)) {
	if t.branches[v].member {
		visit(v)
		return
	}
	for _, kid := range t.branches[v].kids {
		t.eachMember(kid, visit)
	}
}
