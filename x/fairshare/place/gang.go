package place

import (
	"cmp"
	"slices"
)

// lot is how many tasks of a gang an offer could take, and what each would cost.
type lot struct {
	offer       int
	tasks, cost uint64
}

// assemble places the r.most tasks that a gang lacks, or none, at the expense of rank
// floor and above; x points to the offers where that might do. It first repeats grow,
// which chooses well but may go astray, and then takes the offers that give most.
func (s *solver) assemble(r request, x *index, floor rank, grow func() bool) bool {
	if _, enough := s.lots(r, x, floor, r.most); !enough {
		return false
	}
	c, cl := r.claim, &s.claims[r.claim]
	if s.attempt(func() bool { return s.growTo(c, cl.fewest, grow) }) {
		return true
	}
	lots, _ := s.lots(r, x, floor, 1<<63)
	s.work.sort(len(lots))
	slices.SortFunc(lots, func(a, b lot) int {
		return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(b.tasks, a.tasks), a.offer-b.offer)
	})
	return s.attempt(func() bool {
		return s.growTo(c, cl.fewest, func() bool {
			if len(lots) == 0 {
				return false
			}
			s.takeLot(r, lots[0].offer, floor)
			lots = lots[1:]
			return true
		})
	})
}

// lots lists the offers with room for tasks of a gang, until that is enough for so
// many. It errs on the high side, since it counts each claim's excess on all its offers.
func (s *solver) lots(r request, x *index, floor rank, tasks uint64) (lots []lot, enough bool) {
	var sum uint64
	for o := range s.yielders(r, x, floor) {
		l := lot{o, min(s.draft.holds(), s.allowance(r.claim, o)), s.costs.of(r.claim, o)}
		if lots, sum = append(lots, l), sum+l.tasks; sum >= tasks {
			return lots, true
		}
	}
	return lots, false
}

// takeLot starts as many of the tasks that a gang lacks as an offer can take.
func (s *solver) takeLot(r request, o int, floor rank) {
	c, cl := r.claim, &s.claims[r.claim]
	if s.outOfSeats(c) || !s.draft.lift(c, o, 1, s.holdings[o], floor) {
		return
	}
	if n := min(cl.fewest-cl.placed, s.draft.holds(), s.allowance(c, o)); n > 0 {
		s.replace(s.draft.settle(n), c, o, n)
	}
}

// mend makes a broken gang whole again by a move, or else stops the rest of it.
func (s *solver) mend(c int, move func(request) bool) {
	cl := &s.claims[c]
	if !cl.broken() {
		return
	}
	if cl.target == 0 {
		move = s.useFree
	}
	grow := func() bool { return move(request{c, 1, cl.fewest - cl.placed, cl.kinds}) }
	if !s.attempt(func() bool { return s.growTo(c, cl.fewest, grow) }) {
		s.shrinkTo(c, 0)
	}
}

// mendVictims sees to the gangs that the move in hand broke, and that mending breaks.
func (s *solver) mendVictims() {
	for seen := 0; seen < len(s.journal); {
		s.mend(s.journal[seen].claim, s.useSpare)
		seen++
	}
}

// mendAll sees to the gangs that came in broken, or lost leases to shed.
func (s *solver) mendAll() {
	if s.homes == nil {
		return
	}
	for c := range s.claims {
		s.mend(c, s.useFree)
		s.commit()
	}
}
