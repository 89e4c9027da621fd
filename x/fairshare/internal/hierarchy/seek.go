package hierarchy

import (
	"math/big"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// A search is what a branch keeps during a jump.
//
// No claim drops out in a jump, so the grants under a branch come in a fixed
// sequence: its kids' sequences, merged by the kid's share before each grant. A
// level cuts that sequence after all grants at shares up to the level.
type search struct {
	baseHeld []uint64 // what it held when the jump set out
	lowest   approx   // the level of its first grant
	claims   int      // open under it

	granted uint64 // tasks since it set out; saturates
	level   approx // about where it stands
	last    int32  // the claim that got the last grant, or none if that is not known

	// rate is how fast what it holds grows with the level, and pace how fast its
	// tasks do. They are estimates.
	rate []approx
	pace approx
}

// seek moves a branch, forwards or back, to the first point of its sequence at which
// it holds more than the bound, or to the end. It probes levels until it is a
// little short, and walks the rest. Its own share is left out of date.
func (l *ledger) seek(v int32, bound *vector.Amounts) {
	n := &l.nodes[v]
	if l.visit(2); vector.Exceeds(n.baseHeld, bound) {
		l.rewind(v)
		return
	}
	if l.arrived(n, bound) {
		return
	}
	aim := newAim(n)
	for l.mayContinue() {
		switch level, walk := aim.next(l, v, bound); {
		case walk > 0:
			l.walk(v, bound, walk)
		case aim.hi == 0: // no level lies before the grants at a share of 0
			l.rewind(v)
		case l.branches[v].member:
			l.probeMember(n, level, bound)
		default:
			l.probeGroup(n, level, bound)
		}
		if l.arrived(n, bound) {
			return
		}
	}
}

func (l *ledger) arrived(n *standing, bound *vector.Amounts) bool {
	if !vector.Exceeds(n.held, bound) {
		return len(n.queue) == 0
	}
	if n.last == none {
		return false
	}
	f := &l.leaves[n.last]
	size := f.lastGrant(l.tasks[n.last])
	for r, amount := range l.task(n.last) {
		if n.held[r]-size*amount > bound[r] {
			return false
		}
	}
	return true
}

// rewind takes a branch back to where the jump set out.
func (l *ledger) rewind(v int32) {
	n := &l.nodes[v]
	if n.granted == 0 {
		return
	}
	l.visit(len(n.open))
	if l.branches[v].member {
		for _, claim := range n.open {
			l.tasks[claim] = l.base[claim]
		}
	}
	l.lineUp(v, l.rewind)
	copy(n.held, n.baseHeld)
	n.granted, n.level, n.last = 0, n.lowest, none
}

// probeMember moves a member to a level.
func (l *ledger) probeMember(n *standing, level approx, bound *vector.Amounts) {
	copy(n.held, n.baseHeld)
	n.queue, n.granted, n.last = n.queue[:0], 0, none
	l.visit(2 * len(n.open))
	var highest approx
	for _, claim := range n.open {
		f, tasks := &l.leaves[claim], l.caps[claim]
		if units := level.floorTimes(wide.Mul(f.weight, l.capacity[f.dominant]), 0); units.Hi == 0 {
			tasks = min(tasks, max(wide.AddSaturating(units.Lo/f.amount, 1), f.first, l.base[claim]))
		}
		l.tasks[claim] = tasks
		n.granted = wide.AddSaturating(n.granted, tasks-l.base[claim])
		vector.AddSaturating(n.held, l.task(claim), tasks-l.base[claim])
		e := l.claimEntry(claim)
		if tasks > l.base[claim] {
			highest = max(highest, e.share)
		}
		if tasks < l.caps[claim] {
			n.queue = append(n.queue, e)
		}
	}
	if n.level = min(level, max(highest, n.lowest)); !vector.Exceeds(n.held, bound) {
		l.heapify(n.queue, true)
	}
}

// probeGroup moves a group to a level. A kid stops early once it alone takes the
// group over the bound.
func (l *ledger) probeGroup(n *standing, level approx, bound *vector.Amounts) {
	copy(n.held, n.baseHeld)
	n.queue, n.granted, n.last, n.level = n.queue[:0], 0, none, level
	var highest approx
	var most vector.Amounts
	for _, kid := range n.open {
		k := &l.nodes[kid]
		for r, held := range k.baseHeld {
			most[r] = held + (bound[r] - n.baseHeld[r])
		}
		if l.narrowToLevel(&most, kid, level) {
			l.seek(kid, &most)
		} else {
			l.rewind(kid)
		}
		l.measure(kid)
		if l.visit(2); k.granted > 0 && vector.Exceeds(k.held, &most) && k.share < level {
			n.level = min(n.level, k.share)
		}
		n.granted = wide.AddSaturating(n.granted, k.granted)
		for r, held := range k.held {
			n.held[r] = wide.AddSaturating(n.held[r], held-k.baseHeld[r])
		}
		if k.granted > 0 {
			highest = max(highest, k.share)
		}
		if len(k.queue) > 0 {
			n.queue = append(n.queue, entry{k.share, kid})
		}
	}
	if n.level = min(n.level, max(highest, n.lowest)); !vector.Exceeds(n.held, bound) {
		l.heapify(n.queue, false)
	}
}

// narrowToLevel lowers a bound to the most that a branch can hold with a share up
// to the level. It reports false if its head start alone is higher.
func (l *ledger) narrowToLevel(bound *vector.Amounts, v int32, level approx) bool {
	l.visit(2)
	for set := l.counted; set != 0; set = set.Rest() {
		r := set.First()
		if !l.nodes[v].narrow(bound, r, level.floorTimes(wide.Mul(l.branches[v].weight, l.capacity[r]), pastPoint)) {
			return false
		}
	}
	return true
}

// narrow lowers a bound so that head start and holding come to at most used.
func (n *standing) narrow(bound *vector.Amounts, r int, used wide.Uint128) bool {
	if n.head != nil {
		if used.Less(wide.Uint128(n.head[r])) {
			return false
		}
		used = used.Sub(wide.Uint128(n.head[r]))
	}
	if used = used.Rsh(pastPoint); used.Hi == 0 {
		bound[r] = min(bound[r], used.Lo)
	}
	return true
}

// walk makes grants, or runs of them, until a branch is over the bound. It stops
// after so many, not counting those that tie with the one before.
func (l *ledger) walk(v int32, bound *vector.Amounts, grants int) {
	n, group := &l.nodes[v], !l.branches[v].member
	previous, streak := entry{kid: none}, 0
	for len(n.queue) > 0 && !vector.Exceeds(n.held, bound) && l.mayContinue() {
		first := n.queue[0]
		if streak++; first.kid != previous.kid {
			streak = 0
		}
		still := first == previous
		if streak > 0 && (!still || !group) || !first.share.near(previous.share) {
			if grants--; grants < 0 {
				return
			}
		}
		if previous = first; group && (still || streak >= longStreak || len(n.queue) == 1) {
			l.run(v, bound)
		} else {
			l.serve(v, nil)
		}
	}
}

// longStreak is the number of grants in a row to one kid that suggests many more.
const longStreak = 3

// run serves the first kid of a group for as long as it stays first, or until the
// group is over the bound. No level can do that for a kid whose share stands still,
// while it takes a resource that is not its dominant one.
func (l *ledger) run(v int32, bound *vector.Amounts) {
	n := &l.nodes[v]
	kid := n.queue[0].kid
	k := &l.nodes[kid]
	var most vector.Amounts
	for r, held := range k.held {
		most[r] = held + (bound[r] - n.held[r])
		n.held[r] -= held
	}
	if len(n.queue) > 1 {
		second := n.queue[1]
		if len(n.queue) > 2 && l.before(n.queue[2], second, false) {
			second = n.queue[2]
		}
		l.narrowToRival(&most, n.queue[0], second)
	}

	n.granted -= min(k.granted, n.granted)
	l.seek(kid, &most)
	l.measure(kid)
	for r, held := range k.held {
		n.held[r] += held
	}
	n.granted, n.last = wide.AddSaturating(n.granted, k.granted), k.last
	l.requeue(v, len(k.queue) > 0)
	if n.level = k.share; len(n.queue) > 0 {
		n.level = n.queue[0].share
	}
}

// narrowToRival lowers a bound so that the first entry stays before the second.
func (l *ledger) narrowToRival(bound *vector.Amounts, first, second entry) {
	if first.share.above() <= second.share.below() && first.share < second.share {
		l.narrowToLevel(bound, first.kid, second.share.below())
		return
	}
	share := l.branchShare(second.kid)
	num, den, x := share.num.Big(), share.den.Big(), new(big.Int)
	for set := l.counted; set != 0; set = set.Rest() {
		r := set.First()
		if x.Mul(num, wide.Mul(l.branches[first.kid].weight, l.capacity[r]).Big()); second.kid < first.kid {
			x.Sub(x, big.NewInt(1)) // the older wins a tie
		}
		l.nodes[first.kid].narrow(bound, r, wide.Saturated(x.Quo(x, den)))
		l.work -= longDivisionCost
	}
}
