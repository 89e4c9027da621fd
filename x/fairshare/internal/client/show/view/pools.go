package view

import (
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Params shows the parameters under the names of update-params' flags.
func Params(p types.Params) *table.Table {
	t := table.New()
	t.Row("pool-bond", p.PoolBond.String())
	t.Row("offer-bond", p.OfferBond.String())
	t.Row("bid-bond", p.BidBond.String())
	t.Row("max-pools", number(p.MaxPools))
	t.Row("max-offers", number(p.MaxOffers))
	t.Row("max-bids", number(p.MaxBids))
	t.Row("max-members", number(p.MaxMembers))
	t.Row("min-round-duration", Duration(p.MinRoundDuration))
	t.Row("max-block-work", number(p.MaxBlockWork))
	t.Row("max-block-removals", number(p.MaxBlockRemovals))
	t.Row("round-history", number(p.RoundHistory))
	t.Row("hook-gas-limit", number(p.HookGasLimit))
	t.Row("usage-days", number(p.DaysOfUsage()))
	return t
}

// Pools lists pools.
func Pools(pools []types.Pool) *table.Table {
	t := table.New("POOL", "STATUS", "RESOURCES", "DENOM", "WEIGHTING", "POLICY", "EVERY", "ROUND", "OFFERS", "BIDS", "PRICING")
	for _, p := range pools {
		t.Row(p.Name, Status(p), resources(p), p.Denom, Weighting(p.Weighting),
			Policy(p.Settings.Policy), Duration(p.Settings.RoundDuration), number(p.Round), number(p.OfferCount), number(p.BidCount),
			auctionPricing(p))
	}
	return t
}

// auctionPricing is empty for a pool whose bids pay no clearing price.
func auctionPricing(p types.Pool) string {
	return choose(!p.IsAuction(), "", Pricing(p.Settings.Pricing))
}

// Pool shows one pool.
func Pool(r Roster) *table.Table {
	const admitted = "the admin and admitted members"
	p := r.Pool
	anyone := p.Admission(types.Member{}, false)
	t := table.New()
	t.Row("Pool", p.Name)
	t.Row("Status", Status(p))
	t.Row("Admin", r.Account(p.Admin))
	t.Row("Resources", resources(p))
	if hardware := p.Settings.Hardware; hardware != nil {
		t.OptionalRow("Devices", hardware.Devices)
		t.OptionalRow("Labels", strings.Join(hardware.LabelKeys, ","))
	}
	t.Row("Denom", p.Denom)
	t.Row("Weighting", Weighting(p.Weighting))
	t.Row("Weight unit", p.WeightUnit.String()+p.Denom)
	t.OptionalRow("Pricing", auctionPricing(p))
	t.Row("Payout", Payout(p.Settings.Payout))
	t.Row("Policy", Policy(p.Settings.Policy))
	t.Row("Round length", Duration(p.Settings.RoundDuration))
	t.Row("Reserve prices", Prices(p, p.Settings.ReservePrices))
	t.Row("Providers", choose(anyone.Provider, "anyone", admitted))
	t.Row("Tenants", choose(anyone.Tenant, "anyone", admitted))
	t.Row("Offers", number(p.OfferCount))
	t.Row("Bids", number(p.BidCount))
	t.Row("Members", number(p.MemberCount))
	t.OptionalRow("Groups", optional(uint64(p.GroupCount)))
	addHistory(t, p)
	t.Row("Last round", optional(p.Round))
	t.Row("Next round", Time(p.NextRoundAt))
	if p.Failures > 0 {
		t.Row("Failed attempts", number(p.Failures))
	}
	t.Row("Bond", p.Bond.String())
	return t
}

func resources(p types.Pool) string {
	return list(p.Resources, func(r types.Resource) string { return r.Name + choose(r.Decimals > 0, ":"+number(r.Decimals), "") })
}

func addHistory(t *table.Table, p types.Pool) {
	history := p.Settings.History
	if history == nil {
		return
	}
	if history.Turn > 0 {
		t.Row("Turn", Duration(history.Turn))
		t.Row("Half-life", Duration(history.HalfLife))
	}
	if history.Guarantee > 0 {
		t.Row("Guarantee", number(history.Guarantee)+"% of each member's part by weight")
	}
	t.OptionalRow("Next turn", Time(p.NextTurnAt))
}

// ResourceNames returns the names of a pool's resources, in its order.
func ResourceNames(pool types.Pool) []string {
	names := make([]string, len(pool.Resources))
	for r, resource := range pool.Resources {
		names[r] = resource.Name
	}
	return names
}

func resourceHeadings(pool types.Pool) []string {
	headings := ResourceNames(pool)
	for r, name := range headings {
		headings[r] = strings.ToUpper(name)
	}
	return headings
}
