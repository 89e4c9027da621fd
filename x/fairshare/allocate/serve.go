package allocate

import (
	"math/bits"
	"slices"
)

// fewTurns is the length up to which sorting beats selection.
const fewTurns = 12

// turnBuffer returns an empty list with room for n turns, to be passed to serve.
func (l *ledger) turnBuffer(n int) []turn {
	if n > len(l.turns) {
		l.turns, l.spare = make([]turn, n), make([]turn, n)
	}
	return l.turns[:0]
}

// serve has the effect of going through the turns in order and granting each
// task that fits. Only the tight resources can run out.
func (l *ledger) serve(turns []turn, tight resourceSet) {
	l.serveBySelection(turns, tight, 2*bits.Len(uint(len(turns))))
}

// serveBySelection orders no more than it must. Turns that fit together need
// no order, nor do turns that no longer fit, so it splits the list as quickselect
// does. Past the given depth it sorts, which bounds it to O(n log n).
func (l *ledger) serveBySelection(turns []turn, tight resourceSet, depth int) {
	for ; len(turns) > 0 && !l.halted; depth-- {
		l.visit(len(turns), tight)
		var need amounts
		kept := turns[:0]
		for _, t := range turns {
			if l.inLine(t.claim, tight) {
				need.add(l.task(t.claim), 1, tight)
				kept = append(kept, t)
			}
		}
		turns, tight = kept, need.over(&l.free)

		if tight == 0 {
			l.serveInOrder(turns, tight)
			return
		}
		if len(turns) <= fewTurns || depth == 0 {
			l.work -= int64(len(turns)) * int64(bits.Len(uint(len(turns)))) * compareCost
			slices.SortFunc(turns, l.compareTurns)
			l.serveInOrder(turns, tight)
			return
		}
		early := l.partition(turns, l.pivot(turns))
		l.serveBySelection(turns[:early], tight, depth-1)
		turns = turns[early:]
	}
}

func (l *ledger) serveInOrder(turns []turn, tight resourceSet) {
	l.visit(len(turns), l.resources)
	for _, t := range turns {
		if l.free.holds(l.task(t.claim), tight) {
			l.grant(t.claim, 1)
			if l.boosting {
				l.claims[t.claim].boosted = true
			}
		} else if l.haltAtMisfit {
			l.halted = true
			return
		}
	}
}

// pivot returns the median of a sample of the turns.
func (l *ledger) pivot(turns []turn) turn {
	var buffer [31]turn
	sample := buffer[:min(len(buffer), len(turns)/64|3)]
	for k := range sample {
		sample[k] = turns[mul(l.draw(), uint64(len(turns))).hi]
	}
	slices.SortFunc(sample, l.compareTurns)
	return sample[len(sample)/2]
}

// partition moves the turns up to the pivot to the front and counts them. It is
// stable, so that each pass still reads the claims in the order of memory.
func (l *ledger) partition(turns []turn, pivot turn) int {
	l.work -= int64(len(turns)) * compareCost
	early, late := turns[:0], l.spare[:0]
	for _, t := range turns {
		if l.compareTurns(t, pivot) <= 0 {
			early = append(early, t)
		} else {
			late = append(late, t)
		}
	}
	copy(turns[len(early):], late)
	return len(early)
}
