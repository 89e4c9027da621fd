package hierarchy

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/pins"
)

// The count of work decides where a hard round stops, so it is part of consensus. Package pins says how to write
// these again on purpose.
func TestResultsAndWorkArePinned(t *testing.T) {
	for name, family := range map[string]struct {
		pools uint64
		draw  func(*rand.Rand) Problem
	}{
		"small":       {1000, func(rng *rand.Rand) Problem { return randomProblem(rng, 4+rng.IntN(10)) }},
		"extreme":     {200, extremePool},
		"ordinary":    {10, func(rng *rand.Rand) Problem { return ordinaryPool(rng, 1000) }},
		"near-misses": {1, func(*rand.Rand) Problem { return nearMisses(1000) }},
	} {
		t.Run(name, func(t *testing.T) {
			var results []any
			var work, incomplete int64
			for seed := range family.pools {
				r := mustSolve(t, family.draw(rand.New(rand.NewPCG(12, seed))))
				if work += r.bound - r.ledger.work; r.Incomplete {
					incomplete++
				}
				results = append(results, r.Tasks, r.ledger.work)
				for claim := range r.Tasks {
					whole, billionths := r.Entitlement(claim)
					first, step := r.Shares(claim)
					rival, tie, ok := r.Rival(claim)
					results = append(results, whole, billionths, first, step, rival, tie, ok, r.Stop(claim), r.HeldBack(claim))
				}
			}
			pins.Require(t, fmt.Sprintf("work=%d incomplete=%d", work, incomplete), results)
		})
	}
}
