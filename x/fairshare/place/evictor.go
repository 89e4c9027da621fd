package place

import "sort"

const (
	// A search for the least harm ends after so many offers that would do, or once those hold so many leases.
	evictSample  = 64
	enoughLeases = 256
	// maxRungs is the number of ranks that such a search tells apart.
	maxRungs = 64
)

// evictor stops tasks: to give their room to tasks that outrank them, or, in enforce.go, because they break a rule.
type evictor struct {
	layout *layout
	edit   *editor
	find   *finder
	pack   *packer

	// The room that each offer would have without its surplus, and without all that the waiter in hand outranks. Both
	// are surveyed when a sweep starts. They go out of date during it, and are corrected where they promise too much.
	surplusRoom, outrankedRoom *index
	highest                    rank   // the highest share that the sweep could stop when it started
	victims                    []seat // on the best offer so far
}

// prepare readies the evictor for a sweep whose first waiter has the given rank.
func (e *evictor) prepare(first rank) {
	e.highest = 0
	for _, top := range e.layout.tops {
		if top >= first&surplus { // a sweep for surplus stops only surplus
			e.highest = max(e.highest, top&^surplus)
		}
	}
	e.layout.work.spend(len(e.layout.tops))
	if first < surplus {
		e.find.survey(e.surplusRoom, leavers{cutoff: surplus})
	}
	e.find.survey(e.outrankedRoom, leavers{cutoff: e.layout.problem.cutoffFor(first)})
}

// useSpare grants a request for due tasks in free room, or else in place of surplus. It tries both on the kinds that
// the claim's plan lacks before it tries the others.
func (e *evictor) useSpare(r request) bool {
	grant := func(r request) bool {
		return e.pack.useFree(r) || e.displace(r, e.surplusRoom, ladder{cutoff: surplus})
	}
	planned := r.on(e.layout.plans.lacking(r.claim))
	return planned.kinds != 0 && grant(planned) || grant(r.on(^planned.kinds))
}

// useOutranked grants a request in place of tasks from the cutoff up, and looks for the highest ranks to stop.
func (e *evictor) useOutranked(r request, cutoff rank) bool {
	span := max(cutoff, e.highest|cutoff&surplus) - cutoff
	stride := span/maxRungs + 1
	if !e.layout.problem.Strict {
		stride = max(stride, doubling/32) // finer differences are lost in the margins
	}
	return e.displace(r, e.outrankedRoom, ladder{cutoff, stride, int(span / stride)})
}

// useAnyOutranked is useOutranked without a preference for high ranks.
func (e *evictor) useAnyOutranked(r request, cutoff rank) bool {
	return e.displace(r, e.outrankedRoom, ladder{cutoff: cutoff})
}

// ladder is a series of ever higher cutoffs, each of which lets fewer tasks stop. Rung 0 is the cutoff itself.
type ladder struct {
	cutoff, stride rank
	top            int
}

func (l ladder) at(rung int) reason { return reason{outranked, l.cutoff + rank(rung)*l.stride} }

// displace grants a request by stopping tasks on one of the offers where x shows room. Of a sample, it takes the offer
// that has room at the highest rung, and of those the one where the least harm is done.
func (e *evictor) displace(r request, x *index, rungs ladder) bool {
	var best struct {
		offer, rung int
		tasks, harm uint64
	}
	l, f := e.layout, e.find
	seen, leases, sample := 0, 0, e.sample()
	for o := range f.clearable(r, x, rungs.cutoff) {
		fitsAt := func(rung int) bool { return f.draft.lift(r.claim, o, r.least, f.candidates, rungs.at(rung)) }
		if rung := best.rung; rung == 0 || fitsAt(rung) {
			if rung < rungs.top {
				if fitsAt(rung + 1) {
					rung += 1 + sort.Search(rungs.top-rung-1, func(i int) bool { return !fitsAt(rung + 2 + i) })
				}
				fitsAt(rung) // puts the draft back at the rung that was found
			}
			if tasks, harm := e.weigh(r, o, rungs.at(rung).cutoff); seen == 0 || rung > best.rung || harm < best.harm {
				best.offer, best.rung, best.tasks, best.harm = o, rung, tasks, harm
				e.victims = append(e.victims[:0], f.draft.lifted...)
			}
		}
		seen, leases = seen+1, leases+len(l.holdings[o])
		if seen == sample || leases >= enoughLeases {
			break
		}
	}
	if seen > 0 {
		e.edit.replace(e.victims, rungs.at(best.rung), r.claim, best.offer, best.tasks)
	}
	return seen > 0
}

// sample shrinks sooner than the finder's other samples. A round that changes little can afford to look for the least
// harm, and one that replaces most tasks cannot.
func (e *evictor) sample() int {
	if e.edit.trials > 0 {
		return e.find.sample(evictSample / 2)
	}
	return e.layout.work.taper(e.find.sample(evictSample))
}

// weigh settles the finder's draft, which has room for a request. It returns how many tasks would start, and at what harm.
func (e *evictor) weigh(r request, o int, cutoff rank) (n, harm uint64) {
	l, d, c, task := e.layout, &e.find.draft, r.claim, e.layout.tasks.row(r.claim)
	n = min(r.most, l.claims[c].lack(cutoff), e.find.portion(c, o), d.holds(), l.mayStart(c, o))
	n = max(r.least, l.plans.wanted(c, l.problem.kind(o), n))
	var a, b scratch
	l.gauge.direction(a[:len(task)], task)
	l.gauge.direction(b[:len(task)], d.space)

	const most = 1 << 40 // keeps the sums in range
	var stopped, lost uint64
	for _, v := range d.settle(n) {
		lost += l.gauge.value(l.tasks.row(v.claim), v.tasks)
		if cl := &l.claims[v.claim]; cl.isGang() && cl.placed-v.tasks < cl.fewest {
			v.tasks = cl.placed // the rest of the gang may have to stop too
		}
		stopped = min(most, stopped+min(most, v.tasks))
	}
	l.work.spend(3*callCost + 8*amountCost*len(task))

	// Each of these adds 256: one task stopped for each one started, as much value lost as gained, and an angle of 60
	// degrees between the task and the room.
	return n, stopped*256/n + lost/(l.gauge.value(task, n)/256+1) + misfit(a[:len(task)], b[:len(task)])>>(2*directionBits-8)
}
