// Package explain says in plain words why a bid got what it did.
package explain

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Facts are what the chain holds of a bid at one height. Bid is nil if it is gone, and Allocation is nil if it
// was placed after the last round.
type Facts struct {
	Pool       types.Pool
	Bid        *types.Bid
	Allocation *types.Allocation
	Round      types.Round
}

// An Explanation is sentences, and the figures in them. What does not apply is left out.
type Explanation struct {
	Round            uint64    `json:"round,string,omitempty"`
	Tasks            uint64    `json:"tasks,string"`
	DominantResource string    `json:"dominant_resource,omitempty"`
	Entitlement      string    `json:"entitlement,omitempty"`
	Limit            string    `json:"limit,omitempty"`
	Bottleneck       string    `json:"bottleneck,omitempty"`
	Price            string    `json:"price,omitempty"`
	Charge           *sdk.Coin `json:"charge,omitempty"`
	Deposit          *sdk.Coin `json:"deposit,omitempty"`
	// RoundsCovered is at the last charge, and RoundsCoveredAtSpend at the most that the bid can be charged.
	RoundsCovered        string   `json:"rounds_covered,omitempty"`
	RoundsCoveredAtSpend string   `json:"rounds_covered_at_spend,omitempty"`
	Text                 []string `json:"text"`
}

func (e *Explanation) sayf(format string, args ...any) {
	e.Text = append(e.Text, fmt.Sprintf(format, args...))
}

// Explain returns the explanation.
func (f Facts) Explain() Explanation {
	var e Explanation
	if a := f.Allocation; a == nil {
		e.sayf("Bid %s was placed after the last round of pool %s, so it has no tasks yet.", f.Bid.Name, f.Pool.Name)
	} else {
		e = Explanation{Round: f.Round.Number, Tasks: a.Tasks, Entitlement: a.Entitlement.String(), Limit: a.Limit.String(), Charge: &a.Charge}
		e.sayf("In round %d of pool %s, bid %s got %s of %s%s.", e.Round, f.Pool.Name, a.Name,
			view.Count(a.Tasks, "task"), view.Amounts(f.Pool, a.Task), when(a.Tasks > 0, ", on "+view.Count(a.LeaseCount, "offer")))
		if a.Limit != types.LIMIT_POOL_STOPPED {
			f.share(&e)
		}
		f.limit(&e)
		f.charge(&e)
	}
	f.outlook(&e)
	return e
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func (f Facts) use(resource string) types.ResourceUse {
	if i := slices.IndexFunc(f.Round.Resources, func(u types.ResourceUse) bool { return u.Resource == resource }); i >= 0 {
		return f.Round.Resources[i]
	}
	return types.ResourceUse{Price: math.LegacyZeroDec()}
}

func (f Facts) share(e *Explanation) {
	a, largest := f.Allocation, new(big.Rat)
	for _, amount := range a.Task {
		capacity := f.use(amount.Resource).Capacity
		if capacity == 0 {
			e.DominantResource = amount.Resource
			e.sayf("Its task needs %s, and no offer in that round had any.", amount.Resource)
			return
		}
		share := new(big.Rat).SetFrac(new(big.Int).SetUint64(amount.Amount), new(big.Int).SetUint64(capacity))
		if share.Cmp(largest) > 0 {
			largest, e.DominantResource = share, amount.Resource
		}
	}
	e.sayf("Its dominant resource is %s: one task takes %s of the pool's %s%s.", e.DominantResource, percent(largest),
		view.Resource(f.Pool, e.DominantResource).Human(f.use(e.DominantResource).Capacity), when(len(a.Task) > 1, ", its largest share of any resource"))
	if a.Entitlement.IsPositive() {
		e.sayf("Its entitlement, its fair share if tasks could be divided, was %s.", view.Entitlement(a.Entitlement))
	}
}

func percent(share *big.Rat) string {
	text := new(big.Rat).Mul(share, big.NewRat(100, 1)).FloatString(2)
	if text == "0.00" {
		return "under 0.01%"
	}
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".") + "%"
}

var limits = map[types.Limit]string{
	types.LIMIT_CAP:           "It has all the tasks that its cap allows; raise --max-tasks for more.",
	types.LIMIT_RESERVE_PRICE: "Its spend buys no more tasks at the pool's reserve prices; raise it for more.",
	types.LIMIT_NO_OFFER_FITS: "No single offer is large enough for one task, so no weight would help; make the task smaller, or wait for a larger offer.",
	types.LIMIT_INCOMPLETE:    "The round reached its bound on work before it was done with this bid; a later round may give it more.",
	types.LIMIT_DEPOSIT:       "It sat the round out, as its deposit was below one round's spend.",
	types.LIMIT_EXPIRED:       "It sat the round out, as it had expired.",
	types.LIMIT_NOT_ADMITTED:  "It sat the round out, as its owner is no longer admitted as a tenant; ask the pool's admin.",
	types.LIMIT_POOL_STOPPED:  "It sat the round out, as the pool was paused or closing.",
}

func (f Facts) limit(e *Explanation) {
	switch a := f.Allocation; a.Limit {
	case types.LIMIT_RESOURCE:
		e.Bottleneck = a.LimitResource
		use, resource := f.use(a.LimitResource), view.Resource(f.Pool, a.LimitResource)
		e.sayf("Its bottleneck was %s: bids asked for more than there is, and tasks use %s of %s. %s", a.LimitResource,
			resource.Human(use.Used), resource.Human(use.Capacity), f.remedy())
	case types.LIMIT_FRAGMENTATION:
		e.sayf("The pool as a whole had room for %d, but no single offer had room for another task; smaller tasks fit more easily.", a.Target)
	default:
		e.sayf("%s", limits[a.Limit])
	}
}

func (f Facts) remedy() string {
	switch {
	case f.Round.Bids <= 1:
		return "No other bid competed, so only more offers would help."
	case f.Pool.Weighting == types.WEIGHTING_ASSIGNED:
		return "Its share follows from its owner's assigned weight, split among the owner's bids."
	default:
		return `"quote --tasks" finds the weight for more.`
	}
}

func (f Facts) charge(e *Explanation) {
	a := f.Allocation
	if a.Tasks == 0 {
		e.sayf("It paid nothing.")
		return
	}
	var prices []string
	for _, amount := range a.Task {
		use := f.use(amount.Resource)
		if use.Price.IsPositive() {
			kind := "the reserve price"
			if !slices.ContainsFunc(f.Pool.Settings.ReservePrices, func(p types.Price) bool { return p.Resource == use.Resource && p.Price.Equal(use.Price) }) {
				kind = "the clearing price"
			}
			prices = append(prices, fmt.Sprintf("%s of %s was %s", kind, use.Resource, view.Price(f.Pool, use.Resource, use.Price)))
		}
	}
	e.Price = f.use(cmp.Or(e.Bottleneck, e.DominantResource)).Price.String()
	if len(prices) == 0 {
		prices = []string{"nothing that it uses had a price"}
	}
	e.sayf("It paid %s of at most %s; %s.", a.Charge, a.Spend, strings.Join(prices, ", and "))
}

func (f Facts) outlook(e *Explanation) {
	b, a := f.Bid, f.Allocation
	if b == nil {
		e.sayf("The bid has since been removed, and its deposit returned.%s", when(a.Tasks > 0, " Its leases hold until the next round."))
		return
	}
	if a != nil && (!slices.Equal(a.Task, b.Terms.Task) || !a.Spend.Equal(b.Terms.Spend)) {
		e.sayf("Its terms have changed since, and count from the next round.")
	}
	f.deposit(e)
	if b.Terms.ExpiresAt != nil {
		e.sayf("It expires at %s.", view.Time(b.Terms.ExpiresAt))
	}
	if f.Pool.Status != types.POOL_STATUS_ACTIVE {
		e.sayf("The pool is %s, so no round will give it tasks for now.", view.Status(f.Pool))
	} else {
		e.sayf("The next round is due at %s.", view.Time(f.Pool.NextRoundAt))
	}
}

func (f Facts) deposit(e *Explanation) {
	deposit, spend := f.Bid.Deposit, f.Bid.Terms.Spend
	switch e.Deposit = &deposit; {
	case spend.IsZero():
		e.sayf("Its spend is 0, so it never runs out of deposit.")
		return
	case deposit.IsLT(spend):
		e.RoundsCovered, e.RoundsCoveredAtSpend = "0", "0"
		e.sayf(`Its deposit of %s is below one round's spend of %s, so it covers no more rounds; "fund-bid" adds to it.`, deposit, spend)
		return
	}
	e.RoundsCoveredAtSpend = deposit.Amount.Quo(spend.Amount).String()
	if a := f.Allocation; a != nil && a.Charge.IsPositive() && a.Charge.Amount.LTE(spend.Amount) {
		// A bid takes part only while its deposit covers the whole spend.
		e.RoundsCovered = deposit.Amount.Sub(spend.Amount).Quo(a.Charge.Amount).AddRaw(1).String()
	}
	if e.RoundsCovered == "" || e.RoundsCovered == e.RoundsCoveredAtSpend {
		e.sayf("Its deposit of %s covers %s%s.", deposit, when(e.RoundsCovered == "", "at least "), rounds(e.RoundsCoveredAtSpend))
	} else {
		e.sayf("Its deposit of %s covers %s at that charge, and %s at its whole spend.", deposit, rounds(e.RoundsCovered), e.RoundsCoveredAtSpend)
	}
}

func rounds(count string) string { return count + " more round" + when(count != "1", "s") }
