package market_test

import (
	"math/rand/v2"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// A generator makes a round of the given size. Seeds differ in the bids alone.
type generator struct {
	name string
	make func(seed uint64, bids, offers int) market.Round
}

// ordinary rounds must always be complete.
var ordinary = []generator{
	{"gpu", gpuCluster},
	{"gpu-models", gpuModels},
	{"kinds-and-cards", kindsAndCards},
	{"small-tasks", func(seed uint64, bids, offers int) market.Round { return uncapped(seed, bids, offers, 10) }},
	{"tiny-tasks", func(seed uint64, bids, offers int) market.Round { return uncapped(seed, bids, offers, 1000) }},
	{"few-offers", func(seed uint64, bids, offers int) market.Round { return uncapped(seed, bids, 10, 10*uint64(offers)) }},
}

// hostile rounds have 16 resources, and each aims at one of the bounds.
var hostile = []generator{
	{"random", func(seed uint64, bids, offers int) market.Round { return random(seed, bids, offers, 8) }},
	{"random-tiny", func(seed uint64, bids, offers int) market.Round { return random(seed, bids, offers, 1<<30) }},
	{"crowded", func(seed uint64, bids, _ int) market.Round { return random(seed, bids, 3, 1<<30) }},
	{"near-misses", nearMisses},
	{"disjoint", disjoint},
	{"runaway-surplus", runawaySurplus},
	{"particular", func(seed uint64, bids, offers int) market.Round {
		return particular(seed, random(seed, bids, offers, 8))
	}},
	{"particular-tiny", func(seed uint64, bids, offers int) market.Round {
		return particular(seed, random(seed, bids, offers, 1<<30))
	}},
	{"particular-members", func(seed uint64, bids, offers int) market.Round {
		return members(particular(seed, random(seed, bids, offers, 8)))
	}},
}

func gpuCluster(seed uint64, bids, offers int) market.Round {
	r := market.Round{Resources: make([]market.Resource, 3)}
	r.Resources[trace.GPU] = market.Resource{Decimals: 3, ReservePrice: math.LegacyOneDec()}
	for _, offer := range trace.Synthetic(0, offers, 0).Offers {
		r.Offers = append(r.Offers, offer.Capacity)
	}
	for _, b := range trace.Synthetic(seed, offers, bids).Bids(seed, 10) {
		r.Bids = append(r.Bids, capped(bid(b.Weight, b.Task...), b.MaxTasks))
	}
	return r
}

// kindsAndCards is the GPU cluster with single cards and eight kinds, where a quarter of the
// bids accept one or two of the first four.
func kindsAndCards(seed uint64, bids, offers int) market.Round {
	r := gpuCluster(seed, bids, offers)
	r.Resources[trace.GPU].Devices = true
	for o := range r.Offers {
		r.Traits = append(r.Traits, market.Traits{Kind: uint8(o % 8)})
	}
	rng := rand.New(rand.NewPCG(seed, 4))
	for i := range r.Bids {
		if rng.IntN(4) == 0 {
			first, second := rng.IntN(4), rng.IntN(4)
			r.Bids[i].Excluded = ^uint64(1<<first | 1<<second)
		}
	}
	return r
}

// particular gives a round every kind, a floor of its own to each offer, and a selector of its
// own to each bid. Some bids are gangs, and some spread.
func particular(seed uint64, r market.Round) market.Round {
	r.Pricing, r.Payout = market.SecondPrice, market.Pooled
	for o := range r.Offers {
		floor := slices.Repeat([]math.LegacyDec{math.LegacyNewDecWithPrec(int64(1+o), 18)}, len(r.Resources))
		r.Traits = append(r.Traits, market.Traits{Kind: uint8(o % 64), Floor: floor})
	}
	rng := rand.New(rand.NewPCG(seed, 5))
	for i := range r.Bids {
		b := &r.Bids[i]
		b.Excluded, b.MinTasks, b.MaxPerOffer = rng.Uint64()|rng.Uint64()*uint64(i%2), pick[uint64](rng, 0, 0, 2, 8), pick[uint64](rng, 0, 0, 0, 1)
	}
	return r
}

// members gives a round a member with a past for every four bids, in groups four deep.
func members(r market.Round) market.Round {
	r.History = true
	position := func(i int) market.Position {
		return market.Position{Group: min(i/4, len(r.Groups)), Past: slices.Repeat([]market.Past{{Lo: uint64(i) << 40}}, len(r.Resources))}
	}
	for g := range 255 {
		r.Groups = append(r.Groups, market.Group{Weight: uint64(1 + g%3), Position: position(g + 1)})
	}
	for i := range r.Bids {
		if r.Bids[i].Member = i / 4; i%4 == 0 {
			r.Members, r.Positions = append(r.Members, r.Bids[i].Weight), append(r.Positions, position(i%1024))
		}
	}
	return r
}

// gpuModels is the GPU cluster with disks, and three models of GPU that each count
// as a resource of their own.
func gpuModels(seed uint64, bids, offers int) market.Round {
	r := uncapped(seed, bids, offers, 1)
	r.Resources = make([]market.Resource, 6)
	rng := rand.New(rand.NewPCG(0, 3))
	widen := func(v []uint64, disk uint64) []uint64 {
		wide := []uint64{v[trace.CPU], v[trace.Memory], disk, 0, 0, 0}
		wide[3+rng.IntN(3)] = v[trace.GPU]
		return wide
	}
	for i, offer := range r.Offers {
		r.Offers[i] = widen(offer, 1000<<rng.IntN(3))
	}
	for i, b := range r.Bids {
		r.Bids[i].Task = widen(b.Task, rng.Uint64N(500))
	}
	return r
}

// uncapped is the GPU cluster with machines that are so many times as large.
func uncapped(seed uint64, bids, offers int, times uint64) market.Round {
	r := gpuCluster(seed, bids, offers)
	r.Resources[trace.GPU].ReservePrice = math.LegacyDec{}
	for _, offer := range r.Offers {
		for i := range offer {
			offer[i] *= times
		}
	}
	for i := range r.Bids {
		r.Bids[i].MaxTasks = 0
	}
	return r
}

// random has offers that are so many times as large as the tasks, and both lack a
// resource here and there.
func random(seed uint64, bids, offers int, times uint64) market.Round {
	draw := func(rng *rand.Rand, most uint64, zeroIn int) []uint64 {
		v := make([]uint64, allocate.MaxResources)
		for i := range v {
			if i == 0 || rng.IntN(zeroIn) > 0 {
				v[i] = 1 + rng.Uint64N(most)
			}
		}
		return v
	}
	r := market.Round{Resources: make([]market.Resource, allocate.MaxResources)}
	rng := rand.New(rand.NewPCG(0, 1))
	for range offers {
		r.Offers = append(r.Offers, draw(rng, 1000*times, 8))
	}
	rng = rand.New(rand.NewPCG(seed, 2))
	for range bids {
		r.Bids = append(r.Bids, bid(1+rng.Uint64N(1000), draw(rng, 1000, 2)...))
	}
	return r
}

// nearMisses defeats the index: no task is larger than another in everything, and
// most miss all offers but one by a unit of the last resource, which the bids that
// the index samples do not use.
func nearMisses(seed uint64, bids, offers int) market.Round {
	const last = allocate.MaxResources - 1
	r := market.Round{Resources: make([]market.Resource, allocate.MaxResources)}
	for range offers {
		r.Offers = append(r.Offers, slices.Repeat([]uint64{1 << 30}, allocate.MaxResources))
	}
	r.Offers[0][last]++
	for i := range uint64(bids) {
		task := slices.Repeat([]uint64{1}, allocate.MaxResources)
		task[0], task[1], task[last] = 1+seed+i, uint64(bids)-i, 1<<30+1
		r.Bids = append(r.Bids, bid(1, task...))
	}
	for i := range 512 {
		b := &r.Bids[i*bids/512]
		b.Task[last], b.MaxTasks = 0, 1
	}
	return r
}

// disjoint could be placed in full only with 16 leases on every offer.
func disjoint(seed uint64, bids, offers int) market.Round {
	r := market.Round{Resources: make([]market.Resource, allocate.MaxResources)}
	for range offers {
		r.Offers = append(r.Offers, slices.Repeat([]uint64{1 << 40}, allocate.MaxResources))
	}
	for i := range bids {
		task := make([]uint64, allocate.MaxResources)
		task[i%len(task)] = 1
		r.Bids = append(r.Bids, bid(1+(seed+uint64(i))%7, task...))
	}
	return r
}

// runawaySurplus gives nearly all the pool to a bid that fits one offer only, and
// so leaves the others a billion times their targets.
func runawaySurplus(seed uint64, bids, offers int) market.Round {
	r := random(seed, bids, offers, 1<<30)
	for i := range r.Offers {
		r.Offers[i] = slices.Repeat([]uint64{1<<48 - 1}, allocate.MaxResources)
	}
	r.Offers[0] = slices.Repeat([]uint64{1 << 48}, allocate.MaxResources)
	r.Bids[0] = bid(allocate.MaxWeight, r.Offers[0]...)
	return r
}

// next returns the round after r, in which every nth bid, from first, is replaced
// by that of other. One that changes its task starts without leases.
func next(r market.Round, out *market.Outcome, other market.Round, first, nth int) market.Round {
	r = withLeases(r, out)
	for i := first; i < len(r.Bids); i += nth {
		if i/nth%2 == 0 {
			r.Bids[i] = other.Bids[i]
		} else {
			r.Bids[i].Weight, r.Bids[i].Spend = other.Bids[i].Weight, other.Bids[i].Spend
		}
	}
	return r
}

func withLeases(r market.Round, out *market.Outcome) market.Round {
	r.Bids = slices.Clone(r.Bids)
	for i, a := range out.Allocations {
		r.Bids[i].Leases, r.Bids[i].Devices = a.Leases, a.Devices
	}
	return r
}

// bid is an auction bid: its spend is its weight.
func bid(weight uint64, task ...uint64) market.Bid {
	return market.Bid{Task: task, Weight: weight, Spend: math.NewIntFromUint64(weight)}
}

func capped(b market.Bid, maxTasks uint64) market.Bid {
	b.MaxTasks = maxTasks
	return b
}
