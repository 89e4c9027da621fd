package place

import (
	"cmp"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// mendGang completes a claim if it is a broken gang, or else stops the rest of it.
func (e *evictor) mendGang(c int, grant func(request) bool) {
	if e.layout.claims[c].broken() && !e.edit.completeGang(c, grant) {
		e.edit.shrinkTo(c, 0, reason{cause: brokenGang})
	}
}

// mendAllGangs mends, in free room, the gangs that resume or shedLeases left broken.
func (e *evictor) mendAllGangs() {
	for c := range e.layout.homes { // nil if no claim is tracked
		e.mendGang(c, e.pack.useFree)
		e.edit.commit()
	}
}

// mendVictims mends the gangs that the move in hand broke. A due gang may stop surplus for that and so break others,
// which is why the journal can grow meanwhile.
func (e *evictor) mendVictims() {
	for i := 0; i < len(e.edit.journal); i++ { //nolint:intrange // a range would not see the journal grow
		if c := e.edit.journal[i].claim; e.layout.claims[c].target > 0 {
			e.mendGang(c, e.useSpare)
		} else {
			e.mendGang(c, e.pack.useFree)
		}
	}
}

// trimToCeilings stops surplus, the highest ranks first, until no ceiling is passed.
func (e *evictor) trimToCeilings() {
	l := e.layout
	if len(l.problem.Ceilings) == 0 {
		return
	}
	var passing []int
	for c, top := range l.tops {
		if top < surplus {
			continue
		}
		if _, over := l.ceilings.standing(c); over > 0 {
			passing = append(passing, c)
		}
	}
	l.work.spend(len(l.tops))
	l.work.sort(len(passing))
	slices.SortFunc(passing, func(a, b int) int { return cmp.Or(cmp.Compare(l.tops[b], l.tops[a]), b-a) })
	for _, c := range passing {
		cl := &l.claims[c]
		_, over := l.ceilings.standing(c)
		e.edit.shrinkTo(c, cl.whole(cl.placed-cl.excess(over, surplus)), reason{overCeiling, surplus})
		e.edit.commit()
	}
}

// shedLeases stops the smallest leases until keep are left. Where tasks are many, each change of targets leaves slivers
// of leases behind. Stopped together, they free room in pieces large enough to put each claim's slivers in one lease.
func (e *evictor) shedLeases(keep int) {
	type sliver struct {
		holding
		offer int
		part  uint64 // of its claim or of its offer, whichever is more
	}
	l, slivers := e.layout, make([]sliver, 0, e.layout.leases)
	for o, holdings := range l.holdings {
		for _, h := range holdings {
			whole := min(l.claims[h.claim].placed, vector.Copies(l.tasks.row(h.claim), l.problem.Offers[o]))
			slivers = append(slivers, sliver{h, o, wide.FractionOf(1<<32, h.tasks, whole)})
		}
	}
	l.work.sort(len(slivers))
	slices.SortFunc(slivers, func(a, b sliver) int {
		if a.part != b.part {
			return cmp.Compare(a.part, b.part)
		}
		return cmp.Or(b.claim-a.claim, a.offer-b.offer)
	})
	for ; len(slivers) > 0 && l.leases > keep; slivers = slivers[1:] {
		e.edit.stop(seat{slivers[0].claim, anyDevice, slivers[0].tasks}, slivers[0].offer, reason{cause: tooManyLeases})
		e.edit.commit()
	}
}
