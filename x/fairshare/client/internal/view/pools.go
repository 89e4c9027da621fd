package view

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/table"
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
	return t
}

// Pools lists pools.
func Pools(pools []types.Pool) *table.Table {
	t := table.New("POOL", "STATUS", "RESOURCES", "DENOM", "WEIGHTING", "POLICY", "EVERY", "ROUND", "OFFERS", "BIDS")
	for _, p := range pools {
		t.Row(p.Name, Status(p), resources(p), p.Denom, word(p.Weighting, "WEIGHTING_"),
			word(p.Settings.Policy, "POLICY_"), Duration(p.Settings.RoundDuration), number(p.Round), number(p.OfferCount), number(p.BidCount))
	}
	return t
}

// Pool shows one pool.
func Pool(p types.Pool) *table.Table {
	const admitted = "the admin and admitted members"
	anyone := p.Admission(types.Member{}, false)
	t := table.New()
	t.Row("Pool", p.Name)
	t.Row("Status", Status(p))
	t.Row("Admin", p.Admin)
	t.Row("Resources", resources(p))
	t.Row("Denom", p.Denom)
	t.Row("Weighting", word(p.Weighting, "WEIGHTING_"))
	t.Row("Weight unit", p.WeightUnit.String()+p.Denom)
	t.Row("Policy", word(p.Settings.Policy, "POLICY_"))
	t.Row("Round length", Duration(p.Settings.RoundDuration))
	t.Row("Reserve prices", list(p.Settings.ReservePrices, func(r types.Price) string { return r.Resource + "=" + Price(p, r.Resource, r.Price) }))
	t.Row("Providers", choose(anyone.Provider, "anyone", admitted))
	t.Row("Tenants", choose(anyone.Tenant, "anyone", admitted))
	t.Row("Offers", number(p.OfferCount))
	t.Row("Bids", number(p.BidCount))
	t.Row("Members", number(p.MemberCount))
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

// Members lists a pool's members.
func Members(members []types.Member) *table.Table {
	t := table.New("ADDRESS", "PROVIDER", "TENANT", "WEIGHT")
	for _, m := range members {
		t.Row(m.Address, choose(m.Provider, "yes", "no"), choose(m.Tenant, "yes", "no"), optional(m.Weight))
	}
	return t
}

// Rounds returns an empty list of the pool's rounds, with the use of each resource. AddRound fills it.
func Rounds(pool types.Pool) *table.Table {
	header := []string{"ROUND", "HEIGHT", "TIME", "OFFERS", "BIDS", "TASKS", "CHARGED"}
	return table.New(append(append(header, resourceHeadings(pool)...), "PRICES")...)
}

// AddRound adds a row to the table that Rounds made.
func AddRound(t *table.Table, pool types.Pool, r types.Round) {
	row := []string{
		number(r.Number), strconv.FormatInt(r.Height, 10), Time(&r.Time), number(r.Offers), number(r.Bids), r.Tasks.String(), r.Charged.String(),
	}
	var prices []string
	for _, use := range r.Resources {
		row = append(row, percent(use))
		if use.Price.IsPositive() {
			prices = append(prices, use.Resource+"="+Price(pool, use.Resource, use.Price))
		}
	}
	t.Row(append(row, strings.TrimSpace(strings.Join(prices, ",")+choose(r.Incomplete, " (incomplete)", "")))...)
}

// Round shows one round and its resources.
func Round(pool types.Pool, r types.Round) []*table.Table {
	t := table.New()
	t.Row("Round", number(r.Number)+choose(r.Incomplete, " (incomplete: it reached its bound on work)", ""))
	t.Row("Cleared", fmt.Sprintf("%s, at height %d", Time(&r.Time), r.Height))
	t.Row("Offers", number(r.Offers))
	t.Row("Bids", number(r.Bids))
	t.Row("Tasks", r.Tasks.String())
	t.Row("Charged", r.Charged.String())
	uses := table.New("RESOURCE", "CAPACITY", "USED", "USE", "CONTESTED", "PRICE")
	for _, use := range r.Resources {
		resource := Resource(pool, use.Resource)
		uses.Row(use.Resource, resource.Human(use.Capacity), resource.Human(use.Used), percent(use),
			choose(use.Contested, "yes", "no"), Price(pool, use.Resource, use.Price))
	}
	return []*table.Table{t, uses}
}

// percent rounds down, so that 100% means full.
func percent(use types.ResourceUse) string {
	if use.Capacity == 0 {
		return ""
	}
	used := new(big.Int).SetUint64(use.Used)
	return used.Quo(used.Mul(used, big.NewInt(100)), new(big.Int).SetUint64(use.Capacity)).String() + "%"
}

func resourceHeadings(pool types.Pool) []string {
	headings := make([]string, len(pool.Resources))
	for r, resource := range pool.Resources {
		headings[r] = strings.ToUpper(resource.Name)
	}
	return headings
}
