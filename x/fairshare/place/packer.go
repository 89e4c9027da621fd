package place

import (
	"cmp"
	"math"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// freeSample is the number of offers with free room that are compared for a task.
const freeSample = 64

// packer starts tasks in free room, and puts gangs together.
type packer struct {
	layout *layout
	edit   *editor
	find   *finder
}

// packDue starts the missing due tasks, the largest first, since small ones can fill the gaps that those leave. Every
// claim tries the kinds in its plan before any claim goes elsewhere.
func (p *packer) packDue() {
	l, short := p.layout, p.layout.short()
	l.work.sort(len(short))
	slices.SortFunc(short, func(a, b waiter) int {
		return cmp.Or(cmp.Compare(l.sizes[b.claim], l.sizes[a.claim]), cmp.Compare(a.rank, b.rank), a.claim-b.claim)
	})
	if l.plans != nil {
		for _, w := range short {
			p.fill(w.claim, l.plans.lacking)
		}
	}
	for _, w := range short {
		p.fill(w.claim, func(int) uint64 { return math.MaxUint64 })
	}
}

// fill starts what a claim lacks of its target, on the kinds that are returned for it before each start.
func (p *packer) fill(c int, kinds func(c int) uint64) {
	l, cl := p.layout, &p.layout.claims[c]
	grant := func(request) bool { return p.useFree(l.upTo(c, cl.lack(surplus)).on(kinds(c))) }
	if !cl.forming() || !l.halted() && p.assemble(l.restOfGang(c).on(kinds(c)), l.free, beyond, grant) {
		p.edit.growTo(c, cl.target, grant)
	}
	p.edit.commit()
}

// useFree starts tasks in the free room of one offer, even if they are fewer than r.least. Of a sample of offers it
// takes the cheapest, and of those the one on which the least room would go to waste.
func (p *packer) useFree(r request) bool {
	var buffer scratch
	l, c, task := p.layout, r.claim, p.layout.tasks.row(r.claim)
	facing, best, seen, sample := buffer[:len(task)], 0, 0, p.find.sample(freeSample)
	var cheapest, least uint64
	for o := range p.find.offers(r.atLeast(1), l.free) {
		if seen == 0 {
			l.gauge.direction(facing, task)
		}
		cost, waste := l.costs.of(c, o), misfit(facing, l.facing.row(o))+l.slack[o]+l.deviceWaste(c, o)
		if seen == 0 || cost < cheapest || cost == cheapest && waste < least {
			best, cheapest, least = o, cost, waste
		}
		if seen++; seen == sample {
			break
		}
	}
	if seen == 0 {
		return false
	}
	l.work.spend(callCost + seen*(visitCost+2*len(task)))
	n := min(r.most, p.find.portion(c, best), l.fitting(c, best), l.mayStart(c, best))
	p.edit.start(c, best, l.plans.wanted(c, l.problem.kind(best), n))
	return true
}

// deviceWaste scores what a part would leave of its device, so that parts fill the devices that are shared already.
// The scale is that of misfit, where a whole device counts as much as an angle of 20 degrees.
func (l *layout) deviceWaste(c, o int) uint64 {
	if !l.takesPart(c) {
		return 0
	}
	d, part := &l.devices[o], l.deviceNeed(c)
	l.work.spend(2*visitCost + amountCost*len(d.used))
	return wide.FractionOf(1<<(2*directionBits-3), d.size-d.usedOf(d.tightest(part))-part, d.size)
}

// handOutSurplus gives away the room that no target can use, in the problem's Order.
func (p *packer) handOutSurplus() (changed bool) {
	l, order := p.layout, p.layout.problem.Order
	if order == nil {
		return false
	}
	type grower struct {
		claim, lastOffer int
		next             uint64 // the tasks that it would hold after its turn
	}
	q := newQueue(l.work, 6*orderCost, func(a, b grower) int { return order(a.claim, a.next, b.claim, b.next) })
	for c := range l.claims {
		if cl := &l.claims[c]; cl.placed < cl.limit && !l.halted() && l.free.holds(l.tasks.row(c), cl.kinds) {
			q.push(grower{c, -1, max(cl.placed+1, cl.fewest)})
		}
	}
	for !q.empty() && !l.halted() {
		if g := q.pop(); p.grow(g.claim, g.lastOffer) {
			changed = true
			q.push(grower{g.claim, p.edit.journal[0].offer, l.claims[g.claim].placed + 1})
			p.edit.commit()
		}
	}
	return changed
}

// grow gives a claim more tasks in free room. To make few leases it prefers the offer last, unless that is -1.
func (p *packer) grow(c, last int) bool {
	l, cl, growth := p.layout, &p.layout.claims[c], p.layout.growth(c)
	switch {
	case growth == 0:
		return false
	case cl.forming():
		return p.assemble(l.restOfGang(c), l.free, beyond, p.useFree)
	}
	// The more a claim holds, the more it gets in one turn, so that turns are few however many tasks there are.
	want := min(growth, max(1, cl.placed/32, cl.excess(cl.placed, surplus)/4))
	if last >= 0 && !l.outOfSeats(c) {
		if n := min(want, l.fitting(c, last), l.mayStart(c, last)); n > 0 {
			p.edit.start(c, last, n)
			return true
		}
	}
	return p.useFree(l.upTo(c, want))
}
