package market_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

func rat(n uint64) *big.Rat           { return new(big.Rat).SetUint64(n) }
func times(a, b *big.Rat) *big.Rat    { return new(big.Rat).Mul(a, b) }
func over(a, b *big.Rat) *big.Rat     { return new(big.Rat).Quo(a, b) }
func roundedDown(x *big.Rat) *big.Int { return new(big.Int).Div(x.Num(), x.Denom()) }

func roundedUp(x *big.Rat) *big.Int {
	negated := roundedDown(new(big.Rat).Neg(x))
	return negated.Neg(negated)
}

func larger(a, b *big.Rat) *big.Rat {
	if a.Cmp(b) < 0 {
		return b
	}
	return a
}

// ownSteps returns each bid's step by its own terms, or nil if it was set aside.
func ownSteps(r market.Round, out *market.Outcome) []*big.Rat {
	steps := make([]*big.Rat, len(r.Bids))
	for i, b := range r.Bids {
		if out.Allocations[i].Limit == market.LimitNoOfferFits {
			continue
		}
		steps[i] = new(big.Rat)
		for resource, amount := range b.Task {
			tokens := b.Weight
			if b.Weights != nil {
				tokens = b.Weights[resource]
			}
			if amount > 0 {
				steps[i] = larger(steps[i], over(rat(amount), times(rat(out.Resources[resource].Capacity), rat(tokens))))
			}
		}
	}
	return steps
}

// stoppers raises a level in exact fractions, and returns for each bid the resources that
// ran out where it stopped.
func stoppers(r market.Round, steps []*big.Rat) [][]int {
	stopped, held := make([][]int, len(r.Bids)), make([]*big.Rat, len(r.Bids))
	for {
		runsOut, level := levelsOfExhaustion(r, steps, held)
		if level == nil {
			return stopped
		}
		if stopAtCaps(r, steps, held, level) {
			continue
		}
		for i, b := range r.Bids {
			if steps[i] == nil || held[i] != nil {
				continue
			}
			for resource, at := range runsOut {
				if b.Task[resource] > 0 && at.Cmp(level) == 0 {
					stopped[i], held[i] = append(stopped[i], resource), over(level, steps[i])
				}
			}
		}
	}
}

// levelsOfExhaustion returns the level at which the bids that still grow use up each resource,
// and the lowest of those.
func levelsOfExhaustion(r market.Round, steps, held []*big.Rat) (levels []*big.Rat, lowest *big.Rat) {
	levels = make([]*big.Rat, len(r.Capacity))
	for resource, capacity := range r.Capacity {
		left, slope := rat(capacity), new(big.Rat)
		for i, b := range r.Bids {
			if held[i] != nil {
				left.Sub(left, times(held[i], rat(b.Task[resource])))
			} else if steps[i] != nil {
				slope.Add(slope, over(rat(b.Task[resource]), steps[i]))
			}
		}
		if slope.Sign() > 0 {
			if levels[resource] = over(left, slope); lowest == nil || levels[resource].Cmp(lowest) < 0 {
				lowest = levels[resource]
			}
		}
	}
	return levels, lowest
}

func stopAtCaps(r market.Round, steps, held []*big.Rat, level *big.Rat) (some bool) {
	for i, b := range r.Bids {
		if steps[i] != nil && held[i] == nil && b.MaxTasks != 0 && times(rat(b.MaxTasks), steps[i]).Cmp(level) <= 0 {
			held[i], some = rat(b.MaxTasks), true
		}
	}
	return some
}

func TestSecondPricesEqualTheNaiveTwins(t *testing.T) {
	pooled := func(rng *rand.Rand) market.Round {
		r := scarceLab(rng)
		r.Pricing, r.Offers, r.Capacity = market.SecondPrice, nil, []uint64{12 + rng.Uint64N(100), (1 + rng.Uint64N(16)) * card}
		if rng.IntN(2) == 0 {
			splitSpends(rng, &r)
		}
		return r
	}
	forLabs(t, 1500, pooled, func(t *testing.T, r market.Round, out *market.Outcome) {
		t.Helper()
		steps := ownSteps(r, out)
		stopped := stoppers(r, steps)
		for i, b := range r.Bids {
			cost := new(big.Rat)
			for j, other := range r.Bids {
				target := out.Allocations[j].Target
				if i == j || b.Owner != 0 && b.Owner == other.Owner || other.MaxTasks != 0 && target == other.MaxTasks {
					continue
				}
				for _, resource := range stopped[j] {
					nextPrice := over(rat(1), times(rat(target+1), steps[j]))
					cost = larger(cost, times(nextPrice, over(rat(b.Task[resource]), rat(r.Capacity[resource]))))
				}
			}
			want := math.MinInt(b.Spend, math.NewIntFromBigInt(roundedUp(times(cost, rat(out.Allocations[i].Tasks)))))
			require.Equal(t, want.String(), out.Allocations[i].Charge.String(), "bid %d", i)
		}
	})
}

func TestThePublishedSecondPricePredictsTheCharge(t *testing.T) {
	withKinds := func(rng *rand.Rand) market.Round {
		r := mixedLab(rng)
		r.Pricing, r.Members, r.Positions, r.Groups, r.History = market.SecondPrice, nil, nil, nil, false
		r.Resources[gpu].ReservePrice = math.LegacyDec{}
		return r
	}
	forLabs(t, 1500, withKinds, func(t *testing.T, r market.Round, out *market.Outcome) {
		t.Helper()
		for i, a := range out.Allocations {
			b, sum := r.Bids[i], math.LegacyZeroDec()
			for _, lease := range a.Leases {
				cost := math.LegacyZeroDec()
				for resource, use := range out.Kinds[r.Traits[lease.Offer].Kind] {
					price := use.Price
					if c := use.Clearing; c != nil && (c.SetBy == i+1 || b.Owner != 0 && r.Bids[c.SetBy-1].Owner == b.Owner) {
						price = c.SetterPrice
					}
					cost = math.LegacyMaxDec(cost, price.Mul(math.LegacyNewDecWithPrec(int64(b.Task[resource]), int64(r.Resources[resource].Decimals))))
				}
				sum = sum.Add(cost.MulInt64(int64(lease.Tasks)))
			}
			want := math.MinInt(b.Spend, sum.Sub(math.LegacyNewDecWithPrec(1, 12)).Ceil().TruncateInt())
			for _, part := range []math.Int{a.MachineCharge, a.FloorCharge} {
				if !part.IsNil() {
					want = want.Add(part)
				}
			}
			require.Equal(t, want.String(), a.Charge.String(), "bid %d", i)
		}
	})
}

func TestOnlyTheTasksInTheWayPayForALostMachine(t *testing.T) {
	offers := append([][]uint64{{8}}, slices.Repeat([][]uint64{{1}}, 12)...)
	r := auction(offers, capped(bid(1000, 8), 1), capped(bid(1_000_000, 8), 1), capped(bid(5000, 1), 4))
	r.Pricing = market.SecondPrice
	out := cleared(t, r)
	require.Equal(t, []uint64{0, 1, 4}, tasks(out))
	require.Equal(t, []string{"0", "1000", "0"}, charges(out))
	require.Equal(t, "1000", out.Allocations[1].MachineCharge.String())
	require.Equal(t, 2, out.Allocations[0].LostTo)

	r.Bids[0].Owner, r.Bids[1].Owner = 7, 7
	require.Equal(t, []string{"0", "0", "0"}, charges(cleared(t, r)), "an owner does not pay for keeping itself out")
}

func TestABidIsToldWhomItLostTo(t *testing.T) {
	out := cleared(t, auction([][]uint64{{1}}, bid(100, 1), bid(100, 1), bid(99, 1)))
	require.Equal(t, []uint64{1, 0, 0}, tasks(out))
	for i, want := range []market.Allocation{{}, {LostTo: 1, Tie: true}, {LostTo: 1}} {
		require.Equal(t, want, market.Allocation{LostTo: out.Allocations[i].LostTo, Tie: out.Allocations[i].Tie}, "bid %d", i)
	}
}

// With -v this prints the figures in docs/algorithm.md.
func TestSecondPriceRevenueOnTheTrace(t *testing.T) {
	cluster := trace.Load(t)
	for _, capFactor := range []uint64{2, 10} {
		var ratios []float64
		for seed := range uint64(10) {
			r := market.Round{Resources: make([]market.Resource, 3)}
			for _, offer := range cluster.Offers {
				r.Offers = append(r.Offers, offer.Capacity)
			}
			for _, b := range cluster.Bids(seed, capFactor) {
				r.Bids = append(r.Bids, capped(bid(b.Weight, b.Task...), b.MaxTasks))
			}
			proportional := cleared(t, r).Charged
			r.Pricing = market.SecondPrice
			ratios = append(ratios, float64(cleared(t, r).Charged.Int64())/float64(proportional.Int64()))
		}
		t.Logf("cap %d: second-price revenue is %.3f to %.3f of proportional", capFactor, slices.Min(ratios), slices.Max(ratios))
		require.GreaterOrEqual(t, slices.Min(ratios), 0.85)
		require.LessOrEqual(t, slices.Max(ratios), 1.25)
	}
}
