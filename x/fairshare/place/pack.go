package place

import (
	"cmp"
	"slices"
)

// freeSample is the number of offers with free room among which a task chooses.
const freeSample = 64

// pack places missing tasks in free room, the largest first, since the small ones
// fill the gaps that those leave. No claim leaves its plan before all have tried theirs.
func (s *solver) pack() {
	short := s.short()
	s.work.sort(len(short))
	slices.SortFunc(short, func(a, b plea) int {
		return cmp.Or(cmp.Compare(s.sizes[b.claim], s.sizes[a.claim]), cmp.Compare(a.need, b.need), a.claim-b.claim)
	})
	if s.plans != nil {
		for _, p := range short {
			s.fill(p.claim, func() uint64 { return s.plans.lacking(p.claim) })
		}
	}
	for _, p := range short {
		s.fill(p.claim, func() uint64 { return s.claims[p.claim].kinds })
	}
}

// fill places what a claim lacks in the free room of some kinds.
func (s *solver) fill(c int, kinds func() uint64) {
	cl := &s.claims[c]
	grow := func() bool { return s.useFree(request{c, 1, cl.lack(surplus), kinds()}) }
	if !cl.forming() || !s.halted() && s.assemble(request{c, 1, cl.fewest, kinds()}, s.free, beyond, grow) {
		s.growTo(c, cl.target, grow)
	}
	s.commit()
}

// useFree starts tasks in the free room of one offer, however few: of a sample of
// those that can take one, the cheapest, and of those the one that it strands least on.
func (s *solver) useFree(r request) bool {
	c, task := r.claim, s.tasks.row(r.claim)
	var buffer vector
	facing := buffer[:len(task)]
	best, seen, sample := 0, 0, s.sample(freeSample)
	var cheapest, least uint64
	r.least = 1
	for o := range s.offers(r, s.free) {
		if seen == 0 {
			s.gauge.direction(facing, task)
		}
		cost, waste := s.costs.of(c, o), misfit(facing, s.facing.row(o))+s.slack[o]+s.deviceWaste(c, o)
		if seen == 0 || cost < cheapest || cost == cheapest && waste < least {
			best, cheapest, least = o, cost, waste
		}
		if seen++; seen == sample {
			break
		}
	}
	if seen == 0 {
		return false
	}
	s.work.spend(callCost + seen*(visitCost+2*len(task)))
	n := min(r.most, s.portion(c, best), s.fitting(c, best), s.allowance(c, best))
	s.start(c, best, s.plans.wanted(c, s.problem.kind(best), n))
	return true
}

// deviceWaste puts on the scale of misfit what a part would leave of its device, so
// that parts fill the devices that are shared already. A whole device counts as much as an
// angle of 20 degrees.
func (s *solver) deviceWaste(c, o int) uint64 {
	if !s.takesPart(c) {
		return 0
	}
	d, part := &s.devices[o], s.deviceNeed(c)
	s.work.spend(2*visitCost + amountCost*len(d.used))
	return fractionOf(1<<(2*directionBits-3), d.size-d.usedOf(d.tightest(part))-part, d.size)
}

// portion returns how many tasks a claim may start on an offer in one move. A gang
// stays together.
func (s *solver) portion(c, o int) uint64 {
	n := max(1, copies(s.tasks.row(c), s.problem.Offers[o])/s.portions)
	if cl := &s.claims[c]; cl.forming() {
		return max(n, cl.fewest-cl.placed)
	}
	return n
}

// topUp hands out the room that no target can use, in the problem's order.
func (s *solver) topUp() (changed bool) {
	order := s.problem.Order
	if order == nil {
		return false
	}
	// Each claim stays on the offer that it last grew on, to make few leases.
	type grower struct {
		claim, offer int
		next         uint64
	}
	q := newQueue(s.work, 6*orderCost, func(a, b grower) int { return order(a.claim, a.next, b.claim, b.next) })
	for c := range s.claims {
		if cl := &s.claims[c]; cl.placed < cl.limit && !s.halted() && s.free.holds(s.tasks.row(c), cl.kinds) {
			q.push(grower{c, -1, max(cl.placed+1, cl.fewest)})
		}
	}
	for !q.empty() && !s.halted() {
		if g := q.pop(); s.grow(g.claim, g.offer) {
			changed = true
			q.push(grower{g.claim, s.journal[0].offer, s.claims[g.claim].placed + 1})
			s.commit()
		}
	}
	return changed
}

// grow gives a claim more tasks in free room: on the offer last, if there is one and
// it has room.
func (s *solver) grow(c, last int) bool {
	cl, growth := &s.claims[c], s.growth(c)
	switch {
	case growth == 0:
		return false
	case cl.forming():
		rest := func() request { return request{c, 1, cl.fewest - cl.placed, cl.kinds} }
		return s.assemble(rest(), s.free, beyond, func() bool { return s.useFree(rest()) })
	}
	// Steps grow with what the claim holds, so that they are few.
	want := min(growth, max(1, cl.placed/32, cl.excess(cl.placed, surplus)/4))
	if last >= 0 && !s.outOfSeats(c) {
		if n := min(want, s.fitting(c, last), s.allowance(c, last)); n > 0 {
			s.start(c, last, n)
			return true
		}
	}
	return s.useFree(request{c, 1, want, cl.kinds})
}
