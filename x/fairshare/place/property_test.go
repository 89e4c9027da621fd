package place_test

import (
	"flag"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// TestMain fixes the properties' seed, unless the command line names another.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "500"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// drawPool draws up to mostOffers offers that hold from a few tasks to 2^48.
func drawPool(t *rapid.T, mostOffers int) *pool {
	resources := rapid.IntRange(1, 4).Draw(t, "resources")
	scale := rapid.SampledFrom([]uint64{1, 1, 1, 30, 1 << 20, place.MaxOfferAmount / 24}).Draw(t, "scale")
	p := &pool{}
	for range rapid.IntRange(1, mostOffers).Draw(t, "offers") {
		offer := rapid.SliceOfN(rapid.Uint64Range(0, 24), resources, resources).Draw(t, "offer")
		for r := range offer {
			offer[r] = (24 - offer[r]) * scale // rapid favours small numbers
		}
		p.offers = append(p.offers, offer)
	}
	for range rapid.IntRange(1, 40).Draw(t, "bids") {
		p.bids = append(p.bids, drawBid(t, resources, scale))
	}
	return p
}

func drawBid(t *rapid.T, resources int, scale uint64) trace.Bid {
	task := rapid.SliceOfN(rapid.Uint64Range(0, 14), resources, resources).Draw(t, "task")
	task[0] += 1 - min(1, slices.Max(task))
	size := rapid.SampledFrom([]uint64{1, scale}).Draw(t, "size")
	for r := range task {
		task[r] *= size
	}
	return trace.Bid{
		Task:     task,
		Weight:   rapid.OneOf(rapid.Uint64Range(1, 10), rapid.Uint64Range(1, allocate.MaxWeight)).Draw(t, "weight"),
		MaxTasks: rapid.OneOf(rapid.Just[uint64](0), rapid.Uint64Range(0, 20)).Draw(t, "cap"),
	}
}

// disturb changes a few bids and offers.
func disturb(t *rapid.T, p *pool) {
	for range rapid.IntRange(1, 4).Draw(t, "changes") {
		bid := rapid.IntRange(0, len(p.bids)-1).Draw(t, "bid")
		offer := p.offers[rapid.IntRange(0, len(p.offers)-1).Draw(t, "offer")]
		switch rapid.IntRange(0, 3).Draw(t, "change") {
		case 0:
			p.bids[bid].Weight = rapid.Uint64Range(1, 100).Draw(t, "weight")
		case 1:
			p.bids[bid] = drawBid(t, len(offer), 1)
		case 2:
			p.bids = append(p.bids, drawBid(t, len(offer), max(1, offer[0]/24)))
		case 3:
			offer[bid%len(offer)] /= 2
		}
	}
}

func TestEveryRoundIsFairFullAndFixed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawPool(t, 80)
		p.strict = rapid.Bool().Draw(t, "strict")
		for range 3 {
			got := p.round(t)
			require.Empty(t, got.envious(t, 150))
			got.requireNothingFits(t)
			got.requireFixed(t)
			disturb(t, p)
		}
	})
}

func TestASingleOfferGivesThePolicysResult(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawPool(t, 1)
		for range 3 {
			got := p.round(t)
			for c, claim := range got.Claims {
				require.Equal(t, claim.Target, got.tasks(c), "claim %d", c)
			}
			disturb(t, p)
		}
	})
}

func TestAnyPreviousLeasesAreTolerated(t *testing.T) {
	lease := rapid.Custom(func(t *rapid.T) place.Lease {
		return place.Lease{
			Offer: rapid.OneOf(rapid.IntRange(-1, 12), rapid.Int()).Draw(t, "offer"),
			Tasks: rapid.OneOf(rapid.Uint64Range(0, 5), rapid.Uint64()).Draw(t, "tasks"),
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		p := drawPool(t, 10)
		for range p.bids {
			p.leases = append(p.leases, rapid.SliceOfN(lease, 0, 6).Draw(t, "leases"))
		}
		got := p.round(t)
		got.requireNothingFits(t)
		got.requireFixed(t)
	})
}

func TestAnyTargetsAreTolerated(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		problem := drawPool(t, 10).problem(t)
		problem.Order = nil
		for c := range problem.Claims {
			problem.Claims[c].MaxTasks = 0
			problem.Claims[c].Target = rapid.Uint64Range(0, math.MaxInt64).Draw(t, "target")
		}
		got := solve(t, problem)
		for c, claim := range problem.Claims {
			require.LessOrEqual(t, got.tasks(c), claim.Target)
		}
		if !got.Incomplete {
			got.requireNothingFits(t)
			got.requireFixed(t)
		}
	})
}

func TestHostableAgreesWithALookAtEveryOffer(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawPool(t, 200)
		p.round(t)
		disturb(t, p)
		problem := p.problem(t)
		hostable, incomplete, err := place.Hostable(problem)
		require.NoError(t, err)
		require.False(t, incomplete)
		for c, claim := range problem.Claims {
			want := slices.ContainsFunc(p.offers, func(offer []uint64) bool { return fits(claim.Task, offer) })
			require.Equal(t, want, hostable[c], "claim %d", c)
		}
	})
}
