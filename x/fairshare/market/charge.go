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
	c.uneven = map[int][]leaseCharge{}
	for claim := range c.claims {
		a := c.allocationOf(claim)
		switch held := c.kindsHeld(claim); {
		case a.Tasks == 0:
		case surcharges[claim] != nil || c.rates != nil && held&(held-1) != 0 ||
			slices.ContainsFunc(a.Leases, func(l Lease) bool { return c.tariffs.floor(l.Offer) != nil }):
			c.chargeByLease(claim, surcharges[claim])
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
func (c *clearing) chargeByLease(claim int, surcharges []surcharge) {
	a, b, t := c.allocationOf(claim), c.bidOf(claim), c.tariffs
	var cost, tasks, reserve, cleared, raised, floored big.Int
	if c.rates == nil {
		cost.Mul(c.divisibleCharge(claim), t.scale).Lsh(&cost, fineBits).Quo(&cost, tasks.SetUint64(a.Tasks))
	}
	t.cost(&reserve, t.reserve, b.Task).Lsh(&reserve, fineBits)

	leases, kind := make([]leaseCharge, len(a.Leases)), -1
	for i, lease := range a.Leases {
		if next := c.supply.kind(lease.Offer); c.rates != nil && next != kind {
			kind = next
			c.taskCost(&cost, claim, kind)
		}
		l := &leases[i]
		tasks.SetUint64(lease.Tasks)
		cleared.Add(&cleared, l.due.Mul(&cost, &tasks))
		l.raise(lease, &cost, surcharges)
		raised.Add(&raised, l.due.Add(&l.due, &l.machine))

		t.cost(&l.floor, t.floor(lease.Offer), b.Task).Mul(&l.floor, &tasks).Lsh(&l.floor, fineBits)
		if t.floors != nil {
			atLeast(&l.due, &l.floor)
			atLeast(&l.due, new(big.Int).Mul(&reserve, &tasks))
		}
		floored.Add(&floored, &l.due)
	}
	c.uneven[claim] = leases

	base, withMachine, charge := c.bounded(c.roundedUp(&cleared), a, b), c.bounded(c.roundedUp(&raised), a, b), c.bounded(c.roundedUp(&floored), a, b)
	if base.Cmp(withMachine) < 0 {
		a.MachineCharge = math.NewIntFromBigIntMut(base.Sub(withMachine, base))
	}
	if withMachine.Cmp(charge) < 0 {
		a.FloorCharge = math.NewIntFromBigIntMut(withMachine.Sub(charge, withMachine))
	}
	a.Charge = math.NewIntFromBigIntMut(charge)
}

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
	return z.Add(z.Quo(below.Rsh(below, fineBits), c.tariffs.scale), one)
}

func atLeast(z, least *big.Int) {
	if z.Cmp(least) < 0 {
		z.Set(least)
	}
}
