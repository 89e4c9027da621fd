//go:build unix

package hierarchy

import (
	"math"
	"math/rand/v2"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

// fourLevels has 100,000 claims of 10,000 members, under 3, 30, 200 and 1,000 groups.
// As in allocate's benchmarks, a task needs 1 to 10 of each of 10 resources.
func fourLevels(tasksEach uint64) Problem {
	const claims, resources = 100_000, 10
	rng := rand.New(rand.NewPCG(1, 2))
	var p Problem
	for range resources {
		p.Capacity = append(p.Capacity, (5*claims+rng.Uint64N(claims))*tasksEach)
	}
	above, from := 1, 0
	for _, size := range []int{3, 30, 200, 1000, 10_000} {
		next := len(p.Nodes) + 1
		for i := range size {
			p.Nodes = append(p.Nodes, Node{Parent: from + i%above, Weight: 1 + rng.Uint64N(10)})
		}
		above, from = size, next
	}
	for i := range claims {
		c := Claim{Node: from - 1 + i%above, Weight: 1}
		c.Task = make([]uint64, resources)
		for r := range c.Task {
			c.Task[r] = 1 + rng.Uint64N(10)
		}
		p.Claims = append(p.Claims, c)
	}
	return p
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		panic(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// fastest runs the jobs in turn, several times over, and returns the least CPU time of
// each in milliseconds. Ratios of these hold up on a busy machine.
func fastest(repeats int, jobs ...func()) []float64 {
	best := make([]float64, len(jobs))
	for k := range best {
		best[k] = math.Inf(1)
	}
	for range repeats {
		for k, job := range jobs {
			runtime.GC()
			start := cpuTime()
			job()
			best[k] = min(best[k], (cpuTime()-start).Seconds()*1000)
		}
	}
	return best
}

// solving reports whether a solve was cut short, since its time then says little.
func solving(b *testing.B, p Problem) func() {
	return func() {
		if mustSolve(b, p).Incomplete {
			b.ReportMetric(1, "incomplete")
		}
	}
}

// variants calls run with the four levels as they are, and with each feature in turn.
func variants(b *testing.B, run func(b *testing.B, build func(tasksEach uint64) Problem)) {
	for _, v := range []struct {
		name   string
		change func(p *Problem, tasksEach uint64, rng *rand.Rand)
	}{
		{"pdrf", func(*Problem, uint64, *rand.Rand) {}},
		{"drf", func(p *Problem, _ uint64, _ *rand.Rand) { p.Policy = allocate.DRF }},
		{"caps", func(p *Problem, tasksEach uint64, rng *rand.Rand) {
			for i := 0; i < len(p.Claims); i += 1 + rng.IntN(3) {
				p.Claims[i].MaxTasks = (1 + rng.Uint64N(2000)) * tasksEach / 1000
			}
		}},
		{"limits", func(p *Problem, tasksEach uint64, rng *rand.Rand) {
			for i := len(p.Nodes) - 10_000; i < len(p.Nodes); i += 10 {
				p.Nodes[i].Limit = append([]uint64{(1 + rng.Uint64N(100)) * tasksEach}, p.Capacity[1:]...)
			}
		}},
		{"history", func(p *Problem, tasksEach uint64, rng *rand.Rand) {
			p.History = true
			for i := range p.Nodes {
				p.Nodes[i].Past = make([]Past, len(p.Capacity))
			}
			for member := len(p.Nodes) - 10_000; member < len(p.Nodes); member++ {
				past := Whole(rng.Uint64N(100) * tasksEach)
				for at := member; at >= 0; at = p.Nodes[at].Parent - 1 {
					for r := range p.Capacity {
						p.Nodes[at].Past[r] = p.Nodes[at].Past[r].Plus(past)
					}
				}
			}
		}},
	} {
		b.Run(v.name, func(b *testing.B) {
			run(b, func(tasksEach uint64) Problem {
				p := fourLevels(tasksEach)
				v.change(&p, tasksEach, rand.New(rand.NewPCG(3, 4)))
				return p
			})
			b.ReportMetric(0, "ns/op")
		})
	}
}

func BenchmarkOverFlatPDRF(b *testing.B) {
	variants(b, func(b *testing.B, build func(uint64) Problem) {
		p := build(1000)
		flat := allocate.Problem{Capacity: p.Capacity}
		for _, c := range p.Claims {
			flat.Claims = append(flat.Claims, allocate.Claim{Task: c.Task, Weight: p.Nodes[c.Node].Weight, MaxTasks: c.MaxTasks})
		}
		ms := fastest(7*b.N, solving(b, p), func() {
			_, err := allocate.Solve(flat, allocate.PDRF)
			require.NoError(b, err)
		})
		b.ReportMetric(ms[0], "tree-ms")
		b.ReportMetric(ms[1], "flat-ms")
		b.ReportMetric(ms[0]/ms[1], "tree/flat")
	})
}

func BenchmarkBillionTimesTheCapacity(b *testing.B) {
	variants(b, func(b *testing.B, build func(uint64) Problem) {
		ms := fastest(7*b.N, solving(b, build(1000*1e9)), solving(b, build(1000)))
		b.ReportMetric(ms[0]/ms[1], "larger/base")
	})
}

// BenchmarkHostile includes the further solves that a round asks of a result.
func BenchmarkHostile(b *testing.B) {
	p := nearMisses(10_000)
	for b.Loop() {
		result := mustSolve(b, p)
		result.Shares(0)
		result.Entitlement(1)
		result.HeldBack(1)
	}
}
