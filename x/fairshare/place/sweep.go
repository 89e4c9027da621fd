package place

import "slices"

// plea is a claim that waits for its next task, which is of the given level.
type plea struct {
	claim int
	need  level
}

// short returns the claims that are below their targets.
func (s *solver) short() []plea {
	var pleas []plea
	for c := range s.claims {
		if cl := &s.claims[c]; cl.placed < cl.target {
			pleas = append(pleas, plea{c, cl.need()})
		}
	}
	s.work.spend(amountCost * len(s.claims))
	return pleas
}

// outdone returns the claims that have their targets, and could use room that
// holds a far larger surplus than theirs. Without them, room that fragmentation
// leaves over would belong to whoever came first.
func (s *solver) outdone() []plea {
	if len(s.claims) == 0 || slices.Max(s.tops) < full.reach() {
		return nil
	}
	s.survey(s.yielding, full.reach())
	var pleas []plea
	for c := range s.claims {
		cl := &s.claims[c]
		if cl.target > 0 && cl.placed >= cl.target && cl.placed < cl.limit && !s.halted() && s.yielding.holds(s.tasks.row(c)) {
			pleas = append(pleas, plea{c, cl.need()})
		}
	}
	return pleas
}

// sweep serves the pleas, the lowest level first, and those of the claims that
// lose due tasks on the way. A sweep that changes nothing depends only on the
// problem and the leases that it starts from.
func (s *solver) sweep(pleas []plea) (changed bool) {
	if len(pleas) == 0 || s.halted() {
		return false
	}
	q := newQueue(s.work, orderCost, func(a, b plea) int {
		if a.need != b.need {
			return int(a.need - b.need)
		}
		return s.largerFirst(a.claim, b.claim)
	})
	for _, p := range pleas {
		q.push(p)
	}
	neediest := q.entries[0].need
	if neediest < full {
		s.survey(s.spare, full)
	}
	if neediest.reach() != full {
		s.survey(s.yielding, neediest.reach())
	}
	s.turn = 0
	movers := &movers{solver: s, prospects: make([]prospect, len(s.claims))}

	for !q.empty() && !s.halted() {
		p := q.pop()
		s.journal = s.journal[:0]
		if cl := &s.claims[p.claim]; cl.need() != p.need || cl.placed == cl.limit || !s.serve(p, movers) {
			continue
		}
		changed = true
		for _, st := range s.journal {
			if cl := &s.claims[st.claim]; cl.placed < cl.target || st.claim == p.claim && p.need >= full {
				q.push(plea{st.claim, cl.need()})
			}
		}
	}
	return changed
}

// serve gives a claim more tasks by the first move that applies, from the one that
// disturbs others least.
func (s *solver) serve(p plea, m *movers) bool {
	c, piece := p.claim, s.claims[p.claim].piece()
	switch {
	case p.need >= full:
		return s.displace(c, piece, s.yielding, p.need.reach(), highest)
	case p.need >= comfortable:
		return s.useSpare(c)
	}
	return s.useSpare(c) || s.displace(c, piece, s.yielding, p.need.reach(), full) || m.relocate(c)
}

// useSpare starts due tasks of a claim in free room, or else in place of surplus.
// Nobody takes surplus back, so a much smaller piece than usual is worth it.
func (s *solver) useSpare(c int) bool {
	cl := &s.claims[c]
	return s.useFree(c, cl.lack(full)) || s.displace(c, max(1, min(cl.grain/16, cl.lack(full))), s.spare, full, full)
}

// survey records in x the room that each offer has without the tasks at level
// floor and above.
func (s *solver) survey(x *index, floor level) {
	for o := range s.guests {
		s.roomWithout(x.room.row(o), o, floor)
	}
	x.rebuild()
}

// roomWithout writes an offer's room without the tasks at level floor and above.
// A claim's excess counts on each of its offers, since any task may be the one to
// stop.
func (s *solver) roomWithout(room []uint64, o int, floor level) {
	copy(room, s.free.room.row(o))
	for _, g := range s.guests[o] {
		if s.tops[g.claim] >= floor {
			add(room, s.tasks.row(g.claim), min(g.tasks, s.claims[g.claim].excess(floor)))
			s.work.spend(2*visitCost + amountCost*len(room))
		}
	}
	s.work.spend(2*visitCost + amountCost*len(s.guests[o]))
}
