package sim

import (
	"slices"
	"strings"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/explain"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A chargeWorking leads from the published prices to a charge, in steps for people to read.
type chargeWorking struct {
	ID    string   `json:"id"`
	Steps []string `json:"steps"`

	charge math.Int
}

// explainCharges has the claims that got tasks, unless the pool is free. It only gathers the facts that a chain
// would publish; the arithmetic and the words are package explain's.
func (r *result) explainCharges(competing []int) (working []chargeWorking) {
	if r.problem.Round.Members != nil && r.Charged.IsZero() {
		return nil
	}
	facts := r.roundFacts(competing)
	for i, c := range r.Claims {
		if c.Tasks > 0 {
			working = append(working, chargeWorking{ID: c.ID, Steps: r.claimFacts(facts, i).Work().Steps, charge: c.Charge})
		}
	}
	return working
}

// roundFacts returns the facts that all claims share. The pool has no denom, so money is written as bare numbers.
func (r *result) roundFacts(competing []int) explain.Facts {
	p := r.problem
	f := explain.Facts{Spends: map[string]math.Int{}, PerUnit: map[string]bool{}}
	switch {
	case p.Round.Members != nil:
		f.Pool.Weighting = types.WEIGHTING_ASSIGNED
	case slices.ContainsFunc(p.Round.Bids, func(b market.Bid) bool { return b.Weights != nil }):
		f.Pool.Weighting = types.WEIGHTING_AUCTION_PER_RESOURCE
	default:
		f.Pool.Weighting = types.WEIGHTING_AUCTION
	}
	for k, name := range p.Resources {
		f.Pool.Resources = append(f.Pool.Resources, types.Resource(p.Resource(k)))
		if price := p.Round.Resources[k].ReservePrice; !price.IsNil() {
			f.Pool.Settings.ReservePrices = append(f.Pool.Settings.ReservePrices, types.Price{Resource: name, Price: price})
		}
		f.PerUnit[name], f.Spends[name] = r.perUnit(k), math.ZeroInt()
		for _, i := range competing {
			f.Spends[name] = f.Spends[name].Add(r.spendOn(i, k))
		}
	}
	if p.Round.Pricing == market.SecondPrice {
		f.Round.Pricing = types.PRICING_SECOND_PRICE
	}
	f.Round.Resources = round.Uses(f.Pool, r.outcome.Resources, r.rival)
	for kind := range r.Kinds {
		f.Round.Kinds = append(f.Round.Kinds, types.KindUse{Labels: p.Kinds[kind], Resources: round.Uses(f.Pool, r.outcome.Kinds[kind], r.rival)})
	}
	return f
}

// claimFacts adds one claim to the round's facts.
func (r *result) claimFacts(f explain.Facts, claim int) explain.Facts {
	p := r.problem
	bid, got := &p.Round.Bids[claim], &r.outcome.Allocations[claim]
	f.Bid = &types.Bid{Terms: types.BidTerms{Spend: sdk.Coin{Amount: bid.Spend}}}
	for k, name := range p.Resources {
		f.Bid.Terms.ResourceSpends = append(f.Bid.Terms.ResourceSpends, types.ResourceSpend{Resource: name, Amount: r.spendOn(claim, k)})
	}
	// A file may set a claim's spend apart from its weight. The working of a per-resource auction allows for that.
	if f.Pool.IsAuction() && !bid.Spend.Equal(r.spendOn(claim, 0)) {
		f.Pool.Weighting = types.WEIGHTING_AUCTION_PER_RESOURCE
	}
	f.Allocation = &types.Allocation{
		Owner: r.rival(claim).Owner, Task: f.Pool.Amounts(bid.Task), Tasks: got.Tasks, Spend: f.Bid.Terms.Spend,
		Charge: sdk.Coin{Amount: got.Charge}, MachineCharge: coinOrNil(got.MachineCharge), FloorCharge: coinOrNil(got.FloorCharge),
	}
	if len(r.Kinds) > 0 {
		f.TasksByKind = map[string]uint64{}
		for _, lease := range got.Leases {
			f.TasksByKind[view.Kind(p.Kinds[p.Round.Traits[lease.Offer].Kind])] += lease.Tasks
		}
	}
	return f
}

// spendOn returns a claim's weight on a resource, in base units.
func (r *result) spendOn(claim, k int) math.Int {
	bid := &r.problem.Round.Bids[claim]
	weight := bid.Weight
	if bid.Weights != nil {
		weight = bid.Weights[k]
	}
	return r.problem.Round.WeightUnit.Mul(math.NewIntFromUint64(weight))
}

// rival names a claim of an auction as a chain names a bid. The ids of an exported pool are OWNER/NAME.
func (r *result) rival(claim int) *types.Rival {
	p := r.problem
	id, owner := p.Claims[claim], p.Round.Bids[claim].Owner
	if owner == 0 || p.Round.Members != nil {
		return &types.Rival{Owner: id, Name: id}
	}
	return &types.Rival{Owner: p.Owners[owner-1], Name: strings.TrimPrefix(id, p.Owners[owner-1]+"/")}
}

func coinOrNil(amount math.Int) *sdk.Coin {
	if amount.IsNil() {
		return nil
	}
	return &sdk.Coin{Amount: amount}
}

func chargeTables(working []chargeWorking) []*table.Table {
	if len(working) == 0 {
		return nil
	}
	t := table.New()
	for _, w := range working {
		t.Row(w.ID + " pays " + w.charge.String() + ":")
		for _, step := range w.Steps {
			t.Row("  " + step)
		}
	}
	return []*table.Table{t}
}
