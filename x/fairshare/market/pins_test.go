package market_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/pins"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// These tests pin whole outcomes: leases, limits, charges, earnings and prices. Package pins says how to write
// them again on purpose.

// modes each turn a proportional auction into another sort of pool.
var modes = map[string]func(*market.Round){
	"minmax":                    func(r *market.Round) { r.Policy = allocate.MinMax },
	"second-price":              func(r *market.Round) { r.Pricing, r.Payout = market.SecondPrice, market.Pooled },
	"per-resource":              spendPerResource,
	"per-resource-second-price": func(r *market.Round) { spendPerResource(r); r.Pricing = market.SecondPrice },
	"members":                   withFlatMembers,
	"members-drf":               func(r *market.Round) { withFlatMembers(r); r.Policy = allocate.DRF },
	"groups":                    withLimitedGroups,
	"history":                   func(r *market.Round) { *r = members(*r); r.Guarantee = 30 },
}

func spendPerResource(r *market.Round) {
	for i := range r.Bids {
		b := &r.Bids[i]
		b.Weights, b.Spend = make([]uint64, len(b.Task)), math.ZeroInt()
		for k, amount := range b.Task {
			b.Weights[k] = min(amount, 1) * (1 + b.Weight*uint64(1+(i+k)%3))
			b.Spend = b.Spend.Add(math.NewIntFromUint64(b.Weights[k]))
		}
	}
}

func withFlatMembers(r *market.Round) {
	*r = members(*r)
	r.History, r.Groups, r.Positions = false, nil, nil
}

func withLimitedGroups(r *market.Round) {
	*r = members(*r)
	r.History = false
	for g := range r.Groups {
		r.Groups[g].Past = nil
	}
	for m := range r.Positions {
		if r.Positions[m].Past = nil; m%5 == 0 {
			r.Positions[m].Limit = r.Offers[m%len(r.Offers)]
		}
	}
}

func inEveryMode(g generator) (all []generator) {
	for name, change := range modes {
		all = append(all, generator{g.name + "+" + name, func(seed uint64, bids, offers int) market.Round {
			r := g.make(seed, bids, offers)
			change(&r)
			return r
		}})
	}
	return all
}

func pinOutcomes(t *testing.T, outcomes ...*market.Outcome) {
	t.Helper()
	var leases, incomplete int
	for _, out := range outcomes {
		if leases += leaseCount(out); out.Incomplete {
			incomplete++
		}
	}
	pins.Require(t, fmt.Sprintf("leases=%d incomplete=%d/%d", leases, incomplete, len(outcomes)), outcomes)
}

// Each case is a first round, and one in which a tenth of the bids have changed.
func TestLargeRoundsArePinned(t *testing.T) {
	sizes := []size{{1_000, 100}}
	if pins.Long() {
		sizes = append(sizes, size{10_000, 1_000})
	}
	plain := generator{"plain", func(seed uint64, bids, offers int) market.Round { return uncapped(seed, bids, offers, 30) }}
	for _, g := range slices.Concat(ordinary, hostile, inEveryMode(plain), inEveryMode(generator{"kinds-and-cards", kindsAndCards})) {
		for _, s := range sizes {
			t.Run(g.name+"/"+s.String(), func(t *testing.T) {
				r := g.make(1, s.bids, s.offers)
				first, err := market.Clear(r)
				require.NoError(t, err)
				second, err := market.Clear(next(r, first, g.make(2, s.bids, s.offers), 0, 10))
				require.NoError(t, err)
				pinOutcomes(t, first, second)
			})
		}
	}
}

// Small labs reach the rare limits and charges that large rounds miss.
func TestSmallRoundsArePinned(t *testing.T) {
	for name, draw := range map[string]func(*rand.Rand) market.Round{"scarce": scarceLab, "mixed": mixedLab} {
		t.Run(name, func(t *testing.T) {
			var outcomes []*market.Outcome
			forLabs(t, 2000, draw, func(_ *testing.T, _ market.Round, out *market.Outcome) { outcomes = append(outcomes, out) })
			pinOutcomes(t, outcomes...)
		})
	}
}
