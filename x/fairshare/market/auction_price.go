package market

import "math/big"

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

// findPrices finds a rate for each kind, unless the prices of the divisible solution hold.
func (a *auction) findPrices() prices {
	if a.Pricing == Proportional && (!a.rerouted() || !a.severalKinds()) {
		return prices{}
	}
	marks := a.turnedAway()
	if a.Pricing == Proportional {
		a.lowerToLevels(marks)
	}
	kinds, resources := len(marks), len(a.Resources)
	a.rates = &rates{marks: marks, first: grid[*big.Int](kinds, resources), second: grid[*big.Int](kinds, resources)}
	a.rates.inverses = map[[3]int]*big.Int{}
	for kind := range marks {
		for r, p := range marks[kind] {
			a.rates.first[kind][r], a.rates.second[kind][r] = a.unitPrice(p.first, r), a.unitPrice(p.second, r)
		}
	}
	return prices{byKind: true, surcharges: a.surcharges()}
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
	num, den := a.exactShare(m)
	den.Mul(den, product(a.totals[resource])).Mul(den, a.tariffs.scale).Lsh(den, fineBits)
	if !a.WeightUnit.IsNil() {
		den.Mul(den, a.WeightUnit.BigIntMut())
	}
	return den.Quo(den, num.Mul(num, product(a.supply.total[resource])))
}

func (a *auction) evenCharge(claim int) *big.Int {
	got := a.allocationOf(claim)
	if a.rates == nil {
		return a.shares.Charge(claim, got.Tasks, a.bidOf(claim).Spend.BigIntMut())
	}
	kind := 0
	if len(got.Leases) > 0 {
		kind = a.supply.kind(got.Leases[0].Offer)
	}
	cost := a.taskCost(&a.tariffs.other, claim, kind)
	return a.roundedUp(cost.Mul(cost, a.tariffs.factor.SetUint64(got.Tasks)))
}

func (a *auction) taskCost(z *big.Int, claim, kind int) *big.Int {
	switch t := a.tariffs; {
	case a.rates == nil:
		return z.Mul(a.evenCharge(claim), t.scale).Lsh(z, fineBits).Quo(z, t.factor.SetUint64(a.allocationOf(claim).Tasks))
	case a.Pricing == Proportional:
		return a.proportionalCost(z, claim, kind)
	}
	return a.secondPriceCost(z, claim, kind)
}

// secondPriceCost is the most that any one resource of the task costs, at the prices that other owners set.
func (a *auction) secondPriceCost(z *big.Int, claim, kind int) *big.Int {
	t, owner := a.tariffs, a.owners[claim]
	z.SetUint64(0)
	for r, amount := range a.bidOf(claim).Task {
		price := a.rates.first[kind][r]
		if a.rates.marks[kind][r].first.owner == owner {
			price = a.rates.second[kind][r]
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
		num, den := a.exactShare(a.rates.marks[kind][contested].first)
		den.Mul(den, product(a.totals[dominant])).Mul(den, a.tariffs.scale).Lsh(den, fineBits)
		a.rates.inverses[key] = den.Quo(den, num.Mul(num, product(a.supply.total[dominant])))
	}
	return a.rates.inverses[key]
}
