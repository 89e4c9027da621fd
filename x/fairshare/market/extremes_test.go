package market_test

import (
	"flag"
	"math/big"
	"os"
	"slices"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// TestMain fixes the properties' seed, unless the command line names another.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

var tooMuchMoney = math.NewIntFromBigInt(new(big.Int).Lsh(big.NewInt(1), 128))

func drawMoney(t *rapid.T, label string) math.Int {
	return rapid.OneOf(
		rapid.Map(rapid.Uint64(), math.NewIntFromUint64),
		rapid.Map(rapid.Int64Min(1), tooMuchMoney.SubRaw),
	).Draw(t, label)
}

func extreme(least, most uint64) *rapid.Generator[uint64] {
	return rapid.OneOf(rapid.SampledFrom([]uint64{least, least + 1, most - 1, most}), rapid.Uint64Range(least, most))
}

func drawExtremeRound(t *rapid.T) market.Round {
	n := rapid.SampledFrom([]int{1, 2, 3, allocate.MaxResources}).Draw(t, "resources")
	vector := func(least, most uint64) *rapid.Generator[[]uint64] { return rapid.SliceOfN(extreme(least, most), n, n) }
	r := market.Round{
		Policy:     rapid.SampledFrom(allocate.Policies()).Draw(t, "policy"),
		Resources:  make([]market.Resource, n),
		WeightUnit: math.MaxInt(math.OneInt(), drawMoney(t, "weight unit")),
	}
	for i := range r.Resources {
		r.Resources[i].Decimals = rapid.Uint32Range(0, 9).Draw(t, "decimals")
		if rapid.IntRange(0, n).Draw(t, "priced") == n {
			r.Resources[i].ReservePrice = math.LegacyNewDecFromIntWithPrec(drawMoney(t, "price"), rapid.Int64Range(0, 18).Draw(t, "precision"))
		}
	}
	if least := rapid.SampledFrom([]uint64{0, 1000}).Draw(t, "least amount"); rapid.Bool().Draw(t, "pooled") {
		r.Capacity = vector(least, allocate.MaxAmount).Draw(t, "capacity")
	} else {
		r.Offers = rapid.SliceOfN(vector(least, place.MaxOfferAmount), 0, 6).Draw(t, "offers")
	}
	if rapid.Bool().Draw(t, "assigned") {
		r.Members = rapid.SliceOfN(extreme(1, allocate.MaxWeight), 3, 3).Draw(t, "members")
	}
	for range rapid.IntRange(0, 8).Draw(t, "bids") {
		most := rapid.SampledFrom([]uint64{2, 1000, place.MaxOfferAmount, allocate.MaxAmount}).Draw(t, "most")
		b := market.Bid{
			Task:     vector(0, most).Filter(func(task []uint64) bool { return slices.Max(task) > 0 }).Draw(t, "task"),
			Weight:   extreme(1, allocate.MaxWeight).Draw(t, "weight"),
			MaxTasks: extreme(0, allocate.MaxAmount).Draw(t, "cap"),
			Spend:    drawMoney(t, "spend"),
			Member:   rapid.IntRange(0, 2).Draw(t, "member"),
			Leases:   []market.Lease{{Offer: rapid.IntRange(-1, 6).Draw(t, "offer"), Tasks: rapid.Uint64().Draw(t, "held")}},
		}
		if r.Members == nil && rapid.Bool().Draw(t, "per resource") {
			b.Weights = vector(1, allocate.MaxWeight).Draw(t, "weights")
		}
		r.Bids = append(r.Bids, b)
	}
	if rapid.Bool().Draw(t, "machines differ") {
		drawExtremeMachines(t, &r)
	}
	return r
}

func drawExtremeMachines(t *rapid.T, r *market.Round) {
	r.Pricing = rapid.SampledFrom([]market.Pricing{market.Proportional, market.SecondPrice}).Draw(t, "pricing")
	r.Payout = rapid.SampledFrom([]market.Payout{market.Hosted, market.Pooled}).Draw(t, "payout")
	r.Resources[0].Devices = rapid.Bool().Draw(t, "devices")
	for range r.Offers {
		m := market.Traits{Kind: uint8(extreme(0, place.MaxKinds-1).Draw(t, "kind"))}
		if rapid.IntRange(0, 2).Draw(t, "has a floor") == 2 {
			m.Floor = make([]math.LegacyDec, len(r.Resources))
			m.Floor[0] = math.LegacyNewDecFromIntWithPrec(drawMoney(t, "floor"), rapid.Int64Range(0, 18).Draw(t, "precision"))
		}
		r.Traits = append(r.Traits, m)
	}
	sometimes := rapid.OneOf(rapid.Just[uint64](0), rapid.Uint64Range(0, 3), extreme(0, allocate.MaxAmount))
	for i := range r.Bids {
		b := &r.Bids[i]
		b.Excluded, b.MinTasks, b.MaxPerOffer = sometimes.Draw(t, "excluded"), sometimes.Draw(t, "gang"), sometimes.Draw(t, "per offer")
	}
}

func TestEveryValidRoundClears(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := drawExtremeRound(t)
		if out := cleared(t, r); !out.Incomplete {
			require.Equal(t, out, cleared(t, withLeases(r, out)))
		}
	})
}

func TestTheLargestPoolClearsAtTheHighestPrice(t *testing.T) {
	b := bid(allocate.MaxWeight, 1, 1)
	b.Spend = tooMuchMoney.SubRaw(1)
	r := auction(slices.Repeat([][]uint64{{place.MaxOfferAmount, 0}}, place.MaxOffers), slices.Repeat([]market.Bid{b}, 1000)...)
	r.Offers[0], r.Resources[1].Decimals, r.WeightUnit = []uint64{1, 1}, 9, b.Spend
	out := cleared(t, r)
	require.Equal(t, uint64(1), out.Allocations[0].Tasks)
	require.Equal(t, b.Spend.String(), out.Earnings[0].String())
	requirePrice(t, b.Spend.Mul(math.NewIntWithDecimal(1, 12+3+9)).String(), out.Resources[1])
}

func TestInvalidRoundsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(r *market.Round){
		"1 to 16 resources, not 0":      func(r *market.Round) { r.Resources = nil },
		"1 to 16 resources, not 17":     func(r *market.Round) { r.Resources = make([]market.Resource, 17) },
		"unknown policy":                func(r *market.Round) { r.Policy = -1 },
		"not both":                      func(r *market.Round) { r.Capacity = []uint64{1} },
		"the capacity has 2 amounts":    func(r *market.Round) { r.Offers, r.Capacity = nil, []uint64{1, 1} },
		"capacity 9223372036854775808":  func(r *market.Round) { r.Offers, r.Capacity = nil, []uint64{1 << 63} },
		"offer 0 has 0 amounts":         func(r *market.Round) { r.Offers[0] = nil },
		"offer 1 has 2 amounts":         func(r *market.Round) { r.Offers[1] = []uint64{1, 1} },
		"offer 1 has an amount of":      func(r *market.Round) { r.Offers[1][0] = 1 << 49 },
		"the weight unit 0":             func(r *market.Round) { r.WeightUnit = math.ZeroInt() },
		"the weight unit 3402":          func(r *market.Round) { r.WeightUnit = tooMuchMoney },
		"10 decimals":                   func(r *market.Round) { r.Resources[0].Decimals = 10 },
		"the reserve price -1":          func(r *market.Round) { r.Resources[0].ReservePrice = math.LegacyNewDec(-1) },
		"the reserve price 3402":        func(r *market.Round) { r.Resources[0].ReservePrice = tooMuchMoney.ToLegacyDec() },
		"member 0: the weight 0":        func(r *market.Round) { r.Members = []uint64{0} },
		"it names member 0":             func(r *market.Round) { r.Members = []uint64{} },
		"not one for each resource":     func(r *market.Round) { r.Members, r.Bids[0].Weights = []uint64{1}, []uint64{1} },
		"bid 0: the task has 0 amounts": func(r *market.Round) { r.Bids[0].Task = nil },
		"the task needs nothing":        func(r *market.Round) { r.Bids[0].Task[0] = 0 },
		"the task has an amount of":     func(r *market.Round) { r.Bids[0].Task[0] = 1 << 63 },
		"the cap of":                    func(r *market.Round) { r.Bids[0].MaxTasks = 1 << 63 },
		"must be below 2^63":            func(r *market.Round) { r.Bids[0].MinTasks = 1 << 63 },
		"the spend <nil>":               func(r *market.Round) { r.Bids[0].Spend = math.Int{} },
		"the spend -1":                  func(r *market.Round) { r.Bids[0].Spend = math.NewInt(-1) },
		"the spend 3402":                func(r *market.Round) { r.Bids[0].Spend = tooMuchMoney },
		"the weight 1000000000001":      func(r *market.Round) { r.Bids[0].Weight = allocate.MaxWeight + 1 },
		"it has 2 weights":              func(r *market.Round) { r.Bids[0].Weights = []uint64{1, 1} },
		"resource 0: the weight 0":      func(r *market.Round) { r.Bids[0].Weights = []uint64{0} },
	} {
		r := auction([][]uint64{{1}, {1}}, bid(1, 1))
		spoil(&r)
		_, err := market.Clear(r)
		require.ErrorContains(t, err, want)
	}
}
