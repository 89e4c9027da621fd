package place

import "sort"

const (
	// The search for a better offer ends after so many that would do, or sooner if
	// they hold enough leases.
	displaceSample = 64
	enoughLeases   = 256
	// rungs is the number of ranks that a search tells apart.
	rungs = 64
)

// ladder is the ranks floor, floor + stride and so on, up to so many rungs above it.
type ladder struct {
	floor, stride rank
	rungs         int
}

func (l ladder) at(rung int) rank { return l.floor + rank(rung)*l.stride }

// ladderFrom spans the ranks that tasks have from floor up, among due tasks or among
// surplus. Where shares have margins, a 32nd of a doubling is fine enough.
func (s *solver) ladderFrom(floor rank) ladder {
	span := max(floor, s.highest|floor&surplus) - floor
	stride := span/rungs + 1
	if !s.problem.Strict {
		stride = max(stride, doubling/32)
	}
	return ladder{floor, stride, int(span / stride)}
}

// eviction is a way to start tasks on an offer by stopping others.
type eviction struct {
	offer int
	tasks uint64
	rung  int // the lowest that makes way
	cost  uint64
}

// displace grants a request in place of tasks on the ladder or above it; x points to
// the offers where that might do. Of a sample, it takes the offer where only the
// highest rungs have to make way, and of those the cheapest.
func (s *solver) displace(r request, x *index, l ladder) bool {
	var best eviction
	seen, leases, sample := 0, 0, s.evictionSample()
	for o := range s.yielders(r, x, l.floor) {
		fitsAt := func(rung int) bool { return s.draft.lift(r.claim, o, r.least, s.candidates, l.at(rung)) }
		if best.rung == 0 || fitsAt(best.rung) {
			rung := best.rung
			if rung < l.rungs {
				if fitsAt(rung + 1) {
					rung += 1 + sort.Search(l.rungs-rung-1, func(i int) bool { return !fitsAt(rung + 2 + i) })
				}
				fitsAt(rung)
			}
			if e := s.weigh(r, o, l.at(rung)); seen == 0 || rung > best.rung || e.cost < best.cost {
				best, best.rung = e, rung
				s.chosen = append(s.chosen[:0], s.draft.lifted...)
			}
		}
		seen, leases = seen+1, leases+len(s.holdings[o])
		if seen == sample || leases >= enoughLeases {
			break
		}
	}
	if seen > 0 {
		s.replace(s.chosen, r.claim, best.offer, best.tasks)
	}
	return seen > 0
}

// evictionSample shrinks sooner than other samples. A round that changes little can
// afford to look for the least harm, and one that replaces most tasks cannot.
func (s *solver) evictionSample() int {
	if s.trials > 0 {
		return s.sample(displaceSample / 2)
	}
	return s.work.taper(s.sample(displaceSample))
}

// weigh settles the draft, which has room for a request at the expense of rank floor
// and above, and says how much harm that does.
func (s *solver) weigh(r request, o int, floor rank) eviction {
	var a, b vector
	c, task := r.claim, s.tasks.row(r.claim)
	n := min(r.most, s.claims[c].lack(floor), s.portion(c, o), s.draft.holds(), s.allowance(c, o))
	n = max(r.least, s.plans.wanted(c, s.problem.kind(o), n))
	s.gauge.direction(a[:len(task)], task)
	s.gauge.direction(b[:len(task)], s.draft.space)

	const most = 1 << 40 // keeps the sums in range
	var stopped, lost uint64
	for _, v := range s.draft.settle(n) {
		lost += s.gauge.value(s.tasks.row(v.claim), v.tasks)
		if cl := &s.claims[v.claim]; cl.isGang() && cl.placed-v.tasks < cl.fewest {
			v.tasks = cl.placed
		}
		stopped = min(most, stopped+min(most, v.tasks))
	}
	s.work.spend(3*callCost + 8*amountCost*len(task))

	// Three harms count alike, in 256ths: a task stopped for each one started, as
	// much value lost as gained, and room that points 60 degrees away from the task.
	cost := stopped*256/n + lost/(s.gauge.value(task, n)/256+1) +
		misfit(a[:len(task)], b[:len(task)])>>(2*directionBits-8)
	return eviction{offer: o, tasks: n, cost: cost}
}

// useSpare grants a request for due tasks in free room, or else in place of surplus,
// and in either case where the claim's plan lacks tasks if it can.
func (s *solver) useSpare(r request) bool {
	planned, spare := r.on(s.plans.lacking(r.claim)), ladder{floor: surplus}
	if planned.kinds == 0 {
		return s.useFree(r) || s.displace(r, s.spare, spare)
	}
	others := r.on(^planned.kinds)
	return s.useFree(planned) || s.displace(planned, s.spare, spare) || s.useFree(others) || s.displace(others, s.spare, spare)
}
