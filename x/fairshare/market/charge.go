package market

import (
	"math/big"
	"slices"

	"cosmossdk.io/math"
)

// fineBits is the precision of costs: they are counted in 2^-fineBits of the tariffs' unit.
// A charge is rounded down by less than 2^-128 of that unit before it is rounded up, so it is
// exact if it is whole, and can be a unit too low only if it is that close above a whole number.
const fineBits = 384

// leaseCharge is what the tasks of one lease cost, in fine units.
type leaseCharge struct {
	// due is at least floor, and includes machine.
	due, floor, machine big.Int
	// keptOutOf is the resource that machine is for.
	keptOutOf int
}

// price finds the clearing prices.
func (c *clearing) price() { c.prices = c.mode.findPrices() }

// charge prices the tasks that each bid was granted: the clearing price in an auction,
// never less than the reserve prices and the floors, and never more than the spend.
func (c *clearing) charge() {
	var scratch sums
	c.uneven = map[int][]leaseCharge{}
	for claim := range c.claims {
		a := c.allocationOf(claim)
		switch held := c.kindsHeld(claim); {
		case a.Tasks == 0:
		case c.prices.surcharges[claim] != nil || c.prices.byKind && held&(held-1) != 0 ||
			slices.ContainsFunc(a.Leases, func(l Lease) bool { return c.tariffs.floor(l.Offer) != nil }):
			c.chargeByLease(claim, &scratch)
		default:
			a.Charge = math.NewIntFromBigIntMut(c.bounded(c.mode.evenCharge(claim), a, c.bidOf(claim)))
		}
	}
	for i := range c.out.Allocations {
		if a := &c.out.Allocations[i]; a.Tasks == 0 {
			a.Charge = math.ZeroInt()
		}
	}
}

// chargeByLease adds up a charge in three steps, each of which is rounded up: the clearing
// prices, then the surcharges, then the floors.
func (c *clearing) chargeByLease(claim int, s *sums) {
	a, b, t := c.allocationOf(claim), c.bidOf(claim), c.tariffs
	s.cleared.SetUint64(0)
	s.raised.SetUint64(0)
	s.floored.SetUint64(0)
	leases, surcharges, kind := make([]leaseCharge, len(a.Leases)), c.prices.surcharges[claim], 0
	for i, lease := range a.Leases {
		if next := c.supply.kind(lease.Offer); i == 0 || c.prices.byKind && next != kind {
			kind = next
			c.mode.taskCost(&s.cost, claim, kind)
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
