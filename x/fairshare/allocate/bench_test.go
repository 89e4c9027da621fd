package allocate

import (
	"math"
	"math/big"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const (
	benchClaims = 100_000
	benchTasks  = 1000
)

var chainPolicies = []Policy{PDRF, MinMax, DRF}

// fastest runs the jobs in turn, several times over, and returns the best time
// of each in milliseconds. Ratios of these hold up on a busy machine.
func fastest(repeats int, jobs ...func()) []float64 {
	best := make([]float64, len(jobs))
	for k := range best {
		best[k] = math.Inf(1)
	}
	for range repeats {
		for k, job := range jobs {
			runtime.GC()
			start := time.Now()
			job()
			best[k] = min(best[k], time.Since(start).Seconds()*1000)
		}
	}
	return best
}

func solving(b *testing.B, p Problem, policy Policy) func() {
	return func() { mustSolve(b, p, policy) }
}

func BenchmarkOverFloatPDRF(b *testing.B) {
	benchmarkOverFloat(b, paperProblem(benchClaims, benchTasks))
}

// With demands of up to a million hardly any two claims share a rate.
func BenchmarkDistinctOverFloatPDRF(b *testing.B) {
	benchmarkOverFloat(b, uniformProblem(benchClaims, 1e6, benchTasks))
}

func benchmarkOverFloat(b *testing.B, p Problem) {
	for _, policy := range chainPolicies {
		b.Run(policy.String(), func(b *testing.B) {
			ms := fastest(15*b.N, solving(b, p, policy), func() { floatPDRF(p) })
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(ms[0], "exact-ms")
			b.ReportMetric(ms[1], "float-ms")
			b.ReportMetric(ms[0]/ms[1], "exact/float")
		})
	}
}

func BenchmarkHeapDRFOverExact(b *testing.B) {
	p := paperProblem(benchClaims, benchTasks)
	exact, heap := fastest(15*b.N, solving(b, p, DRF))[0], fastest(b.N, func() { heapDRF(p) })[0]
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(exact, "exact-ms")
	b.ReportMetric(heap, "heap-ms")
	b.ReportMetric(heap/exact, "heap/exact")
}

// benchmarkGrowth times the base problem in batches as long as one run of the
// larger, since a busy machine interrupts a long job more often than a short one.
func benchmarkGrowth(b *testing.B, larger Problem) {
	base, batch := paperProblem(benchClaims, benchTasks), len(larger.Claims)/benchClaims
	for _, policy := range chainPolicies {
		b.Run(policy.String(), func(b *testing.B) {
			ms := fastest((4+10/batch)*b.N, solving(b, larger, policy), func() {
				for range batch {
					mustSolve(b, base, policy)
				}
			})
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(ms[0]/(ms[1]/float64(batch)), "larger/base")
		})
	}
}

func BenchmarkBillionTimesTheCapacity(b *testing.B) {
	benchmarkGrowth(b, paperProblem(benchClaims, benchTasks*1e9))
}

func BenchmarkTenTimesTheClaims(b *testing.B) {
	benchmarkGrowth(b, paperProblem(10*benchClaims, benchTasks))
}

// BenchmarkSolve counts every byte allocated, whether or not it stays in use.
func BenchmarkSolve(b *testing.B) {
	p := paperProblem(benchClaims, benchTasks)
	for _, policy := range chainPolicies {
		b.Run(policy.String(), func(b *testing.B) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			for b.Loop() {
				mustSolve(b, p, policy)
			}
			runtime.ReadMemStats(&after)
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*benchClaims), "B/claim")
			b.ReportMetric(float64(after.Mallocs-before.Mallocs)/float64(b.N), "allocs/solve")
		})
	}
}

func BenchmarkCharge(b *testing.B) {
	result, spend := mustSolve(b, paperProblem(benchClaims, benchTasks), PDRF), big.NewInt(1_000_000)
	ms := fastest(5*b.N, func() {
		for i, tasks := range result.Tasks {
			result.Charge(i, tasks, spend)
		}
	})
	b.ReportMetric(ms[0]*1e6/benchClaims, "ns/op")
}

// BenchmarkHostile reports each shape under its slowest policy.
func BenchmarkHostile(b *testing.B) {
	for _, size := range []struct {
		name   string
		claims int
	}{{"10", 10}, {"10000", 10_000}} {
		for _, s := range append(hostileShapes(), shape{"staircase", staircase}) {
			b.Run(s.name+"/"+size.name, func(b *testing.B) {
				p := s.build(size.claims)
				var ms, used float64
				for _, policy := range chainPolicies {
					ms = max(ms, fastest(3*b.N, func() {
						result, err := Solve(p, policy)
						require.NoError(b, err)
						used = max(used, float64(result.work)/float64(workBound(size.claims)))
					})[0])
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(ms, "ms")
				b.ReportMetric(used, "work/bound")
			})
		}
	}
}
