package market_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// token is divided by every number of parts that a bid is split into.
const token = 27720

var gamedMarkets = map[string]func(*rand.Rand) market.Round{
	"4 to 32 GPUs": func(rng *rand.Rand) market.Round {
		r := market.Round{Resources: make([]market.Resource, 1), Capacity: []uint64{4 + rng.Uint64N(29)}}
		for range 2 + rng.IntN(5) {
			r.Bids = append(r.Bids, bid(token*(1+rng.Uint64N(10)), pick[uint64](rng, 1, 1, 2, 4)))
		}
		return r
	},
	"two resources": func(rng *rand.Rand) market.Round {
		r := market.Round{Resources: make([]market.Resource, 2), Capacity: []uint64{20 + rng.Uint64N(81), 20 + rng.Uint64N(81)}}
		for range 3 + rng.IntN(6) {
			r.Bids = append(r.Bids, bid(token*(1+rng.Uint64N(10)), 1+rng.Uint64N(8), 1+rng.Uint64N(8)))
		}
		return r
	},
}

// A game is a way to cheat. It returns what honesty gives, and what the best move does.
type game func(*testing.T, market.Round) (honest, best uint64)

// splitting spreads the first bid's spend over up to 12 bids, for more tasks.
func splitting(t *testing.T, r market.Round) (honest, best uint64) {
	t.Helper()
	whole, others := r.Bids[0], r.Bids[1:]
	for parts := 1; parts <= 12; parts++ {
		r.Bids = append(slices.Repeat([]market.Bid{bid(whole.Weight/uint64(parts), whole.Task...)}, parts), others...)
		var got uint64
		for _, n := range tasks(cleared(t, r))[:parts] {
			got += n
		}
		if best = max(best, got); parts == 1 {
			honest = got
		}
	}
	return honest, best
}

// understating caps the first bid at the tasks that it gets anyway, for a lower charge.
func understating(t *testing.T, r market.Round) (honest, best uint64) {
	t.Helper()
	was := cleared(t, r).Allocations[0]
	r.Bids = slices.Clone(r.Bids)
	r.Bids[0].MaxTasks = was.Tasks
	if is := cleared(t, r).Allocations[0]; is.Tasks == was.Tasks {
		return was.Charge.Uint64(), min(was.Charge.Uint64(), is.Charge.Uint64())
	}
	return was.Charge.Uint64(), was.Charge.Uint64()
}

// shilling has the only provider add a bid of its own, for more revenue from the others. Those
// are capped at the tasks that they get if contented is set, so that nobody is turned away.
func shilling(contented bool) game {
	return func(t *testing.T, r market.Round) (honest, best uint64) {
		t.Helper()
		var bids []market.Bid
		for i, got := range tasks(cleared(t, r)) {
			if !contented {
				bids = append(bids, r.Bids[i])
			} else if got > 0 {
				bids = append(bids, capped(r.Bids[i], got))
			}
		}
		r.Bids = bids
		honest = cleared(t, r).Charged.Uint64()
		for _, spend := range []uint64{1, token / 16, token / 4, token / 2, token, 2 * token, 4 * token} {
			r.Bids = append(slices.Clip(bids), bid(spend, slices.Repeat([]uint64{1}, len(r.Resources))...))
			out := cleared(t, r)
			if best = max(best, honest, out.Charged.Sub(out.Allocations[len(bids)].Charge).Uint64()); contented {
				break // The least bid shows the cliff.
			}
		}
		return honest, best
	}
}

// Whole tasks are not strategy-proof. With -v this prints the table in docs/algorithm.md.
func TestGainsFromGaming(t *testing.T) {
	for name, draw := range gamedMarkets {
		sums := func(pricing market.Pricing, play game) (honest, best float64) {
			rng := rand.New(rand.NewPCG(7, 8))
			for range 400 {
				r := draw(rng)
				r.Pricing = pricing
				h, b := play(t, r)
				honest, best = honest+float64(h), best+float64(b)
			}
			return honest, best
		}
		var cliffs []float64
		for _, pricing := range []market.Pricing{market.Proportional, market.SecondPrice} {
			ratio := func(play game) float64 {
				honest, best := sums(pricing, play)
				return best / honest
			}
			revenue, _ := sums(pricing, shilling(false))
			before, after := sums(pricing, shilling(true))
			split, cliff := ratio(splitting), (after-before)/revenue
			t.Logf("%s, pricing %d: splitting %.2f of the tasks; a tight cap %.2f of the charge; a shill %.2f of the revenue; a bid of 1 adds %.4f",
				name, pricing, split, ratio(understating), ratio(shilling(false)), cliff)
			require.Less(t, split, 1.15)
			cliffs = append(cliffs, cliff)
		}
		require.Greater(t, cliffs[market.Proportional], 0.1)
		require.Less(t, cliffs[market.SecondPrice], 0.001)
	}
}
