package allocate

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// A shape builds a hard problem of n claims on 16 resources.
type shape struct {
	name  string
	build func(n int) Problem
}

func everywhere(amount uint64) []uint64 { return slices.Repeat([]uint64{amount}, MaxResources) }

func shapeOf(name string, claim func(rng *rand.Rand, i, n uint64) Claim) shape {
	return shape{name, func(n int) Problem {
		rng, p := rand.New(rand.NewPCG(3, 4)), Problem{Capacity: everywhere(MaxAmount)}
		for i := range n {
			p.Claims = append(p.Claims, claim(rng, uint64(i), uint64(n)))
		}
		return p
	}}
}

// anyMagnitude is as likely to have one length, up to the given bits, as another.
func anyMagnitude(rng *rand.Rand, bits int) uint64 { return 1 + rng.Uint64N(1<<rng.IntN(bits+1)) }

func sparseTask(rng *rand.Rand, used, bits int) []uint64 {
	task := everywhere(0)
	for range used {
		task[rng.IntN(MaxResources)] = anyMagnitude(rng, bits)
	}
	return task
}

func hostileShapes() []shape {
	return []shape{
		shapeOf("all-tied", func(*rand.Rand, uint64, uint64) Claim {
			return Claim{Task: everywhere(7), Weight: 1}
		}),
		shapeOf("tied-across-resources", func(_ *rand.Rand, i, _ uint64) Claim {
			task := everywhere(1 << 20)
			task[i%MaxResources] = 1 << 21
			return Claim{Task: task, Weight: MaxWeight}
		}),
		shapeOf("tiny-beside-huge", func(_ *rand.Rand, i, _ uint64) Claim {
			return Claim{Task: everywhere(1 << (i % 2 * 61)), Weight: 1}
		}),
		shapeOf("weights-1-beside-1e12", func(rng *rand.Rand, i, _ uint64) Claim {
			return Claim{Task: everywhere(1 + rng.Uint64N(1000)), Weight: max(1, i%2*MaxWeight)}
		}),
		shapeOf("nearly-equal-large", func(_ *rand.Rand, i, n uint64) Claim {
			return Claim{Task: everywhere(MaxAmount/n*3 - i), Weight: 1}
		}),
		shapeOf("nearly-equal-large-beside-tiny", func(rng *rand.Rand, i, _ uint64) Claim {
			if i%2 == 0 {
				return Claim{Task: everywhere(1 + rng.Uint64N(3)), Weight: 1 + rng.Uint64N(1000)}
			}
			return Claim{Task: everywhere(1<<60 - i<<20), Weight: 1000}
		}),
		{"large-drop-one-by-one", func(n int) Problem { return stairs(n-3, 3) }},
		shapeOf("powers-of-two", func(_ *rand.Rand, i, _ uint64) Claim {
			return Claim{Task: everywhere(1 << (i * 7 % 62)), Weight: 1}
		}),
		shapeOf("any-magnitude-sparse", func(rng *rand.Rand, _, _ uint64) Claim {
			return Claim{Task: sparseTask(rng, 3, 62), Weight: anyMagnitude(rng, 39)}
		}),
		shapeOf("any-magnitude-dense", func(rng *rand.Rand, _, _ uint64) Claim {
			weights := everywhere(0)
			for r := range weights {
				weights[r] = anyMagnitude(rng, 39)
			}
			return Claim{Task: sparseTask(rng, 40, 1+rng.IntN(62)), Weights: weights, MaxTasks: anyMagnitude(rng, 62)}
		}),
		shapeOf("caps-one-by-one", func(_ *rand.Rand, i, n uint64) Claim {
			task, rung := everywhere(0), i/MaxResources
			task[i%MaxResources] = 1
			if rung >= 39 {
				return Claim{Task: task, Weight: 1, MaxTasks: MaxAmount/n*15 - i}
			}
			// Each cap is reached only once the one before it has acted.
			return Claim{Task: task, Weight: 1 << (39 - rung), MaxTasks: 1 << 40}
		}),
		{"magnifying-stages", magnifyingStages},
		{"magnifying-stages-in-a-crowd", crowdedStages},
	}
}

// stairs has large tasks that each miss by a hair: the stream of tiny tasks has
// eaten just too much by their turn, and not by the turn before.
func stairs(large, tiny int) Problem {
	const capacity, tinyWeight, largeWeight = 1 << 62, 1000, 1_000_000
	p := Problem{Capacity: everywhere(capacity)}
	for range tiny {
		p.Claims = append(p.Claims, Claim{Task: everywhere(1), Weight: tinyWeight})
	}
	stream := uint64(tiny) * tinyWeight
	for k := range uint64(large) {
		// At the turn of a task of size d the stream holds d*stream/weight.
		weight := largeWeight + stream + k
		size := capacity/(weight+stream)*weight + 2*weight
		p.Claims = append(p.Claims, Claim{Task: everywhere(size), Weight: weight})
	}
	return p
}

// staircase makes every tiny task count at every stair, which is quadratic.
func staircase(n int) Problem { return stairs(n/2, n-n/2) }

// magnifyingStages chains the resources. Each stage is left a few units by the
// one before, whose error it passes on some 2^50 times larger.
func magnifyingStages(n int) Problem {
	const large = 1 << 50
	links := min(n, MaxResources-1)
	p := Problem{Capacity: everywhere(MaxAmount)}
	copies := uint64(n / links)
	p.Capacity[0] = 3 * copies
	for k := range links {
		task := everywhere(0)
		task[k], task[k+1] = 3, large/copies
		p.Capacity[k+1] = (task[k+1] + 3) * copies
		for range copies {
			p.Claims = append(p.Claims, Claim{Task: task, Weight: uint64(100 - 3*k)})
		}
	}
	return p
}

// crowdedStages makes every claim pay for the precision that a few need. The
// crowd has distinct rates, and stops at its caps with capacity added for it.
func crowdedStages(n int) Problem {
	p := magnifyingStages(min(n, MaxResources-1))
	for k := range p.Claims {
		p.Claims[k].Weight = 1 + uint64(len(p.Claims)-k)
	}
	for i := len(p.Claims); i < n; i++ {
		amount := 1<<30 + uint64(i)
		p.Claims = append(p.Claims, Claim{Task: everywhere(amount), Weight: MaxWeight, MaxTasks: 1})
		for r := range p.Capacity {
			p.Capacity[r] = min(p.Capacity[r]+amount, MaxAmount)
		}
	}
	return p
}

func TestHostileShapesFinish(t *testing.T) {
	for _, s := range hostileShapes() {
		t.Run(s.name, func(t *testing.T) {
			requireMatchesReference(t, s.build(16), 200)
			for _, n := range []int{10, 100, 1000, 10_000} {
				p := s.build(n)
				for _, policy := range chainPolicies {
					requireNothingMoreFits(t, p, mustSolve(t, p, policy).Tasks)
				}
			}
		})
	}
}

func TestStaircaseEndsAtTheBoundOnWork(t *testing.T) {
	const n = 4000
	p := staircase(n)
	result, err := Solve(p, MinMax)
	require.NoError(t, err)
	require.True(t, result.Incomplete)
	require.Less(t, result.work, workBound(n)*11/10)
	requireFits(t, p, result.Tasks)
}
