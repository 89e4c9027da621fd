package place

import (
	"cmp"
	"slices"
	"sort"
)

const (
	obstacleSample  = 32   // the most offers that are compared for one task
	obstacleLooks   = 1024 // the most for all tasks together, though each gets at least two
	vainLooks       = 8192 // offers that all claims together may fail to clear, though each gets twice obstacleSample
	obstacleBatches = 16   // a claim that lacks many tasks is looked into in so many batches
)

// clearance is a way to make room on an offer by stopping other owners' tasks.
type clearance struct {
	offer   int
	tasks   uint64 // that it makes room for
	lowest  rank   // of the tasks that would stop
	stopped uint64
}

// betterThan prefers to stop only high ranks, then to make more room, and then to stop fewer tasks.
func (a clearance) betterThan(b clearance) bool {
	return cmp.Or(cmp.Compare(a.lowest, b.lowest), cmp.Compare(a.tasks, b.tasks), cmp.Compare(b.stopped, a.stopped)) > 0
}

// obstacles places on trial what each short claim lacks, and lists what had to stop for it. The lowest ranks go first,
// in case the work runs out or the list gets too long.
func (r *reporter) obstacles() (all []Obstacle) {
	l, short := r.layout, r.layout.short()
	if len(short) == 0 {
		return nil
	}
	l.work.sort(len(short))
	slices.SortFunc(short, func(a, b waiter) int { return cmp.Or(cmp.Compare(a.rank, b.rank), a.claim-b.claim) })
	lacking := 0
	for _, w := range short {
		lacking += int(min(obstacleLooks, l.claims[w.claim].lack(surplus)))
	}
	r.capacities = indexOf(l.problem.Offers, l.free.grid, l.work)
	r.mostUseful, r.mostVain = max(2, min(obstacleSample, obstacleLooks/lacking)), max(2*obstacleSample, vainLooks/len(short))
	for _, w := range short {
		if l.work.spent() || len(all) >= l.maxLeases {
			break
		}
		r.edit.try(func() bool {
			all = append(all, r.obstaclesOf(w.claim)...)
			return false
		})
	}
	return sortAndJoin(all[:min(len(all), l.maxLeases)],
		func(a, b Obstacle) int { return cmp.Or(a.Claim-b.Claim, a.Offer-b.Offer, a.Holder-b.Holder) },
		func(to *Obstacle, o Obstacle) { to.Tasks, to.Resources = to.Tasks+o.Tasks, to.Resources|o.Resources })
}

func (r *reporter) obstaclesOf(c int) (found []Obstacle) {
	l, cl := r.layout, &r.layout.claims[c]
	batch := (cl.lack(surplus)-1)/obstacleBatches + 1
	for cl.placed < cl.target && !l.work.spent() {
		if r.pack.useFree(l.upTo(c, cl.lack(surplus))) {
			continue
		}
		best, ok := r.bestClearance(l.upTo(c, min(cl.lack(surplus), batch)))
		if !ok {
			break
		}
		lacked := r.lacked(c, best.offer, best.tasks)
		for _, v := range r.victims {
			found = append(found, Obstacle{Claim: c, Holder: v.claim, Offer: best.offer, Tasks: v.tasks, Resources: lacked})
		}
		r.edit.replace(r.victims, reason{cause: supposing}, c, best.offer, best.tasks)
	}
	if cl.forming() {
		return nil // the gang could not run even without the others, so they are not in its way
	}
	return found
}

// bestClearance compares a sample of offers, and leaves the tasks to stop in r.victims.
func (r *reporter) bestClearance(want request) (best clearance, ok bool) {
	useful, vain := 0, 0
	for o := range r.find.offers(want, r.capacities) {
		if next, possible := r.clearanceOn(want, o); possible {
			if useful++; useful == 1 || next.betterThan(best) {
				best, r.victims = next, append(r.victims[:0], r.find.draft.lifted...)
			}
		} else {
			vain++
		}
		if useful == r.mostUseful || vain == r.mostVain || r.layout.work.spent() {
			break
		}
	}
	return best, useful > 0
}

// clearanceOn settles a draft in which other owners' leases make way for a request, from the highest rank down.
func (r *reporter) clearanceOn(want request, o int) (way clearance, possible bool) {
	l, d, c, why := r.layout, &r.find.draft, want.claim, reason{cause: supposing}
	owners, others := l.problem.Owners, r.others[:0]
	for _, h := range l.holdings[o] {
		if owners[h.claim] != owners[c] {
			others = append(others, h)
		}
	}
	r.others = others
	l.work.spend(callCost + visitCost*len(l.holdings[o]))
	if !d.lift(c, o, 1, others, why) {
		return way, false
	}
	way = clearance{offer: o, tasks: min(want.most, d.holds(), l.mayStart(c, o)), lowest: beyond}
	l.work.sort(len(others))
	slices.SortFunc(others, func(a, b holding) int { return cmp.Or(cmp.Compare(l.tops[b.claim], l.tops[a.claim]), b.claim-a.claim) })
	liftFirst := func(n int) bool { return d.lift(c, o, way.tasks, others[:n], why) }
	liftFirst(sort.Search(len(others), liftFirst))
	for _, v := range d.settle(way.tasks) {
		cl := &l.claims[v.claim]
		way.lowest, way.stopped = min(way.lowest, cl.rankAfter(cl.placed-v.tasks)), way.stopped+v.tasks
	}
	return way, true
}

// lacked returns the resources of which an offer has too little for n tasks of a claim.
func (r *reporter) lacked(c, o int, n uint64) (resources uint16) {
	l := r.layout
	for resource, amount := range l.tasks.row(c) {
		if n*amount > l.room.row(o)[resource] {
			resources |= 1 << resource
		}
	}
	if need := l.deviceNeed(c); need > 0 && l.devices[o].copies(need) < n {
		resources |= 1 << l.problem.DeviceResource
	}
	return resources
}
