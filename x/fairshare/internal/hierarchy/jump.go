package hierarchy

import "github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"

// jump grants, under a pruned branch, all that the rule would up to the first grant
// that does not fit its limit. It leaves the queues out of date.
func (l *ledger) jump(v int32) {
	var room, bound vector.Amounts
	n, lowered := &l.nodes[v], len(l.lowered)
	for r, most := range n.limit {
		bound[r], room[r] = most, most-n.held[r]
	}
	l.capAtLimits(v, &room)
	l.order(v)
	usedByAll := l.setOut(v)

	l.seek(v, &bound)
	mayLose := v == root && usedByAll != l.counted
	if mayLose {
		l.stayWhileCounted(lowered)
	}
	switch {
	case l.incomplete:
		l.rewind(v)
	case mayLose || vector.Exceeds(n.held, &bound):
		l.undoLast(v)
	}
	l.swapCaps(lowered)
	l.lowered = l.lowered[:lowered]
}

// swapCaps exchanges the caps that were lowered, from an index on, with what they were.
func (l *ledger) swapCaps(from int) {
	l.work -= int64(len(l.lowered) - from)
	for k := from; k < len(l.lowered); k++ {
		c := &l.lowered[k]
		l.caps[c.claim], c.tasks = c.tasks, l.caps[c.claim]
	}
}

// capAtLimits turns the limits below a branch into caps. The order under a branch
// does not depend on what happens outside it, so what its claims would end with, if
// it were alone, caps them exactly as its limit would.
func (l *ledger) capAtLimits(v int32, room *vector.Amounts) {
	if l.branches[v].member {
		return
	}
	var narrowed vector.Amounts
	for _, kid := range l.nodes[v].open {
		if *l.nodes[kid].within(room, &narrowed) == *room {
			l.capAtLimits(kid, room)
		} else {
			l.capAtEnd(kid, &narrowed)
		}
	}
}

// capAtEnd lowers the caps under a branch to what the claims would end with in the
// given room, and changes nothing else.
func (l *ledger) capAtEnd(v int32, room *vector.Amounts) {
	n, from := &l.nodes[v], len(l.lowered)
	type opening struct {
		branch int32
		open   []int32
	}
	var openings []opening
	l.eachOpen(v, func(branch int32) {
		openings = append(openings, opening{branch, l.nodes[branch].open})
		if l.branches[branch].member {
			for _, claim := range l.nodes[branch].open {
				l.lowered = append(l.lowered, claimCount{claim, l.tasks[claim]})
			}
		}
	})

	limit := n.limit
	n.limit = make([]uint64, len(n.held))
	for r, held := range n.held {
		n.limit[r] = held + room[r]
	}
	l.fillUnder(v, len(l.lowered)-from, 0)
	n.limit = limit

	for k := from; k < len(l.lowered); k++ {
		c := &l.lowered[k]
		end := l.tasks[c.claim]
		l.setTasks(c.claim, c.tasks, v)
		l.caps[c.claim], c.tasks = end, l.caps[c.claim]
	}
	for _, o := range openings {
		l.nodes[o.branch].open = o.open
	}
}

// undoLast takes back the last grant of a seek, if it is known, and returns what
// the claim had.
func (l *ledger) undoLast(v int32) claimCount {
	claim := l.nodes[v].last
	if claim == none {
		return claimCount{claim: none}
	}
	had := l.tasks[claim]
	l.setTasks(claim, had-l.leaves[claim].lastGrant(had), v)
	return claimCount{claim, had}
}

// stayWhileCounted seeks an earlier point, if the root has passed that at which the
// last live claim on some counted resource drops out. Shares change there.
func (l *ledger) stayWhileCounted(lowered int) {
	n := &l.nodes[root]
	lost, bad := l.lostBeforeLast(lowered)
	if lost == 0 {
		return
	}
	// Up to the last grant of a resource, some claim that uses it is live.
	bound, badGrants := bad, n.granted
	for ; lost != 0; lost = lost.Rest() {
		if r := lost.First(); bad[r] > n.baseHeld[r] {
			bound[r]--
		}
	}
	if bound != bad {
		l.seek(root, &bound)
		if lost, bad = l.lostBeforeLast(lowered); lost == 0 {
			return
		}
		badGrants = n.granted
	}

	// Such a claim may also be crowded out between grants of its own. Then bisect.
	var good, goodBound vector.Amounts
	var goodGrants uint64
	copy(good[:], n.baseHeld)
	for goodBound = good; good != bad && badGrants-goodGrants > uint64(fewGrants+n.claims/4) && !l.incomplete; {
		for r := range n.held {
			bound[r] = good[r] + (bad[r]-good[r])/2
		}
		l.seek(root, &bound)
		if lost, held := l.lostBeforeLast(lowered); lost != 0 {
			bad, badGrants = held, n.granted
		} else {
			copy(good[:], n.held)
			goodBound, goodGrants = bound, n.granted
		}
	}
	l.seek(root, &goodBound)
}

// lostBeforeLast returns the counted resources that no live claim used before the
// root's last grant, and what was held then.
func (l *ledger) lostBeforeLast(lowered int) (lost vector.Set, held vector.Amounts) {
	if !l.mayContinue() {
		return 0, held
	}
	last := l.undoLast(root)
	l.swapCaps(lowered)
	copy(held[:], l.nodes[root].held)
	lost = l.counted
	for i := 0; i < len(l.leaves) && lost != 0; i++ {
		if l.work--; l.leaves[i].uses&lost != 0 && l.live(int32(i)) {
			lost &^= l.leaves[i].uses
		}
	}
	l.swapCaps(lowered)
	if last.claim != none {
		l.setTasks(last.claim, last.tasks, root)
	}
	return lost, held
}
