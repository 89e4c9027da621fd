package allocate

import (
	"math/bits"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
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
func (l *ledger) serve(turns []turn, tight vector.Set) {
	l.serveBySelection(turns, tight, 0, 2*bits.Len(uint(len(turns))))
}

// serveBySelection orders no more than it must. Turns that fit together need
// no order, nor do turns that no longer fit, so it splits the list as quickselect
// does. Past the given depth it sorts, which bounds it to O(n log n).
//
// Usually one resource alone is tight. The turns then carry their need of it,
// which saves a cache miss each; carried is that resource, or empty.
func (l *ledger) serveBySelection(turns []turn, tight, carried vector.Set, depth int) {
	for ; len(turns) > 0 && !l.halted; depth-- {
		l.visit(len(turns), tight)
		if tight.Size() == 1 && carried == 0 {
			for k := range turns {
				turns[k].need = l.task(turns[k].claim)[tight.First()]
			}
			carried = tight
		}
		if carried != 0 {
			turns, tight = l.siftCarried(turns, carried)
		} else {
			turns, tight = l.sift(turns, tight)
		}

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
		l.serveBySelection(turns[:early], tight, carried, depth-1)
		turns = turns[early:]
	}
}

// sift returns the turns that may still fit, and the resources on which
// they do not all fit.
func (l *ledger) sift(turns []turn, tight vector.Set) ([]turn, vector.Set) {
	var need vector.Amounts
	kept, scarce := turns[:0], l.scarce(tight)
	for _, t := range turns {
		if l.fits(t.claim, scarce) {
			need.AddSaturatingOn(tight, l.task(t.claim), 1)
			kept = append(kept, t)
		}
	}
	return kept, need.Over(&l.free)
}

func (l *ledger) siftCarried(turns []turn, tight vector.Set) ([]turn, vector.Set) {
	var need wide.Uint128
	kept, free := turns[:0], l.free[tight.First()]
	for _, t := range turns {
		if t.need <= free || l.haltAtMisfit {
			need = need.Add64(t.need)
			kept = append(kept, t)
		}
	}
	if need.Hi == 0 && need.Lo <= free {
		tight = 0
	}
	return kept, tight
}

func (l *ledger) serveInOrder(turns []turn, tight vector.Set) {
	l.visit(len(turns), l.resources)
	for _, t := range turns {
		if l.fits(t.claim, tight) {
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
		sample[k] = turns[wide.Mul(l.draw(), uint64(len(turns))).Hi]
	}
	slices.SortFunc(sample, l.compareTurns)
	return sample[len(sample)/2]
}

// partition moves the turns up to the pivot to the front and counts them. It is
// stable, so that each pass still reads the claims in the order of memory.
func (l *ledger) partition(turns []turn, pivot turn) int {
	l.work -= int64(len(turns)) * compareCost
	early, late := 0, 0
	for _, t := range turns {
		// Writing to both sides spares a branch that cannot be predicted.
		isLate := max(l.compareTurns(t, pivot), 0)
		turns[early], l.spare[late] = t, t
		early, late = early+1-isLate, late+isLate
	}
	copy(turns[early:], l.spare[:late])
	return early
}
