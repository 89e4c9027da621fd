package place

import (
	"math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// costs keeps each claim within its Budget. A nil *costs stands for a problem in which tasks cost nothing.
type costs struct {
	problem *Problem
	work    *budget
	left    []uint64   // by claim: what it has not spent
	last    []quote    // by tariff
	dearer  [][]uint64 // by tariff: a cache for asDearAs
	grid    *grid
}

// quote caches the last answer of Problem.Cost for a tariff.
type quote struct {
	asker int // 1 plus the claim that asked, or 0
	cost  uint64
}

func newCosts(p *Problem, g *grid, work *budget) *costs {
	if p.Cost == nil {
		return nil
	}
	k := &costs{problem: p, work: work, grid: g, left: make([]uint64, len(p.Claims))}
	k.last, k.dearer = make([]quote, len(p.Offers)), make([][]uint64, len(p.Offers))
	for c := range k.left {
		k.left[c] = p.Claims[c].Budget
	}
	return k
}

// asDearAs returns the offers that are known to cost every claim at least as much as the given one, as a set of the
// grid.
func (k *costs) asDearAs(offer int) []uint64 {
	p, t := k.problem, k.problem.tariff(offer)
	if k.dearer[t] != nil || p.Tariffs == nil && p.Floors == nil {
		return k.dearer[t]
	}
	for o := range p.Offers {
		if other := p.tariff(o); other == t || p.Floors != nil && vector.Fits(p.Floors[t], p.Floors[other]) {
			k.dearer[t] = k.grid.include(k.dearer[t], o)
		}
	}
	k.work.spend(len(p.Offers) * (visitCost + p.resources()))
	return k.dearer[t]
}

// of returns what one task of a claim costs on an offer.
func (k *costs) of(c, o int) uint64 {
	if k == nil {
		return 0
	}
	last := &k.last[k.problem.tariff(o)]
	k.work.spend(visitCost)
	if last.asker != 1+c {
		*last = quote{1 + c, k.problem.Cost(c, o)}
		k.work.spend(askCost)
	}
	return last.cost
}

// affordable returns how many more tasks a claim can pay for on an offer.
func (k *costs) affordable(c, o int) uint64 {
	if cost := k.of(c, o); cost > 0 {
		return k.left[c] / cost
	}
	return math.MaxUint64
}

func (k *costs) count(c, o int, n uint64) {
	if k != nil {
		k.left[c] -= n * k.of(c, o)
	}
}
