package hierarchy

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// A rounding deals the last whole tasks again by share after. The rule goes by share
// before, which serves a member that holds nothing first, however light it is.
type rounding struct {
	*ledger
	floors []uint64 // the guaranteed tasks, or nil
	// By branch and resource: what the rule gave, and the head start.
	byRule []uint64
	heads  []Past

	resource int     // the one in hand
	givers   int     // the number of members that gave a grant back
	short    []int32 // those that it left below their part
	next     []int32 // by branch: the claim whose grant is its head start, or none
}

// roundByShareAfter deals again each resource that ran out, and then fills whatever
// room that leaves: first for the members that have not gained their most.
func (l *ledger) roundByShareAfter(floors []uint64) {
	set := l.ranOut()
	if set == 0 {
		return
	}
	size := len(l.nodes) * len(l.capacity)
	o := rounding{ledger: l, floors: floors, byRule: make([]uint64, size), heads: make([]Past, size), next: make([]int32, len(l.nodes))}
	byRule := slices.Clone(l.tasks)
	o.limitGains()
	for ; set != 0 && l.mayContinue(); set = set.Rest() {
		o.resource, o.givers, o.short = set.First(), 0, o.short[:0]
		if o.eachPart(root, about(l.capacity[o.resource]), o.takeBack); o.givers > 0 {
			o.redeal()
		}
		if l.incomplete {
			l.restore(byRule)
		}
	}
	for v := range l.nodes {
		l.nodes[v].head = nil
	}
	l.uncap()
	l.fill(o.givers + fewGrants)
	l.restoreLimits()
	l.fill(fewGrants)
}

// eachPart visits the members under a branch, with their parts by weight of its part.
func (t *tree) eachPart(v int32, part approx, visit func(member int32, part approx)) {
	if t.branches[v].member {
		visit(v, part.above().above())
		return
	}
	perWeight := part.over(about(t.kidsWeight(v)))
	for _, kid := range t.branches[v].kids {
		t.eachPart(kid, perWeight.times(about(t.branches[kid].weight)), visit)
	}
}

// limitGains lets a member have the pool's largest grant more than the rule gave it,
// or else its part by weight.
func (o *rounding) limitGains() {
	limits := make([]uint64, len(o.byRule))
	o.eachPart(root, about(1), func(v int32, part approx) {
		n, at := &o.nodes[v], int(v)*len(o.capacity)
		limit := limits[at:][:len(o.capacity)]
		copy(o.byRule[at:], n.held)
		for r, held := range n.held {
			if limit[r] = max(held+o.largest[r], part.floorTimes(wide.Uint128{Lo: o.capacity[r]}, 0).Lo); n.limit != nil {
				limit[r] = min(limit[r], n.limit[r])
			}
		}
		n.limit = limit
		o.visit(2)
	})
}

// ranOut returns the resources of which the pool has too little for some claim
// that its cap and its limits would allow more.
func (l *ledger) ranOut() (set vector.Set) {
	var free vector.Amounts
	var scarce vector.Set
	for r, held := range l.nodes[root].held {
		if free[r] = l.capacity[r] - held; free[r] < l.largest[r] {
			scarce |= 1 << r
		}
	}
	for claim := int32(0); int(claim) < len(l.leaves) && set != scarce; claim++ {
		l.visit(1)
		for rest := scarce &^ set; rest != 0 && l.tasks[claim] < l.caps[claim]; rest = rest.Rest() {
			if one := vector.Set(1) << rest.First(); !l.fits(claim, &free, one) && l.withinLimits(claim) {
				set |= one
			}
		}
	}
	return set
}

// takeBack takes one grant from a member that holds more of the resource than its
// part: the last, in its own order, that uses the resource. It spares a member that
// would be more than the pool's largest grant short of what the rule gave it.
func (o *rounding) takeBack(v int32, part approx) {
	b, held := &o.branches[v], o.nodes[v].held
	if o.visit(len(b.kids)); about(held[o.resource]) <= part {
		return
	}
	last, left := int32(none), uint64(0)
	for _, claim := range b.kids {
		f, tasks := &o.leaves[claim], o.tasks[claim]
		if !f.uses.Has(o.resource) || tasks == 0 || o.floors != nil && tasks == o.floors[claim] {
			continue
		}
		if tasks -= f.lastGrant(tasks); last == none || o.claimShare(claim, tasks).compare(o.claimShare(last, left)) >= 0 {
			last, left = claim, tasks
		}
	}
	if last == none {
		return
	}
	for r, amount := range o.task(last) {
		if held[r]-(o.tasks[last]-left)*amount+o.largest[r] < o.byRule[int(v)*len(held)+r] {
			return
		}
	}
	o.setTasks(last, left, root)
	if o.givers++; about(held[o.resource]) < part {
		o.short = append(o.short, v)
	}
}

// redeal fills the room with the claims that use the resource.
func (o *rounding) redeal() {
	o.work -= int64(len(o.leaves))
	for i := range o.leaves {
		if o.caps[i] = o.tasks[i]; o.leaves[i].uses.Has(o.resource) {
			o.caps[i] = o.leaves[i].most
		}
	}
	before := slices.Clone(o.tasks)
	o.deal()

	// A member below its part that waited in vain for a large task has been passed over
	// for its smaller ones too. Deal once more without the large one.
	again := false
	for _, member := range o.short {
		if claim := o.next[member]; claim != none && o.tasks[claim] == before[claim] && o.hasHalfItsSize(claim, before) {
			o.caps[claim], again = before[claim], true
		}
	}
	if again {
		o.restore(before)
		o.deal()
	}
}

// hasHalfItsSize reports whether a claim's member has another whose next grant, from
// the given tasks, is at most half as large.
func (o *rounding) hasHalfItsSize(claim int32, tasks []uint64) bool {
	size := func(i int32, times uint64) fraction {
		f := &o.leaves[i]
		return fraction{wide.Mul(times*f.grant(tasks[i]), f.amount), wide.Uint128{Lo: o.capacity[f.dominant]}}
	}
	others := o.branches[o.leaves[claim].member].kids
	o.visit(len(others))
	return slices.ContainsFunc(others, func(i int32) bool { return tasks[i] < o.caps[i] && size(i, 2).compare(size(claim, 1)) <= 0 })
}

// deal follows the rule while every branch counts as holding its next grant already.
func (o *rounding) deal() {
	for v := range o.next {
		o.next[v] = none
	}
	live := o.begin()
	if live == 0 {
		return
	}
	o.startAhead(root)
	patience := 4*o.givers + fewGrants
	patience -= o.serveSome(root, live, patience)
	o.fillUnder(root, o.refresh(root), patience)
}

// startAhead orders a branch, and gives it its next grant for a head start.
func (o *rounding) startAhead(v int32) {
	n, member := &o.nodes[v], o.branches[v].member
	o.work -= visitCost * int64(len(n.open))
	o.lineUp(v, o.startAhead)

	claim := n.queue[0].kid
	if !member {
		claim = o.next[claim]
	}
	f := &o.leaves[claim]
	o.next[v], n.head = claim, o.heads[int(v)*len(o.capacity):][:len(o.capacity)]
	for r, amount := range o.task(claim) {
		n.head[r] = Whole(f.grant(o.tasks[claim]) * amount)
	}
}

func (l *ledger) restore(tasks []uint64) {
	l.work -= int64(len(tasks))
	for i, n := range tasks {
		l.setTasks(int32(i), n, root)
	}
}
