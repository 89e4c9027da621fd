package hierarchy

import "slices"

// roundByShareAfter deals the last whole tasks again, for each resource that ran
// out. The rule goes by share before, which serves a member that holds nothing
// first, however light it is. No claim goes below its floor, if there are floors.
func (l *ledger) roundByShareAfter(floors []uint64) {
	ranOut, changed := l.ranOut(), false
	for ; ranOut != 0 && l.mayContinue(); ranOut = ranOut.rest() {
		r, before := ranOut.first(), slices.Clone(l.tasks)
		if l.takeBack(root, r, about(l.capacity[r]), floors) {
			l.redeal(r)
			changed = true
		}
		if l.incomplete {
			l.restore(before)
		}
	}
	for v := range l.nodes {
		l.nodes[v].head = nil
	}
	if l.uncap(); changed {
		l.fill()
	}
}

// ranOut returns the resources of which the pool has too little for some claim
// that its cap and its limits would allow more.
func (l *ledger) ranOut() (set resourceSet) {
	pool := &l.nodes[root]
	var free amounts
	for r, held := range pool.held {
		free[r] = l.capacity[r] - held
	}
	l.uncap()
	pool.limit = nil
	l.visit(len(l.leaves))
	for i := range l.leaves {
		f := &l.leaves[i]
		var lacked resourceSet
		for r, amount := range f.task {
			if f.grant(l.tasks[i])*amount > free[r] {
				lacked |= 1 << r
			}
		}
		if lacked&^set != 0 && l.live(int32(i)) {
			set |= lacked
		}
	}
	pool.limit = l.capacity
	return set
}

// takeBack takes one grant from each member under v that holds more of a resource
// than its part by weight: the last, in its own order, that uses the resource.
func (l *ledger) takeBack(v int32, r int, part approx, floors []uint64) (took bool) {
	b := &l.branches[v]
	l.visit(len(b.kids))
	if !b.member {
		perWeight := part.over(about(l.kidsWeight(v)))
		for _, kid := range b.kids {
			took = l.takeBack(kid, r, perWeight.times(about(l.branches[kid].weight)), floors) || took
		}
		return took
	}
	if held := about(l.nodes[v].held[r]); held <= part || held.near(part) {
		return false
	}
	last, left := int32(none), uint64(0)
	for _, claim := range b.kids {
		f, tasks := &l.leaves[claim], l.tasks[claim]
		if !f.uses.has(r) || tasks == 0 || floors != nil && tasks == floors[claim] {
			continue
		}
		if tasks -= f.lastGrant(tasks); last == none || l.claimShare(claim, tasks).compare(l.claimShare(last, left)) >= 0 {
			last, left = claim, tasks
		}
	}
	if last != none {
		l.setTasks(last, left, root)
	}
	return last != none
}

// redeal fills the room with the claims that use a resource, while every branch
// counts as holding its next grant already.
func (l *ledger) redeal(r int) {
	for i := range l.leaves {
		if l.caps[i] = l.tasks[i]; l.leaves[i].uses.has(r) {
			l.caps[i] = l.leaves[i].most
		}
	}
	before := slices.Clone(l.tasks)
	next := l.startAhead()
	l.fill()

	// A member that waited in vain for a large task has been passed over for its
	// smaller ones too. Deal once more without the large one.
	again := false
	for _, claim := range next {
		if l.tasks[claim] == before[claim] && l.hasSmallerClaim(claim, before) {
			l.caps[claim], again = before[claim], true
		}
	}
	if again {
		l.restore(before)
		l.startAhead()
		l.fill()
	}
}

// hasSmallerClaim reports whether a claim's member has another that could grow
// from the given tasks by less than it.
func (l *ledger) hasSmallerClaim(claim int32, tasks []uint64) bool {
	size := func(i int32) fraction {
		share := l.claimShare(i, l.leaves[i].grant(tasks[i]))
		share.den = uint128{Lo: l.capacity[l.leaves[i].dominant]}
		return share
	}
	others := l.branches[l.leaves[claim].member].kids
	l.visit(len(others))
	return slices.ContainsFunc(others, func(i int32) bool { return tasks[i] < l.caps[i] && size(i).compare(size(claim)) < 0 })
}

// startAhead gives every branch its next grant for a head start, and returns the
// claim that is next for each member.
func (l *ledger) startAhead() (next []int32) {
	l.reopen(root)
	room := everything()
	live, uses := l.prune(root, &room)
	if live == 0 {
		return nil
	}
	l.counted = uses
	var ahead func(v int32) int32
	ahead = func(v int32) (claim int32) {
		n, member := &l.nodes[v], l.branches[v].member
		best := entry{kid: none}
		l.visit(len(n.open))
		for _, kid := range n.open {
			e, its := entry{kid: kid}, kid
			if member {
				e = l.claimEntry(kid)
			} else {
				its = ahead(kid)
				e.share = l.nodes[kid].share
			}
			if best.kid == none || l.before(e, best, member) {
				best, claim = e, its
			}
		}
		if member {
			next = append(next, claim)
		}
		f := &l.leaves[claim]
		n.head = slices.Grow(n.head[:0], len(f.task))
		for _, amount := range f.task {
			n.head = append(n.head, Whole(f.grant(l.tasks[claim])*amount))
		}
		l.measure(v)
		return claim
	}
	ahead(root)
	return next
}

func (l *ledger) restore(tasks []uint64) {
	l.work -= int64(len(tasks))
	for i, n := range tasks {
		l.setTasks(int32(i), n, root)
	}
}
