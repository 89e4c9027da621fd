package simulation

import (
	"cmp"
	"time"

	"cosmossdk.io/math"
	"github.com/cosmos/cosmos-sdk/testutil/simsx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	// blockTime is about the time between two of the simulator's blocks.
	blockTime = 2 * time.Hour
	mostPools = 12
)

// machine has a common size for each resource, in stored units.
var machine = []struct {
	types.Resource
	size uint64
}{
	{types.Resource{Name: "cpu", Decimals: 3}, 64_000},
	{types.Resource{Name: "memory"}, 256 << 30},
	{types.Resource{Name: "nvidia.com/gpu"}, 8},
	{types.Resource{Name: "bandwidth", Decimals: types.MaxDecimals}, 100e9},
}

// randomParams returns limits that a short run reaches. No list then outgrows a query's first page.
func randomParams(r *simsx.XRand, denom string) types.Params {
	bond := func() sdk.Coin { return sdk.NewInt64Coin(denom, r.Int63n(3)*r.Int63n(500)) }
	return types.Params{
		PoolBond:         bond(),
		OfferBond:        bond(),
		BidBond:          bond(),
		MaxPools:         r.Uint32InRange(4, mostPools),
		MaxOffers:        r.Uint32InRange(1, 20),
		MaxBids:          r.Uint32InRange(1, 30),
		MaxMembers:       r.Uint32InRange(1, 20),
		MinRoundDuration: time.Duration(r.IntInRange(1, 600)) * time.Second,
		MaxBlockWork:     r.Uint64InRange(1, 2_000),
		MaxBlockRemovals: r.Uint32InRange(1, 40),
		RoundHistory:     r.Uint32InRange(1, 10),
		HookGasLimit:     r.Uint64InRange(1, 2_000_000),
		UsageDays:        r.Uint32InRange(0, 4),
	}
}

// randomPool fills in what a pool's creator chooses.
func randomPool(r *simsx.XRand, params types.Params, name, admin string) types.Pool {
	pool := types.Pool{
		Name:       name,
		Admin:      admin,
		Denom:      params.PoolBond.Denom,
		Weighting:  simsx.OneOf(r, []types.Weighting{types.WEIGHTING_AUCTION, types.WEIGHTING_AUCTION_PER_RESOURCE, types.WEIGHTING_ASSIGNED}),
		WeightUnit: math.NewInt(simsx.OneOf(r, []int64{1, 1, 10})),
	}
	for _, part := range machine[:1+r.Intn(len(machine))] {
		pool.Resources = append(pool.Resources, part.Resource)
	}
	pool.Settings = types.PoolSettings{}.Updated(randomSettings(r, params, pool))
	return pool
}

func randomSettings(r *simsx.XRand, params types.Params, pool types.Pool) types.PoolSettings {
	policies := []types.Policy{types.POLICY_PDRF, types.POLICY_MINMAX}
	if !pool.IsAuction() {
		policies = append(policies, types.POLICY_DRF)
	}
	settings := types.PoolSettings{
		RoundDuration:   params.MinRoundDuration + time.Duration(r.Int63n(int64(2*blockTime))),
		Policy:          simsx.OneOf(r, policies),
		Open:            r.Bool(),
		RestrictTenants: r.Intn(4) == 0,
		ReservePrices:   randomPrices(r, pool),
		Payout:          types.Payout(r.Intn(len(types.Payout_name))),
		Hardware:        maybeHardware(r, pool),
	}
	if pool.IsAuction() {
		settings.Pricing = types.Pricing(r.Intn(len(types.Pricing_name)))
	} else if settings.History = (&types.History{}); r.Intn(3) > 0 {
		turn := settings.RoundDuration * time.Duration(1+r.Intn(3))
		settings.History = &types.History{Turn: turn, HalfLife: turn * time.Duration(1+r.Intn(20)), Guarantee: uint32(50 * r.Intn(3))}
	}
	return settings
}

func randomPrices(r *simsx.XRand, pool types.Pool) (prices []types.Price) {
	for i, resource := range pool.Resources {
		if r.Bool() {
			perMachine := math.LegacyNewDec(r.Int63n(100)).Mul(math.LegacyNewDec(10).Power(uint64(resource.Decimals)))
			prices = append(prices, types.Price{Resource: resource.Name, Price: perMachine.QuoInt(math.NewIntFromUint64(size(i)))})
		}
	}
	return prices
}

func randomCapacity(r *simsx.XRand, pool types.Pool) []types.Amount {
	return randomAmounts(r, pool, 0, types.MaxOfferAmount)
}

func randomTerms(r *simsx.XRand, pool types.Pool, now time.Time) types.BidTerms {
	weight := func() math.Int { return pool.WeightUnit.MulRaw(1 + r.Int63n(100)) }
	terms := types.BidTerms{
		Task:      randomAmounts(r, pool, simsx.OneOf(r, []uint64{1, 4, 8}), types.MaxTaskAmount),
		Spend:     sdk.NewInt64Coin(pool.Denom, 0),
		ExpiresAt: maybeExpiry(r, now),
	}
	if r.Bool() {
		terms.MaxTasks = upTo(r, 20, types.MaxTaskAmount)
	}
	if r.Intn(4) == 0 {
		terms.MinTasks, terms.MaxPerOffer = min(upTo(r, 4, types.MaxTaskAmount), cmp.Or(terms.MaxTasks, types.MaxTaskAmount)), uint64(r.Intn(3))
	}
	terms.Selector = randomSelector(r, pool)
	switch pool.Weighting {
	case types.WEIGHTING_AUCTION_PER_RESOURCE:
		for _, amount := range terms.Task {
			spend := types.ResourceSpend{Resource: amount.Resource, Amount: weight()}
			terms.ResourceSpends, terms.Spend = append(terms.ResourceSpends, spend), terms.Spend.AddAmount(spend.Amount)
		}
	case types.WEIGHTING_ASSIGNED:
		terms.Weight, terms.Spend.Amount = upTo(r, 10, types.MaxWeight), math.NewInt(r.Int63n(100))
	default:
		terms.Spend.Amount = weight()
	}
	return terms
}

// randomAmounts returns some of a pool's resources, at least one, each up to one of so many parts of a machine.
// With 0 parts they are a machine's own, which has only whole devices.
func randomAmounts(r *simsx.XRand, pool types.Pool, parts, limit uint64) []types.Amount {
	vector := make([]uint64, len(pool.Resources))
	certain := r.Intn(len(vector))
	for i := range vector {
		if i == certain || r.Intn(5) > 0 {
			vector[i] = upTo(r, size(i)/max(parts, 1), limit)
		}
	}
	if i, device := pool.Devices(); device > 0 && vector[i] > 0 && (parts == 0 || vector[i] > device) {
		vector[i] = min(max(vector[i]/device, 1), types.MaxDevices) * device
	}
	return pool.Amounts(vector)
}

// size also serves the pools of a genesis file, which may have more resources.
func size(resource int) uint64 { return machine[resource%len(machine)].size }

// upTo returns a number from 1 to usual, and now and then the least or the most that the module accepts.
func upTo(r *simsx.XRand, usual, limit uint64) uint64 {
	if r.Intn(20) == 0 {
		return simsx.OneOf(r, []uint64{1, limit})
	}
	return r.Uint64InRange(1, usual+1)
}

func randomExpiry(r *simsx.XRand, now time.Time) time.Time {
	return now.Add(time.Second + time.Duration(r.Int63n(int64(8*blockTime))))
}

func maybeExpiry(r *simsx.XRand, now time.Time) *time.Time {
	if r.Intn(3) > 0 {
		return nil
	}
	return new(randomExpiry(r, now))
}
