package place

import (
	"cmp"
	"slices"
)

// plea is a claim that waits for its next piece, whose last task has the given rank.
type plea struct {
	claim int
	need  rank
}

// piece returns the fewest tasks that a claim would take from others next.
func (s *solver) piece(c int) uint64 { return s.pieceOf(c, s.claims[c].placed) }

// pieceOf returns one task, unless tasks are so many that claims could trade ever
// smaller numbers of them without end. Then it returns a 32nd of so many tasks or a 16th
// of an average offer, whichever is less, and an eighth of that in a strict problem.
func (s *solver) pieceOf(c int, tasks uint64) uint64 {
	cl, n := &s.claims[c], tasks/32
	if n <= 1 || cl.forming() {
		return 1
	}
	n = min(n, copies(s.tasks.row(c), s.gauge.total)/(16*max(1, s.gauge.offers)))
	if s.problem.Strict {
		n /= 8
	}
	if cl.placed < cl.target {
		return max(1, min(n, cl.target-cl.placed))
	}
	return max(1, min(n, s.growth(c)))
}

func (s *solver) pleaOf(c int) plea {
	return plea{c, s.claims[c].rankAfter(s.claims[c].placed + s.piece(c) - 1)}
}

// reach returns the lowest rank that makes way for a task of rank r.
func (s *solver) reach(r rank) rank {
	switch {
	case s.problem.Strict:
		return r + 1
	case r >= surplus:
		return r.above(surplusMargin)
	}
	return r.above(dueMargin)
}

// short returns the claims that are below their targets.
func (s *solver) short() []plea {
	var pleas []plea
	for c := range s.claims {
		if cl := &s.claims[c]; cl.placed < cl.target {
			pleas = append(pleas, s.pleaOf(c))
		}
	}
	s.work.spend(amountCost*len(s.claims) + 3*visitCost*len(pleas))
	return pleas
}

// outdone returns the claims that have their targets, and could use room that holds
// surplus of a higher share. Without them, room that fragmentation leaves over would
// belong to whoever came first.
func (s *solver) outdone() []plea {
	if len(s.claims) == 0 || slices.Max(s.tops) < surplus {
		return nil
	}
	var pleas []plea
	highest, lowest := slices.Max(s.tops), beyond
	for c := range s.claims {
		if cl := &s.claims[c]; cl.placed >= cl.target && cl.placed < cl.limit {
			if p := s.pleaOf(c); s.reach(p.need) <= highest {
				pleas, lowest = append(pleas, p), min(lowest, p.need)
			}
		}
	}
	s.work.spend(3 * visitCost * len(s.claims))
	if len(pleas) > 0 {
		s.survey(s.yielding, leavers{floor: s.reach(lowest)})
	}
	return slices.DeleteFunc(pleas, func(p plea) bool {
		return s.halted() || !s.yielding.holds(s.tasks.row(p.claim), s.claims[p.claim].kinds)
	})
}

// sweep serves the pleas, the lowest rank first, and those of the claims that lose
// due tasks on the way. A sweep that changes nothing depends only on the problem and
// the leases that it starts from.
func (s *solver) sweep(pleas []plea) (changed bool) {
	if len(pleas) == 0 || s.halted() {
		return false
	}
	q := newQueue(s.work, orderCost, func(a, b plea) int {
		if a.need != b.need {
			return cmp.Compare(a.need, b.need)
		}
		return cmp.Or(cmp.Compare(s.sizes[b.claim], s.sizes[a.claim]), a.claim-b.claim)
	})
	for _, p := range pleas {
		q.push(p)
	}
	movers := s.prepare(q.entries[0].need)
	for !q.empty() && !s.halted() {
		p := q.pop()
		if s.pleaOf(p.claim) != p || !s.serve(p, movers) {
			continue
		}
		changed = true
		s.mendVictims()
		for i, st := range s.journal {
			cl := &s.claims[st.claim]
			waits := cl.placed < cl.target || st.claim == p.claim && p.need >= surplus
			if waits && (i == 0 || s.journal[i-1].claim != st.claim) {
				q.push(s.pleaOf(st.claim))
			}
		}
		s.commit()
	}
	s.trim()
	return changed
}

// prepare readies a sweep whose first plea has the given rank.
func (s *solver) prepare(neediest rank) *movers {
	s.turn, s.highest = 0, 0
	for _, top := range s.tops {
		if top >= neediest&surplus {
			s.highest = max(s.highest, top&^surplus)
		}
	}
	s.work.spend(len(s.tops))
	if neediest < surplus {
		s.survey(s.spare, leavers{floor: surplus})
	}
	s.survey(s.yielding, leavers{floor: s.reach(neediest)})
	return &movers{solver: s}
}

// serve gives a claim more tasks by the first move that applies, from the one that
// disturbs others least.
func (s *solver) serve(p plea, m *movers) bool {
	c, cl, floor := p.claim, &s.claims[p.claim], s.reach(p.need)
	s.yielding.floor = floor
	switch {
	case p.need >= surplus:
		return s.serveSurplus(c, floor)
	case cl.forming():
		return s.serveGang(c, floor, m)
	}
	piece := request{c, s.piece(c), cl.lack(surplus), cl.kinds}
	return s.serveDue(piece, floor) || s.economize(c) || m.relocate(piece, floor)
}

// serveDue grants a request in spare room, or in place of due tasks. Where tasks are
// many it tries for more first, to make few leases, and for less last, to leave no envy.
func (s *solver) serveDue(piece request, floor rank) bool {
	cl := &s.claims[piece.claim]
	ample := s.pieceOf(piece.claim, cl.target)
	// Nobody takes surplus back, so a much smaller piece than usual is worth it.
	if s.useSpare(piece.atLeast(max(1, ample/16))) {
		return true
	}
	if ample > piece.least && s.displace(piece.atLeast(ample), s.yielding, s.ladderFrom(s.reach(cl.rankAfter(cl.placed+ample-1)))) {
		return true
	}
	return s.displace(piece, s.yielding, s.ladderFrom(floor)) ||
		piece.least > 1 && s.displace(piece.atLeast(1), s.yielding, ladder{floor: cl.rankAfter(cl.placed).above(sliverMargin)})
}

func (s *solver) serveSurplus(c int, floor rank) bool {
	cl, growth := &s.claims[c], s.growth(c)
	if growth == 0 {
		return false
	}
	if !cl.forming() {
		return s.displace(request{c, s.piece(c), growth, cl.kinds}, s.yielding, s.ladderFrom(floor))
	}
	rest := func() request { return request{c, 1, cl.fewest - cl.placed, cl.kinds} }
	return s.assemble(rest(), s.yielding, floor, func() bool {
		return s.useFree(rest()) || s.displace(rest(), s.yielding, s.ladderFrom(floor))
	})
}

func (s *solver) serveGang(c int, floor rank, m *movers) bool {
	cl := &s.claims[c]
	rest := func() request { return request{c, 1, cl.fewest - cl.placed, cl.kinds} }
	grow := func() bool { return s.useSpare(rest()) || s.displace(rest(), s.yielding, s.ladderFrom(floor)) }
	return s.assemble(rest(), s.yielding, floor, grow) || m.relocateGang(c, floor, grow)
}
