package market_test

import (
	"math/big"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

func requirePrice(t *testing.T, want string, use market.ResourceUse) {
	t.Helper()
	require.Equal(t, math.LegacyMustNewDecFromStr(want).String(), use.Price.String())
}

func TestBidsWithOneBottleneckPayOnePrice(t *testing.T) {
	out := cleared(t, auction([][]uint64{{100}}, capped(bid(900, 1), 10), bid(100, 1)))
	require.Equal(t, []uint64{10, 90}, tasks(out))
	require.Equal(t, []string{"12", "100"}, charges(out))
	require.True(t, out.Resources[0].Contested)
	requirePrice(t, "1.111111111111111111", out.Resources[0])
}

func TestPricesAreInBaseUnitsForAWholeUnit(t *testing.T) {
	r := auction([][]uint64{{4000}}, bid(3, 1000), bid(1, 1000))
	r.Resources[0].Decimals, r.WeightUnit = 3, math.NewIntWithDecimal(1, 18)
	for i := range r.Bids {
		r.Bids[i].Spend = r.Bids[i].Spend.Mul(r.WeightUnit)
	}
	out := cleared(t, r)
	require.Equal(t, []string{"3000000000000000000", "1000000000000000000"}, charges(out))
	requirePrice(t, "1000000000000000000", out.Resources[0])
}

func TestOnlyPlacedTasksAreCharged(t *testing.T) {
	a := cleared(t, auction([][]uint64{{3}, {3}}, bid(90, 2))).Allocations[0]
	require.Equal(t, []uint64{3, 2}, []uint64{a.Target, a.Tasks})
	require.Equal(t, "60", a.Charge.String())
}

func TestAnUncontestedPoolCostsTheReserve(t *testing.T) {
	r := auction([][]uint64{{100_000, 100}}, capped(bid(1000, 1500, 2), 3))
	out := cleared(t, r)
	require.Equal(t, []string{"0"}, charges(out))
	require.False(t, out.Resources[0].Contested)

	r.Resources = []market.Resource{
		{Decimals: 3, ReservePrice: math.LegacyMustNewDecFromStr("2.5")},
		{ReservePrice: math.LegacyMustNewDecFromStr("0.1")},
	}
	out = cleared(t, r)
	require.Equal(t, []string{"12"}, charges(out), "3 * (1.5*2.5 + 2*0.1) = 11.85, rounded up once")
	requirePrice(t, "2.5", out.Resources[0])
}

func TestTheHigherOfReserveAndClearingPriceIsPaid(t *testing.T) {
	r := auction([][]uint64{{10}}, capped(bid(500, 1), 5), bid(100, 1))
	r.Resources[0].ReservePrice = math.LegacyNewDec(10)
	out := cleared(t, r)
	require.Equal(t, []string{"100", "100"}, charges(out))
	requirePrice(t, "20", out.Resources[0])

	r.Resources[0].ReservePrice = math.LegacyNewDec(30)
	out = cleared(t, r)
	require.Equal(t, []uint64{5, 3}, tasks(out))
	require.Equal(t, []string{"150", "90"}, charges(out))
}

func TestReserveCostsAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const plenty = 1 << 40
		b := bid(1, rapid.SliceOfN(rapid.Uint64Range(1, 1000), 2, 2).Draw(t, "task")...)
		b.Spend, b.MaxTasks = math.NewIntFromUint64(rapid.Uint64().Draw(t, "spend")), 1000
		r, cost := auction([][]uint64{{plenty, plenty}}, b), new(big.Rat)
		for i := range r.Resources {
			price := math.LegacyNewDecWithPrec(rapid.Int64Min(1).Draw(t, "price"), rapid.Int64Range(0, 18).Draw(t, "precision"))
			decimals := rapid.IntRange(0, 9).Draw(t, "decimals")
			r.Resources[i] = market.Resource{Decimals: uint32(decimals), ReservePrice: price}
			unit := new(big.Rat).SetFrac(price.BigInt(), math.NewIntWithDecimal(1, math.LegacyPrecision+decimals).BigInt())
			cost.Add(cost, unit.Mul(unit, new(big.Rat).SetUint64(b.Task[i])))
		}
		costOf := func(n uint64) *big.Rat { return new(big.Rat).Mul(cost, new(big.Rat).SetUint64(n)) }
		rat := func(x math.Int) *big.Rat { return new(big.Rat).SetInt(x.BigInt()) }

		a := cleared(t, r).Allocations[0]
		require.True(t, a.Tasks == b.MaxTasks || costOf(a.Tasks+1).Cmp(rat(b.Spend)) > 0, "the spend buys more")
		require.GreaterOrEqual(t, rat(a.Charge).Cmp(costOf(a.Tasks)), 0)
		require.Negative(t, rat(a.Charge.SubRaw(1)).Cmp(costOf(a.Tasks)))
	})
}

func TestAChargeIsSplitByTasksToTheUnit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := bid(1, 1)
		b.Spend = drawMoney(t, "spend")
		r := auction(rapid.SliceOfN(rapid.SliceOfN(rapid.Uint64Range(1, 1<<48), 1, 1), 1, 8).Draw(t, "offers"), b)
		out := cleared(t, r)
		require.Equal(t, b.Spend.String(), out.Charged.String())

		all := math.NewIntFromUint64(out.Allocations[0].Tasks)
		for o, earnings := range out.Earnings {
			exactTimesAll := b.Spend.Mul(math.NewIntFromUint64(r.Offers[o][0]))
			require.True(t, earnings.Mul(all).Sub(exactTimesAll).Abs().LT(all), "offer %d is a unit or more off", o)
		}
	})
}

func TestMembersShareTheirWeightAmongTheirBids(t *testing.T) {
	of := func(member int, b market.Bid) market.Bid {
		b.Member, b.Spend = member, math.NewInt(1000)
		return b
	}
	const prime, otherPrime = 999_999_999_989, 999_999_999_961
	for name, test := range map[string]struct {
		members []uint64
		bids    []market.Bid
		want    []uint64
	}{
		"named weights count only within a member": {
			[]uint64{1, 2}, []market.Bid{of(0, bid(1000, 1)), of(1, bid(1, 1)), of(1, bid(3, 1))}, []uint64{40, 20, 60},
		},
		"splitting a bid gains nothing": {
			[]uint64{1, 1}, []market.Bid{of(0, bid(1, 1)), of(1, bid(1, 1)), of(1, bid(1, 1)), of(1, bid(1, 1))}, []uint64{60, 20, 20, 20},
		},
		"a member without bids takes nothing": {
			[]uint64{1, 1000, 3}, []market.Bid{of(0, bid(1, 1)), of(2, bid(1, 1))}, []uint64{30, 90},
		},
		"a bid that is set aside leaves its part to its siblings": {
			[]uint64{1, 1}, []market.Bid{of(0, bid(1, 1)), of(1, bid(1, 1)), of(1, bid(9, 500))}, []uint64{60, 60, 0},
		},
		"each of a member's bids gets a task before any gets a second": {
			[]uint64{prime, otherPrime},
			[]market.Bid{of(0, bid(prime, 1)), of(0, bid(otherPrime, 1)), of(1, bid(prime, 1)), of(1, bid(1, 1))},
			[]uint64{30, 30, 59, 1},
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := auction([][]uint64{{120}}, test.bids...)
			r.Members = test.members
			out := cleared(t, r)
			require.Equal(t, test.want, tasks(out))
			require.True(t, out.Charged.IsZero(), "members pay no clearing price")
		})
	}
}

func TestMembersPayTheReserveUpToTheirSpend(t *testing.T) {
	r := auction([][]uint64{{10}}, bid(1, 1), bid(1, 1))
	r.Members, r.Resources[0].ReservePrice = []uint64{1}, math.LegacyNewDec(3)
	r.Bids[0].Spend, r.Bids[1].Spend = math.NewInt(7), math.NewInt(1000)
	out := cleared(t, r)
	require.Equal(t, []uint64{2, 8}, tasks(out))
	require.Equal(t, []string{"6", "24"}, charges(out))
	requirePrice(t, "3", out.Resources[0])
}
