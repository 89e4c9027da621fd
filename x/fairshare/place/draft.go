package place

import (
	"cmp"
	"slices"
)

// draft is a copy of one offer on which an eviction is worked out. The tasks that
// may make way are lifted off it, the newcomers are put on, and then as many of the
// lifted tasks as still fit are put back.
type draft struct {
	*layout
	claim, offer int // the newcomers', and where they are to go
	buffer       vector
	space        []uint64
	// cards is kept only if the newcomers need devices. Otherwise whatever is put
	// back has its old seat.
	cards  devices
	seated bool
	lifted []seat

	quotas  []uint64 // by claim: tasks yet to be lifted off seats; 0 between calls
	staying []seat   // the offer's seats, less what is lifted
	spans   [][]seat
	before  devices
}

// lift starts a draft for n tasks of a claim without the candidates' tasks at rank
// floor and above, and reports whether they fit.
func (d *draft) lift(c, o int, n uint64, candidates []holding, floor rank) bool {
	d.claim, d.offer, d.seated = c, o, d.deviceNeed(c) > 0
	d.space, d.lifted = d.buffer.copyOf(d.room.row(o)), d.lifted[:0]
	for _, h := range candidates {
		if d.tops[h.claim] >= floor {
			tasks := d.outranking(h, floor)
			add(d.space, d.tasks.row(h.claim), tasks)
			d.lifted = append(d.lifted, seat{h.claim, anyDevice, tasks})
		}
	}
	d.work.spend(visitCost*len(candidates) + (1+len(d.lifted))*(2*visitCost+len(d.space)))
	if copies(d.tasks.row(c), d.space) < n {
		return false
	}
	if d.seated {
		d.liftSeats()
	}
	return d.holds() >= n
}

// holds returns how many newcomers fit.
func (d *draft) holds() uint64 {
	n := copies(d.tasks.row(d.claim), d.space)
	if d.seated {
		n = min(n, d.cards.copies(d.deviceNeed(d.claim)))
	}
	return n
}

// liftSeats decides which devices the lifted tasks come off. Where only some of a
// lease may go, those go that leave a device with enough room for a newcomer.
func (d *draft) liftSeats() {
	d.cards.copyFrom(&d.devices[d.offer])
	if d.quotas == nil {
		d.quotas = make([]uint64, len(d.claims))
	}
	others, parts := d.lifted[:0], false
	for _, s := range d.lifted {
		if d.takesPart(s.claim) {
			d.quotas[s.claim], parts = s.tasks, true
			continue
		}
		d.cards.change(anyDevice, d.deviceNeed(s.claim), -int64(s.tasks))
		others = append(others, s)
	}
	d.lifted = others
	d.work.spend(callCost + 2*amountCost*len(d.cards.used))
	if !parts {
		return
	}
	seats, need := d.seats[d.offer], min(d.deviceNeed(d.claim), d.deviceSize)
	d.staying = append(d.staying[:0], seats...)
	for _, span := range d.emptiestFirst() {
		d.makeRoom(span, need)
	}
	for i := range d.staying {
		s := &d.staying[i]
		if d.liftOff(s, s.tasks); s.tasks < seats[i].tasks {
			d.lifted = append(d.lifted, seat{s.claim, s.device, seats[i].tasks - s.tasks})
		}
	}
}

// emptiestFirst divides staying by device.
func (d *draft) emptiestFirst() [][]seat {
	d.spans = d.spans[:0]
	seats, from := d.staying, 0
	for i, s := range seats {
		if i+1 == len(seats) || seats[i+1].device != s.device {
			d.spans, from = append(d.spans, seats[from:i+1]), i+1
		}
	}
	d.work.sort(len(d.spans))
	d.work.spend(5 * visitCost * len(seats))
	slices.SortFunc(d.spans, func(a, b []seat) int {
		return cmp.Or(cmp.Compare(d.cards.used[a[0].device], d.cards.used[b[0].device]), a[0].device-b[0].device)
	})
	return d.spans
}

// makeRoom lifts just enough off the seats of one device to leave need free, if the
// quotas allow that.
func (d *draft) makeRoom(span []seat, need uint64) {
	room := func() uint64 { return d.deviceSize - d.cards.usedOf(span[0].device) }
	most := room()
	for _, s := range span {
		most += d.deviceNeed(s.claim) * min(s.tasks, d.quotas[s.claim])
	}
	for i := 0; most >= need && room() < need; i++ {
		d.liftOff(&span[i], (need-room()-1)/d.deviceNeed(span[i].claim)+1)
	}
}

// liftOff lifts up to n tasks off a seat, as far as its claim's quota allows.
func (d *draft) liftOff(s *seat, n uint64) {
	if n = min(n, s.tasks, d.quotas[s.claim]); n > 0 {
		s.tasks, d.quotas[s.claim] = s.tasks-n, d.quotas[s.claim]-n
		d.cards.change(s.device, d.deviceNeed(s.claim), -int64(n))
	}
}

// settle puts n newcomers on, and returns the tasks that must stop for them.
func (d *draft) settle(n uint64) []seat {
	subtract(d.space, d.tasks.row(d.claim), n)
	switch {
	case d.takesPart(d.claim):
		d.seatParts(n)
	case d.seated:
		d.cards.change(anyDevice, d.deviceNeed(d.claim), int64(n))
	}
	d.reprieve()
	return d.lifted
}

// seatParts uses the devices that had room before the lifting, and then the ones
// that had the most.
func (d *draft) seatParts(n uint64) {
	part := d.deviceNeed(d.claim)
	d.before.copyFrom(&d.devices[d.offer])
	for n > 0 {
		d.work.spend(callCost + 3*amountCost*len(d.before.used))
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

// roomiest returns, of the devices that now have room for a part, the shared one
// that was emptiest before the lifting, or else any.
func (d *draft) roomiest(part uint64) int {
	best, least := d.cards.tightest(part), d.deviceSize+1
	for device, used := range d.before.used {
		if used > 0 && used < least && d.cards.copiesOn(device, part) > 0 {
			best, least = device, used
		}
	}
	return best
}

// reprieve puts back as many lifted tasks as still fit: due tasks before surplus,
// and gangs and small tasks before large, so that few stop.
func (d *draft) reprieve() {
	d.lifted = slices.DeleteFunc(d.lifted, func(s seat) bool { return s.tasks == 0 })
	d.work.sort(len(d.lifted))
	class := func(c int) int {
		class := 1 + 2*int(d.tops[c]/surplus)
		if d.claims[c].isGang() {
			class--
		}
		return class
	}
	slices.SortFunc(d.lifted, func(a, b seat) int {
		if order := class(a.claim) - class(b.claim); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(d.sizes[a.claim], d.sizes[b.claim]), cmp.Compare(d.tops[a.claim], d.tops[b.claim]),
			a.claim-b.claim, a.device-b.device)
	})
	left := d.lifted[:0]
	for _, s := range d.lifted {
		if s.tasks -= d.putBack(s); s.tasks > 0 {
			left = append(left, s)
		}
	}
	d.work.spend(len(d.lifted) * (visitCost + 3*amountCost*len(d.space)))
	d.lifted = left
}

func (d *draft) putBack(s seat) uint64 {
	task := d.tasks.row(s.claim)
	if !fits(task, d.space) {
		return 0
	}
	n := min(s.tasks, copies(task, d.space))
	if need := d.deviceNeed(s.claim); d.seated && need > 0 {
		if n = min(n, d.cards.copiesOn(s.device, need)); n > 0 {
			d.cards.change(s.device, need, int64(n))
		}
	}
	subtract(d.space, task, n)
	return n
}
