package place

import (
	"cmp"
	"slices"
)

// freeSample is the number of offers with free room among which a task chooses.
const freeSample = 64

// pack places missing tasks in free room, the largest first, since the small ones
// fill the gaps that those leave.
func (s *solver) pack() {
	var short []int
	for c := range s.claims {
		if s.claims[c].lack(full) > 0 {
			short = append(short, c)
		}
	}
	s.work.sort(len(short))
	slices.SortFunc(short, s.largerFirst)
	for _, c := range short {
		for s.claims[c].lack(full) > 0 && !s.halted() && s.useFree(c, s.claims[c].lack(full)) {
			s.journal = s.journal[:0]
		}
	}
}

func (s *solver) largerFirst(a, b int) int {
	return cmp.Or(cmp.Compare(s.sizes[b], s.sizes[a]), a-b)
}

// useFree starts up to want tasks of a claim in the free room of one offer: of
// a sample of those that can take one, the offer that it strands least on.
func (s *solver) useFree(c int, want uint64) bool {
	task := s.tasks.row(c)
	var buffer vector
	facing := buffer[:len(task)]
	best, least, seen, sample := 0, uint64(0), 0, s.sample(freeSample)
	for o := range s.free.holding(task, s.nextTurn()) {
		if seen == 0 {
			s.gauge.direction(facing, task)
		}
		m := misfit(facing, s.facing.row(o)) + s.slack[o]
		if seen == 0 || m < least {
			best, least = o, m
		}
		if seen++; seen == sample {
			break
		}
	}
	if seen == 0 {
		return false
	}
	s.work.spend(callCost + seen*(visitCost+2*len(task)))
	s.start(c, best, min(want, s.portion(c, best), copies(task, s.free.room.row(best))))
	return true
}

// portion returns how many tasks a claim may start on an offer in one move.
func (s *solver) portion(c, o int) uint64 {
	return max(1, copies(s.tasks.row(c), s.offers[o])/s.portions)
}

// topUp hands out the room that no target can use, in the problem's order.
func (s *solver) topUp() (changed bool) {
	if s.order == nil {
		return false
	}
	// Each claim stays on the offer that it last grew on, to make few leases.
	type grower struct{ claim, offer int }
	q := newQueue(s.work, 6*orderCost, func(a, b grower) int {
		return s.order(a.claim, s.claims[a.claim].placed+1, b.claim, s.claims[b.claim].placed+1)
	})
	for c := range s.claims {
		if cl := &s.claims[c]; cl.placed < cl.limit && !s.halted() && s.free.holds(s.tasks.row(c)) {
			q.push(grower{c, -1})
		}
	}
	for !q.empty() && !s.halted() {
		g := q.pop()
		cl, task := &s.claims[g.claim], s.tasks.row(g.claim)
		// Steps grow with what the claim holds, so that they are few.
		want := min(cl.limit-cl.placed, max(1, cl.placed/uint64(full), cl.excess(full)/4))
		s.journal = s.journal[:0]
		if g.offer >= 0 && fits(task, s.free.room.row(g.offer)) {
			s.start(g.claim, g.offer, min(want, copies(task, s.free.room.row(g.offer))))
		} else if !s.useFree(g.claim, want) {
			continue
		}
		changed = true
		if cl.placed < cl.limit {
			q.push(grower{g.claim, s.journal[0].offer})
		}
	}
	return changed
}
