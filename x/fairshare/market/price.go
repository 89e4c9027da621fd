package market

import (
	"math/big"

	"cosmossdk.io/math"
)

// charge prices the tasks that each bid was granted: the clearing price in an
// auction, and never less than the reserve.
func (c *clearing) charge() {
	for claim, bid := range c.bidOf {
		a, b := &c.out.Allocations[bid], &c.Bids[bid]
		if a.Tasks == 0 {
			continue
		}
		var charge *big.Int
		if c.assigned() {
			charge = new(big.Int)
		} else {
			charge = c.shares.Charge(claim, a.Tasks, b.Spend.BigIntMut())
		}
		if least := c.reserve.costRoundedUp(b.Task, a.Tasks); charge.Cmp(least) < 0 {
			charge.Set(least)
		}
		a.Charge = math.NewIntFromBigIntMut(charge)
	}
	for i := range c.out.Allocations {
		if a := &c.out.Allocations[i]; a.Tasks == 0 {
			a.Charge = math.ZeroInt()
		}
	}
}

// publish reports the use and the price of each resource.
func (c *clearing) publish() {
	used := make([]uint64, len(c.Resources))
	for _, bid := range c.bidOf {
		addTasks(used, c.Bids[bid].Task, c.out.Allocations[bid].Tasks)
	}
	c.out.Resources = make([]ResourceUse, len(c.Resources))
	for r, resource := range c.Resources {
		use := ResourceUse{
			Capacity:  c.pool.Capacity[r],
			Used:      used[r],
			Contested: c.shares.Level(r) != nil,
			Price:     math.LegacyZeroDec(),
		}
		if use.Contested && !c.assigned() {
			use.Price = c.clearingPrice(r)
		}
		if reserve := resource.ReservePrice; !reserve.IsNil() && reserve.GT(use.Price) {
			use.Price = reserve.Clone()
		}
		c.out.Resources[r] = use
	}
}

// clearingPrice converts the weight paid for a stored unit into base units for a
// whole one, to the nearest 10^-18. No charge is computed from it.
func (c *clearing) clearingPrice(r int) math.LegacyDec {
	price := c.shares.Price(r)
	scaled := pow10(math.LegacyPrecision + c.Resources[r].Decimals)
	scaled.Mul(scaled, price.Num())
	if !c.WeightUnit.IsNil() {
		scaled.Mul(scaled, c.WeightUnit.BigIntMut())
	}
	scaled.Add(scaled, new(big.Int).Rsh(price.Denom(), 1))
	return math.LegacyNewDecFromBigIntWithPrec(scaled.Quo(scaled, price.Denom()), math.LegacyPrecision)
}
