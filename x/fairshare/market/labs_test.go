package market_test

import (
	"math/rand/v2"
	"testing"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// The resources of a lab. A GPU is counted in thousandths.
const (
	cpu = iota
	gpu

	card = 1000
)

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// scarceLab is an auction for a few unlike servers, with more demand than they can meet.
func scarceLab(rng *rand.Rand) market.Round {
	r := market.Round{Resources: []market.Resource{{}, {Decimals: 3}}, Policy: pick(rng, allocate.PDRF, allocate.PDRF, allocate.MinMax)}
	for range 1 + rng.IntN(6) {
		r.Offers = append(r.Offers, []uint64{pick[uint64](rng, 16, 32, 64), pick[uint64](rng, 0, 1, 2, 4, 8, 8) * card})
	}
	for range 2 + rng.IntN(7) {
		b := bid(1+rng.Uint64N(pick[uint64](rng, 3, 1000, 1000)), 1+rng.Uint64N(12), pick[uint64](rng, 0, 250, 600, card, card, 2*card, 4*card, 8*card))
		b.MaxTasks, b.Owner = pick[uint64](rng, 0, 0, 1, 2, 6), rng.IntN(4)
		r.Bids = append(r.Bids, b)
	}
	return r
}

// mixedLab adds any of the ways in which pools, offers and bids can differ.
func mixedLab(rng *rand.Rand) market.Round {
	r := scarceLab(rng)
	r.Pricing, r.Payout = pick(rng, market.Proportional, market.SecondPrice), pick(rng, market.Hosted, market.Pooled)
	r.Resources[gpu].Devices = rng.IntN(4) > 0
	price := func() math.LegacyDec { return math.LegacyMustNewDecFromStr(pick(rng, "0", "0", "0.3", "7", "50")) }
	r.Resources[gpu].ReservePrice = price()
	for range r.Offers {
		m := market.Traits{Kind: uint8(rng.IntN(3))}
		if rng.IntN(3) == 0 {
			m.Floor = []math.LegacyDec{price().QuoInt64(10), price()}
		}
		r.Traits = append(r.Traits, m)
	}
	for i := range r.Bids {
		b := &r.Bids[i]
		b.Excluded, b.MinTasks, b.MaxPerOffer = rng.Uint64N(2)*rng.Uint64N(7), pick[uint64](rng, 0, 0, 0, 2, 3), pick[uint64](rng, 0, 0, 0, 1, 2)
	}
	switch rng.IntN(3) {
	case 0:
		assignWeights(rng, &r)
	case 1:
		splitSpends(rng, &r)
	}
	return r
}

func assignWeights(rng *rand.Rand, r *market.Round) {
	r.History = rng.IntN(2) == 0
	position := func(groups int) market.Position {
		p := market.Position{Group: rng.IntN(groups + 1)}
		if rng.IntN(4) == 0 {
			p.Limit = []uint64{market.NoLimit, rng.Uint64N(6) * card}
		}
		if r.History {
			p.Past = []market.Past{{Lo: rng.Uint64N(200) << 32}, {Lo: rng.Uint64N(50*card) << 32}}
		}
		return p
	}
	for g := range 3 {
		r.Groups = append(r.Groups, market.Group{Weight: 1 + rng.Uint64N(3), Position: position(g)})
	}
	for range 4 {
		r.Members, r.Positions = append(r.Members, 1+rng.Uint64N(3)), append(r.Positions, position(3))
	}
	for i := range r.Bids {
		r.Bids[i].Member = r.Bids[i].Owner
	}
}

func splitSpends(rng *rand.Rand, r *market.Round) {
	for i := range r.Bids {
		b := &r.Bids[i]
		b.Weights = []uint64{1 + rng.Uint64N(300), min(b.Task[gpu], 1) * b.Weight}
		b.Spend = math.NewIntFromUint64(b.Weights[cpu] + b.Weights[gpu])
	}
}

// forLabs runs a property on seeded rounds, first from nothing and then from the leases of
// a round in which one bid was different.
func forLabs(t *testing.T, count uint64, draw func(*rand.Rand) market.Round, property func(*testing.T, market.Round, *market.Outcome)) {
	t.Helper()
	var seed uint64
	defer func() {
		if t.Failed() {
			t.Logf("with seed %d", seed)
		}
	}()
	for ; seed < count; seed++ {
		rng := rand.New(rand.NewPCG(seed, 0))
		r := draw(rng)
		out := cleared(t, r)
		property(t, r, out)

		r = withLeases(r, out)
		b := &r.Bids[rng.IntN(len(r.Bids))]
		if b.Excluded = rng.Uint64N(2) * b.Excluded; b.Weights == nil {
			b.Weight = 1 + rng.Uint64N(3000)
			b.Spend = math.NewIntFromUint64(b.Weight)
		}
		property(t, r, cleared(t, r))
	}
}
