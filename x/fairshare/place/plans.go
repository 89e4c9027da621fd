package place

import (
	"math"
	"math/bits"
	"slices"
)

// plan compares the tasks that a claim holds on each kind with its Plan.
type plan struct {
	kinds   uint64  // a bit for each kind that the Plan names
	lacking uint64  // of those, the ones that hold fewer tasks than planned
	gaps    []int64 // for each bit of kinds in turn: the tasks planned less the tasks held
}

// plans holds each claim's plan. It is nil if no claim has one.
type plans []plan

func newPlans(p *Problem) plans {
	if p.Kinds == nil || !slices.ContainsFunc(p.Claims, func(c Claim) bool { return c.Plan != nil }) {
		return nil
	}
	all, total := make(plans, len(p.Claims)), 0
	for c := range all {
		for _, planned := range p.Claims[c].Plan {
			if planned.Tasks > 0 {
				all[c].kinds |= 1 << planned.Kind &^ p.Claims[c].Excluded
			}
		}
		total += bits.OnesCount64(all[c].kinds)
	}
	gaps := make([]int64, total)
	for c := range all {
		pl, n := &all[c], bits.OnesCount64(all[c].kinds)
		pl.lacking, pl.gaps, gaps = pl.kinds, gaps[:n], gaps[n:]
		for _, planned := range p.Claims[c].Plan {
			if gap := pl.gap(planned.Kind); gap != nil && planned.Tasks > 0 {
				*gap = int64(min(planned.Tasks, math.MaxInt64))
			}
		}
	}
	return all
}

func (p *plan) gap(kind uint8) *int64 {
	if p.kinds>>kind&1 == 0 {
		return nil
	}
	return &p.gaps[bits.OnesCount64(p.kinds&(1<<kind-1))]
}

func (p *plan) count(kind uint8, n uint64) {
	if gap := p.gap(kind); gap != nil {
		p.lacking &^= 1 << kind
		if *gap -= int64(n); *gap > 0 {
			p.lacking |= 1 << kind
		}
	}
}

// lacking returns the kinds on which a claim holds fewer tasks than planned.
func (p plans) lacking(c int) uint64 {
	if p == nil {
		return 0
	}
	return p[c].lacking
}

// wanted cuts n down to what a claim's plan lacks on a kind, if it lacks any.
func (p plans) wanted(c int, kind uint8, n uint64) uint64 {
	if p.lacking(c)>>kind&1 == 0 {
		return n
	}
	return min(n, uint64(*p[c].gap(kind)))
}

// strays returns the most tasks that a claim could move off a kind to come nearer to its plan.
func (p plans) strays(c int, kind uint8) uint64 {
	if p.lacking(c) == 0 {
		return 0
	}
	if gap := p[c].gap(kind); gap != nil {
		return uint64(max(0, -*gap))
	}
	return math.MaxUint64
}
