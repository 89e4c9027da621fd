package market

import (
	"math/big"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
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
type splitter struct {
	due, paid                             big.Int
	factor, product, rest                 big.Int // scratch
	left, whole, floors, part, aboveFloor big.Int // scratch of byCost
}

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
			s.due.SetUint64(wide.FractionOf(charge.Uint64(), tasks, a.Tasks))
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
	s.left.Lsh(s.product.Mul(a.Charge.BigIntMut(), scale), fineBits)
	for _, z := range [...]*big.Int{&s.paid, &s.whole, &s.floors, &s.part} {
		z.SetUint64(0)
	}
	for i := range leases {
		s.left.Sub(&s.left, &leases[i].floor)
		s.whole.Add(&s.whole, s.aboveFloor.Sub(&leases[i].due, &leases[i].floor))
	}
	byTasks := s.whole.Sign() == 0
	if byTasks {
		s.whole.SetUint64(a.Tasks)
	}
	last := len(leases) - 1
	for i, lease := range a.Leases[:last] {
		if s.aboveFloor.Sub(&leases[i].due, &leases[i].floor); byTasks {
			s.aboveFloor.SetUint64(lease.Tasks)
		}
		s.floors.Add(&s.floors, &leases[i].floor)
		s.factor.QuoRem(s.product.Mul(&s.left, s.part.Add(&s.part, &s.aboveFloor)), &s.whole, &s.rest)
		s.due.QuoRem(s.factor.Add(&s.factor, &s.floors).Rsh(&s.factor, fineBits), scale, &s.rest)
		s.pay(&earnings[lease.Offer])
	}
	s.due.Set(a.Charge.BigIntMut())
	s.pay(&earnings[a.Leases[last].Offer])
}
