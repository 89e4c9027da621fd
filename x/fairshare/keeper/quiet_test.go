package keeper_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"

	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// twins are a chain and one that computes every round. Each block is compared.
type twins struct {
	*mt.Chain
	computed *mt.Chain
	t        *testing.T
}

func newTwins(t *testing.T, options apptest.Options) twins {
	t.Helper()
	p := twins{mt.New(t, options), mt.New(t, options), t}
	toMidnight(p.Chain)
	toMidnight(p.computed)
	return p
}

func (p twins) block(elapsed time.Duration, msgs ...sdk.Msg) []*types.EventDepositLow {
	p.t.Helper()
	txs := make([]apptest.Tx, len(msgs))
	for i, msg := range msgs {
		txs[i] = p.Signer(msg).Tx(msg)
	}
	block := p.Block(elapsed, txs...)
	for _, result := range block.TxResults {
		require.NoError(p.t, apptest.Err(result))
	}
	requireTwin(p.t, p.Chain, p.computed, block, elapsed, txs...)
	p.RequireSound()
	return apptest.Events[*types.EventDepositLow](p.t, block.Events)
}

// rounds clears some rounds of pool "lab", and returns a "q" for each that was quiet and a "c" for each computed.
func (p twins) rounds(count int) (kinds string) {
	p.t.Helper()
	for range count {
		p.block(mt.RoundDuration)
		kinds += map[bool]string{true: "q", false: "c"}[p.WasQuiet("lab")]
	}
	return kinds
}

func (p twins) classic(deposit int64) {
	p.t.Helper()
	p.block(0, mt.Pool(p.Admin, "lab"), mt.Offer(p.Provider, "lab", "node", "cpu=9,memory=18"),
		mt.Bid(p.Alice, "lab", "a", "cpu=1,memory=4", 100, deposit), mt.Bid(p.Bob, "lab", "b", "cpu=3,memory=1", 100, 100_000))
}

func TestWhatEndsTheQuiet(t *testing.T) {
	p := newTwins(t, apptest.Options{})
	p.classic(100_000)
	require.Equal(t, "ccq", p.rounds(3), "the second round shows that the first left nothing to move")

	p.block(time.Minute,
		&types.MsgFundBid{Owner: p.Alice.String(), Pool: "lab", Name: "a", Amount: mt.Coin(5)},
		&types.MsgRenewOffer{Provider: p.Provider.String(), Pool: "lab", Name: "node", ExpiresAt: new(p.Time().Add(900 * time.Hour))},
		&types.MsgCollect{Address: p.Provider.String()},
		mt.Bid(p.Bob, "lab", "b", "cpu=3,memory=1", 100, 0),
		update(p.Chain, func(*types.PoolSettings) {}),
	)
	require.Equal(t, "q", p.rounds(1), "none of these changes a round")

	admin := p.Admin.String()
	for _, change := range []sdk.Msg{
		mt.Bid(p.Bob, "lab", "b", "cpu=3,memory=1", 101, 0),
		mt.Demand(p.Bob, "lab", "b", 7),
		update(p.Chain, func(s *types.PoolSettings) { s.ReservePrices = reserve("gpu", "1") }),
		mt.With(mt.Offer(p.Provider, "lab", "node", "cpu=9,memory=18"), func(m *types.MsgPlaceOffer) { m.Floor = reserve("gpu", "2") }),
		&types.MsgSetMember{Admin: admin, Pool: "lab", Member: types.Member{Address: admin, Tenant: true}},
		&types.MsgRemoveMember{Admin: admin, Pool: "lab", Address: admin},
		&types.MsgTransferPool{Admin: admin, Pool: "lab", NewAdmin: p.Bob.String()},
	} {
		p.block(0, change)
		require.Equal(t, "cq", p.rounds(2), "%T", change)
	}
	require.Equal(t, "qqqqqcq", p.rounds(7), "the round after midnight is computed")
}

func TestExpiryEndsTheQuietEvenWhileItWaitsToBeRemoved(t *testing.T) {
	p := newTwins(t, mt.WithParams(func(p *types.Params) { p.MaxBlockRemovals = 1 }))
	p.classic(100_000)
	expiring := func(pool, name string, after time.Duration) sdk.Msg {
		return mt.With(mt.Offer(p.Provider, pool, name, "cpu=3,memory=4"), func(m *types.MsgPlaceOffer) { m.ExpiresAt = new(p.Time().Add(after)) })
	}
	p.block(0, mt.Pool(p.Admin, "other"), expiring("other", "first", 200*time.Minute), expiring("other", "second", 201*time.Minute),
		expiring("lab", "spot", 202*time.Minute))
	require.Equal(t, "ccqc", p.rounds(4))
	require.EqualValues(t, 2, p.Pool("lab").OfferCount)
	require.EqualValues(t, 1, p.Pool("lab").HostCount)

	p.block(0, &types.MsgRenewOffer{Provider: p.Provider.String(), Pool: "lab", Name: "spot", ExpiresAt: new(p.Time().Add(900 * time.Hour))})
	require.Equal(t, "ccq", p.rounds(3))
	require.EqualValues(t, 2, p.Pool("lab").HostCount)
}

func TestLowDepositEndsTheQuietAndWarnsOnce(t *testing.T) {
	p := newTwins(t, apptest.Options{})
	p.classic(1_050)
	warning := []*types.EventDepositLow{{Pool: "lab", Owner: p.Alice.String(), Name: "a", Deposit: mt.Coin(550), RoundsLeft: 5}}
	require.Equal(t, "ccqq", p.rounds(4))
	require.Equal(t, warning, p.block(mt.RoundDuration))
	require.Empty(t, p.block(mt.RoundDuration))

	p.block(0, &types.MsgFundBid{Owner: p.Alice.String(), Pool: "lab", Name: "a", Amount: mt.Coin(400)})
	require.Equal(t, "cq", p.rounds(2))
	require.Equal(t, warning, p.block(mt.RoundDuration), "it fell again")
	for range 5 {
		require.Empty(t, p.block(mt.RoundDuration))
		requireGot(t, p.Allocation("lab", p.Alice, "a"), 3, 100)
	}
	p.block(mt.RoundDuration)
	require.Equal(t, types.LIMIT_DEPOSIT, p.Allocation("lab", p.Alice, "a").Limit)
}

func TestNewTurnEndsTheQuiet(t *testing.T) {
	p := newTwins(t, apptest.Options{})
	p.block(0, mt.Assigned(p.Admin, "lab", 4*time.Hour, 100*time.Hour), mt.Offer(p.Provider, "lab", "node", "gpu=8"),
		mt.Group(p.Admin, "lab", "physics", 1, ""), mt.Admit(p.Admin, "lab", p.Alice, 1, "physics"), mt.Admit(p.Admin, "lab", p.Bob, 1, ""),
		mt.FreeBid(p.Alice, "lab", "a", "gpu=1"), mt.FreeBid(p.Bob, "lab", "b", "gpu=1"))
	require.Equal(t, "ccqqcqqqc", p.rounds(9))
	p.block(time.Minute, mt.Admit(p.Admin, "lab", p.Alice, 1, ""))
	require.Equal(t, "cqqc", p.rounds(4))
}

func TestQuietRoundTouchesNothingThatGrowsWithTheBids(t *testing.T) {
	var accesses []int
	for _, bids := range []int{10, 400} {
		c := mt.New(t, apptest.Options{})
		toMidnight(c)
		c.Load(c.Cluster("lab", 10, bids))
		for !c.WasQuiet("lab") {
			require.Less(t, c.Pool("lab").Round, uint64(5))
			c.Round()
		}
		s, count := c.Store(), 0
		injectFaults(t, c, func(key []byte) error {
			count++
			for _, collection := range s.Schema.ListCollections() {
				if name := collection.GetName(); bytes.HasPrefix(key, collection.GetPrefix()) {
					require.NotRegexp(t, `^(bids|offers|members|.*_pages)$`, name)
				}
			}
			return nil
		})
		require.Equal(t, []string{"RoundCleared"}, moduleEvents(c.Round()))
		accesses = append(accesses, count)
	}
	require.Equal(t, accesses[0], accesses[1])
}

func TestQuietRoundsTakeLittleOfTheBudget(t *testing.T) {
	const pools = 3
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxBlockWork = pools * (round.QuietBaseWork + 1) }))
	toMidnight(c)
	for i := range pools {
		c.AddClassic(fmt.Sprint("pool-", i))
	}
	for range 2 {
		require.Len(t, clearedPools(t, c.Round()), 1)
		for range pools - 1 {
			require.Len(t, clearedPools(t, c.Block(0).Events), 1)
		}
	}
	require.Len(t, clearedPools(t, c.Round()), pools)
}

func TestFaultAtEachStepOfAQuietRound(t *testing.T) {
	for name, fail := range faults {
		t.Run(name, func(t *testing.T) {
			c := mt.Classic(t)
			c.Send(mt.Bid(c.Alice, "lab", "a", "cpu=1,memory=4", 100, 100_000), mt.Bid(c.Bob, "lab", "b", "cpu=3,memory=1", 100, 100_000))
			d := &countdown{}
			injectFaults(t, c, d.fault)
			step := 2 // The first reads the pool, which then stays due.
			for ; ; step++ {
				*d = countdown{}
				c.Round()
				toMidnight(c)
				c.Round()
				c.Round()
				before := c.Genesis()

				*d = countdown{left: step, fail: fail}
				events := c.Block(mt.RoundDuration).Events
				if !d.fired {
					break
				}
				require.Equal(t, []string{"RoundFailed"}, moduleEvents(events), "step %d", step)
				after := c.Genesis()
				after.Pools[0].Pool.Failures, after.Pools[0].Pool.NextRoundAt = 0, before.Pools[0].Pool.NextRoundAt
				after.Pools[0].Quiet = before.Pools[0].Quiet
				require.Equal(t, before, after, "step %d", step)
				c.RequireSound()
			}
			require.True(t, c.WasQuiet("lab"))
			require.Greater(t, step, 10)
		})
	}
}

func TestImportKeepsAPoolQuietUnlessTheFileWasEdited(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	toMidnight(c)
	c.AddClassic("lab")
	for range 3 {
		c.Round()
	}
	for spend, tasks := range map[int64]uint64{100: 3, 400: 4} {
		gs, imported := c.Genesis(), mt.New(t, apptest.Options{})
		bids := gs.Pools[0].Bids
		bids[slices.IndexFunc(bids, func(b types.Bid) bool { return b.Name == "a" })].Terms.Spend = mt.Coin(spend)
		imported.Fund(mt.ModuleAddress(), c.Coins(mt.ModuleAddress())...)
		imported.Block(c.Time().Sub(imported.Time()))
		require.NoError(t, imported.App.FairshareKeeper.InitGenesis(imported.Context(), gs))
		imported.Round()
		require.Equal(t, spend == 100, imported.WasQuiet("lab"))
		require.Equal(t, tasks, imported.Allocation("lab", c.Alice, "a").Tasks)
	}
}

func TestAuditCatchesAPoolThatShouldNotBeQuiet(t *testing.T) {
	for finding, corrupt := range map[string]func(*mt.Chain, *state.Quiet) error{
		"disagrees with the other records": func(c *mt.Chain, quiet *state.Quiet) error {
			quiet.Payees[0].Provider = c.Admin.Address
			return nil
		},
		"belongs to nothing": func(_ *mt.Chain, quiet *state.Quiet) error {
			quiet.LastRound++
			return nil
		},
		"quiet entry": func(c *mt.Chain, _ *state.Quiet) error {
			key := collections.Join3("lab", c.Provider.Address, "node")
			offer, err := c.Store().Offers.Get(c.Context(), key)
			require.NoError(t, err)
			offer.Capacity[2]++
			return c.Store().Offers.Set(c.Context(), key, offer)
		},
	} {
		c := mt.Classic(t)
		c.Round()
		c.Round()
		quiet, err := c.Store().Quiet.Get(c.Context(), "lab")
		require.NoError(t, err)
		require.NoError(t, corrupt(c, &quiet))
		require.NoError(t, c.Store().Quiet.Set(c.Context(), "lab", quiet))
		_, err = c.Audit()
		require.ErrorContains(t, err, finding)
	}
}
