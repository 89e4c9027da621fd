package keeper_test

import (
	"fmt"
	"testing"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// requireGot checks the tasks and the charge of an allocation.
func requireGot(t *testing.T, a types.Allocation, tasks uint64, charge int64) {
	t.Helper()
	require.Equal(t, fmt.Sprintf("%d tasks for %d", tasks, charge), fmt.Sprintf("%d tasks for %s", a.Tasks, a.Charge.Amount), a.Name)
}

func reserve(resource, price string) []types.Price {
	return []types.Price{{Resource: resource, Price: math.LegacyMustNewDecFromStr(price)}}
}

func TestClassicRound(t *testing.T) {
	c := mt.Classic(t)
	require.Empty(t, apptest.Events[*types.EventRoundCleared](t, c.Block(mt.RoundDuration-time.Microsecond).Events))
	events := c.Block(time.Microsecond).Events

	a, b := c.Allocation("lab", c.Alice, "a"), c.Allocation("lab", c.Bob, "b")
	requireGot(t, a, 3, 100)
	requireGot(t, b, 2, 100)
	require.Equal(t, math.LegacyNewDec(3), a.Entitlement)
	require.Equal(t, types.LIMIT_RESOURCE, a.Limit)
	require.Equal(t, "cpu", a.LimitResource)
	require.Equal(t, []types.Lease{{Provider: c.Provider.String(), Offer: "node", Tasks: 3}}, a.Leases)
	require.Equal(t, mt.Coin(900), c.Bid("lab", c.Alice, "a").Deposit)
	require.Equal(t, sdk.Coins{mt.Coin(200)}, c.Earnings(c.Provider).Earnings)

	cleared := apptest.Events[*types.EventRoundCleared](t, events)
	require.Len(t, cleared, 1)
	summary := cleared[0].Summary
	require.Equal(t, c.Height(), summary.Height)
	require.Equal(t, mt.Coin(200), summary.Charged)
	require.Equal(t, math.NewInt(5), summary.Tasks)
	require.Equal(t, []uint64{9, 14}, []uint64{summary.Resources[0].Used, summary.Resources[1].Used})
	require.Equal(t, []bool{true, false}, []bool{summary.Resources[0].Contested, summary.Resources[1].Contested})
	require.ElementsMatch(t, []*types.EventAllocationChanged{
		{Pool: "lab", Round: 1, Owner: c.Alice.String(), Name: "a", Tasks: 3, Charge: math.NewInt(100), Leases: a.Leases, LeaseCount: 1},
		{Pool: "lab", Round: 1, Owner: c.Bob.String(), Name: "b", Tasks: 2, Charge: math.NewInt(100), Leases: b.Leases, LeaseCount: 1},
	}, apptest.Events[*types.EventAllocationChanged](t, events))
}

func TestChangesCountFromTheNextRound(t *testing.T) {
	c := mt.Classic(t)
	c.Round()
	require.Empty(t, apptest.Events[*types.EventAllocationChanged](t, c.Round()), "nothing changed")

	c.Send(mt.Bid(c.Alice, "lab", "a", "cpu=1,memory=4", 300, 0))
	requireGot(t, c.Allocation("lab", c.Alice, "a"), 3, 100)
	c.Round()
	require.EqualValues(t, 4, c.Allocation("lab", c.Alice, "a").Tasks)

	c.Send(&types.MsgCancelBid{Owner: c.Alice.String(), Pool: "lab", Name: "a"})
	require.EqualValues(t, 4, c.Allocation("lab", c.Alice, "a").Tasks, "the round was paid for")
	require.Contains(t, apptest.Events[*types.EventAllocationChanged](t, c.Round()), &types.EventAllocationChanged{
		Pool: "lab", Round: 4, Owner: c.Alice.String(), Name: "a", Charge: math.ZeroInt(), Leases: []types.Lease{},
	})

	c.Send(&types.MsgWithdrawOffer{Provider: c.Provider.String(), Pool: "lab", Name: "node"})
	requireGot(t, c.Allocation("lab", c.Bob, "b"), 3, 100)
	c.Round()
	requireGot(t, c.Allocation("lab", c.Bob, "b"), 0, 0)
}

func TestCappedBidPaysTheClearingPrice(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	c.Send(
		mt.Pool(c.Admin, "lab"),
		mt.Offer(c.Provider, "lab", "large", "cpu=75"),
		mt.Offer(c.Admin, "lab", "small", "cpu=25"),
		mt.With(mt.Bid(c.Alice, "lab", "a", "cpu=1", 900, 900), func(m *types.MsgPlaceBid) { m.Terms.MaxTasks = 10 }),
		mt.Bid(c.Bob, "lab", "b", "cpu=1", 100, 100),
	)
	c.Round()
	requireGot(t, c.Allocation("lab", c.Alice, "a"), 10, 12)
	requireGot(t, c.Allocation("lab", c.Bob, "b"), 90, 100)
	require.Equal(t, types.LIMIT_CAP, c.Allocation("lab", c.Alice, "a").Limit)

	large, small := c.Earnings(c.Provider).Earnings, c.Earnings(c.Admin).Earnings
	require.Equal(t, sdk.Coins{mt.Coin(112)}, large.Add(small...))
	require.InDelta(t, 84, large.AmountOf(mt.Denom).Int64(), 2, "three quarters of the tasks")
}

func TestLimits(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	c.Send(
		mt.With(mt.Pool(c.Admin, "lab"), func(m *types.MsgCreatePool) { m.Settings.ReservePrices = reserve("memory", "2.5") }),
		mt.Offer(c.Provider, "lab", "n1", "memory=100,gpu=3"),
		mt.Offer(c.Provider, "lab", "n2", "memory=100,gpu=3"),
		mt.Bid(c.Alice, "lab", "too-large", "gpu=4", 1000, 1000),
		mt.Bid(c.Alice, "lab", "pairs", "gpu=2", 10, 10),
		mt.Bid(c.Alice, "lab", "thrifty", "memory=1", 9, 9),
	)
	c.Round()
	for name, want := range map[string]struct {
		tasks  uint64
		charge int64
		limit  types.Limit
	}{
		"too-large": {0, 0, types.LIMIT_NO_OFFER_FITS},
		"pairs":     {2, 7, types.LIMIT_FRAGMENTATION},
		"thrifty":   {3, 8, types.LIMIT_RESERVE_PRICE},
	} {
		a := c.Allocation("lab", c.Alice, name)
		requireGot(t, a, want.tasks, want.charge)
		require.Equal(t, want.limit, a.Limit, name)
	}
}

func TestAuctionPerResource(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	bid := func(owner apptest.Account, cpu, memory int64) *types.MsgPlaceBid {
		msg := mt.Bid(owner, "lab", "job", "cpu=1,memory=1", cpu+memory, 1000)
		msg.Terms.ResourceSpends = []types.ResourceSpend{
			{Resource: "cpu", Amount: math.NewInt(cpu)}, {Resource: "memory", Amount: math.NewInt(memory)},
		}
		return msg
	}
	c.Send(
		mt.With(mt.Pool(c.Admin, "lab"), func(m *types.MsgCreatePool) { m.Weighting = types.WEIGHTING_AUCTION_PER_RESOURCE }),
		mt.Offer(c.Provider, "lab", "node", "cpu=100,memory=10000"),
		bid(c.Alice, 90, 10), bid(c.Bob, 10, 90),
	)
	c.Round()
	requireGot(t, c.Allocation("lab", c.Alice, "job"), 90, 100)
	requireGot(t, c.Allocation("lab", c.Bob, "job"), 10, 100)
	require.Equal(t, bid(c.Bob, 10, 90).Terms, c.Bid("lab", c.Bob, "job").Terms)
}

func TestAssignedWeights(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	bid := func(owner apptest.Account, name string, weight uint64) *types.MsgPlaceBid {
		return mt.With(mt.Bid(owner, "lab", name, "cpu=1", 500, 5000), func(m *types.MsgPlaceBid) { m.Terms.Weight = weight })
	}
	member := func(account apptest.Account, weight uint64) *types.MsgSetMember {
		return &types.MsgSetMember{Admin: c.Admin.String(), Pool: "lab", Member: types.Member{Address: account.String(), Tenant: true, Weight: weight}}
	}
	c.Send(mt.With(mt.Pool(c.Admin, "lab"), func(m *types.MsgCreatePool) {
		m.Weighting, m.Settings.Policy, m.Settings.ReservePrices = types.WEIGHTING_ASSIGNED, types.POLICY_DRF, reserve("cpu", "2")
	}))
	require.ErrorIs(t, c.Try(bid(c.Alice, "a1", 1)), types.ErrNotAdmitted)
	c.Send(
		member(c.Alice, 3), member(c.Bob, 1),
		mt.Offer(c.Provider, "lab", "node", "cpu=120"),
		bid(c.Alice, "a1", 1), bid(c.Alice, "a2", 2), bid(c.Bob, "b", types.MaxWeight),
	)
	c.Round()
	requireGot(t, c.Allocation("lab", c.Alice, "a1"), 30, 60)
	requireGot(t, c.Allocation("lab", c.Alice, "a2"), 60, 120)
	requireGot(t, c.Allocation("lab", c.Bob, "b"), 30, 60)

	c.Send(&types.MsgRemoveMember{Admin: c.Admin.String(), Pool: "lab", Address: c.Alice.String()})
	c.Round()
	require.Equal(t, types.LIMIT_NOT_ADMITTED, c.Allocation("lab", c.Alice, "a1").Limit)
	requireGot(t, c.Allocation("lab", c.Alice, "a1"), 0, 0)
	requireGot(t, c.Allocation("lab", c.Bob, "b"), 120, 240)
}

func TestOlderBidWinsATieAndKeepsItsAge(t *testing.T) {
	for _, order := range [][2]int{{2, 3}, {3, 2}} {
		c := mt.New(t, apptest.Options{})
		older, younger := c.Accounts[order[0]], c.Accounts[order[1]]
		c.Send(
			mt.Pool(c.Admin, "lab"),
			mt.Offer(c.Provider, "lab", "node", "gpu=3"),
			mt.Bid(older, "lab", "job", "gpu=1", 5, 1000),
			mt.Bid(younger, "lab", "job", "gpu=1", 10, 1000),
			mt.Bid(older, "lab", "job", "gpu=1", 10, 0),
		)
		c.Round()
		for range 10 {
			require.EqualValues(t, 2, c.Allocation("lab", older, "job").Tasks)
			require.Empty(t, apptest.Events[*types.EventAllocationChanged](t, c.Round()))
		}
	}
}

func TestMissedRoundsAreNotMadeUp(t *testing.T) {
	c := mt.Classic(t)
	c.Block(100 * mt.RoundDuration)
	c.Block(mt.RoundDuration - time.Second)
	require.EqualValues(t, 1, c.Pool("lab").Round)
	require.Equal(t, mt.Coin(900), c.Bid("lab", c.Alice, "a").Deposit)
}

func TestDuePoolsClearOldestFirstWithinTheBudget(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxBlockWork = 2*round.BaseWork + round.BaseWork/2 }))
	for _, name := range []string{"e", "d", "c", "b", "a"} {
		c.AddClassic(name)
		c.Block(time.Second)
	}
	for i, want := range [][]string{{"e", "d"}, {"c", "b"}, {"a"}, nil} {
		elapsed := time.Duration(0)
		if i == 0 {
			elapsed = mt.RoundDuration
		}
		require.Equal(t, want, clearedPools(t, c.Block(elapsed).Events))
	}
}

func TestStateDoesNotGrowWithRounds(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.RoundHistory = 3 }))
	c.AddClassic("lab")
	for range 3 {
		c.Round()
	}
	records := c.RequireSound().Records
	for range 6 {
		c.Round()
		require.LessOrEqual(t, c.RequireSound().Records, records)
	}
	rounds := c.Genesis().Pools[0].Rounds
	require.Equal(t, []uint64{7, 8, 9}, []uint64{rounds[0].Number, rounds[1].Number, rounds[2].Number})
}

func TestGrownTaskDoesNotPushOutItsNeighbours(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	one := func(owner apptest.Account, task string) *types.MsgPlaceBid {
		return mt.With(mt.Bid(owner, "lab", "job", task, 10, 100), func(m *types.MsgPlaceBid) { m.Terms.MaxTasks = 1 })
	}
	c.Send(mt.Pool(c.Admin, "lab"), mt.Offer(c.Provider, "lab", "first", "cpu=4"), one(c.Alice, "cpu=2"), one(c.Bob, "cpu=2"))
	c.Round()
	c.Send(mt.Offer(c.Provider, "lab", "second", "cpu=4"), one(c.Alice, "cpu=4"))
	c.Round()
	require.Equal(t, "first", c.Allocation("lab", c.Bob, "job").Leases[0].Offer)
	require.Equal(t, "second", c.Allocation("lab", c.Alice, "job").Leases[0].Offer)
}
