package kinds

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// weighted gives a claim's k-th task the share k/weight, rounded down as the market rounds it.
func weighted(weight uint64) Line {
	step := place.Share{Lo: 1 << 58 / weight}
	return Line{step, step}
}

// holds reports whether kinds of one resource can hold tasks of one unit, by Hall's theorem.
func holds(p Problem, tasks []uint64) bool {
	for set := range Set(1) << len(p.Capacity) {
		var room, need uint64
		for kind := range set.All() {
			room += p.Capacity[kind][0]
		}
		for c, in := range p.Claims {
			if in.Usable&^set == 0 {
				need += tasks[c]
			}
		}
		if need > room {
			return false
		}
	}
	return true
}

// maxMin hands out one task at a time to the lowest share for which some arrangement has room.
func maxMin(p Problem, weights []uint64) []uint64 {
	tasks := make([]uint64, len(p.Claims))
	for {
		best := none
		for c, in := range p.Claims {
			tasks[c]++
			live := holds(p, tasks) && (in.MaxTasks == 0 || tasks[c] <= in.MaxTasks)
			if tasks[c]--; !live {
				continue
			}
			if best == none {
				best = c
			} else if x, y := (tasks[c]+1)*weights[best], (tasks[best]+1)*weights[c]; x < y || x == y && weights[c] < weights[best] {
				best = c
			}
		}
		if best == none {
			return tasks
		}
		tasks[best]++
	}
}

func TestTasksOfOneSizeAreMaxMinFair(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		p := Problem{Refill: true}
		for range 2 + rng.IntN(4) {
			p.Capacity = append(p.Capacity, []uint64{1 + rng.Uint64N(8)})
		}
		pooled, every := Problem{Capacity: p.Capacity}, Set(1)<<len(p.Capacity)-1
		var weights []uint64
		for c := range 1 + rng.IntN(6) {
			weights = append(weights, 1<<rng.IntN(3))
			in := Claim{Task: []uint64{1}, Usable: every, MaxTasks: rng.Uint64N(2) * rng.Uint64N(6), Line: weighted(weights[c])}
			pooled.Claims = append(pooled.Claims, in)
			in.Usable = 1 + Set(rng.Uint64N(uint64(every)))
			p.Claims = append(p.Claims, in)
		}
		wants := maxMin(pooled, weights)
		for c, want := range wants {
			p.Claims[c].Want = want
		}
		got := Solve(p)
		require.Equal(t, maxMin(p, weights), got.Tasks, "%+v", p)
		require.Equal(t, !holds(p, wants), got.Binding)
	}
}

func randomProblem(rng *rand.Rand, kinds, claims, resources int, times uint64) Problem {
	p := Problem{Refill: rng.IntN(2) == 0}
	draw := func(most uint64) []uint64 {
		v := make([]uint64, resources)
		for r := range v {
			v[r] = rng.Uint64N(most)
		}
		v[rng.IntN(resources)]++
		return v
	}
	for range kinds {
		capacity := draw(40 * times)
		for r := range capacity {
			capacity[r] += 8
		}
		p.Capacity = append(p.Capacity, capacity)
	}
	for range claims {
		usable := Set(rng.Uint64()&rng.Uint64())>>(64-kinds) | 1<<rng.IntN(kinds)
		in := Claim{Task: draw(8), Usable: usable, Want: rng.Uint64N(8 * times), Line: weighted(1 + rng.Uint64N(9))}
		in.MinTasks, in.Step.Lo = rng.Uint64N(2)*rng.Uint64N(5), in.Step.Lo/times
		p.Claims = append(p.Claims, in)
	}
	return p
}

func TestPlansFitTheirKindsAndKeepGangsWhole(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		p := randomProblem(rng, 1+rng.IntN(64), 1+rng.IntN(12), 1+rng.IntN(4), 1<<(rng.IntN(3)*20))
		got, free := Solve(p), make([][]uint64, len(p.Capacity))
		for kind, capacity := range p.Capacity {
			free[kind] = slices.Clone(capacity)
		}
		for c, in := range p.Claims {
			var planned uint64
			for _, part := range got.Plans[c] {
				require.True(t, in.Usable.Has(int(part.Kind)))
				require.LessOrEqual(t, part.Tasks, vector.Copies(in.Task, free[part.Kind]))
				for r, amount := range in.Task {
					free[part.Kind][r] -= amount * part.Tasks
				}
				planned += part.Tasks
			}
			require.Equal(t, got.Tasks[c], planned)
			require.True(t, planned == 0 || planned >= in.MinTasks)
			require.True(t, p.Refill || planned <= in.Want)
			require.True(t, got.Binding || planned == in.Want)
		}
	}
}

func TestManyTasksAreSharedClosely(t *testing.T) {
	const many = 1e15
	p := Problem{Capacity: [][]uint64{{many}, {5 * many}}, Refill: true}
	for _, usable := range []Set{1, 1, 3} {
		step := place.Share{Lo: 1}
		p.Claims = append(p.Claims, Claim{Task: []uint64{1}, Usable: usable, Want: 2 * many, Line: Line{step, step}})
	}
	got := Solve(p)
	require.InEpsilon(t, many/2, got.Tasks[0], 0.005)
	require.Equal(t, []uint64{many, 5 * many}, []uint64{got.Tasks[0] + got.Tasks[1], got.Tasks[2]})
	require.False(t, got.Incomplete)
}

func TestSharesThatDifferOnlyByRoundingTie(t *testing.T) {
	require.Equal(t, weighted(1).Key(1), weighted(3).Key(3))
	require.Less(t, weighted(3).Key(2), weighted(1).Key(1))
}
