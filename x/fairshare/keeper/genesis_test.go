package keeper_test

import (
	"testing"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	vestingtypes "github.com/cosmos/cosmos-sdk/x/auth/vesting/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func records(t *testing.T, c *mt.Chain) []types.Record {
	t.Helper()
	res, err := c.Query().Records(c.Context(), &types.QueryRecordsRequest{})
	require.NoError(t, err)
	require.Empty(t, res.NextKey)
	return res.Records
}

func TestExportInMidRoundGivesTheSameNextRounds(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	c.Load(c.Cluster("cluster", 30, 150))
	for _, pool := range []string{"lab", "paused", "closing"} {
		c.AddClassic(pool)
	}
	c.Send(mt.Bid(c.Alice, "lab", "lapses", "cpu=1", 1000, 1000))
	c.Round()
	c.Block(20 * time.Minute)
	c.Send(
		&types.MsgCancelBid{Owner: c.Bob.String(), Pool: "lab", Name: "b"},
		mt.With(mt.Offer(c.Provider, "lab", "node", "cpu=4,memory=9"), func(m *types.MsgPlaceOffer) { m.ExpiresAt = new(c.Time().Add(2 * time.Hour)) }),
		mt.Bid(c.Bob, "cluster", "late", "gpu=8000", 9000, 90_000),
		&types.MsgPausePool{Admin: c.Admin.String(), Pool: "paused"},
		&types.MsgClosePool{Admin: c.Admin.String(), Pool: "closing"},
	)

	exported := c.Export()
	imported := mt.On(t, apptest.Import(t, exported, c.Time(), apptest.Options{}))
	c.Block(0)
	for range 8 {
		require.Equal(t, records(t, c), records(t, imported))
		want, got := c.Block(30*time.Minute).Events, imported.Block(30*time.Minute).Events
		require.Equal(t, moduleEvents(want), moduleEvents(got))
		require.Equal(t, apptest.Events[*types.EventAllocationChanged](t, want), apptest.Events[*types.EventAllocationChanged](t, got))
	}
	require.EqualValues(t, 5, imported.Pool("cluster").Round)
}

func TestBadGenesisIsRefused(t *testing.T) {
	c := mt.Classic(t)
	c.Round()
	validate := func(gs *types.GenesisState) error {
		return fairshare.AppModule{}.ValidateGenesis(c.App.AppCodec(), nil, c.App.AppCodec().MustMarshalJSON(gs))
	}
	require.NoError(t, validate(c.Genesis()))

	type gs = types.GenesisState
	type pool = types.GenesisPool
	for words, edit := range map[string]func(*gs, *pool){
		"max_pools is 0":              func(g *gs, _ *pool) { g.Params.MaxPools = 0 },
		`pool "lab" is listed twice`:  func(g *gs, p *pool) { g.Pools = append(g.Pools, *p) },
		"needs next_round_at":         func(_ *gs, p *pool) { p.Pool.NextRoundAt = nil },
		"needs close_at":              func(_ *gs, p *pool) { p.Pool.Status = types.POOL_STATUS_CLOSING },
		"admin or creator":            func(_ *gs, p *pool) { p.Pool.Creator = "" },
		`it names pool "other"`:       func(_ *gs, p *pool) { p.Offers[0].Pool = "other" },
		"offers nothing":              func(_ *gs, p *pool) { p.Offers[0].Capacity = nil },
		"is taken":                    func(_ *gs, p *pool) { p.Bids[0].Sequence = p.Bids[1].Sequence },
		"is listed twice":             func(_ *gs, p *pool) { p.Bids[0].Owner, p.Bids[0].Name = p.Bids[1].Owner, p.Bids[1].Name },
		`deposit is in "stake"`:       func(_ *gs, p *pool) { p.Bids[0].Deposit.Denom = "stake" },
		"negative coin amount":        func(_ *gs, p *pool) { p.Bids[0].Bond.Amount = math.NewInt(-1) },
		"which ends them":             func(_ *gs, p *pool) { p.Pool.Status, p.Pool.NextRoundAt = types.POOL_STATUS_PAUSED, nil },
		"for 0 tasks":                 func(_ *gs, p *pool) { p.Rounds[0].Tasks = math.ZeroInt() },
		"the pool's resources":        func(_ *gs, p *pool) { p.Rounds[0].Resources[0].Resource = "\x1b[2J" },
		"must be below 2^200":         func(_ *gs, p *pool) { p.Bids[0].Deposit.Amount = twoTo(255) },
		"is overfilled":               func(_ *gs, p *pool) { p.Hosts[0].Capacity[0].Amount-- },
		"not among the hosts":         func(_ *gs, p *pool) { p.Hosts = nil },
		"its summaries end at 0":      func(_ *gs, p *pool) { p.Rounds = nil },
		"differ from charges by -200": func(g *gs, _ *pool) { g.Earnings = nil },
		"differ from charges by 200":  func(g *gs, _ *pool) { g.Turnover = nil },
	} {
		bad := c.Genesis()
		edit(bad, &bad.Pools[0])
		require.ErrorContains(t, validate(bad), words)
	}

	unfunded := mt.New(t, apptest.Options{})
	unfunded.Fund(mt.ModuleAddress(), c.Coins(mt.ModuleAddress()).Sub(sdk.Coins{mt.Coin(1)}...)...)
	require.ErrorContains(t, unfunded.App.FairshareKeeper.InitGenesis(unfunded.Context(), c.Genesis()), "holds 1999uweight and owes 2000uweight")
}

func TestBadGroupsHistoryAndLedgersAreRefused(t *testing.T) {
	c := rivals(t, time.Hour, day)
	c.Send(mt.Group(c.Admin, "lab", "a", 1, ""), mt.Group(c.Admin, "lab", "b", 1, "a"), mt.Admit(c.Admin, "lab", c.Alice, 1, "b"),
		mt.Offer(c.Bob, "lab", "gone", "cpu=1"), &types.MsgWithdrawOffer{Provider: c.Bob.String(), Pool: "lab", Name: "gone"})
	c.Round()
	c.Round()

	type gs = types.GenesisState
	type pool = types.GenesisPool
	for words, edit := range map[string]func(*gs, *pool){
		"is in a cycle":           func(_ *gs, p *pool) { p.Groups[0].Parent = "b" },
		"there is no group a":     func(_ *gs, p *pool) { p.Groups = p.Groups[1:] },
		"there is no group b":     func(_ *gs, p *pool) { p.Groups = p.Groups[:1] },
		"group a is listed twice": func(_ *gs, p *pool) { p.Groups = append(p.Groups, p.Groups[0]) },
		"the standing of a":       func(_ *gs, p *pool) { p.Standings = append(p.Standings, p.Standings[0]) },
		"and not both":            func(_ *gs, p *pool) { p.Standings[0].Address = p.Pool.Admin },
		"below 2^128":             func(_ *gs, p *pool) { p.Standings[0].Past[0].Amount = twoTo(128) },
		"a turn begins with":      func(_ *gs, p *pool) { p.TurnBeganAt = new(c.Time().Add(day)) },
		"starts at midnight":      func(_ *gs, p *pool) { p.Sheets[0].Day = p.Sheets[0].Day.Add(time.Hour) },
		"out of order":            func(_ *gs, p *pool) { p.Sheets = append(p.Sheets, p.Sheets[0]) },
		"the line of":             func(_ *gs, p *pool) { p.Sheets[0].Lines[1] = p.Sheets[0].Lines[0] },
		"and offers earn 1":       func(_ *gs, p *pool) { p.Hosts[0].Earned = new(mt.Coin(1)) },
		`no resource "tpu"`:       func(_ *gs, p *pool) { p.Rounds[1].Devices = "tpu" },
		`key "a b"`:               func(_ *gs, p *pool) { p.Offers[0].Labels = mt.Labels("a b=c") },
		"committed to round 9":    func(_ *gs, p *pool) { p.Bids[0].CommittedRound = 9 },
		"the departure of gone":   func(g *gs, _ *pool) { g.Departures = append(g.Departures, g.Departures[0]) },
		"and an offer has none":   func(g *gs, _ *pool) { g.Departures[0].Offer = false },
	} {
		bad := c.Genesis()
		edit(bad, &bad.Pools[0])
		require.ErrorContains(t, fairshare.AppModule{}.ValidateGenesis(c.App.AppCodec(), nil, c.App.AppCodec().MustMarshalJSON(bad)), words)
	}
}

func TestGenesisTakesTheModuleAddressFromASquatter(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	number := c.App.AccountKeeper.GetAccount(c.Context(), mt.ModuleAddress()).GetAccountNumber()
	squatter, err := vestingtypes.NewPermanentLockedAccount(authtypes.NewBaseAccount(mt.ModuleAddress(), nil, number, 0), sdk.Coins{mt.Coin(1e9)})
	require.NoError(t, err)
	c.App.AccountKeeper.SetAccount(c.Context(), squatter)

	require.NoError(t, c.App.FairshareKeeper.InitGenesis(c.Context(), types.DefaultGenesis()))
	c.AddClassic("lab")
	c.Round()
	requireAllReturns(t, c)
}
