package keeper_test

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"cosmossdk.io/math"
	abci "github.com/cometbft/cometbft/abci/types"
	serverconfig "github.com/cosmos/cosmos-sdk/server/config"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/pins"
	"github.com/fairshare-chain/fairshare/x/fairshare/keeper"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// worstCases each set up a chain so that the block one round later is a hard one. Their sizes are for the default
// parameters, and shrink on a chain with lower limits.
var worstCases = []struct {
	name    string
	prepare func(apptest.T, *mt.Chain)
}{
	{"first-round", func(_ apptest.T, c *mt.Chain) { c.Load(fullPool(c)) }},
	{"every-bid-changed", everyBidChanged},
	{"every-bid-replaced", everyBidReplaced},
	{"everything-expires", everythingExpires},
	{"every-bid-lapses", everyBidLapses},
	{"many-small-pools", func(_ apptest.T, c *mt.Chain) { c.Load(pools(c, int(types.DefaultParams().MaxPools), 2, 4)...) }},
	{"pools-of-few-offers", func(_ apptest.T, c *mt.Chain) { c.Load(pools(c, 16, 100, 1_000)...) }},
	{"pools-of-few-bids", func(_ apptest.T, c *mt.Chain) { c.Load(pools(c, 8, 1_000, 100)...) }},
	{"random-16-resources", func(_ apptest.T, c *mt.Chain) { c.Load(hostile(stretched(fullPool(c)), randomAmounts)) }},
	{"nearly-equal-large-tasks", func(_ apptest.T, c *mt.Chain) { c.Load(hostile(stretched(fullPool(c)), nearlyEqualLarge)) }},
	{"tiny-beside-huge", func(_ apptest.T, c *mt.Chain) { c.Load(hostile(stretched(fullPool(c)), tinyBesideHuge)) }},
	{"hostile-pools-of-10-bids", hostilePools(250, 2, 10)},
	{"hostile-pools-of-500-bids", hostilePools(30, 20, 500)},
	{"selectors", fullPoolWith(selectors)},
	{"gangs", fullPoolWith(gangs)},
	{"card-sizes", fullPoolWith(cards)},
	{"floors", fullPoolWith(floors)},
	{"second-price", fullPoolWith(secondPrice)},
	{"deep-groups", fullPoolWith(deepGroups)},
	{"days-without-a-round", daysWithoutARound},
	{"auction-with-everything", fullPoolWith(sixteenResources, selectors, gangs, cards, floors, secondPrice)},
	{"assigned-with-everything", fullPoolWith(sixteenResources, selectors, gangs, cards, floors, deepGroups)},
	{"pools-of-64-kinds", poolsWith(10, 64, 100, sixteenResources, selectors, secondPrice)},
	{"pools-of-cards-and-gangs", poolsWith(30, 20, 250, cards, gangs, floors, secondPrice)},
	{"pools-of-deep-groups", poolsWith(200, 2, 10, sixteenResources, deepGroups)},
	{"quiet-pools", quietPools},
}

// shrunk scales a size as the chain's limit on bids is scaled, but not below least.
func shrunk(c *mt.Chain, size, least int) int {
	return max(size*int(c.Genesis().Params.MaxBids)/int(types.DefaultParams().MaxBids), min(size, least))
}

func fullPool(c *mt.Chain) types.GenesisPool {
	params := c.Genesis().Params
	return c.Cluster("lab", int(params.MaxOffers), int(params.MaxBids))
}

func pools(c *mt.Chain, count, offers, bids int) []types.GenesisPool {
	offers, bids = shrunk(c, offers, 20), shrunk(c, bids, 100)
	list := make([]types.GenesisPool, shrunk(c, count, 3))
	for i := range list {
		list[i] = stretched(c.Cluster(fmt.Sprintf("%032d", i), offers, bids))
	}
	return list
}

// stretched gives every offer and bid an account of its own, and the longest address, name and amounts.
func stretched(pool types.GenesisPool) types.GenesisPool {
	account := func(name string) string {
		return sdk.AccAddress(new(sha256.Sum256([]byte(pool.Pool.Name + name)))[:]).String()
	}
	pad := func(name string) string { return name + strings.Repeat("x", 63-len(name)) }
	unit := math.NewIntWithDecimal(1, 23)
	pool.Pool.WeightUnit = unit
	for i := range pool.Offers {
		o := &pool.Offers[i]
		o.Provider, o.Name, o.Bond = account(o.Name), pad(o.Name), mt.Coin(1)
	}
	for i := range pool.Bids {
		b := &pool.Bids[i]
		b.Owner, b.Name, b.Bond = account(b.Name), pad(b.Name), mt.Coin(1)
		b.Terms.Spend.Amount = b.Terms.Spend.Amount.Mul(unit)
		b.Deposit.Amount = b.Terms.Spend.Amount.MulRaw(10)
	}
	return pool
}

// changeBid gives a bid in pool "lab" a new task, weight and cap.
func changeBid(owner, name string, random *rand.Rand) *types.MsgPlaceBid {
	return &types.MsgPlaceBid{Owner: owner, Pool: "lab", Name: name, Terms: mt.Terms(random), MinRoundDuration: new(mt.RoundDuration)}
}

func everyBidChanged(t apptest.T, c *mt.Chain) {
	pool, random := fullPool(c), rand.New(rand.NewPCG(1, 1))
	c.Load(pool)
	c.Block(mt.RoundDuration)
	server, ctx := keeper.NewMsgServer(c.App.FairshareKeeper), c.Context()
	for _, bid := range pool.Bids {
		_, err := server.PlaceBid(ctx, changeBid(bid.Owner, bid.Name, random))
		require.NoError(t, err)
	}
	c.Block(0)
}

// everyBidReplaced gives the most events: one for each bid that went, and one for each that came.
func everyBidReplaced(t apptest.T, c *mt.Chain) {
	params := types.DefaultParams()
	pool := pools(c, 1, int(params.MaxOffers), int(params.MaxBids))[0]
	for i := range pool.Bids {
		pool.Bids[i].Terms.Task, pool.Bids[i].Terms.MaxTasks = mt.Amounts("cpu=1"), 0
	}
	c.Load(pool)
	c.Block(mt.RoundDuration)

	book, err := c.Store().GetBook(c.Context(), c.Pool(pool.Pool.Name))
	require.NoError(t, err)
	s, ctx := c.Store(), c.Context()
	for _, bid := range book.Bids {
		require.NoError(t, s.DeleteBid(ctx, bid.Ref, bid.Value))
		bid.Value.Funded.Int = bid.Value.Deposit(book.LastAllocation(bid.Ref))
		bid.Name = "new" + bid.Name[3:]
		require.NoError(t, s.PutBid(ctx, book.Pool, bid.Ref, bid.Value))
	}
	c.Block(0)
}

func everythingExpires(_ apptest.T, c *mt.Chain) {
	pool, expiry := stretched(fullPool(c)), c.Time().Add(2*mt.RoundDuration)
	for i := range pool.Offers {
		pool.Offers[i].ExpiresAt = &expiry
	}
	for i := range pool.Bids {
		pool.Bids[i].Terms.ExpiresAt = &expiry
	}
	c.Load(pool)
	c.Block(mt.RoundDuration)
}

func everyBidLapses(_ apptest.T, c *mt.Chain) {
	pool := stretched(fullPool(c))
	for i := range pool.Bids {
		pool.Bids[i].Deposit = mt.Coin(1)
	}
	c.Load(pool)
}

// shaper returns one amount of the i-th offer, and one of the i-th task.
type shaper func(random *rand.Rand, i int) (offer, task uint64)

func randomAmounts(random *rand.Rand, _ int) (offer, task uint64) {
	return 1<<40 + random.Uint64N(1<<48), 1 + random.Uint64N(1<<47)
}

func nearlyEqualLarge(random *rand.Rand, i int) (offer, task uint64) {
	return 1<<48 + random.Uint64N(1<<20), 1<<47 + uint64(i)
}

func tinyBesideHuge(random *rand.Rand, _ int) (offer, task uint64) {
	return types.MaxOfferAmount, 1 << random.IntN(48)
}

// hostile gives a pool 16 resources, and weights from 1 to the highest.
func hostile(pool types.GenesisPool, amounts shaper) types.GenesisPool {
	random := rand.New(rand.NewPCG(1, 1))
	pool.Pool.Resources = make([]types.Resource, types.MaxResources)
	for r := range pool.Pool.Resources {
		pool.Pool.Resources[r].Name = fmt.Sprint("r", r)
	}
	for i := range pool.Bids {
		var capacity, task []types.Amount
		for _, resource := range pool.Pool.Resources {
			offered, used := amounts(random, i)
			capacity = append(capacity, types.Amount{Resource: resource.Name, Amount: offered})
			task = append(task, types.Amount{Resource: resource.Name, Amount: used})
		}
		if i < len(pool.Offers) {
			pool.Offers[i].Capacity = capacity
		}
		spend := sdk.NewCoin(mt.Denom, pool.Pool.WeightUnit.MulRaw(min(int64(1)<<random.IntN(41), types.MaxWeight)))
		pool.Bids[i].Terms, pool.Bids[i].Deposit = types.BidTerms{Task: task, Spend: spend}, spend
	}
	return pool
}

// hostilePools is for the bounds on a round's steps, which allow a small pool more for each bid.
func hostilePools(count, offers, bids int) func(apptest.T, *mt.Chain) {
	return func(_ apptest.T, c *mt.Chain) {
		list := pools(c, count, offers, bids)
		for i := range list {
			list[i] = hostile(list[i], tinyBesideHuge)
		}
		c.Load(list...)
	}
}

// rich gives the treasury enough for the deposits of stretched pools.
func rich(options apptest.Options) apptest.Options {
	options.Coins = sdk.Coins{sdk.NewCoin(mt.Denom, twoTo(120))}
	return options
}

func eventBytes(block *abci.ResponseFinalizeBlock) int {
	return (&abci.ResponseFinalizeBlock{Events: block.Events}).Size()
}

// Each block's results are pinned too. Package pins says how to write them again on purpose.
func TestWorstBlocksKeepToTheirBounds(t *testing.T) {
	const shrink = 32
	small := mt.WithParams(func(p *types.Params) {
		p.MaxBids, p.MaxOffers, p.MaxBlockWork = p.MaxBids/shrink, p.MaxOffers/shrink, p.MaxBlockWork/shrink
	})
	for _, worst := range worstCases {
		t.Run("small/"+worst.name, func(t *testing.T) { checkWorstBlock(t, small, worst.prepare) })
		t.Run("full/"+worst.name, func(t *testing.T) {
			if !mt.Long() && worst.name != "every-bid-replaced" {
				t.Skip("run `make test-long`")
			}
			checkWorstBlock(t, apptest.Options{}, worst.prepare)
		})
	}
}

func checkWorstBlock(t *testing.T, options apptest.Options, prepare func(apptest.T, *mt.Chain)) {
	t.Helper()
	c := mt.New(t, rich(options))
	prepare(t, c)
	work := map[string]uint64{}
	require.NoError(t, c.Store().Pools.Walk(c.Context(), nil, func(name string, pool types.Pool) (bool, error) {
		work[name] = round.Work(pool)
		if quiet, found, _ := state.Find(c.Context(), c.Store().Quiet, name); found {
			work[name] = round.QuietWork(pool, quiet)
		}
		return false, nil
	}))

	block := c.Block(mt.RoundDuration)
	require.NotContains(t, moduleEvents(block.Events), "RoundFailed")
	require.Less(t, eventBytes(block), serverconfig.DefaultGRPCMaxRecvMsgSize, "the REST server could not fetch the events")
	cleared, spent, incomplete := apptest.Events[*types.EventRoundCleared](t, block.Events), uint64(0), 0
	for _, event := range cleared {
		if spent += work[event.Pool]; event.Summary.Incomplete {
			incomplete++
		}
	}
	after := c.Genesis()
	require.NotEmpty(t, cleared)
	require.True(t, len(cleared) == 1 || spent <= after.Params.MaxBlockWork)
	c.RequireSound()

	events := slices.DeleteFunc(block.Events, func(e abci.Event) bool { return !strings.HasPrefix(e.Type, types.ModuleName) })
	note := fmt.Sprintf("cleared=%d/%d incomplete=%d work=%d", len(cleared), len(work), incomplete, spent)
	pins.Require(t, note, after.Pools, after.Earnings, after.Departures, after.Turnover, events)
}

func BenchmarkWorstBlocks(b *testing.B) {
	for _, worst := range worstCases {
		b.Run(worst.name, func(b *testing.B) {
			c := mt.New(b, rich(onDisk(apptest.Options{})))
			timeSend := bankSends(b, c)
			worst.prepare(b, c)
			c.Reopen()
			c.Block(0)
			stop := watchMemory()
			took, block := timeBlock(b, c, mt.RoundDuration)
			b.ReportMetric(ratio(stop(), 1<<20), "peak-MiB")
			c.App.ModuleManager.OrderEndBlockers = []string{banktypes.ModuleName} // Pools that still wait are no part of a send.
			send := median(3, timeSend)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(ratio(took, time.Second), "s/block")
			b.ReportMetric(ratio(took, send), "sends/block")
			b.ReportMetric(float64(eventBytes(block))/(1<<20), "event-MiB")
			b.ReportMetric(float64(len(clearedPools(b, block.Events))), "pools")
		})
	}
}
