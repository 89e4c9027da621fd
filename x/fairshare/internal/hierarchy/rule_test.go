package hierarchy

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

func TestEqualToTheTwin(t *testing.T) {
	for sizeBits, cases := range map[int]int{3: 1500, 5: 1500, 8: 400, 11: 40} {
		for seed := range cases * effort() {
			rng := rand.New(rand.NewPCG(uint64(sizeBits), uint64(seed)))
			p := randomProblem(rng, sizeBits)
			if p.History {
				p.Policy = allocate.Policy(rng.IntN(len(allocate.Policies())))
			}
			result := mustSolve(t, p)
			require.False(t, result.Incomplete, "%d bits, seed %d", sizeBits, seed)
			require.Equal(t, followNaively(p), result.Tasks, "%d bits, seed %d", sizeBits, seed)
		}
	}
}

// followSingly is the rule without jumps. It reaches sizes that the twin cannot.
func followSingly(t *testing.T, p Problem) []uint64 {
	t.Helper()
	tr, err := newTree(&p)
	require.NoError(t, err)
	l := newLedger(tr, 1<<62)
	l.uncap()
	l.fill(1 << 30)
	return l.byClaim(l.tasks)
}

func TestJumpsChangeNothing(t *testing.T) {
	for seed := range 300 * effort() {
		rng := rand.New(rand.NewPCG(1, uint64(seed)))
		p := randomProblem(rng, 12+seed%5)
		if seed%10 == 0 {
			p = ordinaryPool(rng, 30)
		}
		p.Policy, p.Guarantee = allocate.DRF, 0
		result := mustSolve(t, p)
		require.False(t, result.Incomplete, "seed %d", seed)
		var total uint64
		for _, n := range result.Tasks {
			total += n
		}
		if total < 200_000 {
			require.Equal(t, followSingly(t, p), result.Tasks, "seed %d", seed)
		}
	}
}
