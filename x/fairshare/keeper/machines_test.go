package keeper_test

import (
	"fmt"
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// gpuLab starts a pool "lab" whose GPUs come as devices, in thousandths.
func gpuLab(t *testing.T, edit func(*types.PoolSettings)) *mt.Chain {
	t.Helper()
	c := mt.New(t, apptest.Options{})
	c.Send(mt.With(mt.Pool(c.Admin, "lab"), func(m *types.MsgCreatePool) {
		m.Resources[2].Decimals, m.Settings.Hardware = 3, &types.Hardware{LabelKeys: []string{"model", "site"}, Devices: "gpu"}
		edit(&m.Settings)
	}))
	return c
}

func labelled(c *mt.Chain, name, capacity, labels string) *types.MsgPlaceOffer {
	return mt.With(mt.Offer(c.Provider, "lab", name, capacity), func(m *types.MsgPlaceOffer) { m.Labels = mt.Labels(labels) })
}

func withTerms(msg *types.MsgPlaceBid, edit func(*types.BidTerms)) *types.MsgPlaceBid {
	edit(&msg.Terms)
	return msg
}

// placed spells where a bid's tasks are, or why it has none.
func placed(c *mt.Chain, owner apptest.Account, name string) (text string) {
	a := c.Allocation("lab", owner, name)
	if a.Tasks == 0 {
		return a.Limit.String()
	}
	for _, lease := range a.Leases {
		text += fmt.Sprintf("[%s %d]", lease.Offer, lease.Tasks)
	}
	return text
}

func TestNoLeaseOutlastsTheSelectorOrLabelThatAllowedIt(t *testing.T) {
	c := gpuLab(t, func(*types.PoolSettings) {})
	selecting := func(selector []types.Requirement) sdk.Msg {
		return withTerms(mt.Bid(c.Alice, "lab", "a", "gpu=1000", 10, 1000), func(t *types.BidTerms) { t.Selector = selector })
	}
	c.Send(labelled(c, "old", "gpu=4000", "site=north,model=a100"), labelled(c, "new", "gpu=2000", "model=h100"))
	for _, step := range []struct {
		change sdk.Msg
		want   string
	}{
		{selecting(mt.Selector("model", types.OPERATOR_IN, "h100", "b200")), "[new 2]"},
		{selecting(mt.Selector("site", types.OPERATOR_EXISTS)), "[old 4]"},
		{selecting(mt.Selector("site", types.OPERATOR_NOT_IN, "north")), "[new 2]"},
		{labelled(c, "new", "gpu=2000", "model=h100,site=north"), "LIMIT_SELECTOR"},
		{labelled(c, "old", "gpu=4000", "model=a100,site=south"), "[old 4]"},
		{update(c, func(s *types.PoolSettings) { s.Hardware = &types.Hardware{LabelKeys: []string{"model"}} }), "LIMIT_SELECTOR"},
		{selecting(nil), "[old 4][new 2]"},
	} {
		c.Send(step.change)
		c.RequireSound()
		c.Round()
		require.Equal(t, step.want, placed(c, c.Alice, "a"), "after %s", step.change)
	}

	rounds := c.Genesis().Pools[0].Rounds
	kinds := rounds[len(rounds)-1].Kinds
	require.Equal(t, [][]types.Label{mt.Labels("model=a100"), mt.Labels("model=h100")}, [][]types.Label{kinds[0].Labels, kinds[1].Labels})
	require.Equal(t, []uint64{1, 2000}, []uint64{uint64(kinds[1].Offers), kinds[1].Resources[2].Used})
	c.Send(mt.Bid(c.Bob, "lab", "b", "gpu=1000", 10, 1000))
	c.Round()
	res, err := c.Query().Leases(c.Context(), &types.QueryLeasesRequest{Pool: "lab", Owner: c.Bob.String()})
	require.NoError(t, err)
	require.Len(t, res.Leases, len(c.Allocation("lab", c.Bob, "b").Leases))
	require.Equal(t, "b model", res.Leases[0].Bid+" "+res.Leases[0].Labels[0].Key)
}

func TestPartsOfDevices(t *testing.T) {
	c := gpuLab(t, func(s *types.PoolSettings) { s.Hardware.Devices = "" })
	c.Send(mt.Offer(c.Provider, "lab", "node", "gpu=2500"), mt.Bid(c.Alice, "lab", "a", "gpu=600", 10, 1000))
	c.Round()
	require.Equal(t, "[node 4]", placed(c, c.Alice, "a"))

	c.Send(mt.Bid(c.Bob, "lab", "b", "gpu=1500", 1, 1000), update(c, func(s *types.PoolSettings) { s.Hardware = &types.Hardware{Devices: "gpu"} }))
	c.RequireSound()
	requireEventsAsTheSDKWrites(t, c.Round(), 1)
	cards := &types.Devices{On: []types.DeviceTasks{{Device: 0, Tasks: 1}, {Device: 1, Tasks: 1}}}
	require.Equal(t, []types.Lease{{Provider: c.Provider.String(), Offer: "node", Tasks: 2, Devices: cards}}, c.Allocation("lab", c.Alice, "a").Leases)
	require.Equal(t, "LIMIT_DEVICE_AMOUNT", placed(c, c.Bob, "b"))
	require.Equal(t, []string{"RoundCleared"}, moduleEvents(c.Round()))

	c.Send(&types.MsgCancelBid{Owner: c.Bob.String(), Pool: "lab", Name: "b"}, update(c, func(s *types.PoolSettings) { s.Hardware = &types.Hardware{} }))
	c.RequireSound()
	c.Round()
	require.Equal(t, []types.Lease{{Provider: c.Provider.String(), Offer: "node", Tasks: 4}}, c.Allocation("lab", c.Alice, "a").Leases)
}

func TestGangsGetAllOrNothing(t *testing.T) {
	c := gpuLab(t, func(*types.PoolSettings) {})
	for i := range 4 {
		c.Send(mt.Offer(c.Provider, "lab", fmt.Sprint("n", i), "gpu=2000"))
	}
	gang := func(t *types.BidTerms) { t.MinTasks, t.MaxPerOffer = 4, 1 }
	c.Send(withTerms(mt.Bid(c.Alice, "lab", "a", "gpu=2000", 11, 1000), gang), withTerms(mt.Bid(c.Bob, "lab", "b", "gpu=2000", 10, 1000), gang))
	c.Round()
	require.Equal(t, "[n0 1][n1 1][n2 1][n3 1]", placed(c, c.Alice, "a"))
	requireGot(t, c.Allocation("lab", c.Bob, "b"), 0, 0)

	c.Send(mt.Demand(c.Alice, "lab", "a", 3))
	c.Round()
	require.Equal(t, "LIMIT_DEMAND", placed(c, c.Alice, "a"))
	require.EqualValues(t, 4, c.Allocation("lab", c.Bob, "b").Tasks)
}

func TestFloorsSecondPriceAndPooledPayout(t *testing.T) {
	c := gpuLab(t, func(s *types.PoolSettings) { s.Pricing, s.Payout = types.PRICING_SECOND_PRICE, types.PAYOUT_POOLED })
	c.Send(mt.Offer(c.Provider, "lab", "one", "gpu=4000"), mt.Offer(c.Admin, "lab", "two", "gpu=4000"), mt.Bid(c.Alice, "lab", "a", "gpu=1000", 1000, 9000))
	c.Round()
	requireGot(t, c.Allocation("lab", c.Alice, "a"), 8, 0)

	c.Send(mt.Bid(c.Bob, "lab", "b", "gpu=1000", 1000, 9000))
	c.Round()
	requireGot(t, c.Allocation("lab", c.Alice, "a"), 4, 800)
	require.NotNil(t, c.Genesis().Pools[0].Rounds[1].Resources[2].Clearing.SetBy)

	c.Send(mt.Demand(c.Bob, "lab", "b", 0), mt.Demand(c.Alice, "lab", "a", 1), update(c, func(s *types.PoolSettings) { s.ReservePrices = reserve("gpu", "10") }))
	c.Round()
	require.Equal(t, sdk.Coins{mt.Coin(805)}, c.Earnings(c.Admin).Earnings)
	require.Equal(t, sdk.Coins{mt.Coin(805)}, c.Earnings(c.Provider).Earnings)

	c.Send(&types.MsgWithdrawOffer{Provider: c.Admin.String(), Pool: "lab", Name: "two"},
		mt.With(mt.Offer(c.Provider, "lab", "one", "gpu=4000"), func(m *types.MsgPlaceOffer) { m.Floor = reserve("gpu", "50") }))
	c.Round()
	requireGot(t, c.Allocation("lab", c.Alice, "a"), 1, 50)
	require.Equal(t, new(mt.Coin(40)), c.Allocation("lab", c.Alice, "a").FloorCharge)
}

func TestKindsAreCountedOverStoredLabels(t *testing.T) {
	c := gpuLab(t, func(*types.PoolSettings) {})
	msgs := []sdk.Msg{labelled(c, "plain", "gpu=1000", "")}
	for i := range types.MaxKinds - 1 {
		msgs = append(msgs, labelled(c, fmt.Sprint("n", i), "gpu=1000", fmt.Sprint("model=m,site=s", i)))
	}
	c.MustDeliver(c.Provider, msgs...)
	c.Send(labelled(c, "twin", "gpu=1000", "site=s7,model=m"), mt.Bid(c.Alice, "lab", "a", "gpu=1000", 10, 1000))
	require.ErrorContains(t, c.Try(labelled(c, "more", "gpu=1000", "model=m")), "64 kinds already")
	require.ErrorIs(t, c.Try(labelled(c, "twin", "gpu=1000", "model=m")), types.ErrLimitReached)
	require.Len(t, apptest.Events[*types.EventRoundCleared](t, c.Round())[0].Summary.Kinds, types.MaxKinds)

	c.Send(update(c, func(s *types.PoolSettings) { s.Hardware = &types.Hardware{LabelKeys: []string{"model"}} }))
	require.ErrorIs(t, c.Try(labelled(c, "more", "gpu=1000", "model=other")), types.ErrLimitReached, "the key might come back")
	c.Send(labelled(c, "plain", "gpu=1000", "model=other"))
	require.ErrorIs(t, c.Try(labelled(c, "more", "gpu=1000", "")), types.ErrLimitReached)
	require.Len(t, apptest.Events[*types.EventRoundCleared](t, c.Round())[0].Summary.Kinds, 2)
}

func TestHotKeySetsDemandAndNothingElse(t *testing.T) {
	c := mt.Classic(t)
	agent := c.Admin
	capped := withTerms(mt.Bid(c.Alice, "lab", "a", "cpu=1,memory=4", 100, 0), func(t *types.BidTerms) { t.MaxTasks = 3 })
	grant, err := authz.NewMsgGrant(c.Alice.Address, agent.Address, authz.NewGenericAuthorization(sdk.MsgTypeURL(&types.MsgSetDemand{})), nil)
	require.NoError(t, err)
	c.Send(capped, grant)
	asAgent := func(msg sdk.Msg) error { return c.Try(new(authz.NewMsgExec(agent.Address, []sdk.Msg{msg}))) }

	require.ErrorContains(t, asAgent(mt.Demand(c.Alice, "lab", "a", 4)), "the bid's cap is 3")
	require.ErrorIs(t, asAgent(capped), authz.ErrNoAuthorizationFound)
	require.ErrorIs(t, asAgent(mt.Demand(c.Bob, "lab", "b", 0)), authz.ErrNoAuthorizationFound)
	for _, step := range []struct {
		demand *types.Demand
		want   string
	}{{&types.Demand{}, "0 LIMIT_DEMAND"}, {&types.Demand{Tasks: 1}, "1 LIMIT_DEMAND"}, {nil, "3 LIMIT_CAP"}} {
		require.NoError(t, asAgent(&types.MsgSetDemand{Owner: c.Alice.String(), Pool: "lab", Name: "a", Demand: step.demand}))
		c.Send(capped)
		require.Equal(t, step.demand, c.Bid("lab", c.Alice, "a").Demand, "new terms keep the demand")
		c.Round()
		a := c.Allocation("lab", c.Alice, "a")
		require.Equal(t, step.want, fmt.Sprint(a.Tasks, " ", a.Limit))
		require.True(t, a.Tasks > 0 || a.TotalCharged.IsZero())
	}
}
