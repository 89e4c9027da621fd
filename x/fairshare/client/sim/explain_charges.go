package sim

import (
	"fmt"
	"math/big"
	"strings"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// A chargeWorking leads from the published prices to a charge, in steps for people to read.
type chargeWorking struct {
	ID    string   `json:"id"`
	Steps []string `json:"steps"`
}

// A sum is some arithmetic, and what it comes to.
type sum struct {
	text  string
	value *big.Rat
}

// A bill works out one claim's charge.
type bill struct {
	*result
	bid        *market.Bid
	allocation *market.Allocation
}

// explainCharges has the claims that got tasks, unless the pool is free. Where it is known, buys has the tasks that
// each claim's whole spend would buy under proportional pricing.
func explainCharges(r *result, buys map[int]*big.Rat) (working []chargeWorking) {
	if r.problem.Round.Members != nil && r.Charged.IsZero() {
		return nil
	}
	for i, c := range r.Claims {
		if c.Tasks > 0 {
			b := bill{result: r, bid: &r.problem.Round.Bids[i], allocation: &r.outcome.Allocations[i]}
			working = append(working, chargeWorking{ID: c.ID, Steps: b.steps(&c, buys[i])})
		}
	}
	return working
}

func (b bill) steps(c *claimResult, buys *big.Rat) []string {
	base := c.Charge
	for _, part := range []math.Int{b.allocation.MachineCharge, b.allocation.FloorCharge} {
		if !part.IsNil() {
			base = base.Sub(part)
		}
	}
	steps := b.base(base, buys)
	if c.MachineCharge != "" {
		steps = append(steps, "+ "+c.MachineCharge+" for keeping other owners' tasks off its machines")
	}
	if c.FloorCharge != "" {
		steps = append(steps, "+ "+c.FloorCharge+" to meet the floors of its machines")
	}
	if len(steps) > 1 {
		steps = append(steps, "charged "+c.Charge.String())
	}
	return steps
}

// base gives the first arithmetic that really comes to the charge before machines and floors, and otherwise none.
func (b bill) base(charge math.Int, buys *big.Rat) []string {
	auctions := []sum{b.atPrices(b.outcome.Resources, b.allocation.Tasks), b.byKind()}
	if len(b.Kinds) > 1 {
		auctions[0], auctions[1] = auctions[1], auctions[0]
	}
	if buys != nil && b.problem.Round.Pricing == market.Proportional {
		part := new(big.Rat).Quo(whole(b.allocation.Tasks), buys)
		text := fmt.Sprintf("a spend of %s × %s / %s that the spend buys", b.bid.Spend, view.Count(b.allocation.Tasks, "task"), short(buys))
		auctions = append(auctions, sum{text, part.Mul(part, new(big.Rat).SetInt(b.bid.Spend.BigInt()))})
	}
	for _, auction := range auctions {
		if steps, fit := b.settle(auction, charge); fit {
			return steps
		}
	}
	return []string{charge.String() + unexplained}
}

const unexplained = " from the auction, which the published prices alone do not give"

// settle applies the reserve, the rounding and the spend, and reports whether that gives the charge.
func (b bill) settle(auction sum, charge math.Int) (steps []string, fit bool) {
	if auction.value == nil {
		return nil, false
	}
	due := auction
	if auction.value.Sign() > 0 {
		steps = append(steps, auction.text+" = "+short(auction.value))
	}
	if reserve := b.atReserve(); reserve.value.Cmp(due.value) > 0 {
		due, steps = reserve, append(steps, "at the reserve prices, "+reserve.text+" = "+short(reserve.value))
	}
	if len(steps) == 0 {
		return []string{"0, as nothing that it uses has a price for it"}, charge.IsZero()
	}
	// A published price has 18 decimals, so that of a byte is not quite exact.
	slack := new(big.Rat).Mul(due.value, big.NewRat(1, 1e6))
	over := new(big.Rat).Sub(new(big.Rat).SetInt(charge.BigInt()), due.value)
	last, isSpend := &steps[len(steps)-1], charge.Equal(b.bid.Spend)
	switch {
	case short(due.value) == charge.String():
	case over.Sign() < 0 && isSpend:
		*last += ", cut to its spend of " + charge.String()
		return steps, true
	default:
		*last += ", rounded up to " + charge.String()
	}
	return steps, over.Cmp(new(big.Rat).Neg(slack)) >= 0 && over.Cmp(slack.Add(slack, whole(1))) < 0
}

// atPrices returns what tasks cost at the prices of the pool or of one kind.
func (b bill) atPrices(uses []market.ResourceUse, tasks uint64) sum {
	best := sum{value: new(big.Rat)}
	for k, use := range uses {
		if b.bid.Task[k] == 0 || use.Clearing == nil {
			continue
		}
		cost := b.secondPrice(k, use.Clearing)
		if b.problem.Round.Pricing == market.Proportional {
			cost = b.proportional(k, use.Clearing)
		}
		if cost.value.Mul(cost.value, whole(tasks)).Cmp(best.value) > 0 {
			best = sum{view.Count(tasks, "task") + " × " + cost.text, cost.value}
		}
	}
	return best
}

func (b bill) amountAt(k int, price math.LegacyDec) sum {
	resource := b.problem.Resource(k)
	cost := resource.Whole(b.bid.Task[k])
	return sum{fmt.Sprintf("%s %s × %s", resource.Human(b.bid.Task[k]), resource.Name, b.price(k, price)), cost.Mul(cost, view.Rat(price))}
}

func (b bill) secondPrice(k int, clearing *market.Clearing) sum {
	if clearing.SetBy == 0 {
		return b.amountAt(k, clearing.Price)
	}
	setter := &b.problem.Round.Bids[clearing.SetBy-1]
	if setter == b.bid || (setter.Owner != 0 && setter.Owner == b.bid.Owner) {
		cost := b.amountAt(k, clearing.SetterPrice)
		return sum{cost.text + " (the best next price of another owner)", cost.value}
	}
	cost := b.amountAt(k, clearing.Price)
	return sum{fmt.Sprintf("%s (the next price of %s)", cost.text, b.problem.Claims[clearing.SetBy-1]), cost.value}
}

// proportional charges a task for its dominant share, as if that were a share of the resource that ran out.
func (b bill) proportional(k int, clearing *market.Clearing) sum {
	share, capacity := dominantShare(b.bid.Task, b.outcome.Resources), b.outcome.Resources[k].Capacity
	if share.Cmp(big.NewRat(int64(b.bid.Task[k]), int64(capacity))) == 0 {
		return b.amountAt(k, clearing.Price)
	}
	resource := b.problem.Resource(k)
	text := fmt.Sprintf("%s, its largest share, × all %s %s × %s", fraction(share), resource.Human(capacity), resource.Name, b.price(k, clearing.Price))
	return sum{text, share.Mul(share, resource.Whole(capacity)).Mul(share, view.Rat(clearing.Price))}
}

func (b bill) byKind() sum {
	if len(b.Kinds) == 0 {
		return sum{}
	}
	tasks := make([]uint64, len(b.Kinds))
	for _, lease := range b.allocation.Leases {
		tasks[b.problem.Round.Traits[lease.Offer].Kind] += lease.Tasks
	}
	total, texts := new(big.Rat), []string(nil)
	for kind, uses := range b.outcome.Kinds {
		if cost := b.atPrices(uses, tasks[kind]); cost.value.Sign() > 0 {
			total, texts = total.Add(total, cost.value), append(texts, cost.text+" on "+b.kindName(kind))
		}
	}
	return sum{strings.Join(texts, " + "), total}
}

func (b bill) atReserve() sum {
	total, texts := new(big.Rat), []string(nil)
	for k, terms := range b.problem.Round.Resources {
		if b.bid.Task[k] > 0 && !terms.ReservePrice.IsNil() && terms.ReservePrice.IsPositive() {
			cost := b.amountAt(k, terms.ReservePrice)
			total, texts = total.Add(total, cost.value), append(texts, cost.text)
		}
	}
	text := fmt.Sprintf("%s × (%s)", view.Count(b.allocation.Tasks, "task"), strings.Join(texts, " + "))
	return sum{text, total.Mul(total, whole(b.allocation.Tasks))}
}

func whole(n uint64) *big.Rat { return new(big.Rat).SetUint64(n) }

// short writes a number to at most three decimals.
func short(x *big.Rat) string {
	return strings.TrimSuffix(strings.TrimRight(x.FloatString(3), "0"), ".")
}

func chargeTables(working []chargeWorking) []*table.Table {
	if len(working) == 0 {
		return nil
	}
	t := table.New()
	for _, w := range working {
		for i, step := range w.Steps {
			if i == 0 {
				t.Row(w.ID+" pays", step)
			} else {
				t.Row(" ", step)
			}
		}
	}
	return []*table.Table{t}
}
