package market

import (
	"math/big"
	"slices"

	"cosmossdk.io/math"
)

// leaseCharge is what the tasks of one lease cost, in fine units.
type leaseCharge struct {
	// due is at least floor, and includes machine.
	due, floor, machine big.Int
	// keptOutOf is the resource that machine is for.
	keptOutOf int
}

// charge prices the tasks that each bid was granted: the clearing price in an auction,
// never less than the reserve prices and the floors, and never more than the spend.
func (c *clearing) charge() {
	surcharges := c.surcharges()
	var scratch sums
	c.uneven = map[int][]leaseCharge{}
	for claim := range c.claims {
		a := c.allocationOf(claim)
		switch held := c.kindsHeld(claim); {
		case a.Tasks == 0:
		case surcharges[claim] != nil || c.rates != nil && held&(held-1) != 0 ||
			slices.ContainsFunc(a.Leases, func(l Lease) bool { return c.tariffs.floor(l.Offer) != nil }):
			c.chargeByLease(claim, surcharges[claim], &scratch)
		default:
			c.chargeEvenly(claim)
		}
	}
	for i := range c.out.Allocations {
		if a := &c.out.Allocations[i]; a.Tasks == 0 {
			a.Charge = math.ZeroInt()
		}
	}
}

// chargeEvenly is for a claim whose tasks all cost the same.
func (c *clearing) chargeEvenly(claim int) {
	a, b := c.allocationOf(claim), c.bidOf(claim)
	var charge *big.Int
	if c.rates == nil {
		charge = c.divisibleCharge(claim)
	} else {
		kind := 0
		if len(a.Leases) > 0 {
			kind = c.supply.kind(a.Leases[0].Offer)
		}
		cost := c.taskCost(&c.tariffs.other, claim, kind)
		charge = c.roundedUp(cost.Mul(cost, c.tariffs.factor.SetUint64(a.Tasks)))
	}
	a.Charge = math.NewIntFromBigIntMut(c.bounded(charge, a, b))
}

// divisibleCharge returns what a claim pays where there are no rates.
func (c *clearing) divisibleCharge(claim int) *big.Int {
	if c.assigned() {
		return new(big.Int)
	}
	return c.auction.shares.Charge(claim, c.allocationOf(claim).Tasks, c.bidOf(claim).Spend.BigIntMut())
}

// chargeByLease adds up a charge in three steps, each of which is rounded up: the clearing
// prices, then the surcharges, then the floors.
func (c *clearing) chargeByLease(claim int, surcharges []surcharge, s *sums) {
	a, b, t := c.allocationOf(claim), c.bidOf(claim), c.tariffs
	s.cleared.SetUint64(0)
	s.raised.SetUint64(0)
	s.floored.SetUint64(0)
	if c.rates == nil {
		s.cost.Mul(c.divisibleCharge(claim), t.scale).Lsh(&s.cost, fineBits).Quo(&s.cost, s.tasks.SetUint64(a.Tasks))
	}
	leases, kind := make([]leaseCharge, len(a.Leases)), -1
	for i, lease := range a.Leases {
		if next := c.supply.kind(lease.Offer); c.rates != nil && next != kind {
			kind = next
			c.taskCost(&s.cost, claim, kind)
		}
		l := &leases[i]
		s.cleared.Add(&s.cleared, l.due.Mul(&s.cost, s.tasks.SetUint64(lease.Tasks)))
		l.raise(lease, &s.cost, surcharges)
		s.raised.Add(&s.raised, l.due.Add(&l.due, &l.machine))
		if t.floors != nil {
			atLeast(&l.due, l.floor.Lsh(t.product.Mul(t.cost(&t.sum, t.floor(lease.Offer), b.Task), &s.tasks), fineBits))
			atLeast(&l.due, t.other.Lsh(t.product.Mul(t.cost(&t.sum, t.reserve, b.Task), &s.tasks), fineBits))
		}
		s.floored.Add(&s.floored, &l.due)
	}
	c.uneven[claim] = leases

	charge := c.bounded(c.roundedUp(&s.cleared), a, b)
	rise := func(from, to *big.Int) (part math.Int) {
		if from.Cmp(to) == 0 {
			return part
		}
		was := charge
		if charge = c.bounded(c.roundedUp(to), a, b); was.Cmp(charge) == 0 {
			return part
		}
		return math.NewIntFromBigIntMut(was.Sub(charge, was))
	}
	a.MachineCharge = rise(&s.cleared, &s.raised)
	a.FloorCharge = rise(&s.raised, &s.floored)
	a.Charge = math.NewIntFromBigIntMut(charge)
}

// sums is the scratch space of chargeByLease.
type sums struct{ cost, tasks, cleared, raised, floored big.Int }

// bounded raises a charge to the reserve cost, and lowers it to the spend.
func (c *clearing) bounded(charge *big.Int, a *Allocation, b *Bid) *big.Int {
	atLeast(charge, c.tariffs.costRoundedUp(c.tariffs.reserve, b.Task, a.Tasks))
	if spend := b.Spend.BigIntMut(); charge.Cmp(spend) > 0 {
		charge.Set(spend)
	}
	return charge
}

// roundedUp converts fine units to base units, in the providers' favour.
func (c *clearing) roundedUp(fine *big.Int) *big.Int {
	z := new(big.Int)
	if fine.Sign() == 0 {
		return z
	}
	// For x > 0, ceil(x/y) = floor((x-1)/y) + 1.
	below := c.tariffs.rest.Sub(fine, one)
	z.QuoRem(below.Rsh(below, fineBits), c.tariffs.scale, &c.tariffs.factor)
	return z.Add(z, one)
}

func atLeast(z, least *big.Int) {
	if z.Cmp(least) < 0 {
		z.Set(least)
	}
}
