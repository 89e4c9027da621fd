package sim

import (
	"math/big"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/problem"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// A result is a cleared round, in the order of its file. Its numbers are strings, as the chain's
// are, so that no reader rounds them.
type result struct {
	Policy     string   `json:"policy"`
	Incomplete bool     `json:"incomplete"`
	Tasks      math.Int `json:"tasks"`
	Charged    math.Int `json:"charged"`
	// Disturbed counts the tasks that were running and have moved or stopped. It is nil if none ran.
	Disturbed   *math.Int        `json:"moved_or_stopped,omitempty"`
	Claims      []claimResult    `json:"claims"`
	Resources   []resourceResult `json:"resources"`
	Offers      []offerResult    `json:"offers,omitempty"`
	Explanation *explanation     `json:"explanation,omitempty"`

	problem *problem.Problem
	outcome *market.Outcome
}

type claimResult struct {
	ID            string         `json:"id"`
	Tasks         uint64         `json:"tasks,string"`
	Target        uint64         `json:"target,string"`
	Entitlement   math.LegacyDec `json:"entitlement"`
	Limit         string         `json:"limit"`
	LimitResource string         `json:"limit_resource,omitempty"`
	Charge        math.Int       `json:"charge"`
	Leases        []leaseResult  `json:"leases"`
}

type leaseResult struct {
	Offer string `json:"offer"`
	Tasks uint64 `json:"tasks,string"`
}

// A resourceResult is in whole units.
type resourceResult struct {
	Name      string         `json:"name"`
	Capacity  string         `json:"capacity"`
	Used      string         `json:"used"`
	Contested bool           `json:"contested"`
	Price     math.LegacyDec `json:"price"`
}

type offerResult struct {
	ID       string   `json:"id"`
	Earnings math.Int `json:"earnings"`
}

var limitNames = map[market.Limit]string{
	market.LimitCap:           "cap",
	market.LimitResource:      "resource",
	market.LimitReservePrice:  "reserve price",
	market.LimitFragmentation: "fragmentation",
	market.LimitNoOfferFits:   "no offer fits",
	market.LimitIncomplete:    "incomplete",
}

func newResult(p *problem.Problem, outcome *market.Outcome) *result {
	r := &result{
		Policy: p.Round.Policy.String(), Incomplete: outcome.Incomplete, Charged: outcome.Charged,
		Disturbed: disturbed(p, outcome), Claims: make([]claimResult, len(p.Claims)),
		problem: p, outcome: outcome,
	}
	var tasks, term big.Int
	for i := range outcome.Allocations {
		r.Claims[i] = newClaimResult(p, p.Claims[i], &outcome.Allocations[i])
		tasks.Add(&tasks, term.SetUint64(r.Claims[i].Tasks))
	}
	r.Tasks = math.NewIntFromBigIntMut(&tasks)
	for k, use := range outcome.Resources {
		plain := quantity.Resource{Decimals: p.Resource(k).Decimals}
		r.Resources = append(r.Resources, resourceResult{
			Name: p.Resources[k], Capacity: plain.Format(use.Capacity), Used: plain.Format(use.Used),
			Contested: use.Contested, Price: use.Price,
		})
	}
	for o, earnings := range outcome.Earnings {
		r.Offers = append(r.Offers, offerResult{ID: p.Offers[o], Earnings: earnings})
	}
	return r
}

func newClaimResult(p *problem.Problem, id string, a *market.Allocation) claimResult {
	c := claimResult{
		ID: id, Tasks: a.Tasks, Target: a.Target, Entitlement: entitlement(a.Entitlement, a.EntitlementNanos),
		Limit: limitNames[a.Limit], Charge: a.Charge, Leases: make([]leaseResult, len(a.Leases)),
	}
	if a.Limit == market.LimitResource {
		c.LimitResource = p.Resources[a.Resource]
	}
	for k, lease := range a.Leases {
		c.Leases[k] = leaseResult{Offer: p.Offers[lease.Offer], Tasks: lease.Tasks}
	}
	return c
}

func entitlement(whole uint64, billionths uint32) math.LegacyDec {
	return math.LegacyNewDecFromInt(math.NewIntFromUint64(whole)).AddMut(math.LegacyNewDecWithPrec(int64(billionths), 9))
}

func disturbed(p *problem.Problem, outcome *market.Outcome) *math.Int {
	count, ran := new(big.Int).Set(&p.Lost), p.Lost.Sign() > 0
	for i := range p.Round.Bids {
		now := outcome.Allocations[i].Leases
		for _, before := range p.Round.Bids[i].Leases {
			for len(now) > 0 && now[0].Offer < before.Offer {
				now = now[1:]
			}
			if len(now) > 0 && now[0].Offer == before.Offer {
				before.Tasks -= min(before.Tasks, now[0].Tasks)
			}
			count, ran = count.Add(count, new(big.Int).SetUint64(before.Tasks)), true
		}
	}
	if !ran {
		return nil
	}
	return new(math.NewIntFromBigIntMut(count))
}
