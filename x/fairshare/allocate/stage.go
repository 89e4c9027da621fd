package allocate

import (
	"math/big"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// A stage is a level of the divisible solution at which resources run out.
//
// Tasks and prices are read off the level's upper bound. So an entitlement errs
// upwards before it is rounded down, a charge errs downwards before it is
// rounded up, and either is exact when it is whole. The error in an entitlement
// is under 2^-130 of a task, and all of them together come to less than one unit
// of any resource, so the floors fit.
type stage struct {
	level     interval
	point     uint // the bits after the point in level
	contested vector.Set
	// perWeight is what a unit of weight holds of its dominant resource at
	// this level: level * capacity / totalWeight, rounded up.
	perWeight [MaxResources][heldWords]uint64
	// price is the inverse of that, rounded down to priceBits after the point.
	price [MaxResources]*big.Int
}

const (
	heldWords = 4   // one whole word, and three after the point
	priceBits = 384 // a price is at least 2^-125, so this keeps 259 bits of it
)

func (st *stage) setPerWeight(s *steps) {
	var x, factor big.Int
	for set := s.dominants; set != 0; set = set.Rest() {
		r := set.First()
		x.Mul(st.level.hi, factor.SetUint64(s.capacity[r]))
		x.Rsh(&x, st.point-64*(heldWords-1))
		x.Quo(&x, factor.SetUint64(s.totalWeight[r]))
		// Only a resource whose claims have all stopped can saturate.
		wide.Words(st.perWeight[r][:]).SetSaturating(x.Add(&x, one))
	}
}

func (st *stage) setPrices(s *steps) {
	var den, factor big.Int
	for set := s.dominants; set != 0; set = set.Rest() {
		r := set.First()
		den.Mul(st.level.hi, factor.SetUint64(s.capacity[r]))
		price := new(big.Int).Lsh(factor.SetUint64(s.totalWeight[r]), st.point+priceBits)
		st.price[r] = price.Quo(price, &den)
	}
}

// held returns the units of its dominant resource that a claim holds if it
// grows until this stage. The whole units come last.
func (st *stage) held(c *standing) (units [heldWords]uint64) {
	wide.Words(units[:]).SetProduct(st.perWeight[c.dominant][:], c.weight)
	return units
}

func (st *stage) wholeUnits(c *standing) uint64 { return st.held(c)[heldWords-1] }

// billionths returns the part of a claim's entitlement after the point.
func (st *stage) billionths(c *standing) uint32 {
	units := st.held(c)
	whole := units[heldWords-1]
	units[heldWords-1] = 0
	wide.Words(units[:]).SetProduct(units[:], 1e9)
	return uint32(wide.Mul(whole%c.amount, 1e9).Add64(units[heldWords-1]).Div64(c.amount))
}

// wholeEntitlement returns the floor of the entitlement of a claim that is not set aside.
func wholeEntitlement(c *standing, stages []stage) uint64 {
	if c.stage == atCap {
		return c.maxTasks
	}
	return stages[c.stage].wholeUnits(c) / c.amount
}
