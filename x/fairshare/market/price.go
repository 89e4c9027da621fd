package market

import "math/big"

// fineBits is the precision of costs: they are counted in 2^-fineBits of the tariffs' unit.
// Each is rounded down by less than 2^-250 of that unit, and the denominator of an exact
// price is far smaller, so a charge that is then rounded up is exact.
const fineBits = 384

// rates is what an auction charges for each resource on each kind.
type rates struct {
	// marks holds by kind and resource the shares whose inverses are the prices.
	marks [][]podium
	// first and second hold those prices, in fine units for one stored unit. They are nil
	// where there is no mark.
	first, second [][]*big.Int
}

// price finds the prices of an auction, unless those of the divisible solution hold.
func (c *clearing) price() {
	a := c.auction
	if a == nil || c.Pricing == Proportional && (!c.rerouted() || !c.severalKinds()) {
		return
	}
	marks := a.turnedAway()
	if c.Pricing == Proportional {
		a.lowerToLevels(marks)
	}
	kinds, resources := len(marks), len(c.Resources)
	c.rates = &rates{marks: marks, first: grid[*big.Int](kinds, resources), second: grid[*big.Int](kinds, resources)}
	for kind := range marks {
		for r, p := range marks[kind] {
			c.rates.first[kind][r], c.rates.second[kind][r] = a.unitPrice(p.first, r), a.unitPrice(p.second, r)
		}
	}
}

// turnedAway returns, by kind and resource, the lowest shares that were refused a task.
// Their inverses are the highest next prices.
func (a *auction) turnedAway() [][]podium {
	marks := grid[podium](len(a.supply.byKind), len(a.Resources))
	for claim, cl := range a.claims {
		target := a.allocationOf(claim).Target
		if cl.maxTasks != 0 && target == cl.maxTasks {
			continue
		}
		m := a.mark(claim, a.bidOf(claim).next(target))
		a.stoppedOn(claim, func(kind, r int) { marks[kind][r].enter(m, a.lower) })
	}
	return marks
}

// lowerToLevels turns each lowest share that was refused into the level at which the kind
// ran out: the highest share that it gave, if that is lower. Every owner meets the same level.
func (a *auction) lowerToLevels(marks [][]podium) {
	for kind := range marks {
		for r, refused := range marks[kind] {
			level := refused.first
			if given := a.holders()[kind][r].first; !given.valid() || level.valid() && a.lower(given, level) {
				level = given
			}
			marks[kind][r] = podium{first: level, second: level}
		}
	}
}

// unitPrice returns the price of one stored unit of a resource at which a claim would pay
// its whole weight for the tasks of a mark. It is nil for no mark.
func (a *auction) unitPrice(m mark, resource int) *big.Int {
	if !m.valid() {
		return nil
	}
	num, den := a.share(m)
	den.Mul(den, product(a.totals[resource])).Mul(den, a.tariffs.scale).Lsh(den, fineBits)
	if !a.WeightUnit.IsNil() {
		den.Mul(den, a.WeightUnit.BigIntMut())
	}
	return den.Quo(den, num.Mul(num, product(a.supply.total[resource])))
}

// taskCost sets z to what one task of a claim costs on a kind, in fine units.
func (c *clearing) taskCost(z *big.Int, claim, kind int) *big.Int {
	if c.Pricing == Proportional {
		return c.auction.proportionalCost(z, claim, kind)
	}
	t := c.tariffs
	z.SetUint64(0)
	for r, amount := range c.bidOf(claim).Task {
		price := c.rates.first[kind][r]
		if c.rates.marks[kind][r].first.owner == c.ownerOf(claim) {
			price = c.rates.second[kind][r]
		}
		if price != nil && t.product.Mul(price, t.factor.SetUint64(amount)).Cmp(z) > 0 {
			z.Set(&t.product)
		}
	}
	return z
}

// proportionalCost is spend × step / level, at the lowest level of a resource that the task uses.
func (a *auction) proportionalCost(z *big.Int, claim, kind int) *big.Int {
	b := a.bidOf(claim)
	var level mark
	for r, amount := range b.Task {
		if m := a.rates.marks[kind][r].first; amount > 0 && m.valid() && (!level.valid() || a.lower(m, level)) {
			level = m
		}
	}
	if !level.valid() {
		return z.SetUint64(0)
	}
	stepNum, stepDen := a.share(mark{claim: claim, tasks: 1})
	levelNum, levelDen := a.share(level)
	z.Mul(stepNum, levelDen).Mul(z, b.Spend.BigIntMut()).Mul(z, a.tariffs.scale).Lsh(z, fineBits)
	return z.Quo(z, stepDen.Mul(stepDen, levelNum))
}
