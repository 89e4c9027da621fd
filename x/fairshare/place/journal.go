package place

import "slices"

// start starts n tasks of a claim on an offer that has room for them.
func (s *solver) start(c, o int, n uint64) {
	for n > 0 {
		st := s.starting(c, o, n)
		s.apply(st)
		n -= uint64(st.tasks)
	}
}

// stop stops n of the tasks that a claim has on an offer.
func (s *solver) stop(c, o int, n uint64) {
	for n > 0 {
		st := s.stopping(c, o, n)
		s.apply(st)
		n -= uint64(-st.tasks)
	}
}

// replace stops the victims on an offer, and starts n tasks of a claim there.
func (s *solver) replace(victims []seat, c, o int, n uint64) {
	for _, v := range victims {
		if v.device == anyDevice {
			s.stop(v.claim, o, v.tasks)
		} else {
			s.apply(step{v.claim, o, v.device, -int64(v.tasks)})
		}
	}
	s.start(c, o, n)
}

// shrinkTo stops tasks of a tracked claim, from its last offer on, until n are left.
func (s *solver) shrinkTo(c int, n uint64) {
	for cl := &s.claims[c]; cl.placed > n; {
		o := int(s.homes[c][len(s.homes[c])-1])
		s.stop(c, o, min(cl.placed-n, s.held(c, o)))
	}
}

// growTo repeats a move until a claim holds n tasks, and reports whether it does.
func (s *solver) growTo(c int, n uint64, move func() bool) bool {
	for s.claims[c].placed < n {
		if s.halted() || !move() {
			return false
		}
	}
	return true
}

func (s *solver) apply(st step) {
	s.change(st)
	s.journal = append(s.journal, st)
}

// commit ends a move.
func (s *solver) commit() { s.journal = s.journal[:0] }

// attempt makes some moves on trial, and takes them back unless they succeed.
func (s *solver) attempt(moves func() bool) bool {
	mark := len(s.journal)
	s.trials++
	ok := moves()
	s.trials--
	if !ok {
		for _, st := range slices.Backward(s.journal[mark:]) {
			st.tasks = -st.tasks
			s.change(st)
		}
		s.journal = s.journal[:mark]
	}
	return ok
}
