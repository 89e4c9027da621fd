package place

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// holding is a number of one claim's tasks on an offer that is known from the context.
type holding struct {
	claim int
	tasks uint64
}

// layout is a placement in the making. No offer or device in it is ever over capacity, and no claim over its Budget.
// Throughout the package, c is the index of a claim and o that of an offer.
type layout struct {
	problem *Problem
	work    *budget
	gauge   *gauge

	claims []claim
	tasks  table     // by claim: what one task needs
	sizes  []uint64  // by claim: the gauge's size of one task
	tops   []rank    // by claim: the rank of its last task, kept apart because most looks at a lease need no more
	homes  [][]int32 // by tracked claim: the offers that it runs on, ascending

	holdings          [][]holding // by offer: its leases, ascending by claim, none empty
	leases, maxLeases int

	room   table    // by offer: what is free
	free   *index   // of how much of that one task could use
	facing table    // by offer: the gauge's direction of the free room
	slack  []uint64 // by offer: the gauge's slack of it

	deviceSize          uint64    // 0 in a problem without devices
	devices             []devices // by offer
	seats               [][]seat  // by offer, ascending by device and claim, none empty
	seatCount, maxSeats int

	plans    plans
	costs    *costs // nil if tasks cost nothing
	ceilings ceilings
}

// newLayout returns a layout in which nothing runs. It is ready for use once the editor has resumed the leases.
func newLayout(p *Problem, work *budget) *layout {
	claims, offers, resources := len(p.Claims), len(p.Offers), p.resources()
	grid := newGrid(offers, taskMarks(p), p.kind)
	l := &layout{
		problem:   p,
		work:      work,
		gauge:     newGauge(p),
		claims:    newClaims(p),
		tasks:     newTable(claims, resources),
		sizes:     make([]uint64, claims),
		tops:      make([]rank, claims),
		holdings:  newHoldings(p),
		maxLeases: MaxLeases(claims, offers),
		maxSeats:  MaxDeviceLeases(claims, offers),
		room:      newTable(offers, resources),
		free:      newIndex(grid, work),
		facing:    newTable(offers, resources),
		slack:     make([]uint64, offers),
		plans:     newPlans(p),
		costs:     newCosts(p, grid, work),
		ceilings:  newCeilings(p, work),
	}
	for c := range p.Claims {
		copy(l.tasks.row(c), p.Claims[c].Task)
		l.sizes[c] = l.gauge.size(p.Claims[c].Task)
		if l.homes == nil && l.claims[c].tracked {
			l.homes = make([][]int32, claims)
		}
	}
	if p.DeviceSize != 0 && resources > 0 {
		l.deviceSize, l.devices, l.seats = p.DeviceSize, make([]devices, offers), make([][]seat, offers)
	}
	for o, capacity := range p.Offers {
		copy(l.room.row(o), capacity)
		if l.deviceSize != 0 {
			l.devices[o] = devices{size: l.deviceSize, idle: capacity[p.DeviceResource] / l.deviceSize}
		}
	}
	l.ceilings.cutTargets(l.claims)
	return l
}

// newHoldings returns an empty list for each offer, with room for its former leases and a few more.
func newHoldings(p *Problem) [][]holding {
	counts := slices.Repeat([]int32{4}, len(p.Offers))
	for c := range p.Claims {
		for _, lease := range p.Claims[c].Leases {
			if p.hasOffer(lease.Offer) {
				counts[lease.Offer]++
			}
		}
	}
	return emptyLists[holding](counts)
}

// newIndex returns a further index of the same offers, in which none has room yet.
func (l *layout) newIndex() *index { return newIndex(l.free.grid, l.work) }

// halted reports that the bound on work or on leases is reached, so that no further move may start.
func (l *layout) halted() bool { return l.work.spent() || l.leases >= l.maxLeases }

// findLease returns where a claim is, or belongs, among an offer's holdings.
func (l *layout) findLease(c, o int) (at int, found bool) {
	holdings := l.holdings[o]
	if n := len(holdings); n == 0 || holdings[n-1].claim < c {
		return n, false
	}
	return slices.BinarySearchFunc(holdings, c, func(h holding, c int) int { return h.claim - c })
}

func (l *layout) held(c, o int) holding {
	if at, found := l.findLease(c, o); found {
		return l.holdings[o][at]
	}
	return holding{claim: c}
}

// fitting returns how many more tasks of a claim an offer's free room holds.
func (l *layout) fitting(c, o int) uint64 {
	n := vector.Copies(l.tasks.row(c), l.room.row(o))
	if need := l.deviceNeed(c); need > 0 && n > 0 {
		l.work.spend(amountCost * len(l.devices[o].used))
		n = min(n, l.devices[o].copies(need))
	}
	return n
}

// growth returns how many more tasks a claim's cap and ceilings allow.
func (l *layout) growth(c int) uint64 {
	cl := &l.claims[c]
	if cl.placed == cl.limit {
		return 0
	}
	headroom, _ := l.ceilings.standing(c)
	return max(cl.placed, cl.whole(cl.placed+min(cl.limit-cl.placed, headroom))) - cl.placed
}
