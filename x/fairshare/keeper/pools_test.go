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
	"github.com/fairshare-chain/fairshare/x/fairshare/keeper"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func update(c *mt.Chain, edit func(*types.PoolSettings)) *types.MsgUpdatePool {
	return &types.MsgUpdatePool{Admin: c.Admin.String(), Pool: "lab", Settings: *mt.With(new(mt.Settings()), edit)}
}

func TestPauseEndsLeasesWithThePaidRound(t *testing.T) {
	c := mt.Classic(t)
	c.Round()
	c.Send(&types.MsgPausePool{Admin: c.Admin.String(), Pool: "lab"})
	requireGot(t, c.Allocation("lab", c.Alice, "a"), 3, 100)

	c.Round()
	requireGot(t, c.Allocation("lab", c.Alice, "a"), 0, 0)
	require.Equal(t, types.LIMIT_POOL_STOPPED, c.Allocation("lab", c.Alice, "a").Limit)
	require.Empty(t, moduleEvents(c.Round()))

	c.Send(&types.MsgResumePool{Admin: c.Admin.String(), Pool: "lab"})
	requireGot(t, c.Allocation("lab", c.Alice, "a"), 3, 100)
	require.Equal(t, mt.Coin(800), c.Bid("lab", c.Alice, "a").Deposit)
}

func TestCloseRefundsEveryoneAndFreesTheName(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxBlockRemovals = 2 }))
	before, empty := c.Coins(c.Admin.Address), c.RequireSound().Records
	c.AddClassic("lab")
	c.Send(&types.MsgSetMember{Admin: c.Admin.String(), Pool: "lab", Member: types.Member{Address: c.Bob.String(), Provider: true}})
	c.Round()
	c.Round()

	c.Send(&types.MsgClosePool{Admin: c.Admin.String(), Pool: "lab"})
	require.ErrorIs(t, c.Try(mt.Bid(c.Bob, "lab", "late", "cpu=1", 1, 1)), types.ErrPoolStatus)
	require.ErrorIs(t, c.Try(mt.Pool(c.Bob, "lab")), types.ErrPoolExists)
	require.Zero(t, c.Pool("lab").BidCount+c.Pool("lab").OfferCount+c.Pool("lab").MemberCount)
	requireGot(t, c.Allocation("lab", c.Alice, "a"), 3, 100)

	require.Equal(t, []string{"AllocationChanged", "AllocationChanged", "RoundCleared"}, moduleEvents(c.Round()))
	require.Equal(t, []string{"PoolClosed"}, moduleEvents(c.Round()))
	c.Send(&types.MsgCollect{Address: c.Provider.String()})
	require.Empty(t, c.Coins(mt.ModuleAddress()))
	require.Equal(t, before, c.Coins(c.Admin.Address))
	c.Block(types.DeparturesKept)
	c.Block(0)
	require.Equal(t, empty+2, c.RequireSound().Records, "only the totals charged and collected remain")

	c.AddClassic("lab")
	c.Round()
	require.Equal(t, mt.Coin(900), c.Bid("lab", c.Alice, "a").Deposit)
}

func TestPoolsWhoseNamesShareAPrefixStayApart(t *testing.T) {
	c := mt.Classic(t)
	c.AddClassic("la")
	c.AddClassic("lab-2")
	c.Round()
	c.Send(&types.MsgClosePool{Admin: c.Admin.String(), Pool: "lab"})
	c.Round()
	c.Round()
	for _, pool := range c.Genesis().Pools {
		require.NotEqual(t, "lab", pool.Pool.Name)
		require.Equal(t, []int{1, 2, 2, 3}, []int{len(pool.Offers), len(pool.Bids), len(pool.Allocations), len(pool.Rounds)})
	}
}

func TestAdmission(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	c.Send(mt.With(mt.Pool(c.Admin, "lab"), func(m *types.MsgCreatePool) { m.Settings.Open, m.Settings.RestrictTenants = false, true }))
	offer, bid := mt.Offer(c.Provider, "lab", "node", "cpu=4"), mt.Bid(c.Alice, "lab", "a", "cpu=1", 10, 1000)
	require.ErrorIs(t, c.Try(offer), types.ErrNotAdmitted)
	require.ErrorIs(t, c.Try(bid), types.ErrNotAdmitted)

	c.Send(
		&types.MsgSetMember{Admin: c.Admin.String(), Pool: "lab", Member: types.Member{Address: c.Provider.String(), Provider: true}},
		&types.MsgSetMember{Admin: c.Admin.String(), Pool: "lab", Member: types.Member{Address: c.Alice.String(), Tenant: true}},
		offer, bid, mt.Offer(c.Admin, "lab", "own", "cpu=2"),
	)
	require.ErrorIs(t, c.Try(mt.Offer(c.Alice, "lab", "node", "cpu=4")), types.ErrNotAdmitted)
	c.Round()
	require.EqualValues(t, 6, c.Allocation("lab", c.Alice, "a").Tasks)

	c.Send(&types.MsgRemoveMember{Admin: c.Admin.String(), Pool: "lab", Address: c.Provider.String()})
	c.Round()
	require.EqualValues(t, 2, c.Allocation("lab", c.Alice, "a").Tasks)
	c.Send(&types.MsgWithdrawOffer{Provider: c.Provider.String(), Pool: "lab", Name: "node"})
}

func TestGovernanceCanAdministerAPool(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	before := c.Coins(c.Admin.Address)
	c.Send(mt.Pool(c.Admin, "lab"), &types.MsgTransferPool{Admin: c.Admin.String(), Pool: "lab", NewAdmin: governance()})
	require.ErrorIs(t, c.Try(&types.MsgPausePool{Admin: c.Admin.String(), Pool: "lab"}), types.ErrNotAdmin)

	c.Govern(&types.MsgPausePool{Admin: governance(), Pool: "lab"}, &types.MsgClosePool{Admin: governance(), Pool: "lab"})
	require.Empty(t, c.Genesis().Pools)
	require.Equal(t, before, c.Coins(c.Admin.Address), "the bond returns to the creator")
}

func TestGovernanceCanCloseAnyPoolAndNothingElse(t *testing.T) {
	c := mt.Classic(t)
	require.Equal(t, govv1.StatusFailed, c.Govern(&types.MsgPausePool{Admin: governance(), Pool: "lab"}).Status)
	require.Equal(t, govv1.StatusPassed, c.Govern(&types.MsgClosePool{Admin: governance(), Pool: "lab"}).Status)
	require.Empty(t, c.Coins(mt.ModuleAddress()))
}

// x/gov halts the chain if it cannot refund the deposits that its account holds.
func TestGovernanceNeverPaysWithTheDepositsOfProposals(t *testing.T) {
	c := mt.Classic(t)
	for range 2 {
		pending, err := govv1.NewMsgSubmitProposal(nil, sdk.Coins{sdk.NewInt64Coin("stake", 9e6)}, c.Bob.String(), "text", "Text", "Text", false)
		require.NoError(t, err)
		c.Send(pending)
	}
	clear(c.App.BankKeeper.GetBlockedAddresses()) // Many chains leave governance unblocked.

	offer := mt.With(mt.Offer(c.Admin, "lab", "node", "cpu=1"), func(m *types.MsgPlaceOffer) { m.Provider = governance() })
	_, err := keeper.NewMsgServer(c.App.FairshareKeeper).PlaceOffer(c.Context(), offer) // Our app would refuse the proposal.
	require.ErrorContains(t, err, "deposits of its proposals")
	c.Govern(mt.With(mt.Pool(c.Admin, "commons"), func(m *types.MsgCreatePool) { m.Admin = governance() }))
	require.True(t, c.Pool("commons").Bond.IsZero())
	c.Block(30 * 24 * time.Hour)
}

// An admin who is also the only provider tries everything that the module allows.
func TestAdminCannotTakeMoreThanTheSignedSpend(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	before := c.Coins(c.Alice.Address)
	c.Send(mt.Pool(c.Admin, "lab"), mt.Offer(c.Admin, "lab", "node", "cpu=8"), mt.Bid(c.Alice, "lab", "a", "cpu=1", 100, 10_000))
	c.Round()

	require.ErrorIs(t, c.Try(update(c, func(s *types.PoolSettings) { s.RoundDuration = time.Second })), types.ErrInvalidPool)
	for range 3 {
		c.Send(&types.MsgPausePool{Admin: c.Admin.String(), Pool: "lab"})
		c.Send(&types.MsgResumePool{Admin: c.Admin.String(), Pool: "lab"})
		c.Block(time.Minute)
	}
	require.EqualValues(t, 1, c.Pool("lab").Round, "a round cannot be brought forward")

	for _, price := range []struct {
		reserve string
		tasks   uint64
		charge  int64
	}{{"33.4", 2, 67}, {"100", 1, 100}, {"100.000000000000000001", 0, 0}} {
		c.Send(update(c, func(s *types.PoolSettings) { s.ReservePrices = reserve("cpu", price.reserve) }))
		c.Round()
		requireGot(t, c.Allocation("lab", c.Alice, "a"), price.tasks, price.charge)
	}

	c.Send(&types.MsgRemoveBid{Admin: c.Admin.String(), Pool: "lab", Owner: c.Alice.String(), Name: "a"})
	require.Equal(t, before.Sub(mt.Coin(100+67+100)), c.Coins(c.Alice.Address))

	// A bid in flight is safe too.
	c.Send(update(c, func(s *types.PoolSettings) { s.RoundDuration = time.Second }))
	priced := mt.With(mt.Bid(c.Alice, "lab", "a", "cpu=1", 100, 10_000), func(m *types.MsgPlaceBid) { m.MinRoundDuration = new(mt.RoundDuration) })
	require.ErrorIs(t, c.Try(priced), types.ErrInvalidBid)
}

func TestFullAuctionReplacesItsLowestBid(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxBids = 3 }))
	before := c.Coins(c.Bob.Address)
	c.Send(
		mt.Pool(c.Admin, "lab"),
		mt.Bid(c.Alice, "lab", "older", "cpu=1", 5, 50),
		mt.Bid(c.Bob, "lab", "younger", "cpu=1", 5, 50),
		mt.Bid(c.Alice, "lab", "raised", "cpu=1", 1, 50),
		mt.Bid(c.Alice, "lab", "raised", "cpu=1", 9, 0),
	)
	require.ErrorContains(t, c.Try(mt.Bid(c.Alice, "lab", "equal", "cpu=1", 5, 50)), "bid more than the lowest, 5uweight")
	require.ErrorIs(t, c.Try(mt.Bid(c.Alice, "lab", "unfunded", "cpu=1", 6, 5)), types.ErrDepositTooLow)

	events := c.Send(mt.Bid(c.Alice, "lab", "higher", "cpu=1", 6, 50))
	require.Equal(t, []*types.EventBidRemoved{
		{Pool: "lab", Owner: c.Bob.String(), Name: "younger", Reason: types.REMOVAL_OUTBID, Refund: mt.Coin(50)},
	}, apptest.Events[*types.EventBidRemoved](t, events))
	require.Equal(t, before, c.Coins(c.Bob.Address))
	require.Equal(t, 3, c.RequireSound().Bids)
}

func TestExpiriesAreBoundedAndWhatWaitsSitsOut(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxBlockRemovals = 2 }))
	before, expiry := c.Coins(c.Alice.Address), c.Time().Add(mt.RoundDuration)
	msgs := []sdk.Msg{mt.Pool(c.Admin, "lab"), mt.Bid(c.Bob, "lab", "b", "cpu=1", 1, 100)}
	for i := range 5 {
		msgs = append(msgs,
			mt.With(mt.Offer(c.Provider, "lab", fmt.Sprint("n", i), "cpu=4"), func(m *types.MsgPlaceOffer) { m.ExpiresAt = &expiry }),
			mt.With(mt.Bid(c.Alice, "lab", fmt.Sprint("a", i), "cpu=1", 10, 100), func(m *types.MsgPlaceBid) { m.Terms.ExpiresAt = &expiry }),
		)
	}
	c.Send(msgs...)
	c.Send(&types.MsgRenewOffer{Provider: c.Provider.String(), Pool: "lab", Name: "n0", ExpiresAt: new(expiry.Add(time.Minute))})

	c.Round()
	require.Equal(t, []uint32{3, 4}, []uint32{c.Pool("lab").OfferCount, c.Pool("lab").BidCount})
	require.Equal(t, []types.Lease{{Provider: c.Provider.String(), Offer: "n0", Tasks: 4}}, c.Allocation("lab", c.Bob, "b").Leases)
	require.Equal(t, types.LIMIT_EXPIRED, c.Allocation("lab", c.Alice, "a4").Limit)

	c.Block(0)
	c.Block(0)
	require.Equal(t, []uint32{1, 1}, []uint32{c.Pool("lab").OfferCount, c.Pool("lab").BidCount})
	require.Equal(t, before, c.Coins(c.Alice.Address))
}
