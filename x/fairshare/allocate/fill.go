package allocate

import (
	"math"
	"math/big"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// A key says which share orders the fill: that of the tasks a claim holds, or
// of one more.
type key uint64

const (
	shareBefore key = 0
	shareAfter  key = 1
)

// A filling is the fill in progress. It has the result of giving one task at a
// time to the claim with the lowest key, but moves from mark to mark.
type filling struct {
	*ledger
	key   key
	meter *slopeMeter
	due   []uint64 // scratch: each claim's turns up to the mark in hand
}

// fill hands out tasks until no claim under its cap has one that fits.
func (l *ledger) fill(k key) {
	f := filling{ledger: l, key: k}
	claims := l.contenders()
	for {
		l.visit(len(claims), l.resources)
		scarce := l.scarce(l.resources)
		claims = slices.DeleteFunc(claims, func(i uint32) bool {
			return l.tasks[i] == l.claims[i].maxTasks || !l.fits(i, scarce)
		})
		if len(claims) == 0 || !l.mayContinue() {
			return
		}
		if f.meter == nil {
			f.meter, f.due = newSlopeMeter(l.problem, l.steps, estimateWords), make([]uint64, len(l.claims))
		}
		roomy, full := f.estimate(claims)
		f.advance(claims, roomy, l.resources)
		f.advance(claims, full, l.resources)
	}
}

// estimate brackets the point at which the claims next run out of a resource,
// by treating tasks as divisible. Their turns up to roomy should all fit, and
// by full, about one task each later, some claim has dropped out. The result of
// the fill does not depend on these marks; its speed does.
func (f *filling) estimate(claims []uint32) (roomy, full mark) {
	f.work -= int64(f.resources.Size()) * (estimateCost + 3*int64(len(claims)))
	available := f.free
	var oneEach [MaxResources]wide.Uint128
	for _, i := range claims {
		held := f.tasks[i]
		for r, amount := range f.task(i) {
			available[r] += held * amount
			oneEach[r] = oneEach[r].Add64(amount)
		}
	}

	roomy = wide.Max()
	full = roomy
	for r, slope := range f.meter.measure(claims) {
		if slope.Sign() == 0 {
			continue
		}
		// At a level a claim holds up to one task less than level/step if it
		// goes by share after, and up to one more if by share before.
		low, high := new(big.Int).SetUint64(available[r]), new(big.Int).SetUint64(available[r])
		if f.key == shareAfter {
			high.Add(high, oneEach[r].Big())
		} else if low.Sub(low, oneEach[r].Big()).Sign() < 0 {
			low.SetUint64(0)
		}
		if m := markPast(low, slope).Sub(mark{Lo: 1}); m.Less(roomy) {
			roomy = m
		}
		if m := markPast(high, slope); m.Less(full) {
			full = m
		}
	}
	return roomy, full
}

// advance serves every turn of the claims up to and including a mark. Only the
// tight resources can run out on the way. It reorders claims.
func (f *filling) advance(claims []uint32, to mark, tight vector.Set) {
	for f.mayContinue() {
		claims, tight = f.measure(claims, to, tight)
		claims = f.grantUnopposed(claims, tight)
		if len(claims) == 0 {
			return
		}
		if turns, few := f.listTurns(claims); few {
			f.serve(turns, tight)
			return
		}
		f.advance(claims, f.split(claims, to, tight.First()), tight)
	}
}

// measure sets f.due. It returns the claims that have turns up to the mark, and
// the resources on which those turns do not all fit.
func (f *filling) measure(claims []uint32, to mark, tight vector.Set) ([]uint32, vector.Set) {
	f.visit(len(claims), tight)
	var need vector.Amounts
	kept, scarce := 0, f.scarce(tight)
	for k, i := range claims {
		c := &f.claims[i]
		target := min(f.unitsAt(c, to)/c.amount+1-uint64(f.key), c.maxTasks)
		if target <= f.tasks[i] || !f.fits(i, scarce) {
			continue
		}
		f.due[i] = target - f.tasks[i]
		need.AddSaturatingOn(tight, f.task(i), f.due[i])
		claims[k], claims[kept] = claims[kept], i
		kept++
	}
	return claims[:kept], need.Over(&f.free)
}

// grantUnopposed gives all that is due to the claims that use no tight
// resource, since no order can deny it, and returns the others.
func (f *filling) grantUnopposed(claims []uint32, tight vector.Set) []uint32 {
	if f.haltAtMisfit && tight != 0 {
		return claims
	}
	kept := 0
	for k, i := range claims {
		if f.claims[i].uses&tight == 0 {
			f.grant(i, f.due[i])
			continue
		}
		claims[k], claims[kept] = claims[kept], i
		kept++
	}
	f.visit(len(claims)-kept, f.resources)
	return claims[:kept]
}

// listTurns lists the turns that are due, if they are few enough to serve singly.
func (f *filling) listTurns(claims []uint32) (turns []turn, few bool) {
	var count uint64
	for _, i := range claims {
		if count += f.due[i]; count > uint64(2*len(claims)+fewTurns) {
			return nil, false
		}
	}
	turns = f.turnBuffer(int(count))
	for _, i := range claims {
		for k := range f.due[i] {
			turns = append(turns, turn{units: f.unitsOfTurn(i, k), claim: i})
		}
	}
	return turns, true
}

// unitsOfTurn returns the key of a claim's next turn but k.
func (f *filling) unitsOfTurn(claim uint32, k uint64) uint64 {
	return (f.tasks[claim] + k + uint64(f.key)) * f.claims[claim].amount
}

// split returns a mark before to that divides the demand for a resource. It is
// the middle turn of a claim drawn in proportion to its demand, so it halves a
// stream of tiny tasks, and lands right on a crowd of large ones.
func (f *filling) split(claims []uint32, to mark, resource int) mark {
	f.visit(len(claims), 0)
	demand := func(i uint32) uint64 {
		if d := wide.Mul(f.due[i], f.task(i)[resource]); d.Hi == 0 {
			return d.Lo
		}
		return math.MaxUint64
	}
	var total, sum wide.Uint128
	for _, i := range claims {
		total = total.Add64(demand(i))
	}
	drawn, _ := total.Times(wide.Uint128{Hi: f.draw()})
	chosen := claims[slices.IndexFunc(claims, func(i uint32) bool {
		sum = sum.Add64(demand(i))
		return drawn.Less(sum)
	})]
	if m := f.markOf(&f.claims[chosen], f.unitsOfTurn(chosen, (f.due[chosen]-1)/2)); m.Less(to) {
		return m
	}
	return to.Sub(mark{Lo: 1})
}
