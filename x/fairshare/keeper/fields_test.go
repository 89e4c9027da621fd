package keeper_test

import (
	"strings"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// startTeam has a pool "team" with rounds of an hour, turns of one round and a half-life of a day.
func startTeam(t *testing.T) *mt.Chain {
	t.Helper()
	c := mt.New(t, apptest.Options{})
	c.Send(mt.With(mt.Assigned(c.Admin, "team", time.Hour, day), func(m *types.MsgCreatePool) { m.Settings.RoundDuration = time.Hour }))
	return c
}

func changeTeam(admin string, given types.PoolSettings, fields string) *types.MsgUpdatePool {
	return &types.MsgUpdatePool{Admin: admin, Pool: "team", Settings: given, Fields: strings.ReplaceAll(fields, " ", ",")}
}

func TestProposalsWrittenApartAllCount(t *testing.T) {
	c, gov := startTeam(t), governance()
	c.Send(mt.Group(c.Admin, "team", "physics", 3, ""), mt.Admit(c.Admin, "team", c.Alice, 5, "physics"),
		&types.MsgTransferPool{Admin: c.Admin.String(), Pool: "team", NewAdmin: gov})
	settings, params, limit := c.Pool("team").Settings, c.Genesis().Params, mt.Amounts("cpu=4")
	member := func(profile types.Profile, field string) sdk.Msg {
		return &types.MsgSetMember{Admin: gov, Pool: "team", Member: types.Member{Address: c.Alice.String(), Profile: &profile}, Fields: field}
	}
	for _, msg := range []sdk.Msg{
		changeTeam(gov, types.PoolSettings{ReservePrices: reserve("cpu", "2")}, "reserve_prices.cpu"),
		changeTeam(gov, types.PoolSettings{Policy: types.POLICY_MINMAX}, "policy"),
		changeTeam(gov, types.PoolSettings{ReservePrices: reserve("memory", "3")}, "reserve_prices.memory"),
		changeTeam(gov, types.PoolSettings{History: &types.History{Turn: 4 * time.Hour}}, "history.turn"),
		changeTeam(gov, types.PoolSettings{History: &types.History{HalfLife: 7 * day}}, "history.half_life"),
		&types.MsgUpdateParams{Authority: gov, Params: types.Params{BidBond: mt.Coin(7)}, Fields: "bid_bond"},
		&types.MsgUpdateParams{Authority: gov, Params: types.Params{MaxBids: 20_000}, Fields: "max_bids"},
		member(types.Profile{Name: "Alice"}, "profile.name"),
		member(types.Profile{Limit: limit}, "profile.limit"),
		&types.MsgSetGroup{Admin: gov, Pool: "team", Group: types.Group{Name: "physics", Limit: limit}, Fields: "limit"},
		&types.MsgSetGroup{Admin: gov, Pool: "team", Group: types.Group{Name: "physics"}, Fields: "name"},
	} {
		proposal := c.Govern(msg)
		require.Equal(t, govv1.StatusPassed, proposal.Status, proposal.FailedReason)
	}

	settings.ReservePrices, settings.Policy = append(reserve("cpu", "2"), reserve("memory", "3")...), types.POLICY_MINMAX
	settings.History = &types.History{Turn: 4 * time.Hour, HalfLife: 7 * day}
	require.Equal(t, settings, c.Pool("team").Settings)
	params.BidBond, params.MaxBids = mt.Coin(7), 20_000
	genesis := c.Genesis()
	require.Equal(t, params, genesis.Params)
	require.Equal(t, []types.Member{{
		Address: c.Alice.String(), Tenant: true, Weight: 5, Profile: &types.Profile{Name: "Alice", Group: "physics", Limit: limit},
	}}, genesis.Pools[0].Members)
	require.Equal(t, []types.Group{{Name: "physics", Weight: 3, Limit: limit}}, genesis.Pools[0].Groups)
	c.RequireSound()
}

func TestWhatIsNotNamedFollowsWhatIs(t *testing.T) {
	c := startTeam(t)
	change := func(given types.PoolSettings, fields string) types.PoolSettings {
		c.Send(changeTeam(c.Admin.String(), given, fields))
		return c.Pool("team").Settings
	}
	require.Equal(t, &types.History{Turn: 2 * time.Hour, HalfLife: day, Guarantee: 50},
		change(types.PoolSettings{RoundDuration: 2 * time.Hour, History: &types.History{Guarantee: 50}}, "round_duration history.guarantee").History)
	require.Nil(t, change(types.PoolSettings{}, "history.half_life").History)
	require.Equal(t, &types.History{Turn: 2 * time.Hour, HalfLife: day},
		change(types.PoolSettings{History: &types.History{HalfLife: day}}, "history.half_life").History)
	change(types.PoolSettings{ReservePrices: append(reserve("cpu", "2"), reserve("memory", "3")...)}, "reserve_prices")
	require.Equal(t, reserve("memory", "3"), change(types.PoolSettings{}, "reserve_prices.cpu").ReservePrices)

	set := func(given types.Member, field string) types.Member {
		given.Address = strings.ToUpper(c.Admin.String())
		c.Send(&types.MsgSetMember{Admin: c.Admin.String(), Pool: "team", Member: given, Fields: field})
		return c.Genesis().Pools[0].Members[0]
	}
	admin := c.Admin.String()
	require.Equal(t, types.Member{Address: admin, Provider: true, Tenant: true, Weight: 4}, set(types.Member{Weight: 4}, "weight"))
	require.Equal(t, types.Member{Address: admin, Provider: true}, set(types.Member{}, "tenant"))
	require.Equal(t, types.Member{Address: admin, Provider: true, Tenant: true, Weight: 1}, set(types.Member{Tenant: true}, "tenant"))
}

func TestBadNamesAndBadResultsAreRefused(t *testing.T) {
	c := startTeam(t)
	admin, before, none := c.Admin.String(), c.Genesis(), types.PoolSettings{}
	for want, msg := range map[string]sdk.Msg{
		`unknown field "history"; name any of round_duration, policy,`: changeTeam(admin, none, "history"),
		`"open" is named twice`:               changeTeam(admin, none, "open policy open"),
		`"reserve_prices.cpu" is named twice`: changeTeam(admin, none, "reserve_prices.cpu reserve_prices.cpu"),
		`"reserve_prices" is named twice`:     changeTeam(admin, none, "reserve_prices.cpu reserve_prices"),
		`no resource "tpu"`:                   changeTeam(admin, none, "reserve_prices.tpu"),
		`"history.turn" has a value`:          changeTeam(admin, types.PoolSettings{History: &types.History{Turn: day}}, "open"),
		`"reserve_prices.memory" has a value`: changeTeam(admin, types.PoolSettings{ReservePrices: reserve("memory", "1")}, "reserve_prices.cpu"),
		"shorter than a round":                changeTeam(admin, types.PoolSettings{History: &types.History{Turn: time.Minute}}, "history.turn"),
		"no role given":                       &types.MsgSetMember{Admin: admin, Pool: "team", Member: types.Member{Address: c.Bob.String()}, Fields: "profile.name"},
		"the weight is 0":                     &types.MsgSetGroup{Admin: admin, Pool: "team", Group: types.Group{Name: "g"}, Fields: "weight"},
		"would belong to itself":              &types.MsgSetGroup{Admin: admin, Pool: "team", Group: types.Group{Name: "g", Parent: "g"}, Fields: "parent"},
	} {
		require.ErrorContains(t, c.Try(msg), want)
	}
	require.Equal(t, before, c.Genesis())

	for want, params := range map[string]types.Params{"max_bids is 0": {}, `"bid_bond" has a value`: {MaxBids: 1, BidBond: mt.Coin(0)}} {
		require.Contains(t, c.Govern(&types.MsgUpdateParams{Authority: governance(), Params: params, Fields: "max_bids"}).FailedReason, want)
	}
}

func TestNamesSignAsAminoJSON(t *testing.T) {
	c := startTeam(t)
	admin := c.Admin.String()
	proposal, err := govv1.NewMsgSubmitProposal([]sdk.Msg{
		&types.MsgUpdateParams{Authority: governance(), Params: types.Params{MaxBids: 5}, Fields: "max_bids"},
	}, sdk.NewCoins(sdk.NewInt64Coin("stake", 10_000_000)), admin, "", "Test", "Test", false)
	require.NoError(t, err)
	tx := apptest.Tx{Signer: c.Admin, SignMode: signing.SignMode_SIGN_MODE_LEGACY_AMINO_JSON, Msgs: []sdk.Msg{
		changeTeam(admin, types.PoolSettings{}, "history.half_life"),
		&types.MsgSetMember{Admin: admin, Pool: "team", Member: types.Member{Address: admin}, Fields: "address"},
		&types.MsgSetGroup{Admin: admin, Pool: "team", Group: types.Group{Name: "g"}, Fields: "name"},
		proposal,
	}}
	require.NoError(t, apptest.Err(c.Block(0, tx).TxResults[0]))
	require.Nil(t, c.Pool("team").Settings.History)
}
