package allocate

import (
	"math/big"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

const (
	// levelBits is the relative accuracy of each resource's level. It puts a
	// charge on a spend of 2^128 within 2^-64.
	levelBits = 196
	// A stage can magnify the error of those before it by 2^125, when next to
	// nothing is left of its resource. Nearly every problem is settled with the
	// first number of words after the point; 16 such stages need under the last.
	firstPrecision, lastPrecision = 4, 64
	// After this many scans for caps, sorting them is cheaper than going on.
	capScans = 24
)

// divide finds the divisible solution. It returns the stages in rising order,
// and notes in s which of them stopped each claim.
func divide(p Problem, s *steps) []stage {
	for precision := firstPrecision; ; precision *= 2 {
		d := newDivision(p, s, precision)
		if d.run() {
			return d.stages
		}
	}
}

// A division is one attempt at the divisible solution, at a fixed precision.
type division struct {
	problem    Problem
	steps      *steps
	meter      *slopeMeter
	point      uint
	mayBeVague bool // no more precision is on offer

	growing []uint32 // may still list claims that have reached their cap
	left    int      // how many claims do grow
	caps    []uint32 // the growing claims whose cap is within the capacity
	scans   int
	stopped []uint32 // scratch

	slopes slopes                 // of the growing claims
	room   [MaxResources]interval // what the stopped claims leave
	stages []stage
}

const stillGrowing = atCap - 1

func newDivision(p Problem, s *steps, precision int) *division {
	d := &division{
		problem:    p,
		steps:      s,
		meter:      newSlopeMeter(p, s, precision),
		point:      uint(64 * precision),
		mayBeVague: precision >= lastPrecision,
		growing:    s.contenders(),
	}
	d.left = len(d.growing)
	d.stopped = make([]uint32, 0, d.left)
	for _, i := range d.growing {
		c := &s.claims[i]
		c.stage = stillGrowing
		if units := wide.Mul(c.maxTasks, c.amount); units.Hi == 0 && units.Lo <= s.capacity[c.dominant] {
			d.caps = append(d.caps, i)
		}
	}
	d.slopes = d.meter.measure(d.growing)
	for r, capacity := range p.Capacity {
		d.room[r] = exactly(capacity, d.point)
	}
	return d
}

// run reports false if it needs more precision.
//
// Stopping claims at their caps only postpones the next stage, so every cap
// below it can act at once. This is Newton's method on a concave function: each
// pass at least quarters the product of one resource's slope and what is left
// of it, so the widths of the numbers bound the passes.
func (d *division) run() bool {
	for d.left > 0 {
		next, accurate := d.nextStage()
		if !accurate && !d.mayBeVague {
			return false
		}
		next.setPerWeight(d.steps)
		if !d.stopAtCaps(&next) {
			d.stopAtStage(&next)
		}
	}
	return true
}

// nextStage finds the resources that run out first if no cap acts. Levels that
// cannot be told apart are a tie.
func (d *division) nextStage() (next stage, accurate bool) {
	var levels [MaxResources]interval
	var inUse vector.Set
	var lowest *big.Int
	for r := range d.problem.Capacity {
		if d.slopes[r].Sign() == 0 {
			continue
		}
		inUse |= 1 << r
		levels[r] = d.room[r].over(d.meter.bounds(d.slopes[r]), d.point)
		if lowest == nil || levels[r].hi.Cmp(lowest) < 0 {
			lowest = levels[r].hi
		}
	}
	next, accurate = stage{level: interval{lowest, lowest}, point: d.point}, true
	for ; inUse != 0; inUse = inUse.Rest() {
		if r := inUse.First(); levels[r].lo.Cmp(lowest) <= 0 {
			next.contested |= 1 << r
			next.level = next.level.hull(levels[r])
			accurate = accurate && levels[r].accurateTo(levelBits)
		}
	}
	return next, accurate
}

// stopAtCaps stops the claims that reach their cap by the next stage, and
// reports whether there were any.
func (d *division) stopAtCaps(next *stage) bool {
	capTurn := func(i uint32) turn {
		c := &d.steps.claims[i]
		return turn{units: c.maxTasks * c.amount, claim: i}
	}
	reached := func(i uint32) bool { return capTurn(i).units <= next.wholeUnits(&d.steps.claims[i]) }

	if d.scans++; d.scans == capScans {
		slices.SortFunc(d.caps, func(a, b uint32) int { return d.steps.compareTurns(capTurn(a), capTurn(b)) })
	}
	d.stopped = d.stopped[:0]
	if d.scans < capScans {
		d.caps = d.moveToStopped(d.caps, reached)
	} else {
		for ; len(d.caps) > 0 && reached(d.caps[0]); d.caps = d.caps[1:] {
			d.stopped = append(d.stopped, d.caps[0])
		}
	}
	if len(d.stopped) == 0 {
		return false
	}

	var taken vector.Amounts
	for _, i := range d.stopped {
		c := &d.steps.claims[i]
		c.stage = atCap
		taken.AddSaturatingOn(c.uses, d.problem.Claims[i].Task, c.maxTasks)
	}
	if d.left -= len(d.stopped); d.left > 0 {
		for r, slope := range d.meter.measure(d.stopped) {
			if slope.Sign() != 0 {
				d.slopes[r].Sub(d.slopes[r], slope)
				d.room[r] = d.room[r].minus(exactly(taken[r], d.point))
			}
		}
	}
	return true
}

// stopAtStage stops the claims that use a resource contested at the next stage.
func (d *division) stopAtStage(next *stage) {
	hasStopped := func(i uint32) bool { return d.steps.claims[i].stage != stillGrowing }
	d.stopped = d.stopped[:0]
	d.growing = d.moveToStopped(slices.DeleteFunc(d.growing, hasStopped), func(i uint32) bool {
		return d.steps.claims[i].uses&next.contested != 0
	})
	for _, i := range d.stopped {
		d.steps.claims[i].stage = uint8(len(d.stages))
	}
	d.caps = slices.DeleteFunc(d.caps, hasStopped)
	next.setPrices(d.steps)
	d.stages = append(d.stages, *next)

	if d.left = len(d.growing); d.left > 0 {
		for r, slope := range d.meter.measure(d.stopped) {
			if slope.Sign() != 0 {
				d.slopes[r].Sub(d.slopes[r], slope)
				d.room[r] = d.room[r].minus(next.level.times(d.meter.bounds(slope), d.point))
			}
		}
	}
}

// moveToStopped returns the claims of list that do not stop, in order.
func (d *division) moveToStopped(list []uint32, stops func(uint32) bool) []uint32 {
	kept := list[:0]
	for _, i := range list {
		if stops(i) {
			d.stopped = append(d.stopped, i)
		} else {
			kept = append(kept, i)
		}
	}
	return kept
}
