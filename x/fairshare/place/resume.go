package place

// resume takes up the claims' former leases. Due tasks go first, in case an offer
// shrank or a task grew, and tasks that name their device before those that do not.
// It may leave gangs broken and ceilings passed.
func (l *layout) resume() {
	var leased []uint64 // by offer, for the claim in view
	if l.deviceSize != 0 {
		leased = make([]uint64, len(l.holdings))
	}
	var unfinished []int
	for c := range l.claims {
		if l.takesPart(c) {
			l.resumeSeats(c, l.claims[c].target, leased)
		} else {
			l.resumeLeases(c, l.claims[c].target)
		}
		if l.claims[c].placed != sumTasks(l.problem.Claims[c].Leases) {
			unfinished = append(unfinished, c)
		}
	}
	for _, c := range unfinished {
		if l.takesPart(c) {
			l.resumeLeases(c, l.claims[c].target)
		}
	}
	for _, c := range unfinished {
		if l.takesPart(c) {
			l.resumeSeats(c, l.claims[c].limit, leased)
		}
	}
	for _, c := range unfinished {
		l.resumeLeases(c, l.claims[c].limit)
	}
}

// resumable returns how many tasks a claim may take up again on an offer where it
// had so many, until it holds most.
func (l *layout) resumable(c, o int, had, most uint64) uint64 {
	cl := &l.claims[c]
	if cl.placed >= most || cl.kinds>>l.problem.kind(o)&1 == 0 {
		return 0
	}
	missing := had - min(had, l.held(c, o))
	if missing == 0 {
		return 0
	}
	return min(missing, most-cl.placed, l.fitting(c, o), l.allowance(c, o))
}

func (l *layout) resumeLeases(c int, most uint64) {
	for _, lease := range l.problem.Claims[c].Leases {
		if !l.problem.hasOffer(lease.Offer) {
			continue
		}
		for n := l.resumable(c, lease.Offer, lease.Tasks, most); n > 0 && !l.outOfSeats(c); {
			st := l.starting(c, lease.Offer, n)
			l.record(st)
			n -= uint64(st.tasks)
		}
	}
}

// resumeSeats is resumeLeases for the tasks whose device is named and has room.
// It finds leased all zero, and leaves it so.
func (l *layout) resumeSeats(c int, most uint64, leased []uint64) {
	in := &l.problem.Claims[c]
	for _, lease := range in.Leases {
		if l.problem.hasOffer(lease.Offer) {
			leased[lease.Offer] = lease.Tasks
		}
	}
	for _, d := range in.Devices {
		o := d.Offer
		if !l.problem.hasOffer(o) || d.Device < 0 || uint64(d.Device) >= l.problem.Offers[o][l.deviceResource]/l.deviceSize {
			continue
		}
		if at, found := l.findSeat(c, o, d.Device); found {
			d.Tasks -= min(d.Tasks, l.seats[o][at].tasks)
		} else if l.seatCount == l.maxSeats {
			continue
		}
		if n := min(d.Tasks, l.resumable(c, o, leased[o], most), l.devices[o].copiesOn(d.Device, l.deviceNeed(c))); n > 0 {
			l.record(step{c, o, d.Device, int64(n)})
		}
	}
	for _, lease := range in.Leases {
		if l.problem.hasOffer(lease.Offer) {
			leased[lease.Offer] = 0
		}
	}
}

func sumTasks(leases []Lease) (tasks uint64) {
	for _, l := range leases {
		tasks += l.Tasks
	}
	return tasks
}
