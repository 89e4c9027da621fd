package place

import (
	"cmp"
	"slices"
)

// anyDevice stands for no device in particular. Only tasks that take a part of a device are tied to one.
const anyDevice = -1

// seat is a number of one claim's tasks on one device, of an offer that is known from the context.
type seat struct {
	claim, device int
	tasks         uint64
}

// devices is the use of one offer's devices. Tasks that take whole devices are only counted, as any without parts will
// do.
type devices struct {
	size uint64
	used []uint64 // by device, up to the last that has parts: how much they take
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

// largest returns the most that one more task could have: all idle devices, or else the largest rest of a shared one.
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

// deviceNeed returns how much of the devices one task of a claim needs.
func (l *layout) deviceNeed(c int) uint64 {
	if l.deviceSize == 0 {
		return 0
	}
	return l.tasks.row(c)[l.problem.DeviceResource]
}

// takesPart reports that a claim's tasks each need a part of a device, and so have seats.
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

// tightestSeat returns where the first of n new tasks go: parts on the fullest device with room, as many as fit it.
func (l *layout) tightestSeat(c, o int, n uint64) seat {
	if !l.takesPart(c) {
		return seat{c, anyDevice, n}
	}
	d, part := &l.devices[o], l.deviceNeed(c)
	device := d.tightest(part)
	return seat{c, device, min(n, d.copiesOn(device, part))}
}

// emptiestSeat returns a claim's seat on the least used device, which stopping tasks brings nearest to being idle.
func (l *layout) emptiestSeat(c, o int) (best seat) {
	used := l.devices[o].used
	for _, s := range l.seats[o] {
		if s.claim == c && (best.tasks == 0 || used[s.device] <= used[best.device]) {
			best = s
		}
	}
	l.work.spend(2 * len(l.seats[o]))
	return best
}

// largestWithout is an upper bound on what largest would return for an offer without the leavers.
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
