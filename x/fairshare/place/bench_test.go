package place_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// A variant adds terms to the problem of a plain pool. It draws the same for every round.
type variant struct {
	name string
	add  func(p *place.Problem, rng *rand.Rand)
}

var ordinary = []variant{
	{"plain", func(*place.Problem, *rand.Rand) {}},
	{"obstacles", withOwners},
	{"strict", func(p *place.Problem, _ *rand.Rand) { p.Strict = true }},
	{"kinds-and-cards", func(p *place.Problem, rng *rand.Rand) {
		p.DeviceSize = 1000
		withKinds(p, rng, 8, 4)
	}},
}

var hostile = []variant{
	{"selectors", func(p *place.Problem, rng *rand.Rand) {
		withKinds(p, rng, place.MaxKinds, 1)
		withPlans(p, rng)
	}},
	{"gangs", withGangs},
	{"cards", withManyCards},
	{"floors", withFloors},
	{"everything", func(p *place.Problem, rng *rand.Rand) {
		p.Strict = true
		withKinds(p, rng, place.MaxKinds, 1)
		for _, add := range []func(*place.Problem, *rand.Rand){withPlans, withGangs, withManyCards, withFloors, withOwners} {
			add(p, rng)
		}
	}},
}

func withOwners(p *place.Problem, _ *rand.Rand) {
	for c := range p.Claims {
		p.Owners = append(p.Owners, c)
	}
}

// withKinds lets one claim in so many exclude about half of the kinds.
func withKinds(p *place.Problem, rng *rand.Rand, kinds, oneIn int) {
	for range p.Offers {
		p.Kinds = append(p.Kinds, uint8(rng.IntN(kinds)))
	}
	for c := range p.Claims {
		if c%oneIn == 0 {
			p.Claims[c].Excluded = rng.Uint64() &^ (1 << rng.IntN(kinds))
		}
	}
}

// withPlans gives plans that cannot be kept: they crowd into the lowest kinds.
func withPlans(p *place.Problem, rng *rand.Rand) {
	for c := range p.Claims {
		p.Claims[c].Plan = []place.KindTasks{{Kind: uint8(rng.IntN(8)), Tasks: p.Claims[c].Target}}
	}
}

func withGangs(p *place.Problem, rng *rand.Rand) {
	for c := range p.Claims {
		claim := &p.Claims[c]
		claim.MaxTasks, claim.MinTasks, claim.MaxPerOffer = 0, claim.Target, rng.Uint64N(3)
		if size := 2 + rng.Uint64N(2000); claim.Target == 0 {
			claim.MinTasks = size
		}
	}
}

// withManyCards cuts each GPU into 25 devices, and each task's part into an odd size.
func withManyCards(p *place.Problem, rng *rand.Rand) {
	p.DeviceSize = 40
	for c := range p.Claims {
		task := slices.Clone(p.Claims[c].Task)
		if task[trace.GPU] = task[trace.GPU] / 40 * 40; c%4 != 0 {
			task[trace.GPU] = 1 + rng.Uint64N(39)
		}
		p.Claims[c].Task = task
	}
}

// withFloors gives every offer a cost of its own, which many claims cannot afford.
func withFloors(p *place.Problem, rng *rand.Rand) {
	for range p.Offers {
		p.Floors = append(p.Floors, []uint64{rng.Uint64N(2000), rng.Uint64N(2000), rng.Uint64N(2000)})
	}
	p.Cost = func(_, o int) uint64 { return p.Floors[o][0] + p.Floors[o][1] + p.Floors[o][2] }
	for c := range p.Claims {
		p.Claims[c].Budget = rng.Uint64N(4000)
	}
}

func (v variant) problem(t require.TestingT, p *pool) place.Problem {
	problem := p.problem(t)
	v.add(&problem, rand.New(rand.NewPCG(1, 2)))
	return problem
}

func syntheticPool(seed uint64, bids, offers int) *pool {
	p := poolOf(trace.Synthetic(0, offers, 0), seed, 10)
	p.bids = trace.Synthetic(seed, offers, bids).Bids(seed, 10)
	return p
}

// BenchmarkSteady times a round in which 1% of 10,000 bids changed, on 1,000 offers.
func BenchmarkSteady(b *testing.B) {
	for _, v := range ordinary {
		b.Run(v.name, func(b *testing.B) {
			p, other := syntheticPool(1, 10_000, 1_000), syntheticPool(2, 10_000, 1_000)
			var problems []place.Problem
			for round := range 12 {
				for i := round; i < len(p.bids); i += 100 {
					p.bids[i] = other.bids[i]
				}
				got := solve(b, v.problem(b, p))
				require.False(b, got.Incomplete)
				p.leases, p.devices, problems = got.Leases, got.Devices, append(problems, got.Problem)
			}
			timeSolve(b, problems[2:]...)
		})
	}
}

// BenchmarkWorst times a first round of 10,000 bids on 4,096 offers, and one in which
// every bid changed.
func BenchmarkWorst(b *testing.B) {
	for _, v := range slices.Concat(ordinary, hostile) {
		b.Run(v.name, func(b *testing.B) {
			first := solve(b, v.problem(b, syntheticPool(1, 10_000, 4_096)))
			b.Run("first", func(b *testing.B) { timeSolve(b, first.Problem) })
			changed := syntheticPool(2, 10_000, 4_096)
			changed.leases, changed.devices = first.Leases, first.Devices
			b.Run("changed", func(b *testing.B) { timeSolve(b, v.problem(b, changed)) })
		})
	}
}

func timeSolve(b *testing.B, problems ...place.Problem) {
	b.Helper()
	var steps, incomplete float64
	for b.Loop() {
		for _, p := range problems {
			result, work := place.SolveWithin(p, place.SolveSteps)
			steps += float64(work.Placing)
			if result.Incomplete {
				incomplete = 1
			}
		}
	}
	calls := float64(b.N * len(problems))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(b.Elapsed().Seconds()*1e3/calls, "ms")
	b.ReportMetric(math.Round(steps/calls/1e5)/10, "Msteps")
	b.ReportMetric(incomplete, "incomplete")
}

func TestHostileTermsKeepToTheRulesAndTheBudget(t *testing.T) {
	const bids, offers = 400, 150
	for _, v := range hostile {
		t.Run(v.name, func(t *testing.T) {
			var got placement
			for seed := range uint64(2) {
				p := syntheticPool(seed, bids, offers)
				if seed > 0 {
					p.leases, p.devices = got.Leases, got.Devices
				}
				problem := v.problem(t, p)
				result, work := place.SolveWithin(problem, place.SolveSteps)
				got = placement{problem, result}
				got.requireLawful(t)
				require.Less(t, work.Placing, int64(16_500*(bids+3*offers+48)), "a tenth above the bound")
			}
		})
	}
}
