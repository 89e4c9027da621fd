package place

// resume fills an empty layout with the claims' former leases, as far as they still fit and keep to the claims' terms.
// Due tasks go before surplus, in case an offer shrank or a task grew, and within each, parts that name their device
// go before those that do not. It may leave gangs broken and ceilings passed.
func (e *editor) resume() {
	l := e.layout
	leased := make([]uint64, len(l.seats)) // for resumeSeats
	var unfinished []int
	for c := range l.claims {
		if l.takesPart(c) {
			e.resumeSeats(c, l.claims[c].target, leased)
		} else {
			e.resumeLeases(c, l.claims[c].target)
		}
		var had uint64
		for _, lease := range l.problem.Claims[c].Leases {
			had += lease.Tasks
		}
		if l.claims[c].placed != had {
			unfinished = append(unfinished, c)
		}
	}
	for _, c := range unfinished {
		if l.takesPart(c) {
			e.resumeLeases(c, l.claims[c].target)
		}
	}
	for _, c := range unfinished {
		if l.takesPart(c) {
			e.resumeSeats(c, l.claims[c].limit, leased)
		}
	}
	for _, c := range unfinished {
		e.resumeLeases(c, l.claims[c].limit)
	}
	// What apply does after each change is done here once for all.
	for c := range l.claims {
		l.tops[c] = l.claims[c].top()
	}
	l.free.fill(e.measure)
}

// resumable returns how many more tasks a claim can resume on an offer where it had so many, and hold no more than most.
func (l *layout) resumable(c, o int, had, most uint64) uint64 {
	cl := &l.claims[c]
	if cl.placed >= most || cl.kinds>>l.problem.kind(o)&1 == 0 {
		return 0
	}
	if held := l.held(c, o).tasks; held < had {
		return min(had-held, most-cl.placed, l.fitting(c, o), l.mayStart(c, o))
	}
	return 0
}

// resumeLeases resumes a claim's tasks, on any devices, until it holds most.
func (e *editor) resumeLeases(c int, most uint64) {
	l := e.layout
	for _, lease := range l.problem.Claims[c].Leases {
		if !l.problem.hasOffer(lease.Offer) {
			continue
		}
		for n := l.resumable(c, lease.Offer, lease.Tasks, most); n > 0 && !l.outOfSeats(c); {
			s := l.tightestSeat(c, lease.Offer, n)
			e.record(change{c, lease.Offer, s.device, int64(s.tasks)})
			n -= s.tasks
		}
	}
}

// resumeSeats resumes a claim's tasks on the devices that it names, until it holds most. leased is scratch space for
// the claim's former tasks by offer, and is all zero between calls.
func (e *editor) resumeSeats(c int, most uint64, leased []uint64) {
	l, p := e.layout, e.layout.problem
	for _, lease := range p.Claims[c].Leases {
		if p.hasOffer(lease.Offer) {
			leased[lease.Offer] = lease.Tasks
		}
	}
	for _, d := range p.Claims[c].Devices {
		o := d.Offer
		if !p.hasOffer(o) || d.Device < 0 || uint64(d.Device) >= p.Offers[o][p.DeviceResource]/l.deviceSize {
			continue
		}
		if at, found := l.findSeat(c, o, d.Device); found {
			d.Tasks -= min(d.Tasks, l.seats[o][at].tasks)
		} else if l.seatCount == l.maxSeats {
			continue
		}
		if n := min(d.Tasks, l.resumable(c, o, leased[o], most), l.devices[o].copiesOn(d.Device, l.deviceNeed(c))); n > 0 {
			e.record(change{c, o, d.Device, int64(n)})
		}
	}
	for _, lease := range p.Claims[c].Leases {
		if p.hasOffer(lease.Offer) {
			leased[lease.Offer] = 0
		}
	}
}
