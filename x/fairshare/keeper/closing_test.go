package keeper_test

import (
	"fmt"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestAuthorityClosesAPoolWhateverItsRound(t *testing.T) {
	for name, first := range map[string]func(admin string) []sdk.Msg{
		"active":  func(string) []sdk.Msg { return nil },
		"paused":  func(admin string) []sdk.Msg { return []sdk.Msg{&types.MsgPausePool{Admin: admin, Pool: "lab"}} },
		"closing": func(admin string) []sdk.Msg { return []sdk.Msg{&types.MsgClosePool{Admin: admin, Pool: "lab"}} },
	} {
		t.Run(name, func(t *testing.T) {
			c := mt.Classic(t)
			due := *c.Pool("lab").NextRoundAt
			c.Send(update(c, func(s *types.PoolSettings) { s.RoundDuration = types.MaxRoundDuration }))
			require.Equal(t, due, *c.Pool("lab").NextRoundAt, "a change of settings extends no round that has begun")
			c.Round()
			c.Send(first(c.Admin.String())...)

			require.Equal(t, govv1.StatusPassed, c.Govern(&types.MsgClosePool{Admin: governance(), Pool: "lab"}).Status)
			c.Block(time.Second)
			c.Block(time.Second)
			require.Empty(t, c.Genesis().Pools)
			requireAllReturns(t, c)
		})
	}
}

func TestClosingTakesGroupsHistoryAndLedgerApart(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxBlockRemovals = 1 }))
	empty := c.RequireSound().Records
	c.Send(
		mt.With(mt.Assigned(c.Admin, "lab", time.Hour, day), func(m *types.MsgCreatePool) { m.Settings.Hardware = &types.Hardware{LabelKeys: []string{"model"}} }),
		labelled(c, "node", "cpu=4", "model=a100"), mt.Group(c.Admin, "lab", "a-top", 1, ""), mt.Group(c.Admin, "lab", "b-below", 1, "a-top"),
		mt.Admit(c.Admin, "lab", c.Alice, 1, "b-below"), mt.FreeBid(c.Alice, "lab", "a", "cpu=1"),
	)
	for range 3 {
		c.Block(day)
	}
	c.Send(&types.MsgClosePool{Admin: c.Admin.String(), Pool: "lab"})
	for blocks := 0; len(c.Genesis().Pools) > 0; blocks++ {
		require.Less(t, blocks, 20)
		c.Block(10 * time.Minute)
		everythingVisible(t, c)
		c.RequireSound()
	}
	require.Len(t, c.Genesis().Departures, 2, "they outlast the pool")
	c.Block(types.DeparturesKept)
	c.Block(0)
	require.Equal(t, empty, c.RequireSound().Records)
}

func TestNoTransactionEmptiesAFullPoolAndTakesItsBidsBack(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxBids = 3 }))
	c.Send(mt.Pool(c.Admin, "lab"), mt.Offer(c.Provider, "lab", "node", "cpu=9"))
	for i := range 3 {
		c.Send(mt.Bid(c.Alice, "lab", fmt.Sprint("a", i), "cpu=1", 5, 500))
	}
	high := func() *types.MsgPlaceBid { return mt.Bid(c.Bob, "lab", "high", "cpu=1", 100, 100) }
	cancel := &types.MsgCancelBid{Owner: c.Bob.String(), Pool: "lab", Name: "high"}
	soon := func(t *types.BidTerms) { t.ExpiresAt = new(c.Time().Add(mt.RoundDuration)) }
	before := c.Genesis()
	for _, retreat := range []sdk.Msg{
		cancel,
		mt.Demand(c.Bob, "lab", "high", 0),
		mt.Bid(c.Bob, "lab", "high", "cpu=1", 1, 0),
		mt.Bid(c.Bob, "lab", "high", "gpu=1", 100, 0),
		withTerms(high(), soon),
	} {
		_, err := c.Deliver(c.Bob, high(), retreat)
		require.ErrorIs(t, err, types.ErrBidCommitted, "%s", retreat)
	}
	require.ErrorContains(t, c.Try(withTerms(high(), soon)), "must last through the next round")
	require.Equal(t, before, c.Genesis())

	c.Send(high(), high(), &types.MsgFundBid{Owner: c.Bob.String(), Pool: "lab", Name: "high", Amount: mt.Coin(1)})
	require.ErrorContains(t, c.Try(cancel), "stands as it is for round 1")
	c.Round()
	require.True(t, c.Allocation("lab", c.Bob, "high").Charge.IsPositive())
	c.Send(cancel)

	// A round that is not coming binds nobody.
	c.Send(mt.Bid(c.Alice, "lab", "a2", "cpu=1", 5, 500), high(), &types.MsgPausePool{Admin: c.Admin.String(), Pool: "lab"})
	require.ErrorContains(t, c.Try(mt.Bid(c.Bob, "lab", "second", "cpu=1", 100, 100)), "while it is paused")
	require.Len(t, apptest.Events[*types.EventBidRemoved](t, c.Send(cancel)), 1)
}
