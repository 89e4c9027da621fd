package place

import (
	"cmp"
	"slices"
)

// lot is how many tasks of a claim an offer could take, and what each would cost there.
type lot struct {
	offer       int
	tasks, cost uint64
}

// restOfGang asks for the tasks that a forming gang lacks.
func (l *layout) restOfGang(c int) request { return l.upTo(c, l.claims[c].fewest-l.claims[c].placed) }

// assemble starts all r.most tasks that a gang lacks, or none, in the room that x shows. Tasks may stop for it from the
// cutoff up. It first repeats grant, which chooses each offer well but may leave too little for the last tasks. If
// that fails, it fills whole offers: the cheapest first, and of those the ones that take most.
func (p *packer) assemble(r request, x *index, cutoff rank, grant func(request) bool) bool {
	if _, enough := p.lots(r, x, cutoff, r.most); !enough {
		return false
	}
	if p.edit.completeGang(r.claim, grant) {
		return true
	}
	lots, _ := p.lots(r, x, cutoff, 1<<63)
	p.layout.work.sort(len(lots))
	slices.SortFunc(lots, func(a, b lot) int {
		if a.cost != b.cost {
			return cmp.Compare(a.cost, b.cost)
		}
		return cmp.Or(cmp.Compare(b.tasks, a.tasks), a.offer-b.offer)
	})
	return p.edit.completeGang(r.claim, func(rest request) bool {
		if len(lots) == 0 {
			return false
		}
		p.takeLot(rest, lots[0].offer, reason{outranked, cutoff})
		lots = lots[1:]
		return true
	})
}

// lots lists offers for a gang until they add up to so many tasks. The sum can be too high, because the tasks that
// another claim may lose are counted on each of that claim's offers.
func (p *packer) lots(r request, x *index, cutoff rank, tasks uint64) (lots []lot, enough bool) {
	var sum uint64
	for o := range p.find.clearable(r, x, cutoff) {
		next := lot{o, min(p.find.draft.holds(), p.layout.mayStart(r.claim, o)), p.layout.costs.of(r.claim, o)}
		if lots, sum = append(lots, next), sum+next.tasks; sum >= tasks {
			return lots, true
		}
	}
	return lots, false
}

// takeLot starts as many tasks of a request as an offer can take.
func (p *packer) takeLot(r request, o int, why reason) {
	l, d, c := p.layout, &p.find.draft, r.claim
	if l.outOfSeats(c) || !d.lift(c, o, 1, l.holdings[o], why) {
		return
	}
	if n := min(r.most, d.holds(), l.mayStart(c, o)); n > 0 {
		p.edit.replace(d.settle(n), why, c, o, n)
	}
}
