package explain

import (
	"cmp"
	"math/big"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A cost is what one task costs by the published prices. Their rounding can have moved it by up to slack.
type cost struct{ value, slack *big.Rat }

// costOf returns the cost of so many whole units.
func costOf(price math.LegacyDec, units *big.Rat) cost {
	return cost{mul(view.Rat(price), units), mul(view.Rat(math.LegacySmallestDec()), units)}
}

// A candidate is a resource that the task uses and that has a clearing price.
type candidate struct {
	need     types.Amount
	clearing types.Clearing
	cost
}

// dearest returns the candidate of the highest cost. Rounding may hide which that is, so it has the largest slack of any.
func (w *worker) dearest(uses []types.ResourceUse, weigh func(types.Amount, types.Clearing) cost) (best candidate, candidates int) {
	slack := new(big.Rat)
	for _, need := range w.Allocation.Task {
		clearing := useOf(uses, need.Resource).Clearing
		if clearing == nil {
			continue
		}
		c := candidate{need, *clearing, weigh(need, *clearing)}
		if candidates++; candidates == 1 || c.value.Cmp(best.value) > 0 {
			best = c
		}
		if c.slack.Cmp(slack) > 0 {
			slack = c.slack
		}
	}
	best.slack = slack
	return best, candidates
}

// taskCost works out what one task costs on a kind. where names the kind, if the pool has several.
func (w *worker) taskCost(uses []types.ResourceUse, where string) cost {
	priced := slices.ContainsFunc(w.Allocation.Task, func(need types.Amount) bool { return useOf(uses, need.Resource).Clearing != nil })
	switch {
	case !priced:
		w.sayf("Nothing that it uses had a clearing price%s.", where)
		return cost{new(big.Rat), new(big.Rat)}
	case w.Round.Pricing == types.PRICING_SECOND_PRICE:
		return w.secondPrice(uses, where)
	case w.Pool.BidsPerResource():
		return w.perResource(uses, where)
	default:
		return w.proportional(uses, where)
	}
}

func (w *worker) secondPrice(uses []types.ResourceUse, where string) cost {
	own := func(c types.Clearing) bool { return c.SetBy != nil && c.SetBy.Owner == w.Allocation.Owner }
	price := func(c types.Clearing) math.LegacyDec {
		if own(c) {
			return c.SetterPrice
		}
		return c.Price
	}
	best, candidates := w.dearest(uses, func(need types.Amount, c types.Clearing) cost {
		return costOf(price(c), w.units(need.Resource, need.Amount))
	})
	resource, c := best.need.Resource, best.clearing
	if own(c) {
		w.sayf("The clearing price of %s%s was %s, set by its owner's own bid %s. That does not count against the owner, "+
			"who pays the highest price that another owner's bid set: %s.",
			resource, where, w.price(resource, c.Price), c.SetBy.Name, w.price(resource, c.SetterPrice))
	} else {
		w.sayPrice(best, where)
	}
	w.sayCost(best.need, price(c), where, candidates)
	return best.cost
}

// sayPrice gives a clearing price, and the bid that set it if one did.
func (w *worker) sayPrice(best candidate, where string) {
	setter := ""
	if by := best.clearing.SetBy; by != nil {
		// A claim in the simulator is its own owner, unless it names one.
		setter = ", at which bid " + view.Choose(by.Owner == by.Name, by.Name, w.Rival(by)) + " was turned away"
	}
	w.sayf("The clearing price of %s%s was %s%s.", best.need.Resource, where, w.price(best.need.Resource, best.clearing.Price), setter)
}

// sayCost is for a task that pays for the amount that it uses of one resource.
func (w *worker) sayCost(need types.Amount, price math.LegacyDec, where string, candidates int) {
	if !price.IsPositive() {
		w.sayf("At that price its tasks%s cost nothing.", where)
		return
	}
	w.sayf("A task costs %s = %s%s.", w.product(need, price), w.money(costOf(price, w.units(need.Resource, need.Amount)).value),
		when(candidates > 1, "; only the dearest of its resources counts"))
}

// worth is the cost of the whole pool's capacity of a resource.
func (w *worker) worth(need types.Amount, c types.Clearing) cost {
	return costOf(c.Price, w.units(need.Resource, w.use(need.Resource).Capacity))
}

func (w *worker) sayWorth(best candidate, where, remark string) {
	all := types.Amount{Resource: best.need.Resource, Amount: w.use(best.need.Resource).Capacity}
	w.sayf("The clearing price of %s%s was %s, so the whole pool is worth %s = %s%s.", all.Resource, where,
		w.price(all.Resource, best.clearing.Price), w.product(all, best.clearing.Price), w.money(w.worth(best.need, best.clearing).value), remark)
}

// part returns a task's part of the pool's capacity of a resource, and the same as text.
func (w *worker) part(need types.Amount) (*big.Rat, string) {
	resource, capacity := view.Resource(w.Pool, need.Resource), max(1, w.use(need.Resource).Capacity)
	return quo(whole(need.Amount), whole(capacity)), resource.Format(need.Amount) + "/" + resource.Format(capacity)
}

// proportional charges a task for its largest part of any resource, as if that were a part of the one that ran out.
func (w *worker) proportional(uses []types.ResourceUse, where string) cost {
	best, candidates := w.dearest(uses, w.worth)
	dominant := slices.MaxFunc(w.Allocation.Task, func(a, b types.Amount) int {
		x, _ := w.part(a)
		y, _ := w.part(b)
		return x.Cmp(y)
	})
	part, text := w.part(dominant)
	task := cost{mul(best.value, part), mul(best.slack, part)}
	if priced, _ := w.part(best.need); priced.Cmp(part) == 0 {
		w.sayPrice(best, where)
		w.sayCost(best.need, best.clearing.Price, where, candidates)
		return task
	}
	w.sayWorth(best, where, when(candidates > 1, "; no other of its resources makes that more"))
	w.sayf("A task takes %s of the pool's %s, its largest part of any resource, so it costs %s × %s = %s.",
		text, dominant.Resource, w.money(best.value), text, w.money(task.value))
	return task
}

// perResource needs the bid's spend on each resource, and all bids' on the one of which it takes the largest share.
// The chain publishes the second only for resources that ran out; the rest come from Facts.Spends.
func (w *worker) perResource(uses []types.ResourceUse, where string) cost {
	spend := new(big.Rat).SetInt(w.Allocation.Spend.Amount.BigInt())
	total := func(c types.Clearing) *big.Rat {
		return new(big.Rat).SetInt(math.MaxInt(c.TotalSpend, math.OneInt()).BigInt())
	}
	best, _ := w.dearest(uses, func(need types.Amount, c types.Clearing) cost {
		worth := w.worth(need, c)
		return cost{quo(worth.value, total(c)), quo(worth.slack, total(c))}
	})
	w.sayWorth(best, where, ", which is "+w.figure(best.value)+" times the "+w.coins(best.clearing.TotalSpend)+" that all bids put on it")

	var (
		largest        = new(big.Rat)
		text, division string
	)
	for _, need := range w.Allocation.Task {
		all, own := w.totalSpend(need.Resource), w.ownSpend(need.Resource)
		switch {
		case !own.IsPositive():
			w.unknown = "how the bid split its spend in that round, which the chain no longer holds"
		case !all.IsPositive():
			w.unknown = "what all bids put on " + need.Resource + ", which is published only for a resource that runs out"
		default:
			part, fraction := w.part(need)
			if part.Mul(part, new(big.Rat).SetFrac(all.BigInt(), own.BigInt())); part.Cmp(largest) > 0 {
				put := own.String() + "/" + all.String()
				text = "The bid put " + put + " of all spend on " + need.Resource + ", and a task takes " + fraction + " of the pool's " + need.Resource
				largest, division = part, "("+put+") ÷ ("+fraction+")"
			}
		}
	}
	factor := mul(spend, largest)
	task := cost{mul(best.value, factor), mul(best.slack, factor)}
	if task.value.Sign() > 0 {
		buys := w.figure(quo(spend, task.value))
		w.sayf("%s. So its whole spend buys %s ÷ %s = %s task%s, and each costs %s ÷ %s = %s.",
			text, division, w.figure(best.value), buys, when(buys != "1", "s"), w.Allocation.Spend, buys, w.money(task.value))
	}
	return task
}

// NeedsSpends reports whether working out the charge takes the spends of the pool's other bids.
func (f Facts) NeedsSpends() bool {
	return f.Pool.BidsPerResource() && f.Round.Pricing != types.PRICING_SECOND_PRICE &&
		f.Allocation.Charge.IsPositive() &&
		slices.ContainsFunc(f.Allocation.Task, func(need types.Amount) bool { return f.publishedSpend(need.Resource).IsZero() })
}

// SumSpends adds up, by resource, the spends of the standing bids that competed in the last round.
func SumSpends(bids []types.Bid, allocations []types.Allocation) map[string]math.Int {
	competed := map[uint64]bool{}
	for _, a := range allocations {
		// A bid that was set aside has none of these.
		competed[a.Sequence] = a.Tasks > 0 || a.Target > 0 || a.Entitlement.IsPositive() || a.LostTo != nil || a.LimitResource != ""
	}
	sums := map[string]math.Int{}
	for _, b := range bids {
		for _, s := range b.Terms.ResourceSpends {
			if competed[b.Sequence] {
				sums[s.Resource] = cmp.Or(sums[s.Resource], math.ZeroInt()).Add(s.Amount)
			}
		}
	}
	return sums
}

// publishedSpend is what all bids put on a resource, or 0 if the round does not say.
func (f Facts) publishedSpend(resource string) math.Int {
	for _, kind := range f.pricedKinds() {
		if c := useOf(kind.Resources, resource).Clearing; c != nil {
			return c.TotalSpend
		}
	}
	return math.ZeroInt()
}

// totalSpend is what all bids put on a resource, or 0 if that is not known. The standing bids tell, provided that they
// still add up to the totals that were published.
func (w *worker) totalSpend(resource string) math.Int {
	if published := w.publishedSpend(resource); published.IsPositive() || w.Spends[resource].IsNil() {
		return published
	}
	for other, sum := range w.Spends {
		if published := w.publishedSpend(other); published.IsPositive() && !published.Equal(sum) {
			return math.ZeroInt()
		}
	}
	return w.Spends[resource]
}

// ownSpend is what the bid puts on a resource, or 0 if the bid is gone or its spend has changed.
func (w *worker) ownSpend(resource string) math.Int {
	if w.Bid != nil && w.Bid.Terms.Spend.Equal(w.Allocation.Spend) {
		for _, s := range w.Bid.Terms.ResourceSpends {
			if s.Resource == resource {
				return s.Amount
			}
		}
	}
	return math.ZeroInt()
}
