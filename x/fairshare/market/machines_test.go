package market_test

import (
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

func floor(prices ...int64) (floor []math.LegacyDec) {
	for _, price := range prices {
		floor = append(floor, math.LegacyNewDec(price))
	}
	return floor
}

func earnings(out *market.Outcome) (all []int64) {
	for _, earned := range out.Earnings {
		all = append(all, earned.Int64())
	}
	return all
}

func TestEachLimitOfMachinesAndMembersIsNamed(t *testing.T) {
	const onlyKind0 = ^uint64(1)
	members := func(r *market.Round, first market.Position) {
		r.Members, r.Positions, r.Bids[1].Member = []uint64{1, 1}, []market.Position{first, {}}, 1
	}
	heavyPast := market.Position{Past: []market.Past{{Lo: 100 * card << 32}}}
	// Each case changes a round of two equal bids for one GPU, on two kinds of two GPUs each.
	for name, test := range map[string]struct {
		change func(r *market.Round, first *market.Bid)
		tasks  uint64
		limit  market.Limit
		lostTo int
	}{
		"a selector that matches nothing": {func(_ *market.Round, b *market.Bid) { b.Excluded = 3 }, 0, market.LimitSelector, 0},
		"one and a half devices":          {func(_ *market.Round, b *market.Bid) { b.Task = []uint64{1500} }, 0, market.LimitDeviceAmount, 0},
		"a gang larger than the pool":     {func(_ *market.Round, b *market.Bid) { b.MinTasks = 5 }, 0, market.LimitGang, 0},
		"a gang that is outbid":           {func(_ *market.Round, b *market.Bid) { b.MinTasks = 4 }, 0, market.LimitGang, 2},
		"one task on each offer":          {func(_ *market.Round, b *market.Bid) { b.MaxPerOffer = 1 }, 2, market.LimitPerOffer, 0},
		"single cards": {func(r *market.Round, b *market.Bid) {
			b.Task, r.Bids = []uint64{600}, r.Bids[:1]
		}, 4, market.LimitDevices, 0},
		"its share of a kind": {func(r *market.Round, b *market.Bid) {
			b.Excluded, r.Bids[1].Excluded = onlyKind0, onlyKind0
		}, 1, market.LimitKind, 2},
		"floors": {func(r *market.Round, _ *market.Bid) {
			r.Traits[0].Floor, r.Traits[1].Floor = floor(60), floor(60)
		}, 1, market.LimitFloor, 0},
		"its member's limit": {func(r *market.Round, _ *market.Bid) {
			members(r, market.Position{Limit: []uint64{card}})
		}, 1, market.LimitMember, 0},
		"its group's limit": {func(r *market.Round, _ *market.Bid) {
			members(r, market.Position{Group: 1})
			r.Groups = []market.Group{{Weight: 1, Position: market.Position{Limit: []uint64{0}}}}
		}, 0, market.LimitGroup, 0},
		"history": {func(r *market.Round, _ *market.Bid) {
			members(r, heavyPast)
			r.History = true
		}, 0, market.LimitHistory, 2},
		"history, on one kind": {func(r *market.Round, b *market.Bid) {
			members(r, heavyPast)
			r.History, b.Excluded, r.Bids[1].Excluded = true, onlyKind0, onlyKind0
		}, 0, market.LimitHistory, 2},
	} {
		t.Run(name, func(t *testing.T) {
			r := auction([][]uint64{{2 * card}, {2 * card}}, bid(100, card), bid(100, card))
			r.Resources[0], r.Traits = market.Resource{Decimals: 3, Devices: true}, []market.Traits{{Kind: 0}, {Kind: 1}}
			test.change(&r, &r.Bids[0])
			a := cleared(t, r).Allocations[0]
			require.Equal(t, market.Allocation{Tasks: test.tasks, Limit: test.limit, LostTo: test.lostTo},
				market.Allocation{Tasks: a.Tasks, Limit: a.Limit, LostTo: a.LostTo})
		})
	}
}

func TestProportionalPricesDifferByKind(t *testing.T) {
	r := auction([][]uint64{{4}, {8}}, bid(900, 1), bid(900, 1), capped(bid(900, 1), 2))
	r.Traits = []market.Traits{{Kind: 0}, {Kind: 1}}
	r.Bids[0].Excluded, r.Bids[1].Excluded = 2, 2
	out := cleared(t, r)
	require.Equal(t, []string{"900", "900", "0"}, charges(out))
	requirePrice(t, "450", out.Kinds[0][0])
	requirePrice(t, "0", out.Kinds[1][0])
	requirePrice(t, "0", out.Resources[0])
}

func TestEachOfferEarnsItsOwnFloor(t *testing.T) {
	r := auction([][]uint64{{2}, {2}, {2}}, capped(bid(100, 1), 4))
	r.Traits = []market.Traits{{Floor: floor(40)}, {Floor: floor(1)}, {Floor: floor(7)}}
	out := cleared(t, r)
	require.Equal(t, []int64{0, 2, 14}, earnings(out))
	require.Equal(t, "16", out.Allocations[0].FloorCharge.String())
}

func TestPooledEarningsFollowWhatWasPaidFor(t *testing.T) {
	// Only GPUs have a price. The last offer has none, and the one before is of another kind.
	r := auction([][]uint64{{8, 6}, {64, 2}, {8, 8}, {64, 0}}, capped(bid(1000, 1, 4), 1))
	r.Payout, r.Resources[gpu].ReservePrice = market.Pooled, math.LegacyNewDec(10)
	r.Traits, r.Bids[0].Excluded = []market.Traits{{}, {}, {Kind: 1}, {}}, 2
	require.Equal(t, []int64{30, 10, 0, 0}, earnings(cleared(t, r)))

	r.Traits[0].Floor = floor(0, 9)
	require.Equal(t, []int64{36, 4, 0, 0}, earnings(cleared(t, r)), "an offer keeps its floor for what it ran")
}
