package allocate

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/pins"
)

// The count of work decides where a hard round stops, so it is part of consensus. Package pins says how to write
// these again on purpose.
func TestResultsAndWorkArePinned(t *testing.T) {
	ordinary := func(n int) Problem { return ordinaryMarket(rand.New(rand.NewPCG(1, uint64(n))), n) }
	for _, s := range append(hostileShapes(), shape{"ordinary", ordinary}, shape{"staircase", func(n int) Problem { return staircase(2 * n) }}) {
		t.Run(s.name, func(t *testing.T) {
			var results []any
			var work, incomplete int64
			for _, n := range []int{16, 100, 2000} {
				p := s.build(n)
				for _, policy := range Policies() {
					result, err := Solve(p, policy)
					require.NoError(t, err)
					if work += result.work; result.Incomplete {
						incomplete++
					}
					whole, billionths := result.Entitlement(len(p.Claims) / 2)
					results = append(results, result.Tasks, result.work, whole, billionths)
				}
			}
			pins.Require(t, fmt.Sprintf("work=%d incomplete=%d", work, incomplete), results)
		})
	}
}
