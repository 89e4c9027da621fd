package place

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// editor alone changes the layout. It keeps a journal of the move in hand, so that a trial can be taken back.
type editor struct {
	layout  *layout
	journal []change
	trials  int // in progress, one within the other
}

// change starts tasks, or stops them if the number is negative. It names a device only if they take parts of one.
type change struct {
	claim, offer, device int
	tasks                int64
}

// start starts n tasks of a claim on an offer that has room for them.
func (e *editor) start(c, o int, n uint64) {
	for n > 0 {
		s := e.layout.tightestSeat(c, o, n)
		e.apply(change{c, o, s.device, int64(s.tasks)})
		n -= s.tasks
	}
}

// stop stops as many of the given tasks on an offer as the gate allows, and returns that number.
func (e *editor) stop(tasks seat, o int, why reason) (stopped uint64) {
	l, c := e.layout, tasks.claim
	stopped = min(tasks.tasks, l.mayStop(l.held(c, o), why))
	for left := stopped; left > 0; {
		from := tasks
		if from.device == anyDevice && l.takesPart(c) {
			from = l.emptiestSeat(c, o)
		}
		n := min(left, from.tasks)
		e.apply(change{c, o, from.device, -int64(n)})
		left -= n
	}
	return stopped
}

// replace stops the victims that a draft chose on an offer, and starts n tasks of a claim in their room.
func (e *editor) replace(victims []seat, why reason, c, o int, n uint64) {
	for _, v := range victims {
		if e.stop(v, o, why) < v.tasks {
			panic("place: a search counted on stopping tasks that may not stop") // going on would overfill the offer
		}
	}
	e.start(c, o, n)
}

// shrinkTo stops tasks of a tracked claim, from its last offer backwards, until n are left or no more may stop.
func (e *editor) shrinkTo(c int, n uint64, why reason) {
	cl, homes := &e.layout.claims[c], e.layout.homes
	for i := len(homes[c]) - 1; i >= 0 && cl.placed > n; i-- {
		e.stop(seat{c, anyDevice, cl.placed - n}, int(homes[c][i]), why)
	}
}

// growTo asks grant for the tasks that a claim lacks of n, until it has them all or grant fails.
func (e *editor) growTo(c int, n uint64, grant func(request) bool) bool {
	for cl := &e.layout.claims[c]; cl.placed < n; {
		if e.layout.halted() || !grant(e.layout.upTo(c, n-cl.placed)) {
			return false
		}
	}
	return true
}

// completeGang grows a gang to its fewest tasks, or else leaves everything as it was.
func (e *editor) completeGang(c int, grant func(request) bool) bool {
	return e.try(func() bool { return e.growTo(c, e.layout.claims[c].fewest, grant) })
}

// try runs a trial: it takes back whatever edit changed, unless edit reports success.
func (e *editor) try(edit func() bool) bool {
	mark := len(e.journal)
	e.trials++
	ok := edit()
	e.trials--
	if !ok {
		for _, ch := range slices.Backward(e.journal[mark:]) {
			ch.tasks = -ch.tasks
			e.apply(ch)
		}
		e.journal = e.journal[:mark]
	}
	return ok
}

// commit ends a move.
func (e *editor) commit() { e.journal = e.journal[:0] }

func (e *editor) apply(ch change) {
	var buffer scratch
	l, usable := e.layout, buffer[:e.layout.room.width]
	e.journal = append(e.journal, ch)
	e.record(ch)
	l.tops[ch.claim] = l.claims[ch.claim].top()
	e.measure(usable, ch.offer)
	l.free.set(ch.offer, usable)
}

// measure brings an offer's facing and slack up to date, and writes how much of its free room one task could use.
func (e *editor) measure(usable []uint64, o int) {
	l, room := e.layout, e.layout.room.row(o)
	l.gauge.direction(l.facing.row(o), room)
	l.slack[o] = l.gauge.slack(room)
	l.work.spend(callCost + 6*amountCost*len(room))
	copy(usable, room)
	if l.deviceSize != 0 {
		usable[l.problem.DeviceResource] = l.devices[o].largest()
	}
}

// record is the part of apply that keeps the counts. For a stop n wraps around, so that adding it subtracts.
func (e *editor) record(ch change) {
	l, c, o, n := e.layout, ch.claim, ch.offer, uint64(ch.tasks)
	l.claims[c].placed += n
	vector.Subtract(l.room.row(o), l.tasks.row(c), n)
	if need := l.deviceNeed(c); need > 0 {
		l.devices[o].change(ch.device, need, ch.tasks)
	}
	if ch.device != anyDevice {
		e.recordSeat(ch)
	}
	if l.plans != nil {
		l.plans[c].count(l.problem.kind(o), n)
	}
	if l.claims[c].tracked {
		l.costs.count(c, o, n)
		l.ceilings.count(c, n)
	}
	l.work.spend(callCost)

	at, found := l.findLease(c, o)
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
		e.recordHome(c, o)
	}
}

// recordHome notes that a claim has come to an offer, or has left it.
func (e *editor) recordHome(c, o int) {
	l := e.layout
	at, found := slices.BinarySearch(l.homes[c], int32(o))
	l.work.spend(callCost + (len(l.homes[c])-at)/8)
	if found {
		l.homes[c] = slices.Delete(l.homes[c], at, at+1)
	} else {
		l.homes[c] = slices.Insert(l.homes[c], at, int32(o))
	}
}

func (e *editor) recordSeat(ch change) {
	l, o, n := e.layout, ch.offer, uint64(ch.tasks)
	at, found := l.findSeat(ch.claim, o, ch.device)
	l.work.spend(callCost + (len(l.seats[o])-at)/2 + amountCost*len(l.devices[o].used))
	switch seats := l.seats[o]; {
	case !found:
		l.seats[o] = slices.Insert(seats, at, seat{ch.claim, ch.device, n})
		l.seatCount++
	case seats[at].tasks == -n:
		l.seats[o] = slices.Delete(seats, at, at+1)
		l.seatCount--
	default:
		seats[at].tasks += n
	}
}
