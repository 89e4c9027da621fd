package place

import (
	"math"
	"slices"
)

// holding is a lease as its offer sees it.
type holding struct {
	claim int
	tasks uint64
}

// step is one change of a lease. It names a device just if the tasks take parts.
type step struct {
	claim, offer, device int
	tasks                int64
}

// layout is a placement in the making. No offer or device in it is ever over
// capacity, and no claim over its budget.
type layout struct {
	problem *Problem
	tasks   table // by claim
	claims  []claim
	sizes   []uint64 // by claim: of one task
	tops    []rank   // by claim: top(), packed, because most looks at a lease end there

	holdings [][]holding // by offer, ascending by claim, none empty
	leases   int
	homes    [][]int32 // by tracked claim: its offers, ascending

	room   table    // by offer
	free   *index   // of the most that one task could have of that room
	facing table    // by offer: the direction of its free room
	slack  []uint64 // by offer: how much that is

	seating
	plans    plans
	costs    *costs // nil if tasks cost nothing
	ceilings ceilings

	gauge *gauge
	work  *budget
}

// newLayout starts from as much of the claims' present leases as is still allowed.
func newLayout(p *Problem, work *budget) *layout {
	resources, grid := p.resources(), newGrid(len(p.Offers), taskMarks(p), p.kind)
	l := &layout{
		problem:  p,
		tasks:    newTable(len(p.Claims), resources),
		claims:   newClaims(p),
		sizes:    make([]uint64, len(p.Claims)),
		tops:     make([]rank, len(p.Claims)),
		holdings: newHoldings(p),
		room:     newTable(len(p.Offers), resources),
		free:     newIndex(grid, work),
		facing:   newTable(len(p.Offers), resources),
		slack:    make([]uint64, len(p.Offers)),
		seating:  newSeating(p),
		plans:    newPlans(p),
		costs:    newCosts(p, grid, work),
		ceilings: newCeilings(p, work),
		gauge:    newGauge(p),
		work:     work,
	}
	for c := range p.Claims {
		copy(l.tasks.row(c), p.Claims[c].Task)
		l.sizes[c] = l.gauge.size(p.Claims[c].Task)
		if l.homes == nil && l.claims[c].tracked {
			l.homes = make([][]int32, len(p.Claims))
		}
	}
	for o, capacity := range p.Offers {
		copy(l.room.row(o), capacity)
	}
	l.ceilings.cutTargets(l.claims)
	l.resume()
	for c := range l.claims {
		l.tops[c] = l.claims[c].top()
	}
	for o := range p.Offers {
		l.usable(l.free.room.row(o), o)
		l.measure(o)
	}
	l.free.rebuild()
	return l
}

// newHoldings makes the offers' lists from one allocation, each with room to grow.
func newHoldings(p *Problem) [][]holding {
	const spare = 4
	counts, total := make([]int, len(p.Offers)), spare*len(p.Offers)
	for c := range p.Claims {
		for _, lease := range p.Claims[c].Leases {
			if p.hasOffer(lease.Offer) {
				counts[lease.Offer]++
				total++
			}
		}
	}
	holdings, all := make([][]holding, len(p.Offers)), make([]holding, total)
	for o, n := range counts {
		holdings[o], all = all[:0:n+spare], all[n+spare:]
	}
	return holdings
}

// find returns where a claim is, or belongs, among an offer's holdings.
func (l *layout) find(c, o int) (at int, found bool) {
	holdings := l.holdings[o]
	if n := len(holdings); n == 0 || holdings[n-1].claim < c {
		return n, false
	}
	return slices.BinarySearchFunc(holdings, c, func(h holding, c int) int { return h.claim - c })
}

func (l *layout) held(c, o int) uint64 {
	if at, found := l.find(c, o); found {
		return l.holdings[o][at].tasks
	}
	return 0
}

// outranking returns how many tasks of a lease may count as being at rank floor and
// above. A claim's excess counts on each of its offers, since any task may be the one to stop.
func (l *layout) outranking(h holding, floor rank) uint64 {
	switch {
	case l.tops[h.claim] < floor:
		return 0
	case h.tasks == 1:
		return 1
	}
	return l.claims[h.claim].excess(h.tasks, floor)
}

// allowance returns how many more tasks a claim's own terms let it start on an offer.
func (l *layout) allowance(c, o int) uint64 {
	if l.costs == nil {
		return l.spreadAllows(c, o)
	}
	return min(l.spreadAllows(c, o), l.costs.affordable(c, o))
}

func (l *layout) spreadAllows(c, o int) uint64 {
	most := l.claims[c].perOffer
	if most == 0 {
		return math.MaxUint64
	}
	l.work.spend(3 * visitCost)
	return most - l.held(c, o)
}

// fitting returns how many more tasks of a claim an offer's free room holds.
func (l *layout) fitting(c, o int) uint64 {
	n := copies(l.tasks.row(c), l.room.row(o))
	if need := l.deviceNeed(c); need > 0 && n > 0 {
		l.work.spend(amountCost * len(l.devices[o].used))
		n = min(n, l.devices[o].copies(need))
	}
	return n
}

// usable writes the most that one task could have of an offer's free room.
func (l *layout) usable(room []uint64, o int) {
	copy(room, l.room.row(o))
	if l.deviceSize != 0 {
		room[l.deviceResource] = l.devices[o].largest()
	}
}

// record takes a step, and leaves tops and the measures of room out of date.
func (l *layout) record(st step) {
	c, o, n := st.claim, st.offer, uint64(st.tasks)
	l.claims[c].placed += n
	subtract(l.room.row(o), l.tasks.row(c), n)
	if l.deviceNeed(c) > 0 {
		l.recordSeat(st)
	}
	if l.plans != nil {
		l.plans[c].record(l.problem.kind(o), n)
	}
	if l.claims[c].tracked {
		l.costs.record(c, o, n)
		l.ceilings.record(c, n)
	}
	l.work.spend(callCost)

	at, found := l.find(c, o)
	holdings := l.holdings[o]
	switch {
	case !found:
		l.holdings[o] = slices.Insert(holdings, at, holding{c, n})
		l.leases++
	case holdings[at].tasks == -n:
		l.holdings[o] = slices.Delete(holdings, at, at+1)
		l.leases--
	default:
		holdings[at].tasks += n
		return
	}
	l.work.spend((len(holdings) - at) / 3)
	if l.claims[c].tracked {
		l.toggleHome(c, o)
	}
}

func (l *layout) toggleHome(c, o int) {
	at, found := slices.BinarySearch(l.homes[c], int32(o))
	l.work.spend(callCost + (len(l.homes[c])-at)/8)
	if found {
		l.homes[c] = slices.Delete(l.homes[c], at, at+1)
	} else {
		l.homes[c] = slices.Insert(l.homes[c], at, int32(o))
	}
}

// change takes a step.
func (l *layout) change(st step) {
	l.record(st)
	l.tops[st.claim] = l.claims[st.claim].top()
	var buffer vector
	room := buffer[:l.room.width]
	l.usable(room, st.offer)
	l.free.set(st.offer, room)
	l.measure(st.offer)
}

// measure brings facing and slack up to date.
func (l *layout) measure(o int) {
	room := l.room.row(o)
	l.gauge.direction(l.facing.row(o), room)
	l.slack[o] = l.gauge.slack(room)
	l.work.spend(callCost + 6*amountCost*len(room))
}

// byClaim returns each claim's leases, ascending by offer.
func (l *layout) byClaim() [][]Lease {
	return transpose(l.holdings, len(l.claims), func(o int, h holding) (int, Lease) {
		return h.claim, Lease{Offer: o, Tasks: h.tasks}
	})
}

// transpose turns lists by offer into lists by claim, made from one allocation.
func transpose[In, Out any](byOffer [][]In, claims int, convert func(offer int, in In) (claim int, out Out)) [][]Out {
	counts, total := make([]int32, claims), 0
	for o, list := range byOffer {
		for _, in := range list {
			c, _ := convert(o, in)
			counts[c]++
		}
		total += len(list)
	}
	byClaim, all := make([][]Out, claims), make([]Out, total)
	for c, n := range counts {
		if n > 0 {
			byClaim[c], all = all[:0:n], all[n:]
		}
	}
	for o, list := range byOffer {
		for _, in := range list {
			c, out := convert(o, in)
			byClaim[c] = append(byClaim[c], out)
		}
	}
	return byClaim
}
