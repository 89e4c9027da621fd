package place_test

import (
	"cmp"
	"fmt"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// Every cluster must reach these, whatever the weights.
var floor = quality{kept: 0.94, worst: 0.75, gpus: 0.92}

type cluster struct {
	name string
	load func(t *testing.T, seed uint64) trace.Trace
}

var clusters = []cluster{
	{"trace", whole},
	{"single-cards", whole},
	{"half-the-machines", half},
	{"more-multi-gpu", mix(10, func(task []uint64) bool { return task[trace.GPU] > 1000 })},
	{"more-cpu-only", mix(5, func(task []uint64) bool { return task[trace.GPU] == 0 })},
	{"synthetic", func(_ *testing.T, seed uint64) trace.Trace { return trace.Synthetic(seed, 600, 100) }},
}

func whole(t *testing.T, _ uint64) trace.Trace { return trace.Load(t) }

// half takes, by turns, the even machines, the first half, the odd and the second.
func half(t *testing.T, seed uint64) trace.Trace {
	whole := trace.Load(t)
	part := trace.Trace{Shapes: whole.Shapes}
	for i, offer := range whole.Offers {
		side := []int{i % 2, 2 * i / len(whole.Offers)}[seed%2]
		if uint64(side) == seed/2%2 {
			part.Offers = append(part.Offers, offer)
		}
	}
	return part
}

// mix makes some of the trace's shapes so many times as common.
func mix(times uint64, chosen func(task []uint64) bool) func(*testing.T, uint64) trace.Trace {
	return func(t *testing.T, _ uint64) trace.Trace {
		mixed := trace.Load(t)
		for i, shape := range mixed.Shapes {
			if chosen(shape.Task) {
				mixed.Shapes[i].Count *= times
			}
		}
		return mixed
	}
}

func eachCluster(t *testing.T, test func(t *testing.T, poolFor func(seed uint64) *pool)) {
	for _, c := range clusters {
		for _, capFactor := range []uint64{2, 10} {
			t.Run(fmt.Sprintf("%s/cap-%d", c.name, capFactor), func(t *testing.T) {
				test(t, func(seed uint64) *pool {
					p := poolOf(c.load(t, seed), seed, capFactor)
					if c.name == "single-cards" {
						p.deviceSize = 1000
					}
					return p
				})
			})
		}
	}
}

// sized returns the first number, or the second in a long run.
func sized(quick, long int) int {
	if os.Getenv("FAIRSHARE_LONG") == "1" {
		return long
	}
	return quick
}

// requireQuality lowers the floor for the worst claim only where no placement could
// come near it, for a claim that would be envied if it had more, and, but for the trace
// itself, for a claim that lacks a single task.
func (p placement) requireQuality(t *testing.T) quality {
	t.Helper()
	least, got := floor, p.quality()
	least.worst = min(least.worst, 0.9*p.bestPossibleWorst())
	for c, claim := range p.Claims {
		if p.tasks(c) < claim.Target && (p.tasks(c)+1 == claim.Target && !strings.Contains(t.Name(), "/trace/") || p.enviable(c)) {
			least.worst = min(least.worst, float64(p.tasks(c))/float64(claim.Target))
		}
	}
	got.requireAtLeast(t, least)
	return got
}

// enviable reports that a claim's next task has a share of over 1.4 times that of a task
// which another claim lacks. Targets allow that where they were rounded up, and where a
// claim needs none of the scarcest resource.
func (p placement) enviable(c int) bool {
	bound := p.share(c, p.tasks(c)+1)
	bound.Mul(bound, big.NewInt(10)).Div(bound, big.NewInt(14))
	for other, claim := range p.Claims {
		if p.tasks(other) < claim.Target && p.share(other, p.tasks(other)+1).Cmp(bound) < 0 {
			return true
		}
	}
	return false
}

// bestPossibleWorst bounds the worst claim from above. A task of eight GPUs needs
// a machine to itself, and the targets may hold more of them than there are
// machines that suit.
func (p placement) bestPossibleWorst() float64 {
	whole := slices.DeleteFunc(slices.Clone(p.Claims), func(c place.Claim) bool { return c.Task[trace.GPU] < 8000 })
	best := 1.0
	for _, c := range whole {
		var machines, wanted float64
		for _, offer := range p.Offers {
			if fits(c.Task, offer) {
				machines++
			}
		}
		for _, rival := range whole {
			if !slices.ContainsFunc(p.Offers, func(o []uint64) bool { return fits(rival.Task, o) && !fits(c.Task, o) }) {
				wanted += float64(rival.Target)
			}
		}
		if wanted > machines {
			best = min(best, machines/wanted)
		}
	}
	return best
}

func TestQualityOfAFirstRound(t *testing.T) {
	eachCluster(t, func(t *testing.T, poolFor func(uint64) *pool) {
		seeds := sized(3, 20)
		lowest, mean, possible := quality{1, 1, 1}, quality{}, 1.0
		for seed := range uint64(seeds) {
			got := poolFor(seed).round(t)
			got.requireNothingFits(t)
			got.requireFixed(t)
			require.Empty(t, got.envious(t, 150), "seed %d", seed)
			q := got.requireQuality(t)
			lowest, possible = lowest.lowest(q), min(possible, got.bestPossibleWorst())
			mean = quality{mean.kept + q.kept/float64(seeds), mean.worst + q.worst/float64(seeds), mean.gpus + q.gpus/float64(seeds)}
		}
		t.Logf("kept, worst claim, GPUs used: mean %.3f, lowest %.3f; the machines allow a worst claim of %.3f", mean, lowest, possible)
	})
}

// Doubling a weight stops the tasks that the policy takes from other bids, which
// for a large bid can alone be more than 3%. Placement must add little.
func TestQualityAfterABidDoubles(t *testing.T) {
	eachCluster(t, func(t *testing.T, poolFor func(uint64) *pool) {
		var moved []float64
		var mostTaken, mostAdded float64
		for seed := range uint64(sized(1, 4)) {
			p := poolFor(seed)
			before := p.round(t)
			growing := before.belowCap()
			for _, bid := range growing[:min(len(growing), sized(5, len(growing)))] {
				p.leases, p.devices = before.Leases, before.Devices
				p.bids[bid].Weight *= 2
				after := p.round(t)
				p.bids[bid].Weight /= 2

				after.requireQuality(t)
				taken := takenByPolicy(before, after)
				assert.LessOrEqual(t, after.moved(), taken+0.02, "seed %d, bid %d", seed, bid)
				moved, mostTaken = append(moved, 100*after.moved()), max(mostTaken, 100*taken)
				mostAdded = max(mostAdded, 100*(after.moved()-taken))
			}
		}
		require.NotEmpty(t, moved)
		slices.Sort(moved)
		within, _ := slices.BinarySearch(moved, 3)
		t.Logf("moved or stopped: median %.1f%%, most %.1f%%, over 3%% for %d of %d bids; the policy took up to %.1f%%, placement added up to %.1f%%",
			moved[len(moved)/2], moved[len(moved)-1], len(moved)-within, len(moved), mostTaken, mostAdded)
	})
}

// belowCap returns the claims that more weight would help, the largest first.
func (p placement) belowCap() (claims []int) {
	for c, claim := range p.Claims {
		if claim.Target < claim.MaxTasks {
			claims = append(claims, c)
		}
	}
	slices.SortStableFunc(claims, func(a, b int) int { return cmp.Compare(p.Claims[b].Target, p.Claims[a].Target) })
	return claims
}

// takenByPolicy returns the fall in targets, as a part of the tasks that ran.
func takenByPolicy(before, after placement) float64 {
	var taken, ran uint64
	for c, claim := range before.Claims {
		ran += before.tasks(c)
		taken += claim.Target - min(claim.Target, after.Claims[c].Target)
	}
	return float64(taken) / float64(ran)
}

// On a chain the bids come one after another, and the first holds all it can.
func TestQualityAsBidsComeAndChange(t *testing.T) {
	eachCluster(t, func(t *testing.T, poolFor func(uint64) *pool) {
		p := poolFor(0)
		all := p.bids
		for n := 1; n < len(all); n = 3*n + 2 {
			p.bids = all[:n]
			p.round(t)
		}
		p.bids = all
		lowest := p.round(t).requireQuality(t)

		for i, other := range poolFor(1).bids[:sized(20, 100)] {
			p.bids[i].Weight = other.Weight
			lowest = lowest.lowest(p.round(t).requireQuality(t))
		}
		t.Logf("kept, worst claim, GPUs used: lowest %.3f", lowest)
	})
}
