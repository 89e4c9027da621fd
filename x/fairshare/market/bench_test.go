package market_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

type size struct{ bids, offers int }

func (s size) String() string { return fmt.Sprintf("%dx%d", s.bids, s.offers) }

// BenchmarkSteady times ten rounds in each of which 1% of the bids change.
func BenchmarkSteady(b *testing.B) {
	const rounds = 10
	for _, g := range ordinary {
		for _, s := range []size{{10_000, 1_000}, {100_000, 10_000}} {
			b.Run(g.name+"/"+s.String(), func(b *testing.B) {
				r, other := g.make(1, s.bids, s.offers), g.make(2, s.bids, s.offers)
				out, err := market.Clear(r)
				require.NoError(b, err)
				b.ResetTimer()
				for i := range b.N * rounds {
					b.StopTimer()
					r = next(r, out, other, i%100, 100)
					b.StartTimer()
					out, err = market.Clear(r)
					require.NoError(b, err)
					require.False(b, out.Incomplete)
				}
				b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*rounds*s.bids), "µs/bid")
				b.ReportMetric(float64(leaseCount(out))/float64(s.bids), "leases/bid")
			})
		}
	}
}

// BenchmarkKindsAndCards compares a pool that has eight kinds and single cards with the same pool
// without, in a first round and in one where 1% of the bids changed.
func BenchmarkKindsAndCards(b *testing.B) {
	const bids, offers = 10_000, 1_000
	fastest := func(r market.Round) (out *market.Outcome, seconds float64) {
		seconds = math.Inf(1)
		for range 9 {
			start := time.Now()
			var err error
			out, err = market.Clear(r)
			seconds = min(seconds, time.Since(start).Seconds())
			require.NoError(b, err)
		}
		return out, seconds
	}
	var first, changed [2]float64
	for b.Loop() {
		for i, generate := range []func(uint64, int, int) market.Round{gpuCluster, kindsAndCards} {
			r := generate(1, bids, offers)
			var out *market.Outcome
			out, first[i] = fastest(r)
			_, changed[i] = fastest(next(r, out, generate(2, bids, offers), 0, 100))
		}
	}
	b.ReportMetric(first[1]/first[0], "first/plain")
	b.ReportMetric(changed[1]/changed[0], "changed/plain")
}

// BenchmarkWorst times a first round, and a round in which every bid changed. A
// unit is a bid or a third of an offer, which is how the bound on work counts.
func BenchmarkWorst(b *testing.B) {
	for _, g := range slices.Concat(ordinary, hostile) {
		for _, s := range []size{{100, 4_096}, {10_000, 4_096}, {100_000, 10_000}} {
			b.Run(g.name+"/"+s.String(), func(b *testing.B) {
				r := g.make(1, s.bids, s.offers)
				var out *market.Outcome
				b.Run("first", func(b *testing.B) { out = timeRound(b, r) })
				if out != nil {
					r = next(r, out, g.make(2, s.bids, s.offers), 0, 1)
					b.Run("changed", func(b *testing.B) { timeRound(b, r) })
				}
			})
		}
	}
}

func timeRound(b *testing.B, r market.Round) (out *market.Outcome) {
	b.Helper()
	for b.Loop() {
		var err error
		out, err = market.Clear(r)
		require.NoError(b, err)
	}
	var incomplete float64
	if out.Incomplete {
		incomplete = 1
	}
	b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*(len(r.Bids)+3*len(r.Offers))), "µs/unit")
	b.ReportMetric(incomplete, "incomplete")
	return out
}

func leaseCount(out *market.Outcome) (n int) {
	for _, a := range out.Allocations {
		n += len(a.Leases)
	}
	return n
}
