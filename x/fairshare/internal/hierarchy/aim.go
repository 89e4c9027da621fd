package hierarchy

import (
	"math"
	"math/bits"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// This file holds the estimates that steer a seek. They bear on its work alone.

// setOut starts a jump under an ordered branch, with rates as if tasks were
// divisible and all kids grew. It returns the resources that every open claim uses.
func (l *ledger) setOut(v int32) (usedByAll vector.Set) {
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
func (l *ledger) setOutMember(n *standing) (usedByAll vector.Set) {
	usedByAll, n.claims = l.counted, len(n.open)
	smallest := infinite
	for _, claim := range n.open {
		l.base[claim], usedByAll = l.tasks[claim], usedByAll&l.leaves[claim].uses
		smallest = min(smallest, l.leaves[claim].step)
	}
	_, exponent := smallest.split()
	point := 63 - bits.Len(uint(len(n.open)))
	var sums [vector.MaxResources]wide.Uint128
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
		for r, amount := range l.task(claim) {
			sums[r] = sums[r].AddSaturating(wide.Mul(pace, amount))
		}
	}
	for r := range n.rate {
		n.rate[r] = scaledWide(sums[r], -exponent-63-point)
	}
	n.pace = scaled(total, -exponent-63-point)
	return usedByAll
}

// An aim chooses the moves of one seek: the secant method, inside a bracket that is
// halved whenever that is slow.
type aim struct {
	lo, hi approx // no level up to lo is over the bound, and every one from hi is
	// The tasks granted at either end of the bracket.
	loGranted, hiGranted uint64

	width    approx // of the bracket when it was last seen to halve
	slow     int    // probes since then
	margin   approx // how far back the last probe from above went
	reach    int    // the most grants that are worth a walk
	moves    int
	halvings int  // from above, in a row
	peeked   bool // the last move was a short walk

	// Where the branch stood before the last move.
	level   approx
	granted uint64
	held    vector.Amounts
}

func newAim(n *standing) aim {
	return aim{lo: n.lowest.below(), hi: infinite, hiGranted: math.MaxUint64, width: infinite, reach: 2*n.noise() + len(n.open)/2 + 2}
}

// noise returns about how many tasks whole tasks put a branch off its rates.
func (n *standing) noise() int { return max(1, 1<<(bits.Len(uint(n.claims))/2)/2) }

// next returns a number of grants to walk or, if that is 0, a level to probe.
func (a *aim) next(l *ledger, v int32, bound *vector.Amounts) (level approx, walk int) {
	n := &l.nodes[v]
	l.visit(8)
	if a.learn(n); vector.Exceeds(n.held, bound) {
		return a.fromAbove(n, bound), 0
	}
	return a.fromBelow(n, bound, !l.branches[v].member)
}

// fromAbove aims further short each time in a row that it is called.
func (a *aim) fromAbove(n *standing, bound *vector.Amounts) approx {
	a.hi, a.peeked = min(a.hi, n.level), false
	a.hiGranted = min(a.hiGranted, n.granted)
	var back approx
	for r, held := range n.held {
		if held > bound[r] {
			back = max(back, about(held-bound[r]).over(n.rate[r]))
		}
	}
	margin := about(uint64(n.noise())).over(n.pace)
	if a.margin != 0 {
		margin = max(margin, a.margin.times(about(4)))
	}
	a.margin = back.plus(margin)
	if a.narrow() {
		return a.lo
	}
	if level := min(n.level.minus(a.margin), a.hi.below().below()); level > a.lo.above() && !a.stalled() {
		return level
	}
	if a.halvings++; a.halvings%3 == 0 {
		return a.lo // a leap may be right there
	}
	return a.middle()
}

func (a *aim) fromBelow(n *standing, bound *vector.Amounts, group bool) (level approx, walk int) {
	next, ahead := n.queue[0].share, infinite
	a.lo, a.loGranted = max(a.lo, next.below()), max(a.loGranted, n.granted)
	a.margin, a.halvings = 0, 0
	for r, held := range n.held {
		if room := about(bound[r] - held); room < ahead.times(n.rate[r]) {
			ahead = room.over(n.rate[r])
		}
	}
	goal := n.level.plus(ahead)
	near := min(goal, a.hi).minus(next).times(n.pace) <= about(uint64(a.reach))
	if near || a.narrow() || group && len(n.queue) == 1 {
		walk, a.reach, a.peeked = 2*a.reach, a.reach+a.reach/2, false
		return 0, walk
	}
	// Two grants cross a leap, and show whether the first kid's share stands still.
	if a.peeked = !a.peeked && a.moves > 1; a.peeked {
		return 0, 2
	}

	margin := n.noise()
	if n.granted == 0 { // a level gives each kid half a task more than its rate
		margin += len(n.open) / 2
	}
	level = max(goal.minus(about(uint64(margin)).over(n.pace)), next.above())
	if a.hi == infinite {
		return level, 0
	}
	if a.stalled() {
		return a.middle(), 0
	}
	// What the secant cannot find is a leap, as at the next grant of a large task.
	var leap approx
	for _, e := range n.queue {
		if e.share < a.hi {
			leap = max(leap, e.share.below())
		}
	}
	far := leap.minus(a.lo) > a.hi.minus(a.lo).times(scaled(1, -3)) && leap.minus(next).times(n.pace) > about(uint64(a.reach))
	if far && leap < level {
		return leap, 0
	}
	return min(level, a.hi.below().below()), 0
}

// stalled counts a probe, and reports whether several have not halved the bracket.
func (a *aim) stalled() bool {
	width := a.hi.minus(a.lo)
	if a.slow++; width.times(about(7)) <= a.width.times(about(4)) {
		a.width, a.slow = width, 0
	}
	return a.slow >= 3
}

// narrow reports whether the bracket is best crossed by a walk.
func (a *aim) narrow() bool {
	return a.hi-min(a.hi, a.lo) <= 4*doubt || a.hiGranted-min(a.hiGranted, a.loGranted) <= 2*uint64(a.reach)
}

// middle halves the bracket, or its exponents if it spans many.
func (a *aim) middle() approx {
	if a.lo != 0 && a.hi-a.lo > 4<<fractionBits {
		return a.lo + (a.hi-a.lo)/2
	}
	return a.lo.plus(a.hi.minus(a.lo).times(scaled(1, -1)))
}

// learn takes new rates from the last move, unless it was too short to tell.
func (a *aim) learn(n *standing) {
	gap := func(x, y uint64) uint64 { return max(x, y) - min(x, y) }
	span, tasks := max(a.level, n.level).minus(min(a.level, n.level)), gap(a.granted, n.granted)
	if a.moves > 0 && !a.peeked && span != 0 && tasks != 0 {
		perLevel := about(1).over(span)
		expected := n.pace.times(span)
		miss := max(expected, about(tasks)).minus(min(expected, about(tasks)))
		if a.moves > 2 || miss > about(uint64(a.reach)) {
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
