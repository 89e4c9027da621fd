package hierarchy

import "math/bits"

// This file holds the estimates that steer a seek. They bear on its work alone.

// setOut starts a jump under an ordered branch, with rates as if tasks were
// divisible and all kids grew. It returns the resources that every open claim uses.
func (l *ledger) setOut(v int32) (usedByAll resourceSet) {
	n := &l.nodes[v]
	copy(n.baseHeld, n.held)
	n.granted, n.last, n.claims, n.pace = 0, none, 0, 0
	if len(n.queue) > 0 {
		n.lowest, n.level = n.queue[0].share, n.queue[0].share
	}
	l.visit(2 * (1 + len(n.open)))
	if l.branches[v].member {
		return l.setOutMember(n)
	}
	clear(n.rate)
	usedByAll = l.counted
	for _, kid := range n.open {
		usedByAll &= l.setOut(kid)
		k := &l.nodes[kid]
		var fastest approx
		for r, rate := range k.rate {
			fastest = max(fastest, rate.times(l.perUnit[r]))
		}
		perLevel := about(l.branches[kid].weight).over(fastest)
		for r, rate := range k.rate {
			n.rate[r] = n.rate[r].plus(rate.times(perLevel))
		}
		n.pace, n.claims = n.pace.plus(k.pace.times(perLevel)), n.claims+k.claims
	}
	return usedByAll
}

// setOutMember adds up in fixed point, relative to the claim with the smallest step.
func (l *ledger) setOutMember(n *standing) (usedByAll resourceSet) {
	usedByAll, n.claims = l.counted, len(n.open)
	smallest := infinite
	for _, claim := range n.open {
		l.base[claim], usedByAll = l.tasks[claim], usedByAll&l.leaves[claim].uses
		smallest = min(smallest, l.leaves[claim].step)
	}
	_, exponent := smallest.split()
	point := 63 - bits.Len(uint(len(n.open)))
	var sums [maxResources]uint128
	var total uint64
	for _, claim := range n.open {
		if l.tasks[claim] == l.caps[claim] {
			continue
		}
		f := &l.leaves[claim]
		x, e := f.step.split()
		pace, _ := bits.Div64(1<<62, 0, x)
		pace >>= uint(e - exponent + 63 - point)
		total += pace
		for r, amount := range f.task {
			sums[r] = sums[r].plus(mul(pace, amount))
		}
	}
	for r := range n.rate {
		n.rate[r] = sums[r].scaled(-exponent - 63 - point)
	}
	n.pace = scaled(total, -exponent-63-point)
	return usedByAll
}

// An aim chooses the moves of one seek: the secant method, inside a bracket that is
// halved whenever that is slow.
type aim struct {
	lo, hi approx // no level up to lo is over the bound, and every one from hi is
	width  approx // of the bracket when it was last seen to halve
	slow   int    // probes since then
	moves  int
	reach  int // the most grants that are worth a walk

	// Where the branch stood before the last move.
	level   approx
	granted uint64
	held    amounts
}

func newAim(n *standing) aim {
	return aim{lo: n.lowest.below(), hi: infinite, width: infinite, reach: 2*n.noise() + len(n.open)/2 + 2}
}

// noise returns about how many tasks whole tasks put a branch off its rates.
func (n *standing) noise() int { return 1 << (bits.Len(uint(n.claims)) / 2) / 2 }

// next returns a number of grants to walk or, if that is 0, a level to probe.
func (a *aim) next(l *ledger, v int32, bound *amounts) (level approx, walk int) {
	n := &l.nodes[v]
	l.visit(8)
	over := exceeds(n.held, bound)
	switch {
	case !over:
		a.lo = max(a.lo, n.queue[0].share.below())
	case n.last == none:
		a.hi = min(a.hi, n.level)
	default:
		a.hi = min(a.hi, n.level.above())
	}
	a.learn(n)
	goal := n.goal(bound, over)

	margin := n.noise()
	if !over {
		next := n.queue[0].share
		if goal = max(goal, next); min(goal, a.hi).minus(next).times(n.pace) <= about(uint64(a.reach)) || a.hi <= next.above().above() || len(n.queue) == 1 && !l.branches[v].member {
			walk, a.reach = 2*a.reach, a.reach+a.reach/2
			return 0, walk
		}
		if n.granted == 0 { // a level gives each kid half a task more than its rate
			margin += len(n.open) / 2
		}
	}
	level = goal.minus(about(uint64(margin)).over(n.pace))
	if a.hi != infinite {
		level = a.inside(level, n, over)
	}
	return max(level, a.lo), 0
}

// inside keeps a level in the bracket, and halves that if it has been slow to shrink.
func (a *aim) inside(level approx, n *standing, over bool) approx {
	if a.hi <= a.lo.above().above() {
		return a.lo
	}
	width := a.hi.minus(a.lo)
	if a.slow++; width.plus(width) <= a.width {
		a.width, a.slow = width, 0
	}
	if a.slow < 2 && (level > a.lo.above() || over) {
		return min(level, a.hi.below().below())
	}
	// What the secant cannot find is a leap, as at the next grant of a large task.
	middle, ahead := a.lo.plus(width.times(scaled(1, -1))), approx(0)
	if a.lo != 0 && a.hi-a.lo > 4<<fractionBits {
		middle = a.lo + (a.hi-a.lo)/2
	}
	for _, e := range n.queue {
		if !over && a.slow == 2 && e.share < a.hi {
			ahead = max(ahead, e.share.below())
		}
	}
	if ahead > a.lo.plus(width.times(scaled(1, -3))) {
		return ahead
	}
	return middle
}

// learn takes new rates from the last move, unless it was too short to tell.
func (a *aim) learn(n *standing) {
	gap := func(x, y uint64) uint64 { return max(x, y) - min(x, y) }
	span, tasks := max(a.level, n.level).minus(min(a.level, n.level)), gap(a.granted, n.granted)
	if a.moves > 0 && span != 0 && tasks != 0 {
		perLevel := about(1).over(span)
		expected := n.pace.times(span)
		miss := max(expected, about(tasks)).minus(min(expected, about(tasks)))
		if a.moves > 1 || miss > about(uint64(a.reach)) {
			n.pace = about(tasks).times(perLevel)
			for r, held := range n.held {
				n.rate[r] = about(gap(held, a.held[r])).times(perLevel)
			}
		}
	}
	a.moves++
	a.level, a.granted = n.level, n.granted
	copy(a.held[:], n.held)
}

// goal returns the level at which its rates take a branch to the bound.
func (n *standing) goal(bound *amounts, over bool) approx {
	if over {
		var back approx
		for r, held := range n.held {
			if held > bound[r] {
				back = max(back, about(held-bound[r]).over(n.rate[r]))
			}
		}
		return n.level.minus(back)
	}
	ahead := infinite
	for r, held := range n.held {
		if room := about(bound[r] - held); room < ahead.times(n.rate[r]) {
			ahead = room.over(n.rate[r])
		}
	}
	return n.level.plus(ahead)
}
