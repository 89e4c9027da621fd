package place

import "math"

// costs keeps each claim within its budget. Its methods work on nil, where tasks
// cost nothing.
type costs struct {
	problem *Problem
	work    *budget
	left    []uint64   // by claim: of its budget
	last    []quote    // by tariff
	dearer  [][]uint64 // by tariff: asDearAs, as far as it was asked for
	grid    *grid
}

// quote is the answer to the last question about a tariff.
type quote struct {
	asker int // 1 plus the claim
	cost  uint64
}

func newCosts(p *Problem, g *grid, work *budget) *costs {
	if p.Cost == nil {
		return nil
	}
	k := &costs{
		problem: p,
		work:    work,
		left:    make([]uint64, len(p.Claims)),
		last:    make([]quote, len(p.Offers)),
		grid:    g,
		dearer:  make([][]uint64, len(p.Offers)),
	}
	for c := range k.left {
		k.left[c] = p.Claims[c].Budget
	}
	return k
}

// asDearAs returns the set of the offers that are known to cost at least as much as one.
func (k *costs) asDearAs(offer int) []uint64 {
	p, t := k.problem, k.problem.tariff(offer)
	if k.dearer[t] != nil || p.Tariffs == nil && p.Floors == nil {
		return k.dearer[t]
	}
	for o := range p.Offers {
		if other := p.tariff(o); other == t || p.Floors != nil && fits(p.Floors[t], p.Floors[other]) {
			k.dearer[t] = k.grid.include(k.dearer[t], o)
		}
	}
	k.work.spend(len(p.Offers) * (visitCost + p.resources()))
	return k.dearer[t]
}

// of returns what one task of a claim costs on an offer.
func (k *costs) of(c, o int) uint64 {
	if k == nil {
		return 0
	}
	last := &k.last[k.problem.tariff(o)]
	k.work.spend(visitCost)
	if last.asker != 1+c {
		*last = quote{1 + c, k.problem.Cost(c, o)}
		k.work.spend(askCost)
	}
	return last.cost
}

// affordable returns how many more tasks a claim can pay for on an offer.
func (k *costs) affordable(c, o int) uint64 {
	if cost := k.of(c, o); cost > 0 {
		return k.left[c] / cost
	}
	return math.MaxUint64
}

func (k *costs) record(c, o int, n uint64) {
	if k != nil {
		k.left[c] -= n * k.of(c, o)
	}
}

// economize gains a task for a claim that has spent its budget, by moving its dearest
// lease to cheaper free room.
func (s *solver) economize(c int) bool {
	if s.costs == nil {
		return false
	}
	dearest, most := 0, uint64(0)
	for _, o := range s.homes[c] {
		if cost := s.costs.of(c, int(o)); cost > most {
			dearest, most = int(o), cost
		}
	}
	cl := &s.claims[c]
	if s.costs.left[c] >= most || !s.free.holds(s.tasks.row(c), cl.kinds) {
		return false
	}
	goal := cl.placed + 1
	return s.attempt(func() bool {
		s.stop(c, dearest, s.held(c, dearest))
		return s.growTo(c, goal, func() bool { return s.useFree(request{c, 1, cl.lack(surplus), cl.kinds}) })
	})
}
