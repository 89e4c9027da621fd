package place

import (
	"cmp"
	"slices"
)

// anyDevice stands where tasks take no part of a device, or any device will do.
const anyDevice = -1

// seat is a number of one claim's tasks on one device of the offer in view.
type seat struct {
	claim, device int
	tasks         uint64
}

// devices is the use of one offer's devices. Tasks that take whole ones are only
// counted: they have whichever hold no parts.
type devices struct {
	size uint64
	used []uint64 // by device, up to the last in use: what parts take of it
	idle uint64   // devices that nothing uses
}

func (d *devices) copyFrom(other *devices) {
	d.size, d.used, d.idle = other.size, append(d.used[:0], other.used...), other.idle
}

func (d *devices) usedOf(device int) uint64 {
	if device < len(d.used) {
		return d.used[device]
	}
	return 0
}

// copies returns how many tasks fit that each need amount, which is not 0.
func (d *devices) copies(amount uint64) uint64 {
	if amount >= d.size {
		return d.idle * d.size / amount
	}
	n := d.idle * (d.size / amount)
	for _, used := range d.used {
		if used > 0 && d.size-used >= amount {
			n += (d.size - used) / amount
		}
	}
	return n
}

// copiesOn is copies for one device, or for anyDevice.
func (d *devices) copiesOn(device int, amount uint64) uint64 {
	switch {
	case device == anyDevice:
		return d.copies(amount)
	case d.usedOf(device) == 0 && d.idle == 0:
		return 0
	}
	return (d.size - d.usedOf(device)) / amount
}

// largest returns the most that one task can have.
func (d *devices) largest() (most uint64) {
	if d.idle > 0 {
		return d.idle * d.size
	}
	for _, used := range d.used {
		if used > 0 {
			most = max(most, d.size-used)
		}
	}
	return most
}

// tightest returns the fullest device that has room for a part. There must be one.
func (d *devices) tightest(part uint64) int {
	best, most := len(d.used), uint64(0)
	for device, used := range d.used {
		if used+part <= d.size && (used > most || best == len(d.used)) {
			best, most = device, used
		}
	}
	return best
}

// change starts n tasks that each need amount, or stops them if n is negative.
func (d *devices) change(device int, amount uint64, n int64) {
	if device == anyDevice {
		d.idle -= uint64(n) * (amount / d.size)
		return
	}
	for len(d.used) <= device {
		d.used = append(d.used, 0)
	}
	if d.used[device] == 0 {
		d.idle--
	}
	if d.used[device] += uint64(n) * amount; d.used[device] == 0 {
		d.idle++
	}
	for last := len(d.used) - 1; last >= 0 && d.used[last] == 0; last-- {
		d.used = d.used[:last]
	}
}

// seating is where the tasks of a layout are on devices. In a problem without
// devices it is empty, and no claim needs any.
type seating struct {
	deviceSize     uint64
	deviceResource int
	devices        []devices // by offer
	seats          [][]seat  // by offer, ascending by device and claim, none empty
	seatCount      int
	maxSeats       int
}

func newSeating(p *Problem) seating {
	if p.DeviceSize == 0 || p.resources() == 0 {
		return seating{}
	}
	s := seating{
		deviceSize:     p.DeviceSize,
		deviceResource: p.DeviceResource,
		devices:        make([]devices, len(p.Offers)),
		seats:          make([][]seat, len(p.Offers)),
		maxSeats:       MaxDeviceLeases(len(p.Claims), len(p.Offers)),
	}
	for o, capacity := range p.Offers {
		s.devices[o] = devices{size: p.DeviceSize, idle: capacity[p.DeviceResource] / p.DeviceSize}
	}
	return s
}

// deviceNeed returns how much of the devices one task of a claim needs.
func (l *layout) deviceNeed(c int) uint64 {
	if l.deviceSize == 0 {
		return 0
	}
	return l.tasks.row(c)[l.deviceResource]
}

func (l *layout) takesPart(c int) bool {
	need := l.deviceNeed(c)
	return need > 0 && need < l.deviceSize
}

// outOfSeats reports that one more move of a claim could pass MaxDeviceLeases.
func (l *layout) outOfSeats(c int) bool {
	return l.seatCount > l.maxSeats-MaxDevices && l.takesPart(c)
}

func (l *layout) findSeat(c, o, device int) (at int, found bool) {
	return slices.BinarySearchFunc(l.seats[o], seat{claim: c, device: device}, func(a, b seat) int {
		return cmp.Or(a.device-b.device, a.claim-b.claim)
	})
}

// recordSeat is the part of record that concerns devices.
func (l *layout) recordSeat(st step) {
	l.devices[st.offer].change(st.device, l.deviceNeed(st.claim), st.tasks)
	if st.device == anyDevice {
		return
	}
	seats := l.seats[st.offer]
	at, found := l.findSeat(st.claim, st.offer, st.device)
	l.work.spend(callCost + (len(seats)-at)/2 + amountCost*len(l.devices[st.offer].used))
	switch {
	case !found:
		l.seats[st.offer] = slices.Insert(seats, at, seat{st.claim, st.device, uint64(st.tasks)})
		l.seatCount++
	case seats[at].tasks == uint64(-st.tasks):
		l.seats[st.offer] = slices.Delete(seats, at, at+1)
		l.seatCount--
	default:
		seats[at].tasks += uint64(st.tasks)
	}
}

// starting returns the step that starts as many of n tasks as go on one device.
func (l *layout) starting(c, o int, n uint64) step {
	if !l.takesPart(c) {
		return step{c, o, anyDevice, int64(n)}
	}
	d, part := &l.devices[o], l.deviceNeed(c)
	device := d.tightest(part)
	return step{c, o, device, int64(min(n, d.copiesOn(device, part)))}
}

// stopping returns the step that stops as many of n tasks as are on one device: the
// emptiest, so that it comes nearer to being whole.
func (l *layout) stopping(c, o int, n uint64) step {
	if !l.takesPart(c) {
		return step{c, o, anyDevice, -int64(n)}
	}
	used, best := l.devices[o].used, seat{}
	for _, s := range l.seats[o] {
		if s.claim == c && (best.tasks == 0 || used[s.device] <= used[best.device]) {
			best = s
		}
	}
	l.work.spend(2 * len(l.seats[o]))
	return step{c, o, best.device, -int64(min(n, best.tasks))}
}

// largestWithout bounds the most that one task could have of an offer's devices without
// the leavers.
func (l *layout) largestWithout(o int, who leavers) (most uint64) {
	d, seats := &l.devices[o], l.seats[o]
	whole := d.idle * d.size
	for _, h := range l.holdings[o] {
		if need := l.deviceNeed(h.claim); need >= d.size {
			whole += need * l.leaving(who, h, o)
		}
	}
	var freed uint64
	for i, s := range seats {
		freed += l.deviceNeed(s.claim) * l.leaving(who, holding{s.claim, s.tasks}, o)
		if i+1 < len(seats) && seats[i+1].device == s.device {
			continue
		}
		if freed == d.used[s.device] {
			whole += d.size
		}
		most, freed = max(most, d.size-d.used[s.device]+freed), 0
	}
	l.work.spend(visitCost * (len(l.holdings[o]) + 2*len(seats)))
	return max(most, whole)
}

// deviceLeases returns each claim's device leases, ascending by offer and device.
func (l *layout) deviceLeases() [][]DeviceLease {
	if l.deviceSize == 0 {
		return nil
	}
	return transpose(l.seats, len(l.claims), func(o int, s seat) (int, DeviceLease) {
		return s.claim, DeviceLease{Offer: o, Device: s.device, Tasks: s.tasks}
	})
}
