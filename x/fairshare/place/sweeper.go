package place

import (
	"cmp"
	"slices"
)

// sweeper settles conflicts. A sweep serves waiting claims from the lowest rank up, and chooses the move for each.
type sweeper struct {
	layout *layout
	edit   *editor
	find   *finder
	pack   *packer
	evict  *evictor
	move   *mover
}

// serveShort is a sweep for the claims that are below their targets.
func (s *sweeper) serveShort() (changed bool) { return s.sweep(s.layout.short()) }

// shareSurplus is a sweep for the claims that have their targets, and could use room that holds surplus of a higher
// rank. Without it, the room that no target can use would belong to whoever came first.
func (s *sweeper) shareSurplus() (changed bool) {
	l, room := s.layout, s.evict.outrankedRoom
	if len(l.claims) == 0 || slices.Max(l.tops) < surplus {
		return false
	}
	var waiters []waiter
	highest, lowest := slices.Max(l.tops), beyond
	for c := range l.claims {
		if cl := &l.claims[c]; cl.placed >= cl.target && cl.placed < cl.limit {
			if w := l.waiter(c); l.problem.cutoffFor(w.rank) <= highest {
				waiters, lowest = append(waiters, w), min(lowest, w.rank)
			}
		}
	}
	l.work.spend(3 * visitCost * len(l.claims))
	if len(waiters) > 0 {
		s.find.survey(room, leavers{cutoff: l.problem.cutoffFor(lowest)})
	}
	return s.sweep(slices.DeleteFunc(waiters, func(w waiter) bool {
		return l.halted() || !room.holds(l.tasks.row(w.claim), l.claims[w.claim].kinds)
	}))
}

// sweep serves the waiters, and any claim that loses due tasks on the way. It starts without memory of earlier sweeps,
// so if it changes nothing, it would change nothing in the next round either.
func (s *sweeper) sweep(waiters []waiter) (changed bool) {
	l := s.layout
	if len(waiters) == 0 || l.halted() {
		return false
	}
	q := newQueue(l.work, orderCost, func(a, b waiter) int {
		if a.rank != b.rank {
			return cmp.Compare(a.rank, b.rank)
		}
		return cmp.Or(cmp.Compare(l.sizes[b.claim], l.sizes[a.claim]), a.claim-b.claim)
	})
	for _, w := range waiters {
		q.push(w)
	}
	s.find.turn, s.move.learnt = 0, lessons{}
	s.evict.prepare(q.entries[0].rank)
	for !q.empty() && !l.halted() {
		w := q.pop()
		if outdated := l.waiter(w.claim) != w; outdated || !s.serve(w) {
			continue
		}
		changed = true
		s.evict.mendVictims()
		for i, ch := range s.edit.journal {
			cl := &l.claims[ch.claim]
			waits := cl.placed < cl.target || ch.claim == w.claim && w.rank >= surplus
			if waits && (i == 0 || s.edit.journal[i-1].claim != ch.claim) {
				q.push(l.waiter(ch.claim))
			}
		}
		s.edit.commit()
	}
	s.evict.trimToCeilings()
	return changed
}

// serve gives a claim more tasks by the first move that works, starting with those that disturb others least.
func (s *sweeper) serve(w waiter) bool {
	l, c, cl, cutoff := s.layout, w.claim, &s.layout.claims[w.claim], s.layout.problem.cutoffFor(w.rank)
	s.evict.outrankedRoom.cutoff = cutoff
	switch {
	case w.rank >= surplus:
		return s.serveSurplus(c, cutoff)
	case cl.forming():
		grant := func(r request) bool { return s.evict.useSpare(r) || s.evict.useOutranked(r, cutoff) }
		return s.pack.assemble(l.restOfGang(c), s.evict.outrankedRoom, cutoff, grant) || s.move.makeRoomForGang(c, cutoff, grant)
	}
	piece := l.upTo(c, cl.lack(surplus)).atLeast(l.piece(c, cl.placed))
	return s.serveDue(piece, cutoff) || s.move.economize(c) || s.move.makeRoom(piece, cutoff)
}

// serveDue grants a request in free room, or in place of surplus or of outranked due tasks. Where tasks are many it
// tries for a larger piece first, to make few leases, and for a single task last, to leave no envy.
func (s *sweeper) serveDue(piece request, cutoff rank) bool {
	l, cl := s.layout, &s.layout.claims[piece.claim]
	ample := l.piece(piece.claim, cl.target)
	// Surplus cannot win its room back, so there is no endless trading, and a much smaller piece is worth taking.
	return s.evict.useSpare(piece.atLeast(max(1, ample/16))) ||
		ample > piece.least && s.evict.useOutranked(piece.atLeast(ample), l.problem.cutoffFor(cl.rankAfter(cl.placed+ample-1))) ||
		s.evict.useOutranked(piece, cutoff) ||
		piece.least > 1 && s.evict.useAnyOutranked(piece.atLeast(1), cl.rankAfter(cl.placed).above(sliverMargin))
}

// serveSurplus gives a claim surplus in place of surplus that it outranks. No task is moved for surplus.
func (s *sweeper) serveSurplus(c int, cutoff rank) bool {
	l, cl, growth := s.layout, &s.layout.claims[c], s.layout.growth(c)
	switch {
	case growth == 0:
		return false
	case cl.forming():
		grant := func(r request) bool { return s.pack.useFree(r) || s.evict.useOutranked(r, cutoff) }
		return s.pack.assemble(l.restOfGang(c), s.evict.outrankedRoom, cutoff, grant)
	}
	return s.evict.useOutranked(l.upTo(c, growth).atLeast(l.piece(c, cl.placed)), cutoff)
}
