package allocate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// The baselines are what one would write with float64 for the paper's setting:
// equal weights, no zeros and no caps. They skip validation, and break ties as
// the policies do.

// paperProblem has the paper's uniform demands of 1 to 10.
func paperProblem(claims int, tasksEach uint64) Problem { return uniformProblem(claims, 10, tasksEach) }

// uniformProblem has 10 resources and demands from 1 up. Capacities are uniform
// too, and the least of them holds about the given tasks per claim.
func uniformProblem(claims int, demand, tasksEach uint64) Problem {
	const resources = 10
	rng := rand.New(rand.NewPCG(1, 2))
	p := Problem{Claims: make([]Claim, claims)}
	for range resources {
		least := uint64(claims) * (demand + 1) / 2
		p.Capacity = append(p.Capacity, (least+rng.Uint64N(least))*tasksEach)
	}
	for i := range p.Claims {
		task := make([]uint64, resources)
		for r := range task {
			task[r] = 1 + rng.Uint64N(demand)
		}
		p.Claims[i] = Claim{Task: task, Weight: 1}
	}
	return p
}

type floatTurn struct {
	share, step float64
	claim       int
}

func (a floatTurn) before(b floatTurn) bool {
	if a.share != b.share {
		return a.share < b.share
	}
	if a.step != b.step {
		return a.step > b.step
	}
	return a.claim < b.claim
}

func floatTurns(p Problem) []floatTurn {
	inverse := make([]float64, len(p.Capacity))
	for r, capacity := range p.Capacity {
		inverse[r] = 1 / float64(capacity)
	}
	turns := make([]floatTurn, len(p.Claims))
	for i := range p.Claims {
		step := 0.0
		for r, amount := range p.Claims[i].Task {
			step = max(step, float64(int64(amount))*inverse[r])
		}
		turns[i] = floatTurn{step: step, claim: i}
	}
	return turns
}

func takeIfFits(task, free []uint64) bool {
	if !fitsIn(task, free) {
		return false
	}
	for r, amount := range task {
		free[r] -= amount
	}
	return true
}

// floatPDRF is the paper's algorithm with a sorted heuristic pass. It has no fill.
func floatPDRF(p Problem) []uint64 {
	turns, slopes := floatTurns(p), make([]float64, len(p.Capacity))
	for i, t := range turns {
		rate := 1 / t.step
		for r, amount := range p.Claims[i].Task {
			slopes[r] += float64(int64(amount)) * rate
		}
	}
	level := math.Inf(1)
	for r, slope := range slopes {
		level = min(level, float64(p.Capacity[r])/slope)
	}
	tasks, free := make([]uint64, len(turns)), slices.Clone(p.Capacity)
	for i := range turns {
		whole := math.Floor(level / turns[i].step)
		tasks[i], turns[i].share = uint64(whole), whole*turns[i].step
		for r, amount := range p.Claims[i].Task {
			free[r] -= tasks[i] * amount
		}
	}
	slices.SortFunc(turns, func(a, b floatTurn) int {
		if a.before(b) {
			return -1
		}
		return cmp.Compare(a.claim^b.claim, 0)
	})
	for _, t := range turns {
		if takeIfFits(p.Claims[t.claim].Task, free) {
			tasks[t.claim]++
		}
	}
	return tasks
}

// heapDRF gives one task at a time from a binary heap, with one sift per task.
func heapDRF(p Problem) []uint64 {
	heap, tasks, free := floatTurns(p), make([]uint64, len(p.Claims)), slices.Clone(p.Capacity)
	for k := len(heap)/2 - 1; k >= 0; k-- {
		siftDown(heap, k)
	}
	for len(heap) > 0 {
		top := &heap[0]
		if takeIfFits(p.Claims[top.claim].Task, free) {
			tasks[top.claim]++
			top.share = float64(tasks[top.claim]) * top.step
		} else if *top, heap = heap[len(heap)-1], heap[:len(heap)-1]; len(heap) == 0 {
			break
		}
		siftDown(heap, 0)
	}
	return tasks
}

func siftDown(heap []floatTurn, k int) {
	moving := heap[k]
	for child := 2*k + 1; child < len(heap); child = 2*k + 1 {
		if child+1 < len(heap) && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(moving) {
			break
		}
		heap[k], k = heap[child], child
	}
	heap[k] = moving
}

// Where floats happen to be enough, the baselines give the policies' results.
// That also checks the solver on more claims than the reference can take.
func TestBaselinesDoTheSameJob(t *testing.T) {
	for _, p := range []Problem{paperProblem(5000, 30), uniformProblem(5000, 1e6, 30)} {
		require.Equal(t, mustSolve(t, p, PaperHeuristic).Tasks, floatPDRF(p))
		require.Equal(t, mustSolve(t, p, DRF).Tasks, heapDRF(p))
	}
}
