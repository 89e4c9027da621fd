package kinds

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/pins"
)

// The count of work decides where a hard round stops, so it is part of consensus. Package pins says how to write
// these again on purpose.
func TestResultsAndWorkArePinned(t *testing.T) {
	for _, claims := range []int{10, 100, 2000} {
		t.Run(fmt.Sprint(claims, "-claims"), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 3))
			var results []any
			var incomplete int
			for range 20_000 / claims {
				r := Solve(randomProblem(rng, 1+rng.IntN(64), claims, 1+rng.IntN(16), 1<<(rng.IntN(3)*20)))
				if results = append(results, r.Tasks, r.Plans, r.Binding, r.stopped, r.lacked, r.work); r.Incomplete {
					incomplete++
				}
			}
			pins.Require(t, fmt.Sprint("incomplete=", incomplete), results)
		})
	}
}
