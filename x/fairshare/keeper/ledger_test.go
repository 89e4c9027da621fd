package keeper_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const day = 24 * time.Hour

// toMidnight lets time pass until a day begins, and returns it.
func toMidnight(c *mt.Chain) time.Time {
	c.Block((state.DayOf(c.Time()) + 1).Start().Sub(c.Time()))
	return c.Time()
}

// readPages follows a list's page keys to its end.
func readPages[T any](t *testing.T, size uint64, fetch func(*query.PageRequest) ([]T, *query.PageResponse)) (all []T) {
	t.Helper()
	for request := (&query.PageRequest{Limit: size}); ; {
		items, page := fetch(request)
		require.LessOrEqual(t, uint64(len(items)), size)
		if all, request.Key = append(all, items...), page.NextKey; len(page.NextKey) == 0 {
			return all
		}
	}
}

func usage(t *testing.T, c *mt.Chain, pageSize uint64, request types.QueryUsageRequest) []types.Usage {
	t.Helper()
	return readPages(t, pageSize, func(page *query.PageRequest) ([]types.Usage, *query.PageResponse) {
		request.Pool, request.Pagination = "lab", page
		res, err := c.Query().Usage(c.Context(), &request)
		require.NoError(t, err)
		return res.Usage, res.Pagination
	})
}

func statement(t *testing.T, c *mt.Chain, pageSize uint64, provider string) []types.Income {
	t.Helper()
	return readPages(t, pageSize, func(page *query.PageRequest) ([]types.Income, *query.PageResponse) {
		res, err := c.Query().Statement(c.Context(), &types.QueryStatementRequest{Pool: "lab", Provider: provider, Pagination: page})
		require.NoError(t, err)
		return res.Income, res.Pagination
	})
}

// cpuHours spells each row with its day, counted from a first.
func cpuHours(first time.Time, rows []types.Usage) (lines []string) {
	for _, u := range rows {
		hours := 0.0
		if len(u.Leased) > 0 {
			hours = float64(u.Leased[0].Amount.Int64()) / float64(time.Hour.Milliseconds())
		}
		lines = append(lines, fmt.Sprintf("day %d%s: %g for %s", u.Day.Sub(first)/day, u.Group, hours, u.Charged.Amount))
	}
	return lines
}

func TestUsageCountsTimeByTheDayAndChargesByTheRound(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	first := toMidnight(c)
	c.Block(20*time.Hour + 30*time.Minute)
	c.AddClassic("lab")
	for range 4 { // from 21:30 to 00:30
		c.Round()
	}
	c.Block(15 * time.Minute)
	alice := types.QueryUsageRequest{Owner: c.Alice.String()}
	require.Equal(t, []string{"day 0: 7.5 for 300", "day 1: 2.25 for 100"}, cpuHours(first, usage(t, c, 1, alice)))

	// The leases stand through a halt, and nobody pays for it.
	c.Block(3 * day)
	c.RequireSound()
	require.Equal(t, []string{"day 0: 7.5 for 300", "day 1: 72 for 100", "day 2: 72 for 0", "day 3: 72 for 0", "day 4: 2.25 for 100"},
		cpuHours(first, usage(t, c, 2, alice)))
	alice.From, alice.To = first.Add(2*day).Format(time.DateOnly), first.Add(2*day).Format(time.DateOnly)
	require.Equal(t, []string{"day 2: 72 for 0"}, cpuHours(first, usage(t, c, 9, alice)))
	require.Len(t, usage(t, c, 3, types.QueryUsageRequest{}), 10)

	income := statement(t, c, 2, c.Provider.String())
	require.Len(t, income, 5)
	require.Equal(t, "node 600uweight 81000000", fmt.Sprint(income[0].Offer, " ", income[0].Earned, " ", income[0].Leased[0].Amount))
	require.Empty(t, statement(t, c, 2, c.Alice.String()))

	for words, request := range map[string]*types.QueryUsageRequest{
		"a date such as": {Pool: "lab", From: "31/01/2026"},
		"swap them":      {Pool: "lab", From: "2026-02-01", To: "2026-01-31"},
		"malformed":      {Pool: "lab", Pagination: &query.PageRequest{Key: []byte{1}}},
	} {
		_, err := c.Query().Usage(c.Context(), request)
		require.ErrorContains(t, err, words)
	}
}

func TestUsageStaysWithTheGroupOfItsTime(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	first := toMidnight(c)
	c.Send(mt.Assigned(c.Admin, "lab", 0, 0), mt.Offer(c.Provider, "lab", "node", "cpu=2"), mt.Group(c.Admin, "lab", "old", 1, ""),
		mt.Admit(c.Admin, "lab", c.Alice, 1, "old"), mt.FreeBid(c.Alice, "lab", "a", "cpu=1"))
	for range 3 {
		c.Round()
	}
	c.Send(mt.Admit(c.Admin, "lab", c.Alice, 1, ""), &types.MsgRemoveGroup{Admin: c.Admin.String(), Pool: "lab", Name: "old"})
	c.Round()
	c.Round()
	require.Equal(t, []string{"day 0: 2 for 0", "day 0old: 6 for 0"}, cpuHours(first, usage(t, c, 9, types.QueryUsageRequest{})))
}

func TestLedgerAddsUpToTheChargesAndIsPruned(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.UsageDays, p.MaxBlockRemovals = 2, 1 }))
	first := toMidnight(c)
	c.Load(c.Cluster("lab", 200, 600))
	c.Round()
	c.Round()
	c.Block(day)
	paid, earned := mt.Coin(0), mt.Coin(0)
	for _, row := range usage(t, c, 50, types.QueryUsageRequest{}) {
		paid = paid.Add(row.Charged)
	}
	for _, row := range statement(t, c, 150, "") {
		earned = earned.Add(row.Earned)
	}
	require.Equal(t, c.Genesis().Turnover[0].Charged, paid.Amount)
	require.Equal(t, paid, earned)

	c.Block(day)
	require.Equal(t, first.Add(day), usage(t, c, 50, types.QueryUsageRequest{})[0].Day)
	require.Equal(t, first, c.Genesis().Pools[0].Sheets[0].Day, "a block removes one of its pages")
	c.RequireSound()
	c.Block(0)
	c.Block(0)
	require.Equal(t, first.Add(day), c.Genesis().Pools[0].Sheets[0].Day)
}

func TestDeparturesAreKeptForAWeek(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxBlockRemovals = 1 }))
	c.AddClassic("lab")
	c.Send(mt.Bid(c.Alice, "lab", "short", "cpu=1", 900, 950), mt.Offer(c.Alice, "lab", "short", "gpu=1"))
	c.Round()
	left := c.Bid("lab", c.Alice, "short").Deposit
	c.Round()
	c.Send(&types.MsgWithdrawOffer{Provider: c.Alice.String(), Pool: "lab", Name: "short"})

	departures := func(pool string) []types.Departure {
		res, err := c.Query().Departures(c.Context(), &types.QueryDeparturesRequest{Address: c.Alice.String(), Pool: pool})
		require.NoError(t, err)
		return res.Departures
	}
	bid := types.Departure{Pool: "lab", Address: c.Alice.String(), Name: "short", Height: c.Height(), Time: c.Time(), Bond: types.DefaultParams().BidBond}
	offer := bid
	bid.Reason, bid.Deposit = types.REMOVAL_LAPSED, &left
	offer.Reason, offer.Offer = types.REMOVAL_OWNER, true
	require.Equal(t, []types.Departure{bid, offer}, departures("lab"))
	require.Empty(t, departures("la"))

	c.Block(types.DeparturesKept - time.Second)
	require.Len(t, departures(""), 2)
	c.Block(time.Second)
	require.Len(t, departures(""), 1, "a block removes max_block_removals")
	c.RequireSound()
}

func TestFloodOfDeparturesPrunesAfterItself(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxBlockRemovals = 1 }))
	c.Send(mt.Pool(c.Admin, "lab"))
	flood := func(prefix string, count int) {
		for i := range count {
			name := fmt.Sprint(prefix, i)
			c.MustDeliver(c.Bob, mt.Offer(c.Bob, "lab", name, "cpu=1"), &types.MsgWithdrawOffer{Provider: c.Bob.String(), Pool: "lab", Name: name})
		}
	}
	flood("old", 10)
	c.Block(types.DeparturesKept + day)
	flood("new", 3)
	require.Len(t, c.Genesis().Departures, 3)
}
