package view

import (
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Pools lists pools.
func Pools(pools []types.Pool) *table.Table {
	t := table.New("POOL", "STATUS", "RESOURCES", "DENOM", "WEIGHTING", "POLICY", "EVERY", "ROUND", "OFFERS", "BIDS", "PRICING")
	for _, p := range pools {
		t.Row(p.Name, Status(p), resources(p), p.Denom, Weighting(p.Weighting),
			Policy(p.Settings.Policy), Duration(p.Settings.RoundDuration), number(p.Round), number(p.OfferCount), number(p.BidCount),
			AuctionPricing(p))
	}
	return t
}

// AuctionPricing is empty for a pool whose bids pay no clearing price.
func AuctionPricing(p types.Pool) string {
	return Choose(!p.IsAuction(), "", Pricing(p.Settings.Pricing))
}

// A Section is a place for settings in the table of a pool.
type Section int

// The sections, from the top.
const (
	Hardware Section = iota
	Rules
	History
)

// AddSettings adds the lines of one section.
type AddSettings func(*table.Table, types.Pool, Section)

// Pool shows one pool.
func Pool(r Roster, addSettings AddSettings) *table.Table {
	p, t := r.Pool, table.New()
	t.Row("Pool", p.Name)
	t.Row("Status", Status(p))
	t.Row("Admin", r.Account(p.Admin))
	t.Row("Resources", resources(p))
	addSettings(t, p, Hardware)
	t.Row("Denom", p.Denom)
	t.Row("Weighting", Weighting(p.Weighting))
	t.Row("Weight unit", p.WeightUnit.String()+p.Denom)
	addSettings(t, p, Rules)
	t.Row("Offers", number(p.OfferCount))
	t.Row("Bids", number(p.BidCount))
	t.Row("Members", number(p.MemberCount))
	t.OptionalRow("Groups", optional(uint64(p.GroupCount)))
	addHistory(t, p, addSettings)
	t.Row("Last round", optional(p.Round))
	t.Row("Next round", Time(p.NextRoundAt))
	if p.Failures > 0 {
		t.Row("Failed attempts", number(p.Failures))
	}
	t.Row("Bond", p.Bond.String())
	return t
}

func resources(p types.Pool) string {
	return quantity.Join(p.Resources, func(r types.Resource) string { return r.Name + Choose(r.Decimals > 0, ":"+number(r.Decimals), "") })
}

func addHistory(t *table.Table, p types.Pool, addSettings AddSettings) {
	addSettings(t, p, History)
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
