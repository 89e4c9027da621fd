package place

import (
	"cmp"
	"math"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// Hostable reports for each claim whether one task would fit some empty offer of a kind that it may use, whatever the
// cost. Its work is bounded, though only a great many different offers can reach the bound. It then reports incomplete,
// and calls the remaining claims hostable.
func Hostable(p Problem) (hostable []bool, incomplete bool, err error) {
	if err := p.validate(); err != nil {
		return nil, false, err
	}
	work := newBudget(&p, hostableSteps)
	// A claim that is admitted unchecked can raise prices and pay nothing. So this index takes its marks from the
	// offers, and no choice of tasks makes its searches slow.
	batches := p.batches(func(int) int { return 0 })
	distinct := make([][]uint64, len(batches))
	for i, b := range batches {
		distinct[i] = p.Offers[b.offer]
	}
	kindOf := func(i int) uint8 { return p.kind(batches[i].offer) }
	empty := indexOf(distinct, newGrid(len(distinct), offerMarks(distinct, p.resources()), kindOf), work)

	// On an empty offer, a task that fits the total also fits the devices.
	hostable = make([]bool, len(p.Claims))
	for c := range p.Claims {
		in := &p.Claims[c]
		suits := func(o int) bool {
			return p.hasOffer(o) && in.Excluded>>p.kind(o)&1 == 0 && vector.Fits(in.Task, p.Offers[o])
		}
		switch {
		case len(in.Leases) > 0 && suits(in.Leases[0].Offer):
			hostable[c] = true
		case work.spent():
			hostable[c], incomplete = true, true
		default:
			hostable[c] = empty.holds(in.Task, ^in.Excluded)
		}
	}
	return hostable, incomplete, nil
}

// Most returns, for each claim with MinTasks or MaxPerOffer, how many tasks it could hold if it were alone, within its
// cap, its kinds and its Budget. For other claims it returns math.MaxUint64. If its work runs out, the remaining
// figures are too high, never too low.
func Most(p Problem) (most []uint64, err error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	most = make([]uint64, len(p.Claims))
	var counted []int
	for c := range p.Claims {
		if most[c] = math.MaxUint64; p.Claims[c].MinTasks > 0 || p.Claims[c].MaxPerOffer > 0 {
			counted = append(counted, c)
		}
	}
	if len(counted) == 0 {
		return most, nil
	}

	// Asking for costs is the slow part, so every claim is first counted without them.
	work, batches := newBudget(&p, hostableSteps), p.batches(func(int) int { return 0 })
	for _, c := range counted {
		if !work.spent() {
			most[c] = p.mostFitting(c, batches, work)
		}
	}
	if p.Cost == nil {
		return most, nil
	}
	batches = p.batches(p.tariff)
	for _, c := range counted {
		if most[c] > 0 && !work.spent() {
			most[c] = min(most[c], p.mostAffordable(c, batches, work))
		}
	}
	return most, nil
}

// batch stands for a number of equal offers, and names one of them.
type batch struct {
	offer  int
	offers uint64
}

// batches gathers the offers that have the same kind, class and capacity.
func (p *Problem) batches(class func(o int) int) []batch {
	all := make([]batch, len(p.Offers))
	for o := range all {
		all[o] = batch{o, 1}
	}
	return sortAndJoin(all, func(a, b batch) int {
		return cmp.Or(int(p.kind(a.offer))-int(p.kind(b.offer)), class(a.offer)-class(b.offer),
			slices.Compare(p.Offers[a.offer], p.Offers[b.offer]))
	}, func(to *batch, _ batch) { to.offers++ })
}

// alone returns how many tasks of a claim a batch of empty offers holds.
func (p *Problem) alone(c *Claim, b batch, work *budget) uint64 {
	work.spend(visitCost)
	if c.Excluded>>p.kind(b.offer)&1 != 0 {
		return 0
	}
	work.spend(visitCost + 2*amountCost*len(c.Task))
	capacity := p.Offers[b.offer]
	n := min(vector.Copies(c.Task, capacity), cmp.Or(c.MaxPerOffer, math.MaxUint64))
	if size := p.DeviceSize; size != 0 {
		if part := c.Task[p.DeviceResource]; part > 0 && part < size {
			n = min(n, capacity[p.DeviceResource]/size*(size/part))
		}
	}
	return n * b.offers
}

func (p *Problem) mostFitting(c int, batches []batch, work *budget) (tasks uint64) {
	limit := cmp.Or(p.Claims[c].MaxTasks, math.MaxUint64)
	for _, b := range batches {
		if tasks += p.alone(&p.Claims[c], b, work); tasks >= limit {
			return limit
		}
	}
	return tasks
}

// mostAffordable spends a claim's Budget on the cheapest offers first.
func (p *Problem) mostAffordable(c int, batches []batch, work *budget) (tasks uint64) {
	var lots []lot
	for _, b := range batches {
		if n := p.alone(&p.Claims[c], b, work); n > 0 {
			lots = append(lots, lot{b.offer, n, p.Cost(c, b.offer)})
		}
	}
	work.spend(askCost * len(lots))
	work.sort(len(lots))
	slices.SortFunc(lots, func(a, b lot) int { return cmp.Compare(a.cost, b.cost) })
	left := p.Claims[c].Budget
	for _, l := range lots {
		if l.cost > 0 {
			l.tasks = min(l.tasks, left/l.cost)
		}
		tasks, left = tasks+l.tasks, left-l.tasks*l.cost
	}
	return tasks
}
