package explain

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Working is the arithmetic from a round's published figures to one charge, in base units of the pool's denom:
//
//	Total = min(spend, max(Auction, Reserve) + Machines + Floors)
type Working struct {
	// Auction is the cost at the clearing prices, and Reserve that at the reserve prices. Each is rounded up once.
	Auction  math.Int `json:"auction"`
	Reserve  math.Int `json:"reserve"`
	Machines math.Int `json:"machines"`
	Floors   math.Int `json:"floors"`
	// Total is the charge, unless a figure that it depends on is not published or has changed. The last step then says so.
	Total math.Int `json:"total"`
	Steps []string `json:"-"`
}

// A worker writes down the working for an allocation that has tasks.
type worker struct {
	Facts
	steps []string
	// unknown names a figure that the working needed and did not have.
	unknown string
}

func (w *worker) sayf(format string, args ...any) {
	w.steps = append(w.steps, fmt.Sprintf(format, args...))
}

// Work returns the working for the allocation, which must have tasks.
func (f Facts) Work() Working {
	w, a := &worker{Facts: f}, f.Allocation
	out := Working{Auction: math.ZeroInt(), Machines: amount(a.MachineCharge), Floors: amount(a.FloorCharge)}
	if f.Pool.IsAuction() {
		out.Auction = w.auction(a.Charge.Amount.Sub(out.Machines).Sub(out.Floors))
	}
	out.Reserve = w.reserve(out.Auction)

	out.Total = math.MaxInt(out.Auction, out.Reserve)
	if out.Machines.IsPositive() {
		out.Total = out.Total.Add(out.Machines)
		w.sayf("Keeping other owners' tasks off its machines adds %s, which makes %s.", w.coins(out.Machines), w.coins(out.Total))
	}
	if out.Floors.IsPositive() {
		out.Total = out.Total.Add(out.Floors)
		w.sayf("Meeting the floors of its offers adds %s, which makes %s.", w.coins(out.Floors), w.coins(out.Total))
	}
	if out.Total.GT(a.Spend.Amount) {
		out.Total = a.Spend.Amount
		w.sayf("No bid pays more than its spend, so the charge is %s.", a.Spend)
	}
	if !out.Total.Equal(a.Charge.Amount) {
		w.sayf(`That is not the whole working: the charge depends on %s. "audit" recomputes the round.`,
			cmp.Or(w.unknown, "a setting or a term that has changed since the round"))
	}
	out.Steps = w.steps
	return out
}

func amount(coin *sdk.Coin) math.Int {
	if coin == nil {
		return math.ZeroInt()
	}
	return coin.Amount
}

// pricedKinds takes a pool without labels as one kind.
func (f Facts) pricedKinds() []types.KindUse {
	if len(f.Round.Kinds) == 0 {
		return []types.KindUse{{Resources: f.Round.Resources}}
	}
	return f.Round.Kinds
}

// auction adds up what the tasks cost on each kind. Published prices are rounded, so where the sum is within their
// error of the chain's own figure, that figure is the sum.
func (w *worker) auction(chains math.Int) math.Int {
	sum, slack, priced := new(big.Rat), new(big.Rat), 0
	for _, kind := range w.pricedKinds() {
		tasks, where := w.Allocation.Tasks, ""
		if len(w.Round.Kinds) > 0 {
			tasks, where = w.TasksByKind[view.Kind(kind.Labels)], " on "+view.Kind(kind.Labels)+" machines"
		}
		if tasks == 0 {
			continue
		}
		cost := w.taskCost(kind.Resources, where)
		all := mul(cost.value, whole(tasks))
		if all.Sign() > 0 {
			w.sayf("For %s that is %d × %s = %s.", view.Count(tasks, "task"), tasks, w.money(cost.value), w.money(all))
			priced++
		}
		sum.Add(sum, all)
		slack.Add(slack, mul(cost.slack, whole(tasks)))
	}

	low, high := ceil(new(big.Rat).Sub(sum, slack)), ceil(new(big.Rat).Add(sum, slack))
	total := math.MaxInt(math.ZeroInt(), math.MaxInt(low, math.MinInt(high, chains)))
	switch same := w.money(sum) == w.coins(total); {
	case !same && !total.Equal(ceil(sum)):
		w.sayf("Prices are published to 18 decimals; without that rounding, the cost is %s.", w.coins(total))
	case priced > 1:
		w.sayf("Together they cost %s%s.", w.money(sum), when(!same, ", rounded up to "+w.coins(total)))
	case !same:
		w.sayf("That is rounded up to %s.", w.coins(total))
	}
	return total
}

// reserve returns the cost at the reserve prices, and shows it if it counts.
func (w *worker) reserve(auction math.Int) math.Int {
	a, cost := w.Allocation, new(big.Rat)
	var terms []string
	for _, need := range a.Task {
		if price := w.reservePrice(need.Resource); price.IsPositive() {
			cost.Add(cost, mul(view.Rat(price), w.units(need.Resource, need.Amount)))
			terms = append(terms, w.product(need, price))
		}
	}
	total := ceil(cost.Mul(cost, whole(a.Tasks)))
	switch {
	case total.GT(auction):
		w.sayf("%s %d × (%s) = %s%s.", view.Choose(auction.IsPositive(), "The reserve prices come to more, and count instead:", "At the reserve prices its tasks cost"),
			a.Tasks, strings.Join(terms, " + "), w.money(cost), when(!cost.IsInt(), ", rounded up to "+w.coins(total)))
	case !w.Pool.IsAuction():
		w.sayf("Under assigned weighting bids pay no clearing price, and nothing that it uses has a reserve price.")
	}
	return total
}

// reservePrice prefers what the round shows to the pool's setting, which may have changed since. A published price
// is the reserve price unless the clearing price is at least as high.
func (w *worker) reservePrice(resource string) math.LegacyDec {
	for _, kind := range w.pricedKinds() {
		if use := useOf(kind.Resources, resource); use.Capacity > 0 && (use.Clearing == nil || use.Price.GT(use.Clearing.Price)) {
			return use.Price
		}
	}
	set := w.Pool.Settings.ReservePrices
	if i := slices.IndexFunc(set, func(p types.Price) bool { return p.Resource == resource }); i >= 0 {
		return math.LegacyMinDec(set[i].Price, w.use(resource).Price)
	}
	return math.LegacyZeroDec()
}

func (w *worker) units(resource string, stored uint64) *big.Rat {
	return view.Resource(w.Pool, resource).Whole(stored)
}

// figure has enough digits that a reader who multiplies the figures arrives at the charge.
func (w *worker) figure(value *big.Rat) string {
	return view.Figure(value, max(6, len(w.Allocation.Charge.Amount.String())+3))
}

func (w *worker) money(value *big.Rat) string { return w.figure(value) + w.Pool.Denom }

func (w *worker) coins(value math.Int) string { return value.String() + w.Pool.Denom }

// price writes the price of a whole unit, or of a Gi of a size.
func (w *worker) price(resource string, price math.LegacyDec) string {
	if view.Resource(w.Pool, resource).InBytes() && !w.PerUnit[resource] {
		return w.money(mul(view.Rat(price), whole(1<<30))) + "/Gi"
	}
	return w.money(view.Rat(price))
}

// product writes an amount times its price: 2 gpu × 50uweight.
func (w *worker) product(need types.Amount, price math.LegacyDec) string {
	return view.Resource(w.Pool, need.Resource).Format(need.Amount) + " " + need.Resource + " × " + w.price(need.Resource, price)
}

func whole(n uint64) *big.Rat { return new(big.Rat).SetUint64(n) }

func mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

func quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

// ceil stops at the most that math.Int can add to, which is far above any spend.
func ceil(value *big.Rat) math.Int {
	n := new(big.Int).Neg(value.Num())
	if n.Neg(n.Div(n, value.Denom())); n.BitLen() >= math.MaxBitLen-1 {
		n.Lsh(big.NewInt(int64(n.Sign())), math.MaxBitLen-2)
	}
	return math.NewIntFromBigInt(n)
}
