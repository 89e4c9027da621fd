package market

import "math/big"

// fineBits is the precision of costs: they are counted in 2^-fineBits of the tariffs' unit.
// A charge is rounded down by less than 2^-128 of that unit before it is rounded up, so it is
// exact if it is whole, and can be a unit too low only if it is that close above a whole number.
const fineBits = 384

// rates is what an auction charges for each resource on each kind.
type rates struct {
	// marks holds by kind and resource the shares whose inverses are the prices.
	marks [][]podium
	// first and second hold those prices, in fine units for one stored unit. They are nil
	// where there is no mark.
	first, second [][]*big.Int
	// inverses caches, for Proportional, what inverseLevel returns.
	inverses map[[3]int]*big.Int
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
	c.rates.inverses = map[[3]int]*big.Int{}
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
	b, marks, contested := a.bidOf(claim), a.rates.marks[kind], -1
	for r, amount := range b.Task {
		if m := marks[r].first; amount > 0 && m.valid() && (contested < 0 || a.lower(m, marks[contested].first)) {
			contested = r
		}
	}
	if contested < 0 {
		return z.SetUint64(0)
	}
	t, dominant := a.tariffs, a.shares.Dominant(claim)
	z.Mul(b.Spend.BigIntMut(), t.factor.SetUint64(b.Task[dominant]))
	t.product.Mul(z, a.inverseLevel(kind, contested, dominant))
	z.QuoRem(&t.product, t.factor.SetUint64(b.weightOn(dominant)), &t.rest)
	return z
}

// inverseLevel returns, in fine units, the step of one stored unit of a dominant resource at a
// weight of 1, over the level of a contested one.
func (a *auction) inverseLevel(kind, contested, dominant int) *big.Int {
	key := [3]int{kind, contested, dominant}
	if a.rates.inverses[key] == nil {
		num, den := a.share(a.rates.marks[kind][contested].first)
		den.Mul(den, product(a.totals[dominant])).Mul(den, a.tariffs.scale).Lsh(den, fineBits)
		a.rates.inverses[key] = den.Quo(den, num.Mul(num, product(a.supply.total[dominant])))
	}
	return a.rates.inverses[key]
}
