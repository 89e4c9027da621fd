package place

import (
	"math"
	"math/bits"
	"slices"
)

// guest is a lease as its offer sees it.
type guest struct {
	claim int
	tasks uint64
}

// layout is a placement in the making. No offer in it is ever over capacity.
type layout struct {
	offers [][]uint64
	tasks  table // by claim
	claims []claim
	sizes  []uint64 // by claim: of one task
	tops   []level  // by claim: top(), packed, because most looks at a lease end there

	guests [][]guest // by offer, ascending by claim, none empty
	leases int
	free   *index
	facing table    // by offer: the direction of its free room
	slack  []uint64 // by offer: how much that is

	gauge *gauge
	work  *budget
}

// newLayout starts from as much of the claims' present leases as still fits.
func newLayout(p Problem, work *budget) *layout {
	resources := p.resources()
	l := &layout{
		offers: p.Offers,
		tasks:  newTable(len(p.Claims), resources),
		claims: make([]claim, len(p.Claims)),
		sizes:  make([]uint64, len(p.Claims)),
		tops:   make([]level, len(p.Claims)),
		guests: newGuests(p),
		free:   newIndex(newGrid(len(p.Offers), taskMarks(p)), work),
		facing: newTable(len(p.Offers), resources),
		slack:  make([]uint64, len(p.Offers)),
		gauge:  newGauge(p),
		work:   work,
	}
	for c := range p.Claims {
		in := &p.Claims[c]
		copy(l.tasks.row(c), in.Task)
		l.sizes[c] = l.gauge.size(in.Task)
		l.claims[c] = claim{target: in.Target, limit: in.MaxTasks, first: -1 - level(bits.Len64(l.sizes[c]))}
		l.claims[c].grain = l.grain(in)
		if p.Order == nil {
			l.claims[c].limit = in.Target
		} else if in.MaxTasks == 0 {
			l.claims[c].limit = math.MaxInt64
		}
	}

	for o, capacity := range p.Offers {
		copy(l.free.room.row(o), capacity)
	}
	// Due tasks go first, in case an offer shrank or a task grew.
	for c := range p.Claims {
		l.resume(c, p.Claims[c].Leases, l.claims[c].target)
	}
	for c := range p.Claims {
		if cl := &l.claims[c]; cl.placed == cl.target && sumTasks(p.Claims[c].Leases) != cl.placed {
			l.resume(c, p.Claims[c].Leases, cl.limit)
		}
		l.tops[c] = l.claims[c].top()
	}
	l.free.rebuild()
	for o := range p.Offers {
		l.measure(o)
	}
	return l
}

// grain is a level's worth of tasks, or a sixteenth of an average offer if that is
// less. So it is one task unless more than 32 of them fit an average offer.
func (l *layout) grain(c *Claim) uint64 {
	perLevel := c.Target / uint64(full)
	if perLevel <= 1 || len(l.offers) == 0 {
		return 1
	}
	return max(1, min(perLevel, copies(c.Task, l.gauge.total)/uint64(16*len(l.offers))))
}

// newGuests makes the offers' lists from one allocation, each with room to grow.
func newGuests(p Problem) [][]guest {
	const spare = 4
	counts, total := make([]int, len(p.Offers)), spare*len(p.Offers)
	for c := range p.Claims {
		for _, lease := range p.Claims[c].Leases {
			if lease.on(p.Offers) {
				counts[lease.Offer]++
				total++
			}
		}
	}
	guests, all := make([][]guest, len(p.Offers)), make([]guest, total)
	for o, n := range counts {
		guests[o], all = all[:0:n+spare], all[n+spare:]
	}
	return guests
}

// resume takes up a claim's former leases until it holds most.
func (l *layout) resume(c int, leases []Lease, most uint64) {
	cl, task := &l.claims[c], l.tasks.row(c)
	for _, lease := range leases {
		if !lease.on(l.offers) || cl.placed == most {
			continue
		}
		room := l.free.room.row(lease.Offer)
		missing := lease.Tasks - min(lease.Tasks, l.held(c, lease.Offer))
		if n := min(missing, most-cl.placed, copies(task, room)); n > 0 {
			l.record(c, lease.Offer, int64(n))
			subtract(room, task, n)
		}
	}
}

// find returns where a claim is, or belongs, among an offer's guests.
func (l *layout) find(c, o int) (at int, found bool) {
	guests := l.guests[o]
	if n := len(guests); n == 0 || guests[n-1].claim < c {
		return n, false
	}
	return slices.BinarySearchFunc(guests, c, func(g guest, c int) int { return g.claim - c })
}

func (l *layout) held(c, o int) uint64 {
	if at, found := l.find(c, o); found {
		return l.guests[o][at].tasks
	}
	return 0
}

// record changes a lease by n tasks, and leaves the room to the caller.
func (l *layout) record(c, o int, n int64) {
	at, found := l.find(c, o)
	guests := l.guests[o]
	l.claims[c].placed += uint64(n)
	l.work.spend(callCost)
	switch {
	case !found:
		l.guests[o] = slices.Insert(guests, at, guest{c, uint64(n)})
		l.leases++
	case guests[at].tasks == uint64(-n):
		l.guests[o] = slices.Delete(guests, at, at+1)
		l.leases--
	default:
		guests[at].tasks += uint64(n)
		return
	}
	l.work.spend((len(guests) - at) / 3)
}

// change starts n tasks of a claim on an offer, or stops them if n is negative.
func (l *layout) change(c, o int, n int64) {
	l.record(c, o, n)
	l.tops[c] = l.claims[c].top()
	var buffer vector
	room := buffer.copyOf(l.free.room.row(o))
	subtract(room, l.tasks.row(c), uint64(n))
	l.free.set(o, room)
	l.measure(o)
}

// measure brings facing and slack up to date.
func (l *layout) measure(o int) {
	room := l.free.room.row(o)
	l.gauge.direction(l.facing.row(o), room)
	l.slack[o] = l.gauge.slack(room)
	l.work.spend(callCost + 6*amountCost*len(room))
}

// byClaim returns each claim's leases, ascending by offer.
func (l *layout) byClaim() [][]Lease {
	counts := make([]int32, len(l.claims))
	for _, guests := range l.guests {
		for _, g := range guests {
			counts[g.claim]++
		}
	}
	leases, all := make([][]Lease, len(l.claims)), make([]Lease, l.leases)
	for c, n := range counts {
		if n > 0 {
			leases[c], all = all[:0:n], all[n:]
		}
	}
	for o, guests := range l.guests {
		for _, g := range guests {
			leases[g.claim] = append(leases[g.claim], Lease{Offer: o, Tasks: g.tasks})
		}
	}
	return leases
}
