package explain_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/explain"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var models = []string{"a100", "h100", "t4"}

// A dealer draws small, scarce markets with unlike machines.
type dealer struct {
	*rand.Rand
	chain *markettest.Chain
}

func (d dealer) sometimes() bool { return d.IntN(3) == 0 }

func (d dealer) prices() (prices []types.Price) {
	for _, r := range []struct {
		name     string
		decimals int64
	}{{"cpu", 2}, {"memory", 12}, {"gpu", 1}} {
		if d.sometimes() {
			prices = append(prices, types.Price{Resource: r.name, Price: math.LegacyNewDecWithPrec(1+d.Int64N(300), r.decimals)})
		}
	}
	return prices
}

func (d dealer) amounts(cpu, memory, gpu uint64) []types.Amount {
	amounts := []types.Amount{{Resource: "cpu", Amount: 500 * (1 + d.Uint64N(2*cpu))}, {Resource: "memory", Amount: (1 + d.Uint64N(memory)) << 30}}
	if gpu > 0 {
		amounts = append(amounts, types.Amount{Resource: "gpu", Amount: gpu})
	}
	return amounts
}

func (d dealer) market(name string, weighting types.Weighting, pricing types.Pricing) {
	c, admin := d.chain, d.chain.Admin.String()
	pool := markettest.Pool(c.Admin, name)
	pool.Resources = []types.Resource{{Name: "cpu", Decimals: 3}, {Name: "memory"}, {Name: "gpu", Decimals: 3}}
	pool.Weighting, pool.Settings.Pricing, pool.Settings.ReservePrices = weighting, pricing, d.prices()
	labelled := d.IntN(2) == 0
	if labelled {
		pool.Settings.Hardware = &types.Hardware{LabelKeys: []string{"model"}, Devices: "gpu"}
	}
	msgs := []sdk.Msg{pool}
	for i := range 1 + d.IntN(5) {
		offer := &types.MsgPlaceOffer{Provider: admin, Pool: name, Name: fmt.Sprint("m", i), Capacity: d.amounts(48, 256, 1000*d.Uint64N(9))}
		if labelled && i != 3 {
			offer.Labels = []types.Label{{Key: "model", Value: models[d.IntN(3)]}}
		}
		if d.sometimes() {
			offer.Floor = d.prices()
		}
		msgs = append(msgs, offer)
	}
	owners := c.Accounts[1:4]
	for _, owner := range owners {
		if weighting == types.WEIGHTING_ASSIGNED {
			msgs = append(msgs, &types.MsgSetMember{Admin: admin, Pool: name, Member: types.Member{Address: owner.String(), Tenant: true, Weight: 1 + d.Uint64N(3)}})
		}
	}
	c.MustDeliver(c.Admin, msgs...)

	var bids []sdk.Msg
	for i := range 2 + d.IntN(5) {
		bid := markettest.Bid(owners[d.IntN(3)], name, fmt.Sprint("b", i), "cpu=1", 0, 0)
		bid.Terms = d.terms(weighting, labelled)
		bid.Deposit = bid.Terms.Spend
		bids = append(bids, bid)
	}
	c.Send(bids...)
}

func (d dealer) terms(weighting types.Weighting, labelled bool) types.BidTerms {
	terms := types.BidTerms{Task: d.amounts(8, 48, []uint64{0, 250, 500, 1000, 1000, 2000, 4000}[d.IntN(7)]), Spend: markettest.Coin(0)}
	for _, need := range terms.Task {
		part := math.NewInt(1 + d.Int64N([]int64{100, 1000, 100_000}[d.IntN(3)]))
		if terms.Spend = terms.Spend.AddAmount(part); weighting == types.WEIGHTING_AUCTION_PER_RESOURCE {
			terms.ResourceSpends = append(terms.ResourceSpends, types.ResourceSpend{Resource: need.Resource, Amount: part})
		}
	}
	if weighting == types.WEIGHTING_ASSIGNED {
		terms.Weight = 1
	}
	if d.sometimes() {
		terms.MaxTasks = 2 + d.Uint64N(4)
	}
	if d.IntN(6) == 0 {
		terms.MinTasks = 2
	}
	if labelled && d.sometimes() {
		terms.Selector = []types.Requirement{{Key: "model", Operator: types.OPERATOR_IN + types.Operator(d.IntN(2)), Values: []string{models[d.IntN(3)]}}}
	}
	return terms
}

// factsOf returns the facts of each bid in a pool that has tasks.
func factsOf(t *testing.T, c *markettest.Chain, pool string) (all []explain.Facts) {
	t.Helper()
	query := c.Query()
	round, err := query.Round(t.Context(), &types.QueryRoundRequest{Pool: pool})
	require.NoError(t, err)
	allocations, err := query.Allocations(t.Context(), &types.QueryAllocationsRequest{Pool: pool})
	require.NoError(t, err)
	leases, err := query.Leases(t.Context(), &types.QueryLeasesRequest{Pool: pool})
	require.NoError(t, err)
	bids, err := query.Bids(t.Context(), &types.QueryBidsRequest{Pool: pool})
	require.NoError(t, err)
	for _, a := range allocations.Allocations {
		if a.Tasks == 0 {
			continue
		}
		bid, err := query.Bid(t.Context(), &types.QueryBidRequest{Pool: pool, Owner: a.Owner, Name: a.Name})
		require.NoError(t, err)
		facts := explain.Facts{Roster: view.Roster{Pool: c.Pool(pool)}, Bid: &bid.Bid, Allocation: &a, Round: round.Round, TasksByKind: map[string]uint64{}}
		for _, lease := range leases.Leases {
			if lease.Bid == a.Name {
				facts.TasksByKind[view.Kind(lease.Labels)] += lease.Tasks
			}
		}
		if facts.NeedsSpends() {
			facts.Spends = explain.SumSpends(bids.Bids, allocations.Allocations)
		}
		all = append(all, facts)
	}
	return all
}

var product = regexp.MustCompile(`(\d+) × ([\d.]+)uweight = ([\d.]+)uweight`)

func TestTheWorkingComesToTheCharge(t *testing.T) {
	c := markettest.New(t, markettest.WithParams(func(p *types.Params) { p.PoolBond.Amount = math.ZeroInt() }))
	d := dealer{rand.New(rand.NewPCG(10, 14)), c}
	const pools = 200
	for i := range pools {
		weighting := []types.Weighting{types.WEIGHTING_AUCTION, types.WEIGHTING_AUCTION, types.WEIGHTING_AUCTION_PER_RESOURCE, types.WEIGHTING_ASSIGNED}[i%4]
		pricing := types.PRICING_PROPORTIONAL
		if weighting != types.WEIGHTING_ASSIGNED && i/4%2 == 0 {
			pricing = types.PRICING_SECOND_PRICE
		}
		d.market(fmt.Sprint("p", i), weighting, pricing)
	}
	c.Round()
	c.Block(0) // for the pools that did not fit the first block

	seen, charges := map[string]int{}, 0
	phrases := []string{
		"was turned away", "own bid", "whole pool is worth", "its whole spend buys", "Together they cost", "count instead",
		"other owners' tasks off", "floors of its offers", "more than its spend",
	}
	for i := range pools {
		for _, facts := range factsOf(t, c, fmt.Sprint("p", i)) {
			working := facts.Work()
			text := strings.Join(working.Steps, "\n")
			charges++
			for _, phrase := range phrases {
				if strings.Contains(text, phrase) {
					seen[phrase]++
				}
			}
			assert.Equal(t, facts.Allocation.Charge.Amount.String(), working.Total.String(), "%s\n%v", text, facts.Allocation)
			if facts.Spends = nil; !facts.Work().Total.Equal(working.Total) {
				require.Contains(t, strings.Join(facts.Work().Steps, "\n"), "not the whole working: the charge depends on what all bids put on")
			}
			for _, match := range product.FindAllStringSubmatch(text, -1) {
				var figures [3]float64
				for j := range figures {
					figures[j], _ = strconv.ParseFloat(match[j+1], 64)
				}
				require.InEpsilon(t, figures[2], figures[0]*figures[1], 2e-5, text)
			}
		}
	}
	t.Logf("%d charges: %v", charges, seen)
	require.Len(t, seen, len(phrases), "every step of the working is met")
}

func TestEveryLimitHasItsOwnWordAndSentence(t *testing.T) {
	words, sentences := map[string]bool{}, map[string]bool{}
	for limit := range types.Limit_name {
		if limit == 0 {
			continue
		}
		a := types.Allocation{Limit: types.Limit(limit), LimitResource: "gpu", LimitGroup: "physics", Entitlement: math.LegacyZeroDec()}
		text := explain.Facts{Allocation: &a}.Explain().Text
		sentence := text[len(text)-3] // before the charge, and that the bid is gone
		require.NotEmpty(t, sentence, a.Limit)
		words[view.Limit(a)], sentences[sentence] = true, true
	}
	require.Len(t, words, len(types.Limit_name)-1)
	require.Len(t, sentences, len(types.Limit_name)-1)
}
