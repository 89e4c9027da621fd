package place

import "math"

// costs keeps each claim within its budget. Its methods work on nil, where tasks
// cost nothing.
type costs struct {
	problem *Problem
	work    *budget
	left    []uint64 // by claim: of its budget
	last    []quote  // by tariff
	// alike holds, for each tariff that many offers have, the set of them, so that a
	// search can pass over all when it finds one too dear.
	alike [][]uint64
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
		alike:   make([][]uint64, len(p.Offers)),
	}
	for c := range k.left {
		k.left[c] = p.Claims[c].Budget
	}
	counts := make([]int, len(p.Offers))
	for o := range p.Offers {
		counts[p.tariff(o)]++
	}
	for o := range p.Offers {
		if t := p.tariff(o); counts[t] > 1+g.words/8 {
			k.alike[t] = g.include(k.alike[t], o)
		}
	}
	return k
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
