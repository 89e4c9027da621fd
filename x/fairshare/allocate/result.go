package allocate

import (
	"cmp"
	"math/big"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// A Result is a solved problem. Its methods take claims and resources by their
// index in the problem, and are safe for concurrent use.
type Result struct {
	// Tasks is the number of tasks of each claim.
	Tasks []uint64
	// Incomplete says that the fill reached its bound on work, which takes a
	// contrived problem. Tasks fits the capacity, and no claim has more than
	// the policy would give it. The divisible solution is always complete.
	Incomplete bool

	steps  *steps
	stages []stage
	work   int64 // the steps taken
}

// SetAside reports whether a single task of the claim exceeds the capacity.
func (r *Result) SetAside(claim int) bool { return r.steps.claims[claim].setAside() }

// Dominant returns the first resource of which a task takes the largest
// weighted share. It is 0 for a claim that was set aside.
func (r *Result) Dominant(claim int) int { return int(r.steps.claims[claim].dominant) }

// Step returns the weighted dominant share of one task, or nil if the claim was
// set aside.
func (r *Result) Step(claim int) *big.Rat {
	if r.SetAside(claim) {
		return nil
	}
	return r.steps.step(&r.steps.claims[claim])
}

// CompareShares orders claim a holding tasksA against claim b holding tasksB as
// the fill does: by share, then larger step, then earlier claim. The result is
// negative if a goes first. Claims that were set aside go last. It is exact, and
// does not allocate for up to one task more than the capacity holds.
func (r *Result) CompareShares(a int, tasksA uint64, b int, tasksB uint64) int {
	x, y := &r.steps.claims[a], &r.steps.claims[b]
	switch {
	case x.setAside() && y.setAside():
		return cmp.Compare(a, b)
	case x.setAside():
		return 1
	case y.setAside():
		return -1
	}
	xUnits, yUnits := wide.Mul(tasksA, x.amount), wide.Mul(tasksB, y.amount)
	if xUnits.Hi|yUnits.Hi == 0 {
		return r.steps.compareTurns(turn{units: xUnits.Lo, claim: uint32(a)}, turn{units: yUnits.Lo, claim: uint32(b)})
	}
	share := func(c *standing, tasks uint64) *big.Rat {
		return new(big.Rat).Mul(r.steps.step(c), new(big.Rat).SetUint64(tasks))
	}
	return cmp.Or(share(x, tasksA).Cmp(share(y, tasksB)), r.CompareShares(a, 0, b, 0))
}

// Entitlement returns the claim's tasks in the divisible solution, rounded down
// to a billionth.
func (r *Result) Entitlement(claim int) (whole uint64, billionths uint32) {
	c := &r.steps.claims[claim]
	if c.setAside() {
		return 0, 0
	}
	if c.stage != atCap {
		billionths = r.stages[c.stage].billionths(c)
	}
	return wholeEntitlement(c, r.stages), billionths
}

// Boosted reports whether the heuristic pass gave the claim a task.
func (r *Result) Boosted(claim int) bool { return r.steps.claims[claim].boosted }

// Bottleneck returns the resource that stopped the claim in the divisible
// solution, the first if several did at once. ok is false if the claim reached
// its cap or was set aside.
func (r *Result) Bottleneck(claim int) (resource int, ok bool) {
	c := &r.steps.claims[claim]
	if c.setAside() || c.stage == atCap {
		return 0, false
	}
	return (c.uses & r.stages[c.stage].contested).First(), true
}

// StoppedBy reports whether the resource is the claim's bottleneck, or ran out at
// the same level and is used by it too.
func (r *Result) StoppedBy(claim, resource int) bool {
	c := &r.steps.claims[claim]
	return !c.setAside() && c.stage != atCap && c.uses&r.stages[c.stage].contested&(1<<resource) != 0
}

// Level returns the level at which the resource was contested, or nil if it was
// not. It is the simplest fraction within the level's bounds: the exact level,
// unless numerator and denominator together need more than about 190 bits.
func (r *Result) Level(resource int) *big.Rat {
	st := r.firstStage(1 << resource)
	if st == nil {
		return nil
	}
	return st.level.simplest(st.point)
}

// Price returns the weight that one unit of the resource costs the claims that
// it stopped and dominates: sum of weights / (capacity * level). It is zero if
// the resource was not contested.
func (r *Result) Price(resource int) *big.Rat {
	level := r.Level(resource)
	if level == nil {
		return new(big.Rat)
	}
	price := new(big.Rat).SetUint64(r.steps.totalWeight[resource])
	return price.Quo(price, level.Mul(level, new(big.Rat).SetUint64(r.steps.capacity[resource])))
}

// Charge returns what the claim pays out of spend, which is not negative, for
// any number of tasks:
//
//	spend * min(1, tasks * step / level), rounded up
//
// at the lowest level at which a resource that it uses was contested. It is zero
// if none was. The package's accuracy holds for a spend of up to 2^128.
func (r *Result) Charge(claim int, tasks uint64, spend *big.Int) *big.Int {
	c := &r.steps.claims[claim]
	st := r.firstStage(c.uses)
	if st == nil || tasks == 0 || spend.Sign() <= 0 {
		return new(big.Int)
	}
	// One allocation holds the working, which a round does for every bid.
	var factor, units, cost, scaled big.Int
	room := new([32]big.Word)
	factor.SetBits(room[0:0:2])
	units.SetBits(room[2:2:6])
	cost.SetBits(room[6:6:14])
	scaled.SetBits(room[14:14:32])
	units.Mul(factor.SetUint64(tasks), cost.SetUint64(c.amount))
	cost.Mul(&units, spend)
	scaled.Mul(&cost, st.price[c.dominant])
	// For x > 0, ceil(x/y) = floor((x-1)/y) + 1.
	scaled.Sub(&scaled, one).Rsh(&scaled, priceBits)
	charge, _ := new(big.Int).QuoRem(&scaled, factor.SetUint64(c.weight), &units)
	if charge.Cmp(spend) >= 0 {
		return charge.Set(spend)
	}
	return charge.Add(charge, one)
}

// firstStage returns the lowest stage at which one of the resources was
// contested, or nil.
func (r *Result) firstStage(resources vector.Set) *stage {
	for k := range r.stages {
		if r.stages[k].contested&resources != 0 {
			return &r.stages[k]
		}
	}
	return nil
}
