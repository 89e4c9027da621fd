package hierarchy

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

func (p Past) float() float64 { return math.Ldexp(float64(p.Hi), 32) + math.Ldexp(float64(p.Lo), -32) }

func TestPast(t *testing.T) {
	require.Equal(t, Past{Hi: 1<<32 - 1, Lo: 1<<64 - 1<<32}, Whole(math.MaxUint64))
	require.Equal(t, Past{Lo: 5 << 31}, Mean(big.NewInt(9000), 3600))
	require.Equal(t, Whole(7), Whole(3).Plus(Whole(4)))
	require.Zero(t, Mean(big.NewInt(-1), 1))
	require.Zero(t, Mean(big.NewInt(1), 0))

	largest := Past(wide.Max())
	require.Equal(t, largest, largest.Plus(Whole(1)))
	require.Equal(t, largest, Mean(new(big.Int).Lsh(big.NewInt(1), 200), 1))
}

func TestDecay(t *testing.T) {
	p := Whole(1 << 40)
	require.Equal(t, p, Decay{}.Apply(p))
	require.Equal(t, p, NewDecay(0, 0).Apply(p))
	require.Equal(t, Whole(1<<37), NewDecay(21, 7).Apply(p))
	require.Zero(t, NewDecay(1, 0).Apply(p))
	require.Zero(t, NewDecay(math.MaxUint64, 1).Apply(Past(wide.Max())))
	require.Zero(t, NewDecay(1, math.MaxUint64).Apply(Past{Lo: 1}))

	// 2^(-a/b) to the power of b, times 2^a, is 1.
	for a := uint64(1); a < 12; a++ {
		const b = 12
		x := wide.Uint128(NewDecay(a, b).Apply(Past{Hi: 1 << 63})).Big()
		power := func(off int64) *big.Int {
			y := new(big.Int).Add(x, big.NewInt(off))
			return y.Exp(y, big.NewInt(b), nil).Lsh(y, uint(a))
		}
		exact := new(big.Int).Lsh(big.NewInt(1), 127*b)
		require.True(t, power(-2).Cmp(exact) < 0 && exact.Cmp(power(2)) < 0, "%d/12", a)
	}
}

func TestMissedTurnsDecayAtOnce(t *testing.T) {
	stepwise, turn := Whole(1<<30), NewDecay(3600, 7*86400)
	for range 1000 {
		stepwise = turn.Apply(stepwise)
	}
	require.InDelta(t, NewDecay(1000*3600, 7*86400).Apply(Whole(1<<30)).float(), stepwise.float(), 1e-6)
}

func TestRecentUseIsTheSteadyHolding(t *testing.T) {
	for _, halfLife := range []uint64{1, 5, 168} {
		var past Past
		turn := NewDecay(2, halfLife)
		for range 30 * halfLife {
			past = turn.Apply(past.Plus(Whole(6)))
		}
		require.InDelta(t, 6, turn.RecentUse(past).float(), 1e-7)
	}
	require.Zero(t, Decay{}.RecentUse(Whole(1)))
	require.Zero(t, NewDecay(1, 0).RecentUse(Past{}))
}

// takeTurns runs a pool with a half-life of 168 for so many turns, and returns each claim's
// mean tasks.
func takeTurns(t *testing.T, p Problem, turns int) []float64 {
	t.Helper()
	p = withPasts(p, make([]uint64, len(p.Nodes))...)
	means, decay := make([]float64, len(p.Claims)), NewDecay(1, 168)
	for range turns {
		tasks := mustSolve(t, p).Tasks
		for node, held := range ledgerOf(t, p, tasks).held[:len(p.Nodes)] {
			for r, past := range p.Nodes[node].Past {
				p.Nodes[node].Past[r] = decay.Apply(past.Plus(Whole(held[r])))
			}
		}
		for claim, n := range tasks {
			means[claim] += float64(n) / float64(turns)
		}
	}
	return means
}

func TestMembersTakeTurns(t *testing.T) {
	three := pool(vec(8), members(1, 1, 1), batch(0, 4), batch(1, 4), batch(2, 4))
	require.InEpsilonSlice(t, []float64{2. / 3, 2. / 3, 2. / 3}, takeTurns(t, three, 600), 0.01)

	whole := pool(vec(8), members(1, 1), batch(0, 8), batch(1, 1))
	require.InEpsilonSlice(t, []float64{0.5, 4}, takeTurns(t, whole, 600), 0.01)

	nodes := []Node{{Weight: 3}, {Parent: 1, Weight: 1}, {Parent: 1, Weight: 2}, {Weight: 1}}
	grouped := pool(vec(1), nodes, batch(1, 1), batch(2, 1), batch(3, 1))
	require.InEpsilonSlice(t, []float64{0.25, 0.5, 0.25}, takeTurns(t, grouped, 600), 0.02)
}

// With -v this prints the figure in docs/members.md.
func TestEveryMemberRuns(t *testing.T) {
	all, idle := 0, 0
	for seed := range 60 * effort() {
		rng := rand.New(rand.NewPCG(7, uint64(seed)))
		p := Problem{Capacity: vec(4 + rng.Uint64N(13))}
		for node := range 3 + rng.IntN(6) {
			p.Nodes = append(p.Nodes, Node{Weight: 1 + rng.Uint64N(4)})
			p.Claims = append(p.Claims, batch(node, 1+rng.Uint64N(p.Capacity[0]))...)
		}
		for _, mean := range takeTurns(t, p, 1000) {
			if all++; mean == 0 {
				idle++
			}
		}
	}
	t.Logf("%d of %d members never run", idle, all)
	require.Zero(t, idle)
}
