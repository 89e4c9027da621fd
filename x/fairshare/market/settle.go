package market

import (
	"math/big"

	"cosmossdk.io/math"
)

// settle splits each charge over the offers that host its tasks. A lease earns
// the charge for all tasks up to its own, rounded down, less what the leases
// before it earned: so it is within one unit of its exact part, and none is lost.
func (c *clearing) settle() {
	earnings := make([]big.Int, len(c.Offers))
	var charged, factor, product, due, paid, rest big.Int
	for i := range c.out.Allocations {
		a := &c.out.Allocations[i]
		charge := a.Charge.BigIntMut()
		charged.Add(&charged, charge)

		var tasks uint64
		paid.SetUint64(0)
		for _, lease := range a.Leases {
			tasks += lease.Tasks
			if charge.IsUint64() {
				due.SetUint64(fractionOf(charge.Uint64(), tasks, a.Tasks))
			} else {
				product.Mul(charge, factor.SetUint64(tasks))
				due.QuoRem(&product, factor.SetUint64(a.Tasks), &rest)
			}
			earned := &earnings[lease.Offer]
			earned.Add(earned, product.Sub(&due, &paid))
			paid.Set(&due)
		}
	}

	c.out.Charged = math.NewIntFromBigInt(&charged)
	c.out.Earnings = make([]math.Int, len(earnings))
	for o := range earnings {
		c.out.Earnings[o] = math.NewIntFromBigIntMut(&earnings[o])
	}
}
