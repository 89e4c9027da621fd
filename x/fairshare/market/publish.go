package market

import (
	"math/big"
	"slices"

	"cosmossdk.io/math"
)

// publish reports the use and the price of each resource, on each kind and in the pool.
func (c *clearing) publish() {
	uses := grid[ResourceUse](len(c.supply.byKind), len(c.Resources))
	c.publishUse(uses)
	c.publishContests(uses)
	for r, resource := range c.Resources {
		for kind := range uses {
			use := &uses[kind][r]
			use.Capacity, use.Price = c.supply.byKind[kind][r], math.LegacyZeroDec()
			if use.Clearing = c.clearingOf(kind, r, use); use.Clearing != nil {
				use.Price = use.Clearing.Price.Clone()
			}
			if reserve := resource.ReservePrice; positive(reserve) && reserve.GT(use.Price) {
				use.Price = reserve.Clone()
			}
		}
		c.out.Resources = append(c.out.Resources, poolUse(uses, r))
	}
	if c.Traits != nil {
		c.out.Kinds = uses
	}
}

func (c *clearing) publishUse(uses [][]ResourceUse) {
	add := func(kind int, task []uint64, tasks uint64) {
		for r, amount := range task {
			uses[kind][r].Used += tasks * amount
		}
	}
	for claim := range c.claims {
		a, task := c.allocationOf(claim), c.bidOf(claim).Task
		if !c.severalKinds() {
			add(0, task, a.Tasks)
			continue
		}
		for _, lease := range a.Leases {
			add(c.supply.kind(lease.Offer), task, lease.Tasks)
		}
	}
}

// publishContests marks the resources that ran out and stopped a bid.
func (c *clearing) publishContests(uses [][]ResourceUse) {
	contest := func(kind, r int) { uses[kind][r].Contested = true }
	if c.auction != nil && c.rates == nil {
		for r := range c.Resources {
			for kind := range uses {
				uses[kind][r].Contested = c.auction.shares.Level(r) != nil && (c.supply.byKind[kind][r] > 0 || !c.severalKinds())
			}
		}
		return
	}
	for claim, cl := range c.claims {
		if c.auction != nil {
			c.auction.stoppedOn(claim, contest)
		} else if a := c.allocationOf(claim); slices.Contains([]Limit{LimitResource, LimitKind, LimitHistory}, a.Limit) {
			for kind := range cl.usable.All() {
				contest(kind, a.Resource)
			}
		}
	}
}

// clearingOf returns the working behind a price. No charge is computed from it.
func (c *clearing) clearingOf(kind, r int, use *ResourceUse) *Clearing {
	if c.auction == nil || !use.Contested || c.rates != nil && c.rates.first[kind][r] == nil {
		return nil
	}
	unit := one
	if !c.WeightUnit.IsNil() {
		unit = c.WeightUnit.BigIntMut()
	}
	working := &Clearing{TotalSpend: math.ZeroInt(), SetterPrice: math.LegacyZeroDec()}
	if c.Pricing == Proportional {
		total := product(c.auction.weightOn[r])
		working.TotalSpend = math.NewIntFromBigIntMut(total.Mul(total, unit))
	}
	if c.rates == nil {
		price := c.auction.shares.Price(r)
		working.Price = c.wholePrice(new(big.Int).Mul(price.Num(), unit), price.Denom(), r)
		return working
	}
	fine := new(big.Int).Lsh(c.tariffs.scale, fineBits)
	working.Price = c.wholePrice(c.rates.first[kind][r], fine, r)
	if c.Pricing == SecondPrice {
		working.SetBy = c.claims[c.rates.marks[kind][r].first.claim].bid + 1
		if second := c.rates.second[kind][r]; second != nil {
			working.SetterPrice = c.wholePrice(second, fine, r)
		}
	}
	return working
}

// wholePrice converts num/den base units for a stored unit into the price of a whole one, to
// the nearest 10^-18.
func (c *clearing) wholePrice(num, den *big.Int, r int) math.LegacyDec {
	scaled := new(big.Int).Mul(num, pow10(math.LegacyPrecision+c.Resources[r].Decimals))
	scaled.Add(scaled, new(big.Int).Rsh(den, 1)).Quo(scaled, den)
	if scaled.Cmp(highestPrice) > 0 {
		scaled = highestPrice
	}
	return math.LegacyNewDecFromBigIntWithPrec(scaled, math.LegacyPrecision)
}

// highestPrice keeps a published price within what LegacyDec holds. It takes a task that is
// a vanishing part of the pool, at the largest spend, to pass it.
var highestPrice = new(big.Int).Lsh(pow10(math.LegacyPrecision), 255)

// poolUse sums a resource over the kinds. Its price is the lowest on any kind that has some.
func poolUse(uses [][]ResourceUse, r int) ResourceUse {
	var sum ResourceUse
	cheapest := uses[0][r]
	for kind := range uses {
		use := uses[kind][r]
		sum.Capacity, sum.Used, sum.Contested = sum.Capacity+use.Capacity, sum.Used+use.Used, sum.Contested || use.Contested
		if use.Capacity > 0 && (cheapest.Capacity == 0 || use.Price.LT(cheapest.Price)) {
			cheapest = use
		}
	}
	sum.Price, sum.Clearing = cheapest.Price, cheapest.Clearing
	return sum
}
