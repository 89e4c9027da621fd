package place_test

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/pins"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// Leases are consensus results, and depend on the count of work, so a change that only restructures must leave both as
// they are. To change them on purpose, raise types.ConsensusVersion, delete testdata/pins.txt and run this test. A change
// to the problems that are drawn here needs new pins too, in a commit that leaves the solver alone.
func TestResultsAndWorkArePinned(t *testing.T) {
	add := func(name string, rounds func(*pin)) {
		t.Run(name, func(t *testing.T) {
			p := &pin{T: t, digest: sha256.New()}
			rounds(p)
			pins.Require(t, fmt.Sprintf("rounds=%d incomplete=%d steps=%d", p.rounds, p.incomplete, p.steps), p.digest.Sum(nil))
		})
	}
	add("labs", (*pin).labs)
	add("crowds", (*pin).crowds)
	add("bounds", (*pin).bounds)
	add("unlike-offers", (*pin).unlikeOffers)
	add("largest", func(p *pin) { p.changing(ordinary[1], 10_000, 4_096) })
	for _, v := range slices.Concat(ordinary, hostile) {
		add("large/"+v.name, func(p *pin) { p.changing(v, 1_500, 300) })
		add("cut-short/"+v.name, func(p *pin) { p.cutShort(v) })
	}
}

// pin sums up the results and the work of many rounds.
type pin struct {
	*testing.T
	digest             hash.Hash
	rounds, incomplete int
	steps              int64
}

// within records a round with the given bound on work. It also returns the part of the bound that was used.
func (p *pin) within(problem place.Problem, stepsPerUnit int64) (got placement, usedPerUnit int64) {
	r, work := place.SolveWithin(problem, stepsPerUnit)
	fmt.Fprintf(p.digest, "%v %v %v %v %v %v\n", r.Leases, r.Devices, r.Incomplete, r.Hindrances, r.Obstacles, work)
	p.rounds, p.steps = p.rounds+1, p.steps+work.Placing+work.Reporting
	if r.Incomplete {
		p.incomplete++
	}
	return placement{problem, r}, work.Placing / int64(len(problem.Claims)+3*len(problem.Offers)+48)
}

// round records all that the package says of a problem. It then solves it again under so many bounds on work, spread
// evenly below what it took, so that the work runs out in every step of the round.
func (p *pin) round(problem place.Problem, cuts int64) placement {
	hostable, incomplete, err := place.Hostable(problem)
	require.NoError(p, err)
	most, err := place.Most(problem)
	require.NoError(p, err)
	fmt.Fprintln(p.digest, hostable, incomplete, most)

	got, used := p.within(problem, place.SolveSteps)
	for cut := range cuts {
		p.within(problem, 1+used*(1+cut)/(1+cuts))
	}
	return got
}

func (p *pin) labs() {
	for seed := range uint64(1000) {
		l := newLab(seed)
		for range 4 {
			l.setTargets()
			l.setTariffs()
			problem := l.Problem
			if seed%2 == 0 {
				problem.Owners = nil
			}
			l.Claims = p.round(problem, int64(seed%3)).fedBack().Claims
			l.disturb()
		}
	}
}

// crowds has what labs are too small for: crowded offers, claims of very many tasks, and many resources.
func (p *pin) crowds() {
	for seed := range uint64(120) {
		rng := rand.New(rand.NewPCG(seed, 0))
		resources, scale := []int{3, 3, 3, 6}[rng.IntN(4)], []uint64{1, 1, 8, 1000}[rng.IntN(4)]
		crowd := &pool{strict: rng.IntN(3) == 0, offers: make([][]uint64, 2+rng.IntN(20)), bids: make([]trace.Bid, 2+rng.IntN(100))}
		if seed%10 == 0 { // many leases on each offer
			crowd.offers, crowd.bids, scale = crowd.offers[:2], make([]trace.Bid, 200), 40
		}
		for round := range 3 {
			for o := range crowd.offers {
				if round == 0 || rng.IntN(8) == 0 {
					crowd.offers[o] = amounts(rng, resources, 20*scale, 100*scale)
					crowd.offers[o][trace.GPU] = 40 * rng.Uint64N(9)
				}
			}
			for b := range crowd.bids {
				if round == 0 || rng.IntN(5) == 0 {
					task := amounts(rng, resources, 1, []uint64{3, 30, 60 * scale}[rng.IntN(3)])
					task[trace.GPU] = []uint64{0, 0, 0, 3, 15, 24, 40, 80}[rng.IntN(8)]
					crowd.bids[b] = trace.Bid{Task: task, Weight: 1 + rng.Uint64N(100), MaxTasks: rng.Uint64N(2) * rng.Uint64N(9)}
				}
			}
			problem := crowd.problem(p)
			withSomeTerms(&problem, rand.New(rand.NewPCG(seed, 1)))
			got := p.round(problem, 1)
			crowd.leases, crowd.devices = got.Leases, got.Devices
		}
	}
}

func amounts(rng *rand.Rand, resources int, least, most uint64) []uint64 {
	v := make([]uint64, resources)
	for r := range v {
		v[r] = least + rng.Uint64N(most-least+1)
	}
	return v
}

// withSomeTerms adds each sort of term to about a third of all problems.
func withSomeTerms(p *place.Problem, rng *rand.Rand) {
	each := func(change func(c *place.Claim)) func() {
		return func() {
			for c := range p.Claims {
				change(&p.Claims[c])
			}
		}
	}
	for _, add := range []func(){
		func() { p.DeviceSize = 40 },
		func() { withOwners(p, rng) },
		func() { withKinds(p, rng, 8, 2); withPlans(p, rng) },
		func() {
			floors := amounts(rng, len(p.Offers), 0, 3)
			p.Cost = func(_, o int) uint64 { return floors[o] }
			each(func(c *place.Claim) { c.Budget = c.Target * rng.Uint64N(4) })()
		},
		func() {
			p.Ceilings = []place.Ceiling{{Most: p.Offers[0]}}
			each(func(c *place.Claim) { c.Ceiling = rng.IntN(5) / 4 })()
		},
		each(func(c *place.Claim) { c.MinTasks = rng.Uint64N(2) * rng.Uint64N(7) }),
		each(func(c *place.Claim) { c.MaxPerOffer = rng.Uint64N(2) * rng.Uint64N(7) }),
	} {
		if rng.IntN(3) == 0 {
			add()
		}
	}
	switch rng.IntN(10) {
	case 0:
		p.Order = nil
	case 1:
		each(func(c *place.Claim) {
			c.First, c.Step = place.Share{Hi: rng.Uint64() >> rng.IntN(64)}, place.Share{Lo: rng.Uint64() >> rng.IntN(64)}
		})()
	case 2:
		each(func(c *place.Claim) { c.First, c.Step = place.Share{}, place.Share{} })()
	}
}

// bounds reaches the bounds on leases and on device leases.
func (p *pin) bounds() {
	const n = 60
	slivers := pool{offers: machines(n, n*1000), bids: slices.Repeat([]trace.Bid{bid(1, 1)}, n), leases: make([][]place.Lease, n)}
	for i := range n * n {
		slivers.leases[i/n] = append(slivers.leases[i/n], on(i%n, uint64(1000-i%7)))
	}
	p.round(slivers.problem(p), 10)

	apart := pool{offers: machines(100, slices.Repeat([]uint64{1}, place.MaxResources)...)}
	for r := range place.MaxResources {
		apart.bids = append(apart.bids, bid(1, make([]uint64, place.MaxResources)...))
		apart.bids[r].Task[r] = 1
	}
	p.round(p.round(apart.problem(p), 10).fedBack(), 10)

	parts := place.Problem{
		Offers: machines(40, 10*place.MaxDevices), DeviceSize: 10,
		Claims: []place.Claim{due(9000, 6, 1), due(500, 10, 1), gang(due(9, 3, 1))},
	}
	p.round(p.round(parts, 3).fedBack(), 3)
	seated := &parts.Claims[0]
	for o := range 1 + len(parts.Offers) { // the last names no offer
		seated.Leases = append(seated.Leases, on(o, place.MaxDevices))
		for device := range place.MaxDevices {
			seated.Devices = append(seated.Devices, place.DeviceLease{Offer: o, Device: device, Tasks: 1})
		}
	}
	p.round(parts, 3)
}

// unlikeOffers uses up the work of Hostable and of Most. Each offer that the claims may use lacks one of many
// resources, and too few lack the same one for an index to tell.
func (p *pin) unlikeOffers() {
	rng, problem := rand.New(rand.NewPCG(1, 0)), place.Problem{}
	for o := range 480 {
		offer := amounts(rng, place.MaxResources, 1000, 2000)
		if o%5 == 0 {
			offer[o%place.MaxResources] = 0
		}
		problem.Offers, problem.Kinds = append(problem.Offers, offer), append(problem.Kinds, uint8(o%5))
	}
	for c := range 3000 {
		task := amounts(rng, place.MaxResources, 900, 1000)
		problem.Claims = append(problem.Claims, place.Claim{Task: task, Target: uint64(c % 2), MaxPerOffer: 1, Excluded: 0b11110})
	}
	p.round(problem, 0)

	// With few claims, Most gets as far as asking for costs.
	problem.Claims, problem.Cost = problem.Claims[:30], func(_, o int) uint64 { return uint64(o) }
	for c := range problem.Claims {
		problem.Claims[c].Excluded, problem.Claims[c].Budget = 0, 100
	}
	p.round(problem, 0)
}

// changing runs a first round, one in which 1% of the bids changed, and one in which all did.
func (p *pin) changing(v variant, bids, offers int) {
	pool, other := syntheticPool(1, bids, offers), syntheticPool(2, bids, offers)
	for _, changed := range []int{0, bids / 100, bids} {
		copy(pool.bids, other.bids[:changed])
		got := p.round(v.problem(p, pool), 0)
		pool.leases, pool.devices = got.Leases, got.Devices
	}
}

// cutShort runs a first round and a changed one, each under many bounds on work.
func (p *pin) cutShort(v variant) {
	first := p.round(v.problem(p, syntheticPool(1, 120, 40)), 25)
	changed := syntheticPool(2, 120, 40)
	changed.leases, changed.devices = first.Leases, first.Devices
	p.round(v.problem(p, changed), 25)
}
