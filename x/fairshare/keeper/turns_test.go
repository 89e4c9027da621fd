package keeper_test

import (
	"fmt"
	stdmath "math"
	"strings"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// rivals starts a pool "lab" with history, whose 8 GPUs Alice and Bob each need whole.
func rivals(t *testing.T, turn, halfLife time.Duration) *mt.Chain {
	t.Helper()
	c := mt.New(t, apptest.Options{})
	c.Send(
		mt.Assigned(c.Admin, "lab", turn, halfLife), mt.Offer(c.Provider, "lab", "node", "gpu=8"),
		mt.Admit(c.Admin, "lab", c.Alice, 1, ""), mt.Admit(c.Admin, "lab", c.Bob, 1, ""),
		mt.FreeBid(c.Alice, "lab", "a", "gpu=8"), mt.FreeBid(c.Bob, "lab", "b", "gpu=8"),
	)
	return c
}

// holders clears some rounds, and returns the name of the bid that held the pool in each.
func holders(t *testing.T, c *mt.Chain, rounds int) (names string) {
	t.Helper()
	for range rounds {
		c.Round()
		res, err := c.Query().Leases(c.Context(), &types.QueryLeasesRequest{Pool: "lab"})
		require.NoError(t, err)
		require.Len(t, res.Leases, 1)
		names += res.Leases[0].Bid
	}
	return names
}

// past returns the GPU-turns in the past of a member or a group.
func past(c *mt.Chain, who string) float64 {
	for _, s := range c.Genesis().Pools[0].Standings {
		if s.Address+s.Name == who && len(s.Past) > 0 {
			turns, _ := s.Past[0].Amount.BigInt().Float64()
			return turns / (1 << 32)
		}
	}
	return 0
}

func TestMembersTakeTurnsAndNoTaskStopsInMidTurn(t *testing.T) {
	c := rivals(t, 3*time.Hour, 300*time.Hour)
	require.Equal(t, "aaab", holders(t, c, 4))
	require.Equal(t, c.Time().Add(3*time.Hour), *c.Pool("lab").NextTurnAt)
	require.Equal(t, types.LIMIT_HISTORY, c.Allocation("lab", c.Alice, "a").Limit)

	// A change has the round computed, and the past is still that of the turn's start.
	was := past(c, c.Alice.String())
	require.InDelta(t, 8*stdmath.Exp2(-0.01), was, 1e-6)
	for i := range 2 {
		c.Send(mt.Offer(c.Provider, "lab", fmt.Sprint("idle-", i), "cpu=1"))
		require.Equal(t, "b", holders(t, c, 1))
		require.InDelta(t, was, past(c, c.Alice.String()), 0)
		require.Zero(t, past(c, c.Bob.String()))
	}
	require.Equal(t, "aaa", holders(t, c, 3))
}

func TestNobodyClearsItsHistory(t *testing.T) {
	for name, dodge := range map[string]func(c *mt.Chain) (leave, back sdk.Msg){
		"by cancelling": func(c *mt.Chain) (_, _ sdk.Msg) {
			return &types.MsgCancelBid{Owner: c.Alice.String(), Pool: "lab", Name: "a"}, mt.FreeBid(c.Alice, "lab", "a", "gpu=8")
		},
		"by leaving": func(c *mt.Chain) (_, _ sdk.Msg) {
			return &types.MsgRemoveMember{Admin: c.Admin.String(), Pool: "lab", Address: c.Alice.String()}, mt.Admit(c.Admin, "lab", c.Alice, 1, "old")
		},
		"by changing group": func(c *mt.Chain) (_, _ sdk.Msg) {
			return mt.Demand(c.Alice, "lab", "a", 0), mt.Admit(c.Admin, "lab", c.Alice, 1, "new")
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := rivals(t, time.Hour, 10*time.Hour)
			c.Send(mt.Group(c.Admin, "lab", "old", 1, ""), mt.Group(c.Admin, "lab", "new", 1, ""),
				mt.Admit(c.Admin, "lab", c.Alice, 1, "old"), mt.Demand(c.Bob, "lab", "b", 0))
			require.Equal(t, "aaaa", holders(t, c, 4))
			leave, back := dodge(c)
			c.Send(leave)
			c.Round()
			was := past(c, c.Alice.String())
			require.Greater(t, was, 24.0)

			c.Round()
			c.Send(back, mt.Demand(c.Bob, "lab", "b", 1))
			c.Round()
			require.InDelta(t, was*stdmath.Exp2(-0.2), past(c, c.Alice.String()), 1e-6)
			require.InDelta(t, past(c, c.Alice.String()), past(c, "old"), 0, "the group keeps what was used in it")
			require.EqualValues(t, 1, c.Allocation("lab", c.Bob, "b").Tasks)
		})
	}
}

func TestMissedTurnsAddWhatWasLeased(t *testing.T) {
	for _, turns := range []int{1, 2, 7, 100, 200_000} {
		c := rivals(t, time.Hour, 24*time.Hour)
		c.Round()
		want := 0.0
		for range turns {
			want = (want + 8) * stdmath.Exp2(-1.0/24)
		}
		require.Equal(t, []string{"AllocationChanged", "AllocationChanged", "RoundCleared"}, moduleEvents(c.Block(time.Duration(turns)*time.Hour).Events))
		require.InEpsilon(t, want, past(c, c.Alice.String()), 1e-6, "%d turns", turns)
		require.Zero(t, past(c, c.Bob.String()))
		require.Contains(t, holders(t, c, min(turns, 25)), "a", "however long the halt, it is made up for within a half-life")
	}

	paused := rivals(t, time.Hour, 24*time.Hour)
	paused.Round()
	paused.Send(&types.MsgPausePool{Admin: paused.Admin.String(), Pool: "lab"})
	paused.Round()
	paused.Block(47 * time.Hour)
	paused.Send(&types.MsgResumePool{Admin: paused.Admin.String(), Pool: "lab"})
	require.InDelta(t, 2, past(paused, paused.Alice.String()), 1e-6, "one turn of 8, two half-lives ago")
}

func TestDepartedMembersPastGoesOnceItHasFaded(t *testing.T) {
	c := rivals(t, time.Hour, time.Hour)
	c.Round()
	c.Send(&types.MsgRemoveMember{Admin: c.Admin.String(), Pool: "lab", Address: c.Alice.String()})
	require.Equal(t, strings.Repeat("b", 13), holders(t, c, 13))
	require.InDelta(t, 1.0/1024, past(c, c.Alice.String()), 0)
	c.Round()
	require.Len(t, c.Genesis().Pools[0].Standings, 1)
}

func TestExportInMidTurnGivesTheSameNextRounds(t *testing.T) {
	c := rivals(t, 5*time.Hour, 20*time.Hour)
	c.Send(mt.Group(c.Admin, "lab", "physics", 2, ""), mt.Admit(c.Admin, "lab", c.Bob, 1, "physics"))
	holders(t, c, 9)
	require.True(t, c.WasQuiet("lab"))
	c.Block(20 * time.Minute)

	imported := mt.On(t, apptest.Import(t, c.Export(), c.Time(), apptest.Options{}))
	c.Block(0)
	require.Equal(t, holders(t, c, 20), holders(t, imported, 20))
	require.Equal(t, c.Genesis(), imported.Genesis())
}

func TestSharesShowTheTree(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	limited := mt.With(mt.Group(c.Admin, "lab", "physics", 1, "science"), func(m *types.MsgSetGroup) { m.Group.Limit = mt.Amounts("gpu=2") })
	named := mt.With(mt.Admit(c.Admin, "lab", c.Alice, 5, "physics"), func(m *types.MsgSetMember) { m.Member.Profile.Name = "Vision group" })
	c.Send(
		mt.Assigned(c.Admin, "lab", time.Hour, time.Hour), mt.Offer(c.Provider, "lab", "node", "cpu=10,gpu=8"),
		mt.Group(c.Admin, "lab", "science", 3, ""), limited, named, mt.Admit(c.Admin, "lab", c.Bob, 1, ""),
		mt.FreeBid(c.Alice, "lab", "a", "gpu=1"), mt.FreeBid(c.Bob, "lab", "b", "cpu=1,gpu=1"),
	)
	c.Round()
	c.Round()
	a := c.Allocation("lab", c.Alice, "a")
	require.Equal(t, "2 LIMIT_GROUP physics gpu", fmt.Sprint(a.Tasks, " ", a.Limit, " ", a.LimitGroup, " ", a.LimitResource))

	rows := map[string]string{}
	for _, s := range readPages(t, 1, func(page *query.PageRequest) ([]types.Share, *query.PageResponse) {
		res, err := c.Query().Shares(c.Context(), &types.QuerySharesRequest{Pool: "lab", Pagination: page})
		require.NoError(t, err)
		return res.Shares, res.Pagination
	}) {
		rows[s.Address+s.Name] = fmt.Sprintf("in %q: weight %d, part %g, share %g, recent %g, %d limits",
			s.Parent, s.Weight, s.Part.MustFloat64(), s.Share.MustFloat64(), s.RecentUse.MustFloat64(), len(s.Limit))
	}
	require.Equal(t, map[string]string{
		"science":                         `in "": weight 3, part 0.75, share 0.25, recent 0.125, 0 limits`,
		"physics":                         `in "science": weight 1, part 0.75, share 0.25, recent 0.125, 1 limits`,
		c.Alice.String() + "Vision group": `in "physics": weight 5, part 0.75, share 0.25, recent 0.125, 0 limits`,
		c.Bob.String():                    `in "": weight 1, part 0.25, share 0.75, recent 0.375, 0 limits`,
	}, rows)
}

func TestOldClientsKeepWhatTheyDoNotKnow(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	create := mt.With(mt.Assigned(c.Admin, "lab", time.Hour, time.Hour), func(m *types.MsgCreatePool) {
		m.Settings.Payout, m.Settings.Hardware = types.PAYOUT_POOLED, &types.Hardware{Devices: "gpu"}
	})
	admit := mt.Admit(c.Admin, "lab", c.Alice, 1, "physics")
	c.Send(create, mt.Group(c.Admin, "lab", "physics", 1, ""), admit)
	before := c.Genesis()
	admit.Member.Profile = nil
	c.Send(update(c, func(*types.PoolSettings) {}), admit)
	require.Equal(t, before, c.Genesis())

	admit.Member.Profile = &types.Profile{}
	c.Send(update(c, func(s *types.PoolSettings) { s.Hardware, s.History = &types.Hardware{}, &types.History{} }), admit,
		&types.MsgRemoveGroup{Admin: c.Admin.String(), Pool: "lab", Name: "physics"})
	after := c.Genesis().Pools[0]
	require.Nil(t, after.Pool.Settings.Hardware)
	require.Nil(t, after.Pool.Settings.History)
	require.Nil(t, after.Pool.NextTurnAt)
	require.Nil(t, after.Members[0].Profile)
}
