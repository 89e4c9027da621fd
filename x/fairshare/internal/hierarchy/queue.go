package hierarchy

import "github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"

// An entry is a kid's place in its parent's queue.
type entry struct {
	share approx
	kid   int32
}

func (l *ledger) claimEntry(claim int32) entry {
	return entry{about(l.tasks[claim]).times(l.leaves[claim].step), claim}
}

// before reports exactly whether the rule serves a before b. They are claims if
// their parent is a member.
func (l *ledger) before(a, b entry, claims bool) bool {
	if !a.share.near(b.share) {
		return a.share < b.share
	}
	return l.beforeExactly(a, b, claims)
}

func (l *ledger) beforeExactly(a, b entry, claims bool) bool {
	var order int
	switch {
	case a.share == 0: // only zero is near zero
	case claims:
		l.work -= exactCost
		order = l.claimShare(a.kid, l.tasks[a.kid]).compare(l.claimShare(b.kid, l.tasks[b.kid]))
	default:
		l.work -= exactCost
		order = l.branchShare(a.kid).compare(l.branchShare(b.kid))
	}
	return order < 0 || order == 0 && a.kid < b.kid
}

// sink moves an entry down a heap to its place.
func (l *ledger) sink(queue []entry, at int, claims bool) {
	e := queue[at]
	for next := 2*at + 1; next < len(queue); at, next = next, 2*next+1 {
		l.work -= sinkCost
		if next+1 < len(queue) && l.before(queue[next+1], queue[next], claims) {
			next++
		}
		if !l.before(queue[next], e, claims) {
			break
		}
		queue[at] = queue[next]
	}
	queue[at] = e
}

func (l *ledger) heapify(queue []entry, claims bool) {
	for at := len(queue)/2 - 1; at >= 0; at-- {
		l.sink(queue, at, claims)
	}
}

// requeue puts the first kid of a branch back in its place after it was served,
// or drops it.
func (l *ledger) requeue(v int32, keep bool) {
	n, claims := &l.nodes[v], l.branches[v].member
	switch kid := n.queue[0].kid; {
	case !keep:
		last := len(n.queue) - 1
		n.queue[0], n.queue = n.queue[last], n.queue[:last]
		if last == 0 {
			return
		}
	case claims:
		n.queue[0] = l.claimEntry(kid)
	default:
		n.queue[0].share = l.nodes[kid].share
	}
	l.sink(n.queue, 0, claims)
}

// reopen makes the next prune look at everything under a branch.
func (l *ledger) reopen(v int32) {
	b, n := &l.branches[v], &l.nodes[v]
	n.open = append(n.open[:0], b.kids...)
	l.work -= visitCost + int64(len(b.kids))
	if !b.member {
		for _, kid := range b.kids {
			l.reopen(kid)
		}
	}
}

// prune closes what has no live claim under a branch, given the room that those
// above it leave. It returns the number of live claims and the resources they use.
func (l *ledger) prune(v int32, room *vector.Amounts) (live int, uses vector.Set) {
	var scratch vector.Amounts
	n, member := &l.nodes[v], l.branches[v].member
	room = n.within(room, &scratch)
	var scarce vector.Set // only these can be too little for a grant
	for r, largest := range l.largest[:len(n.held)] {
		if member && room[r] < largest {
			scarce |= 1 << r
		}
	}
	l.visit(1)
	l.work -= int64(len(n.open)) * int64(visitCost+scarce.Size())
	kept := 0
	for k, kid := range n.open {
		claims, set := 0, vector.Set(0)
		if !member {
			claims, set = l.prune(kid, room)
		} else if l.fits(kid, room, scarce) {
			claims, set = 1, l.leaves[kid].uses
		}
		if claims > 0 {
			n.open[k], n.open[kept] = n.open[kept], kid
			kept, live, uses = kept+1, live+claims, uses|set
		}
	}
	n.open = n.open[:kept] // the rest stay behind it, for capAtEnd
	return live, uses
}

// order measures and queues everything that is open under a branch.
func (l *ledger) order(v int32) {
	l.work -= visitCost * int64(len(l.nodes[v].open))
	l.lineUp(v, l.order)
}

// lineUp makes a branch's queue anew, from the open kids that have not reached their
// caps. It calls prepare on each kid that is a branch, which must make that kid's queue.
func (l *ledger) lineUp(v int32, prepare func(kid int32)) {
	n, member := &l.nodes[v], l.branches[v].member
	n.queue = n.queue[:0]
	for _, kid := range n.open {
		if !member {
			prepare(kid)
		}
		switch {
		case member && l.tasks[kid] < l.caps[kid]:
			n.queue = append(n.queue, l.claimEntry(kid))
		case !member && len(l.nodes[kid].queue) > 0:
			l.measure(kid)
			n.queue = append(n.queue, entry{l.nodes[kid].share, kid})
		}
	}
	l.heapify(n.queue, member)
}
