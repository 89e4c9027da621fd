package place

import (
	"cmp"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// draft works out an eviction on a copy of one offer. First lift takes off all the tasks that may stop. Then settle
// puts the newcomers on, and puts back as many lifted tasks as still fit. Those left over are the victims.
type draft struct {
	layout       *layout
	claim, offer int      // of the newcomers
	space        []uint64 // the copy's free room, held in buffer
	buffer       scratch
	lifted       []seat

	// The rest is used only if the newcomers need devices. If they do not, whatever is put back finds its old seat free.
	onDevices     bool
	cards, before devices  // the copy's devices, with and without the lifting
	quotas        []uint64 // by claim: tasks yet to be lifted off seats; 0 between calls
	staying       []seat   // the offer's seats, less what is lifted
	byDevice      [][]seat // the same, in a slice for each device
}

// lift starts a draft for n tasks of a claim on an offer. It takes off as many of the candidates' tasks as the gate
// allows, and reports whether the n then fit.
func (d *draft) lift(c, o int, n uint64, candidates []holding, why reason) bool {
	l := d.layout
	d.claim, d.offer, d.onDevices = c, o, l.deviceNeed(c) > 0
	d.space, d.lifted = d.buffer[:copy(d.buffer[:], l.room.row(o))], d.lifted[:0]
	for _, h := range candidates {
		if l.tops[h.claim] >= why.cutoff {
			tasks := l.mayStop(h, why)
			vector.Add(d.space, l.tasks.row(h.claim), tasks)
			d.lifted = append(d.lifted, seat{h.claim, anyDevice, tasks})
		}
	}
	l.work.spend(visitCost*len(candidates) + (1+len(d.lifted))*(2*visitCost+len(d.space)))
	if vector.Copies(l.tasks.row(c), d.space) < n {
		return false
	}
	if d.onDevices {
		d.liftSeats()
	}
	return d.holds() >= n
}

// holds returns how many newcomers fit.
func (d *draft) holds() uint64 {
	n := vector.Copies(d.layout.tasks.row(d.claim), d.space)
	if d.onDevices {
		n = min(n, d.cards.copies(d.layout.deviceNeed(d.claim)))
	}
	return n
}

// liftSeats decides which devices the lifted tasks come off. Where only some tasks of a lease may stop, it prefers
// those whose leaving gives a device enough room for a newcomer.
func (d *draft) liftSeats() {
	d.cards.copyFrom(&d.layout.devices[d.offer])
	if d.quotas == nil {
		d.quotas = make([]uint64, len(d.layout.claims))
	}
	others, parts := d.lifted[:0], false
	for _, s := range d.lifted {
		if d.layout.takesPart(s.claim) {
			d.quotas[s.claim], parts = s.tasks, true
			continue
		}
		d.cards.change(anyDevice, d.layout.deviceNeed(s.claim), -int64(s.tasks))
		others = append(others, s)
	}
	d.lifted = others
	d.layout.work.spend(callCost + 2*amountCost*len(d.cards.used))
	if !parts {
		return
	}
	seats, need := d.layout.seats[d.offer], min(d.layout.deviceNeed(d.claim), d.cards.size)
	d.staying = append(d.staying[:0], seats...)
	for _, span := range d.emptiestFirst() {
		d.freeUp(span, need)
	}
	for i := range d.staying {
		s := &d.staying[i]
		if d.liftOff(s, s.tasks); s.tasks < seats[i].tasks {
			d.lifted = append(d.lifted, seat{s.claim, s.device, seats[i].tasks - s.tasks})
		}
	}
}

// emptiestFirst groups the staying seats by device, from the least used device up.
func (d *draft) emptiestFirst() [][]seat {
	d.byDevice = d.byDevice[:0]
	seats, from := d.staying, 0
	for i, s := range seats {
		if i+1 == len(seats) || seats[i+1].device != s.device {
			d.byDevice, from = append(d.byDevice, seats[from:i+1]), i+1
		}
	}
	d.layout.work.sort(len(d.byDevice))
	d.layout.work.spend(5 * visitCost * len(seats))
	slices.SortFunc(d.byDevice, func(a, b []seat) int {
		return cmp.Or(cmp.Compare(d.cards.used[a[0].device], d.cards.used[b[0].device]), a[0].device-b[0].device)
	})
	return d.byDevice
}

// freeUp lifts just enough off the seats of one device to leave need free, or nothing if the quotas do not allow that.
func (d *draft) freeUp(span []seat, need uint64) {
	room := func() uint64 { return d.cards.size - d.cards.usedOf(span[0].device) }
	most := room()
	for _, s := range span {
		most += d.layout.deviceNeed(s.claim) * min(s.tasks, d.quotas[s.claim])
	}
	for i := 0; most >= need && room() < need; i++ {
		d.liftOff(&span[i], (need-room()-1)/d.layout.deviceNeed(span[i].claim)+1)
	}
}

// liftOff lifts up to n tasks off a seat, as far as its claim's quota allows.
func (d *draft) liftOff(s *seat, n uint64) {
	if n = min(n, s.tasks, d.quotas[s.claim]); n > 0 {
		s.tasks, d.quotas[s.claim] = s.tasks-n, d.quotas[s.claim]-n
		d.cards.change(s.device, d.layout.deviceNeed(s.claim), -int64(n))
	}
}

// settle puts n newcomers on, and returns the tasks that must stop for them.
func (d *draft) settle(n uint64) []seat {
	vector.Subtract(d.space, d.layout.tasks.row(d.claim), n)
	switch {
	case d.layout.takesPart(d.claim):
		d.seatParts(n)
	case d.onDevices:
		d.cards.change(anyDevice, d.layout.deviceNeed(d.claim), int64(n))
	}
	d.putBackAll()
	return d.lifted
}

// seatParts puts n newcomers on devices: first where there was room before the lifting, so that nobody has to stop, and
// then where there was the most.
func (d *draft) seatParts(n uint64) {
	part := d.layout.deviceNeed(d.claim)
	d.before.copyFrom(&d.layout.devices[d.offer])
	for n > 0 {
		d.layout.work.spend(callCost + 3*amountCost*len(d.before.used))
		var device int
		var tasks uint64
		if d.before.largest() >= part {
			device = d.before.tightest(part)
			tasks = min(n, d.before.copiesOn(device, part))
			d.before.change(device, part, int64(tasks))
		} else {
			device = d.roomiest(part)
			tasks = min(n, d.cards.copiesOn(device, part))
		}
		d.cards.change(device, part, int64(tasks))
		n -= tasks
	}
}

// roomiest returns a device that now has room for a part: the shared one that was emptiest before the lifting, if any.
func (d *draft) roomiest(part uint64) int {
	best, least := d.cards.tightest(part), d.cards.size+1
	for device, used := range d.before.used {
		if used > 0 && used < least && d.cards.copiesOn(device, part) > 0 {
			best, least = device, used
		}
	}
	return best
}

// putBackAll puts back as many lifted tasks as still fit. Due tasks go before surplus, and within each, gangs and then
// small tasks go first, so that few stop.
func (d *draft) putBackAll() {
	d.lifted = slices.DeleteFunc(d.lifted, func(s seat) bool { return s.tasks == 0 })
	l := d.layout
	l.work.sort(len(d.lifted))
	class := func(c int) int {
		class := 1 + 2*int(l.tops[c]/surplus)
		if l.claims[c].isGang() {
			class--
		}
		return class
	}
	slices.SortFunc(d.lifted, func(a, b seat) int {
		if order := class(a.claim) - class(b.claim); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(l.sizes[a.claim], l.sizes[b.claim]), cmp.Compare(l.tops[a.claim], l.tops[b.claim]),
			a.claim-b.claim, a.device-b.device)
	})
	left := d.lifted[:0]
	for _, s := range d.lifted {
		if s.tasks -= d.putBack(s); s.tasks > 0 {
			left = append(left, s)
		}
	}
	l.work.spend(len(d.lifted) * (visitCost + 3*amountCost*len(d.space)))
	d.lifted = left
}

func (d *draft) putBack(s seat) uint64 {
	task := d.layout.tasks.row(s.claim)
	if !vector.Fits(task, d.space) {
		return 0
	}
	n := min(s.tasks, vector.Copies(task, d.space))
	if need := d.layout.deviceNeed(s.claim); d.onDevices && need > 0 {
		if n = min(n, d.cards.copiesOn(s.device, need)); n > 0 {
			d.cards.change(s.device, need, int64(n))
		}
	}
	vector.Subtract(d.space, task, n)
	return n
}
