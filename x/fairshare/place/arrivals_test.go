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

// BenchmarkArrivals repeats the experiment of Weng et al. (USENIX ATC 2023): a list of
// tasks is filled up to 130% of the GPUs with random copies, shuffled, and placed one at
// a time on the machines with GPUs. A task that is refused is not tried again. Each
// iteration is another seed.
//
// Unlike the schedulers there, Solve may move running tasks. It stops none, because all
// tasks are due and have the same share.
func BenchmarkArrivals(b *testing.B) {
	for _, list := range []string{"default", "gpushare60", "gpuspec25"} {
		b.Run(list, func(b *testing.B) {
			var gpus, running, moved float64
			for seed := uint64(0); b.Loop(); seed++ {
				a := newArrivals(trace.Load(b).Offers)
				for _, pod := range inflated(trace.Pods(b, list), a.gpus*13/10, seed) {
					a.offer(b, pod)
				}
				got := solve(b, a.Problem)
				gpus, running, moved = gpus+got.quality().gpus, running+float64(a.running), moved+float64(a.moved)
			}
			b.ReportMetric(100*gpus/float64(b.N), "%GPUs")
			b.ReportMetric(running/float64(b.N), "running")
			b.ReportMetric(moved/float64(b.N), "moved")
		})
	}
}

func inflated(pods []trace.Pod, gpus, seed uint64) []trace.Pod {
	rng, listed := rand.New(rand.NewPCG(seed, 0)), len(pods)
	var asked uint64
	for _, pod := range pods {
		asked += pod.Task[trace.GPU]
	}
	for asked < gpus {
		pod := pods[rng.IntN(listed)]
		pods, asked = append(pods, pod), asked+pod.Task[trace.GPU]
	}
	rng.Shuffle(len(pods), func(i, j int) { pods[i], pods[j] = pods[j], pods[i] })
	return pods
}

// arrivals keeps the running tasks of each shape as one claim.
type arrivals struct {
	place.Problem
	models               []string // by kind
	gpus, running, moved uint64
}

func newArrivals(offers []trace.Offer) *arrivals {
	a := &arrivals{Problem: place.Problem{Strict: true, DeviceSize: 1000, DeviceResource: trace.GPU}}
	for _, offer := range offers {
		if offer.Capacity[trace.GPU] == 0 {
			continue
		}
		if !slices.Contains(a.models, offer.Model) {
			a.models = append(a.models, offer.Model)
		}
		a.Offers, a.Kinds = append(a.Offers, offer.Capacity), append(a.Kinds, uint8(slices.Index(a.models, offer.Model)))
		a.gpus += offer.Capacity[trace.GPU]
	}
	return a
}

// offer runs a round in which a task is a new claim, and keeps the result if it runs.
func (a *arrivals) offer(tb testing.TB, pod trace.Pod) {
	tb.Helper()
	claim := place.Claim{Task: pod.Task, Target: 1, First: place.Share{Lo: 1}}
	if pod.Models != nil {
		claim.Excluded = math.MaxUint64
		for kind, model := range a.models {
			if slices.Contains(pod.Models, model) {
				claim.Excluded &^= 1 << kind
			}
		}
	}
	p, last := a.Problem, len(a.Claims)
	p.Claims = append(p.Claims, claim)
	result, err := place.Solve(p)
	require.NoError(tb, err)
	got := placement{p, result}
	if got.tasks(last) == 0 {
		return
	}
	for c, before := range a.Claims {
		if got.tasks(c) != before.Target {
			tb.Fatalf("claim %d has %d of its %d tasks", c, got.tasks(c), before.Target)
		}
		a.moved += got.movedOf(c)
	}
	a.running++
	a.Problem = got.fedBack()
	if c := slices.IndexFunc(a.Claims, func(c place.Claim) bool { return slices.Equal(c.Task, pod.Task) && c.Excluded == claim.Excluded }); c < last {
		a.Claims[c], a.Claims = joined(a.Claims[c], a.Claims[last]), a.Claims[:last]
	}
}

// joined adds to a claim the one task of another.
func joined(to, one place.Claim) place.Claim {
	to.Target++
	lease := one.Leases[0]
	if at, found := slices.BinarySearchFunc(to.Leases, lease, compareLeases); found {
		to.Leases[at].Tasks++
	} else {
		to.Leases = slices.Insert(to.Leases, at, lease)
	}
	for _, seat := range one.Devices {
		if at, found := slices.BinarySearchFunc(to.Devices, seat, compareDeviceLeases); found {
			to.Devices[at].Tasks++
		} else {
			to.Devices = slices.Insert(to.Devices, at, seat)
		}
	}
	return to
}
