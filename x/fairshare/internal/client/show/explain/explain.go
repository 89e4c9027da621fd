// Package explain says in plain words why a bid got what it did.
package explain

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Facts are what the chain holds of a bid at one height. Bid is nil if it is gone, and Allocation is nil if it
// was placed after the last round, or went before it. A quote and the simulator fill in those that Work needs.
type Facts struct {
	view.Roster
	Bid        *types.Bid
	Allocation *types.Allocation
	Round      types.Round
	// TasksByKind counts the allocation's tasks under the names that view.Kind gives. A round without kinds needs none.
	TasksByKind map[string]uint64
	// Shares is needed only where NeedsShares says so.
	Shares []types.Share
	// Spends is what SumSpends returns, and is needed only where NeedsSpends says so.
	Spends map[string]math.Int
	// PerUnit has the resources that are named like sizes, yet are not to be priced by the Gi. It may be nil.
	PerUnit map[string]bool
	// Departure is nil unless the bid is gone, and the chain still knows why.
	Departure *types.Departure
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
	RoundsCovered        string `json:"rounds_covered,omitempty"`
	RoundsCoveredAtSpend string `json:"rounds_covered_at_spend,omitempty"`
	// LostTo is a bid, as OWNER/NAME. LostOnAge reports that its share was equal, and that it is older.
	LostTo    string   `json:"lost_to,omitempty"`
	LostOnAge bool     `json:"lost_on_age,omitempty"`
	Working   *Working `json:"working,omitempty"`
	NextTurn  string   `json:"next_turn_at,omitempty"`
	// Removal is why a bid that is gone went, and RemovedAt when.
	Removal   string   `json:"removal,omitempty"`
	RemovedAt string   `json:"removed_at,omitempty"`
	Text      []string `json:"text"`
}

func (e *Explanation) sayf(format string, args ...any) {
	e.Text = append(e.Text, fmt.Sprintf(format, args...))
}

// Explain returns the explanation.
func (f Facts) Explain() Explanation {
	var e Explanation
	switch a := f.Allocation; {
	case a == nil && f.Bid != nil:
		e.sayf("Bid %s was placed after the last round of pool %s, so it has no tasks yet.", f.Bid.Name, f.Pool.Name)
	case a != nil:
		e = Explanation{Round: f.Round.Number, Tasks: a.Tasks, Entitlement: a.Entitlement.String(), Limit: a.Limit.String(), Charge: &a.Charge}
		e.sayf("In round %d of pool %s, bid %s of %s got %s of %s%s.", e.Round, f.Pool.Name, a.Name, f.Account(a.Owner),
			view.Count(a.Tasks, "task"), view.Amounts(f.Pool, a.Task), when(a.Tasks > 0, ", on "+view.Count(a.LeaseCount, "offer")))
		if a.Limit != types.LIMIT_POOL_STOPPED {
			f.share(&e)
		}
		f.limit(&e)
		f.rival(&e)
		f.charge(&e)
	}
	f.outlook(&e)
	return e
}

func when(condition bool, text string) string { return view.Choose(condition, text, "") }

func (f Facts) use(resource string) types.ResourceUse {
	return useOf(f.Round.Resources, resource)
}

func useOf(uses []types.ResourceUse, resource string) types.ResourceUse {
	if i := slices.IndexFunc(uses, func(u types.ResourceUse) bool { return u.Resource == resource }); i >= 0 {
		return uses[i]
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
		share := quo(whole(amount.Amount), whole(capacity))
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
	text := mul(share, whole(100)).FloatString(2)
	if text == "0.00" {
		return "under 0.01%"
	}
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".") + "%"
}

func (f Facts) charge(e *Explanation) {
	a := f.Allocation
	if a.Tasks == 0 {
		e.sayf("It paid nothing.")
		return
	}
	e.Price = f.use(cmp.Or(e.Bottleneck, e.DominantResource)).Price.String()
	e.Working = new(f.Work())
	e.sayf("It paid %s of at most %s:", a.Charge, a.Spend)
	for _, step := range e.Working.Steps {
		e.sayf("  %s", step)
	}
}

func (f Facts) gone(e *Explanation) {
	leases := when(f.Allocation != nil && f.Allocation.Tasks > 0, " Its leases hold until the next round.")
	if d := f.Departure; d != nil {
		e.Removal, e.RemovedAt = d.Reason.String(), view.Time(&d.Time)
		e.sayf("Bid %s %s.%s", d.Name, view.Gone(*d), leases)
	} else {
		e.sayf("The bid has since been removed, and its deposit returned.%s", leases)
	}
}

func (f Facts) outlook(e *Explanation) {
	b, a := f.Bid, f.Allocation
	if b == nil {
		f.gone(e)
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
		return
	}
	why := f.BidSitsOut(*b)
	e.sayf("The next round is due at %s.%s", view.Time(f.Pool.NextRoundAt), when(why != "", " The bid will sit it out: "+why+"."))
	if e.NextTurn = view.Time(f.Pool.NextTurnAt); e.NextTurn != "" {
		e.sayf("The next turn begins with the first round from %s on; past use is counted anew then.", e.NextTurn)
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
		if left, ends := types.RoundsLeft(deposit.Amount, spend.Amount, a.Charge.Amount); ends {
			e.RoundsCovered = strconv.FormatUint(left, 10)
		}
	}
	if e.RoundsCovered == "" || e.RoundsCovered == e.RoundsCoveredAtSpend {
		e.sayf("Its deposit of %s covers %s%s.", deposit, when(e.RoundsCovered == "", "at least "), rounds(e.RoundsCoveredAtSpend))
	} else {
		e.sayf("Its deposit of %s covers %s at that charge, and %s at its whole spend.", deposit, rounds(e.RoundsCovered), e.RoundsCoveredAtSpend)
	}
	var charges view.Charges
	if f.Allocation != nil {
		charges = view.ChargesOf(*f.Allocation)
	}
	if _, low := charges.Low(*f.Bid); low {
		e.sayf(`That is about to run out, and the bid is then removed; "fund-bid" adds to it.`)
	}
}

func rounds(count string) string { return count + " more round" + when(count != "1", "s") }
