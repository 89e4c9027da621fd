package place

import (
	"cmp"
	"slices"
	"sort"
)

const (
	// obstacleSample is the most offers that are compared for one task, and
	// obstacleLooks how many are for all tasks together, if that leaves each two.
	obstacleSample = 32
	obstacleLooks  = 1024
	// vainLooks is the number of offers in which all claims together may find that no
	// other owner is in their way, if that leaves each twice obstacleSample.
	vainLooks = 8192
	// obstacleBatches is the number of parts in which a large lack is looked into.
	obstacleBatches = 16
)

// inquiry is the search for obstacles.
type inquiry struct {
	*solver
	capacities *index
	// The look for one task ends at so many offers that could be cleared, or that could not.
	compared, inVain int
}

// clearance is a way to make room on an offer at the expense of other owners.
type clearance struct {
	offer   int
	tasks   uint64 // that it makes room for
	lowest  rank   // that would stop
	stopped uint64
}

func (a clearance) cheaperThan(b clearance) bool {
	return cmp.Or(cmp.Compare(a.lowest, b.lowest), cmp.Compare(a.tasks, b.tasks), cmp.Compare(b.stopped, a.stopped)) > 0
}

// obstacles places, on trial, what each short claim lacks, and lists what had to stop.
// The lowest ranks go first, in case the bound on work or on the list is reached.
func (s *solver) obstacles() (all []Obstacle) {
	short := s.short()
	if len(short) == 0 {
		return nil
	}
	s.work.sort(len(short))
	slices.SortFunc(short, func(a, b plea) int { return cmp.Or(cmp.Compare(a.need, b.need), a.claim-b.claim) })
	lacking := 0
	for _, p := range short {
		lacking += int(min(obstacleLooks, s.claims[p.claim].lack(surplus)))
	}
	q := inquiry{
		solver:     s,
		capacities: indexOf(s.problem.Offers, s.free.grid, s.work),
		compared:   max(2, min(obstacleSample, obstacleLooks/lacking)),
		inVain:     max(2*obstacleSample, vainLooks/len(short)),
	}
	for _, p := range short {
		if s.work.spent() || len(all) >= s.maxLeases {
			break
		}
		s.attempt(func() bool {
			all = append(all, q.obstaclesOf(p.claim)...)
			return false
		})
	}
	return merged(all[:min(len(all), s.maxLeases)])
}

func (s *inquiry) obstaclesOf(c int) (found []Obstacle) {
	cl := &s.claims[c]
	batch := (cl.lack(surplus)-1)/obstacleBatches + 1
	for cl.placed < cl.target && !s.work.spent() {
		r := request{c, 1, cl.lack(surplus), cl.kinds}
		if s.useFree(r) {
			continue
		}
		r.most = min(r.most, batch)
		best, ok := s.cheapestClearance(r)
		if !ok {
			break
		}
		lacked := s.lacked(c, best.offer, best.tasks)
		for _, v := range s.chosen {
			found = append(found, Obstacle{Claim: c, Holder: v.claim, Offer: best.offer, Tasks: v.tasks, Resources: lacked})
		}
		s.replace(s.chosen, c, best.offer, best.tasks)
	}
	if cl.forming() {
		return nil // nobody's leaving would have let it run
	}
	return found
}

// cheapestClearance compares a sample of offers, and leaves the victims in chosen.
func (s *inquiry) cheapestClearance(r request) (best clearance, ok bool) {
	compared, inVain := 0, 0
	for o := range s.offers(r, s.capacities) {
		if e, possible := s.clearanceOn(r, o); possible {
			if !ok || e.cheaperThan(best) {
				best, ok = e, true
				s.chosen = append(s.chosen[:0], s.draft.lifted...)
			}
			compared++
		} else {
			inVain++
		}
		if compared == s.compared || inVain == s.inVain || s.work.spent() {
			break
		}
	}
	return best, ok
}

// clearanceOn settles a draft in which other owners' leases make way for a request,
// the highest ranks first.
func (s *solver) clearanceOn(r request, o int) (e clearance, possible bool) {
	c, owners, others := r.claim, s.problem.Owners, s.candidates[:0]
	for _, h := range s.holdings[o] {
		if owners[h.claim] != owners[c] {
			others = append(others, h)
		}
	}
	s.candidates = others
	s.work.spend(callCost + visitCost*len(s.holdings[o]))
	if !s.draft.lift(c, o, 1, others, noTask) {
		return e, false
	}
	e = clearance{offer: o, tasks: min(r.most, s.draft.holds(), s.allowance(c, o)), lowest: beyond}
	s.work.sort(len(others))
	slices.SortFunc(others, func(a, b holding) int { return cmp.Or(cmp.Compare(s.tops[b.claim], s.tops[a.claim]), b.claim-a.claim) })
	enough := func(n int) bool { return s.draft.lift(c, o, e.tasks, others[:n], noTask) }
	enough(sort.Search(len(others), enough))
	for _, v := range s.draft.settle(e.tasks) {
		cl := &s.claims[v.claim]
		e.lowest, e.stopped = min(e.lowest, cl.rankAfter(cl.placed-v.tasks)), e.stopped+v.tasks
	}
	return e, true
}

// lacked returns the resources of which an offer has too little for n tasks of a claim.
func (s *solver) lacked(c, o int, n uint64) (resources uint16) {
	for r, amount := range s.tasks.row(c) {
		if n*amount > s.room.row(o)[r] {
			resources |= 1 << r
		}
	}
	if need := s.deviceNeed(c); need > 0 && s.devices[o].copies(need) < n {
		resources |= 1 << s.deviceResource
	}
	return resources
}

// merged sorts obstacles, and joins those of the same claim, holder and offer.
func merged(obstacles []Obstacle) []Obstacle {
	compare := func(a, b Obstacle) int { return cmp.Or(a.Claim-b.Claim, a.Offer-b.Offer, a.Holder-b.Holder) }
	slices.SortFunc(obstacles, compare)
	joined := obstacles[:0]
	for _, o := range obstacles {
		if last := len(joined) - 1; last >= 0 && compare(joined[last], o) == 0 {
			joined[last].Tasks += o.Tasks
			joined[last].Resources |= o.Resources
		} else {
			joined = append(joined, o)
		}
	}
	return joined
}
