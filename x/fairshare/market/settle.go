package market

import (
	"math/big"

	"cosmossdk.io/math"
)

// settle splits each charge over the offers that run its tasks, and under Pooled shares
// those earnings within each kind.
func (c *clearing) settle() {
	earnings := make([]big.Int, len(c.Offers))
	var charged big.Int
	var split splitter
	for claim := range c.claims {
		a := c.allocationOf(claim)
		charged.Add(&charged, a.Charge.BigIntMut())
		if leases, uneven := c.uneven[claim]; uneven {
			split.byCost(earnings, a, leases, c.tariffs.scale)
		} else {
			split.byTasks(earnings, a)
		}
	}
	if c.Payout == Pooled {
		c.poolEarnings(earnings)
	}

	c.out.Charged = math.NewIntFromBigInt(&charged)
	c.out.Earnings = make([]math.Int, len(earnings))
	for o := range earnings {
		c.out.Earnings[o] = math.NewIntFromBigIntMut(&earnings[o])
	}
}

// A splitter divides a sum to the last unit. Each part is what is due up to and including
// it, rounded down, less the parts before: so it is within one unit of its exact value, no
// less than that value rounded down, and none is lost.
type splitter struct{ due, paid, factor, product, rest big.Int }

// pay credits what is due and not yet paid.
func (s *splitter) pay(to *big.Int) {
	to.Add(to, s.product.Sub(&s.due, &s.paid))
	s.paid.Set(&s.due)
}

func (s *splitter) byTasks(earnings []big.Int, a *Allocation) {
	charge := a.Charge.BigIntMut()
	var tasks uint64
	s.paid.SetUint64(0)
	for _, lease := range a.Leases {
		tasks += lease.Tasks
		if charge.IsUint64() {
			s.due.SetUint64(fractionOf(charge.Uint64(), tasks, a.Tasks))
		} else {
			s.product.Mul(charge, s.factor.SetUint64(tasks))
			s.due.QuoRem(&s.product, s.factor.SetUint64(a.Tasks), &s.rest)
		}
		s.pay(&earnings[lease.Offer])
	}
}

// byCost pays each lease its floor, and splits the rest of the charge by what the leases
// cost above their floors, or by tasks if that is nothing.
func (s *splitter) byCost(earnings []big.Int, a *Allocation, leases []leaseCharge, scale *big.Int) {
	var rest, whole, floors, part, above big.Int
	rest.Mul(a.Charge.BigIntMut(), scale).Lsh(&rest, fineBits)
	for i := range leases {
		rest.Sub(&rest, &leases[i].floor)
		whole.Add(&whole, above.Sub(&leases[i].due, &leases[i].floor))
	}
	byTasks := whole.Sign() == 0
	if byTasks {
		whole.SetUint64(a.Tasks)
	}
	s.paid.SetUint64(0)
	for i, lease := range a.Leases {
		if above.Sub(&leases[i].due, &leases[i].floor); byTasks {
			above.SetUint64(lease.Tasks)
		}
		floors.Add(&floors, &leases[i].floor)
		s.due.QuoRem(s.product.Mul(&rest, part.Add(&part, &above)), &whole, &s.rest)
		s.due.Add(&s.due, &floors).Rsh(&s.due, fineBits).Quo(&s.due, scale)
		s.pay(&earnings[lease.Offer])
	}
}
