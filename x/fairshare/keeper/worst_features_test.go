package keeper_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// twist makes a stretched pool harder in one way.
type twist func(*types.GenesisPool, *rand.Rand)

func twisted(pool types.GenesisPool, twists []twist) types.GenesisPool {
	random := rand.New(rand.NewPCG(2, 2))
	for _, twist := range twists {
		twist(&pool, random)
	}
	return pool
}

// fullPoolWith and poolsWith clear one round first, so that the hard block also reads and posts a result. Then each bid
// takes the task of the next, so that it has everything to place again.
func fullPoolWith(twists ...twist) func(apptest.T, *mt.Chain) {
	params := types.DefaultParams()
	return poolsWith(1, int(params.MaxOffers), int(params.MaxBids), twists...)
}

func poolsWith(count, offers, bids int, twists ...twist) func(apptest.T, *mt.Chain) {
	return func(t apptest.T, c *mt.Chain) {
		list := pools(c, count, offers, bids)
		for i := range list {
			list[i] = twisted(list[i], twists)
		}
		c.Load(list...)
		clearAll(c)
		s, ctx := c.Store(), c.Context()
		for _, pool := range list {
			book, err := s.GetBook(ctx, c.Pool(pool.Pool.Name))
			require.NoError(t, err)
			for i, bid := range book.Bids {
				bid.Value.Task = book.Bids[(i+1)%len(book.Bids)].Value.Task
				require.NoError(t, s.PutBid(ctx, book.Pool, bid.Ref, bid.Value))
			}
		}
		c.Block(0)
	}
}

// clearAll lets a round's time pass, and commits blocks until no pool waits.
func clearAll(c *mt.Chain) {
	for block := c.Block(mt.RoundDuration); len(moduleEvents(block.Events)) > 0; {
		block = c.Block(0)
	}
}

func hardware(pool *types.GenesisPool) *types.Hardware {
	if pool.Pool.Settings.Hardware == nil {
		pool.Pool.Settings.Hardware = &types.Hardware{}
	}
	return pool.Pool.Settings.Hardware
}

func sixteenResources(pool *types.GenesisPool, _ *rand.Rand) {
	*pool = hostile(*pool, randomAmounts)
	for i := range pool.Bids {
		pool.Bids[i].Deposit.Amount = pool.Bids[i].Deposit.Amount.MulRaw(3)
	}
}

// selectors gives the pool every kind, with long labels, and each bid a long selector of its own.
func selectors(pool *types.GenesisPool, random *rand.Rand) {
	long := func(prefix string, n int) string { return fmt.Sprintf("%s%0*d", prefix, 27-len(prefix), n) }
	keys := []string{long("a", 0), long("b", 0), long("c", 0), long("d", 0)}
	hardware(pool).LabelKeys = keys
	for i := range pool.Offers {
		for _, key := range keys {
			pool.Offers[i].Labels = append(pool.Offers[i].Labels, types.Label{Key: key, Value: long("v", i%types.MaxKinds)})
		}
	}
	for i := range pool.Bids {
		values := make([]string, 1+random.IntN(types.MaxSelectorValues))
		for v := range values {
			values[v] = long("v", random.IntN(types.MaxKinds))
		}
		pool.Bids[i].Terms.Selector = mt.Selector(keys[i%len(keys)], types.OPERATOR_IN+types.Operator(random.IntN(2)), values...)
	}
}

func gangs(pool *types.GenesisPool, random *rand.Rand) {
	for i := range pool.Bids {
		terms := &pool.Bids[i].Terms
		terms.MinTasks, terms.MaxPerOffer, terms.MaxTasks = 1+random.Uint64N(1<<random.IntN(12)), random.Uint64N(3), 0
	}
}

// cards gives every offer the most devices, and every bid a part of one that no other has.
func cards(pool *types.GenesisPool, random *rand.Rand) {
	const unit = 1_000_000_000
	r := len(pool.Pool.Resources) - 1
	pool.Pool.Resources[r].Decimals, hardware(pool).Devices = types.MaxDecimals, pool.Pool.Resources[r].Name
	for i := range pool.Offers {
		pool.Offers[i].Capacity[r].Amount = types.MaxDevices * unit
	}
	for i := range pool.Bids {
		terms := &pool.Bids[i].Terms
		if terms.Task[r].Amount = unit/10 + random.Uint64N(unit*6/10); r < 3 {
			terms.Task, terms.MaxTasks = terms.Task[r:], 0
		}
	}
}

// floors gives every offer prices of its own, at which a typical bid can pay for a few tasks.
func floors(pool *types.GenesisPool, random *rand.Rand) {
	pool.Pool.Settings.Payout = types.PAYOUT_POOLED
	for i := range pool.Offers {
		for r, amount := range pool.Offers[i].Capacity {
			price := math.LegacyNewDecFromInt(pool.Pool.WeightUnit.MulRaw(1 + random.Int64N(1_000))).MulInt64(int64(pool.Pool.Resources[r].Unit()))
			pool.Offers[i].Floor = append(pool.Offers[i].Floor, types.Price{Resource: amount.Resource, Price: price.QuoInt64(int64(amount.Amount) + 1)})
		}
	}
}

func secondPrice(pool *types.GenesisPool, _ *rand.Rand) {
	pool.Pool.Settings.Pricing = types.PRICING_SECOND_PRICE
}

// deepGroups makes a tree four levels deep of as many members and groups as there are bids. Each has a limit, and
// every round ends a turn.
func deepGroups(pool *types.GenesisPool, random *rand.Rand) {
	pool.Pool.Weighting = types.WEIGHTING_ASSIGNED
	pool.Pool.Settings.History = &types.History{Turn: mt.RoundDuration, HalfLife: 168 * time.Hour, Guarantee: 30}
	limit := func() (limit []types.Amount) {
		for _, amount := range pool.Offers[random.IntN(len(pool.Offers))].Capacity {
			limit = append(limit, types.Amount{Resource: amount.Resource, Amount: (1 + amount.Amount) * (1 + random.Uint64N(8))})
		}
		return limit
	}
	name := func(level, i int) string { return fmt.Sprintf("%s%d-%05d", strings.Repeat("g", 56), level, i) }
	width := max(1, len(pool.Bids)/10)
	for level := range types.MaxGroupDepth {
		for i := range width {
			group := types.Group{Name: name(level, i), Weight: 1 + random.Uint64N(types.MaxWeight), Limit: limit()}
			if level > 0 {
				group.Parent = name(level-1, random.IntN(width))
			}
			pool.Groups = append(pool.Groups, group)
		}
	}
	for i := range pool.Bids {
		bid := &pool.Bids[i]
		bid.Terms.Weight = 1 + random.Uint64N(types.MaxWeight)
		if len(pool.Members)+len(pool.Groups) == len(pool.Bids) {
			bid.Owner = pool.Members[random.IntN(len(pool.Members))].Address
			continue
		}
		profile := &types.Profile{Group: name(types.MaxGroupDepth-1, random.IntN(width)), Limit: limit()}
		pool.Members = append(pool.Members, types.Member{Address: bid.Owner, Tenant: true, Weight: 1 + random.Uint64N(types.MaxWeight), Profile: profile})
	}
}

// daysWithoutARound has the hard block post three sheets to the ledger.
func daysWithoutARound(t apptest.T, c *mt.Chain) {
	fullPoolWith(sixteenResources)(t, c)
	pool := c.Genesis().Pools[0].Pool
	pool.NextRoundAt = new(c.Time().Add(5*day + mt.RoundDuration))
	require.NoError(t, c.Store().PutPool(c.Context(), pool))
	c.Block(5 * day)
}

// quietPools fills the budget with quiet rounds, each of which pays many providers.
func quietPools(_ apptest.T, c *mt.Chain) {
	toMidnight(c)
	c.Load(pools(c, 300, 40, 40)...)
	clearAll(c)
	clearAll(c)
}
