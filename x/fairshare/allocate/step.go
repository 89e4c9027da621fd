package allocate

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// A standing is what the solver keeps about one claim. On its dominant
// resource r,
//
//	step = (amount / weight) * (totalWeight[r] / capacity[r])
//
// Shares are therefore held as units of r, tasks * amount, which fit a word.
type standing struct {
	amount, weight uint64     // on the dominant resource
	maxTasks       uint64     // math.MaxUint64 without a cap
	uses           vector.Set // empty if the claim is set aside
	dominant       uint8
	stage          uint8 // the stage of the divisible solution that stopped it, or atCap
	boosted        bool  // the heuristic pass gave it a task
}

const atCap = math.MaxUint8

func (c *standing) setAside() bool { return c.uses == 0 }

// steps holds every claim's step, as an exact fraction.
type steps struct {
	claims      []standing
	capacity    vector.Amounts
	totalWeight vector.Amounts // below 2^62, by MaxClaims and MaxWeight
	largest     vector.Amounts // no task that fits needs more
	resources   vector.Set
	dominants   vector.Set // the resources that are dominant for some claim
}

// A totalling gives the sum of weights that a claim's weight on a resource is a fraction of.
type totalling func(sums *vector.Amounts, resource int) uint64

func ownTotal(sums *vector.Amounts, resource int) uint64 { return sums[resource] }
func largestTotal(sums *vector.Amounts, _ int) uint64    { return slices.Max(sums[:]) }

// weigh validates the problem, sets aside what cannot fit and finds the steps.
func weigh(p Problem, total totalling) (*steps, error) {
	if err := p.validateSize(); err != nil {
		return nil, err
	}
	s := &steps{claims: make([]standing, len(p.Claims)), resources: vector.FirstResources(len(p.Capacity))}
	copy(s.capacity[:], p.Capacity)

	var singleWeights uint64
	perResource := false
	for i := range p.Claims {
		c, st := &p.Claims[i], &s.claims[i]
		if err := c.validate(len(p.Capacity)); err != nil {
			return nil, &ClaimError{Claim: i, Err: err}
		}
		st.uses, st.maxTasks = s.usedIfFitting(c.Task), cmp.Or(c.MaxTasks, math.MaxUint64)
		switch {
		case st.setAside():
		case c.Weights == nil:
			singleWeights += c.Weight
			s.setDominant(st, c, vector.Dominant(c.Task, p.Capacity))
		default:
			perResource = true
			for r, weight := range c.Weights {
				s.totalWeight[r] += weight
			}
		}
	}
	sums := s.totalWeight
	for r := range p.Capacity {
		s.totalWeight[r] = total(&sums, r) + singleWeights
	}

	if perResource { // the totals differ by resource, which bears on every claim
		s.dominants = 0
		for _, i := range s.contenders() {
			c, st := &p.Claims[i], &s.claims[i]
			s.setDominant(st, c, s.weightedDominant(c, st.uses))
		}
	}
	return s, nil
}

func (s *steps) setDominant(st *standing, c *Claim, resource int) {
	st.dominant, st.amount, st.weight = uint8(resource), c.Task[resource], c.weightOn(resource)
	s.dominants |= 1 << resource
}

// usedIfFitting returns the resources that a task uses, or none if it does not
// fit. It keeps s.largest up to date.
func (s *steps) usedIfFitting(task []uint64) vector.Set {
	var uses vector.Set
	for r := len(task) - 1; r >= 0; r-- {
		if task[r] > s.largest[r] {
			if task[r] > s.capacity[r] {
				return 0
			}
			s.largest[r] = task[r]
		}
		uses = uses<<1 | vector.Set(min(task[r], 1))
	}
	return uses
}

func (s *steps) weightedDominant(c *Claim, uses vector.Set) int {
	best, num, den := 0, wide.Uint128{}, wide.Uint128{Lo: 1}
	for ; uses != 0; uses = uses.Rest() {
		r := uses.First()
		n, d := wide.Mul(c.Task[r], s.totalWeight[r]), wide.Mul(c.weightOn(r), s.capacity[r])
		if wide.CompareProducts(n, den, num, d) > 0 {
			best, num, den = r, n, d
		}
	}
	return best
}

// step returns a claim's step as a fraction.
func (s *steps) step(c *standing) *big.Rat {
	num, den := wide.Mul(c.amount, s.totalWeight[c.dominant]), wide.Mul(c.weight, s.capacity[c.dominant])
	return new(big.Rat).SetFrac(num.Big(), den.Big())
}

// A turn is a claim's place in line for one task: the share, in units of its
// dominant resource, at which it asks for it.
type turn struct {
	units uint64
	claim uint32
	need  uint64 // see serve
}

// compareTurns orders by share, then larger step, then earlier claim.
func (s *steps) compareTurns(a, b turn) int {
	x, y := &s.claims[a.claim], &s.claims[b.claim]
	if order := s.compareShares(x, a.units, y, b.units); order != 0 {
		return order
	}
	if order := s.compareShares(y, y.amount, x, x.amount); order != 0 {
		return order
	}
	return cmp.Compare(a.claim, b.claim)
}

func (s *steps) compareShares(x *standing, xUnits uint64, y *standing, yUnits uint64) int {
	return wide.CompareProducts(
		wide.Mul(xUnits, s.totalWeight[x.dominant]), wide.Mul(y.weight, s.capacity[y.dominant]),
		wide.Mul(yUnits, s.totalWeight[y.dominant]), wide.Mul(x.weight, s.capacity[x.dominant]))
}

// contenders lists the claims that are not set aside.
func (s *steps) contenders() []uint32 {
	list := make([]uint32, 0, len(s.claims))
	for i := range s.claims {
		if !s.claims[i].setAside() {
			list = append(list, uint32(i))
		}
	}
	return list
}
