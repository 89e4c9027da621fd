// Package place turns targets into leases: it decides on which offer each task
// runs. It needs only the standard library, uses no floating point and gives the
// same result on every machine.
//
// It starts from the leases that claims hold, and improves on them until none of
// its moves applies. Whether a move applies depends on nothing but the problem
// and the leases, so a result that is fed back comes out unchanged.
package place

// portionsPerOffer mixes shapes on an offer. Filled by one shape alone, it
// would strand whatever that shape leaves.
const portionsPerOffer = 4

// solver is one call of Solve.
type solver struct {
	*layout
	maxLeases int
	portions  uint64 // a claim takes at most one of so many parts of an offer at a time
	unseated  bool   // whether a claim was refused for MaxDeviceLeases
	turn      int    // moves the start of each search, so that all offers get their turn

	journal []step // the changes made by the move in hand
	trials  int    // attempts in progress, whose changes may yet be taken back

	// These hold the room that each offer could make: by stopping surplus, by stopping
	// all that the plea in view outranks, and by moving strays as well. They go out of
	// date during a sweep, and are corrected where they are found to promise too much.
	spare, yielding, astray *index
	empty                   *index // the offers' capacities; built on first use
	highest                 rank   // about the highest share that a sweep can stop

	draft      draft
	candidates []holding // the leases that could stop on the offer in view
	leavers    []holding // the leases that could move off it
	chosen     []seat    // what would stop on the best offer so far
}

// Solve places the claims on the offers. It fails only on a problem that breaks a
// stated rule or limit, and neither changes p nor returns memory that p holds.
func Solve(p Problem) (*Result, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	s := newSolver(&p, newBudget(&p, solveSteps))
	s.solve()
	return s.report(), nil
}

func newSolver(p *Problem, work *budget) *solver {
	s := &solver{layout: newLayout(p, work), maxLeases: MaxLeases(len(p.Claims), len(p.Offers)), portions: portionsPerOffer}
	s.draft.layout = s.layout
	s.spare, s.yielding = newIndex(s.free.grid, work), newIndex(s.free.grid, work)
	if s.plans != nil {
		s.astray = newIndex(s.free.grid, work)
	}
	return s
}

func (s *solver) solve() {
	s.improve()
	// At the bound on leases, give up the smallest, and place their tasks again in
	// larger portions.
	for _, keep := range []int{s.maxLeases * 3 / 4, s.maxLeases / 2} {
		if s.leases > s.maxLeases || s.leases == s.maxLeases && !s.work.spent() {
			s.shed(keep)
			s.portions /= 2
			s.improve()
		}
	}
}

// report ends the call.
func (s *solver) report() *Result {
	result := &Result{Leases: s.byClaim(), Devices: s.deviceLeases(), Incomplete: s.halted() || s.unseated}

	s.startAfresh(hindranceSteps)
	result.Hindrances = s.hindrances()
	if s.problem.Owners != nil {
		s.startAfresh(obstacleSteps)
		result.Obstacles = s.obstacles()
	}
	return result
}

// improve ends when no move applies. Each move gains a task and loses only tasks
// of higher ranks, so no layout comes twice.
func (s *solver) improve() {
	s.mendAll()
	s.pack()
	s.trim()
	stages := []func() bool{
		func() bool { return s.sweep(s.short()) },
		s.topUp,
		func() bool { return s.sweep(s.outdone()) },
	}
	for i, idle := 0, 0; idle < len(stages) && !s.halted(); i++ {
		idle++
		if changed := stages[i%len(stages)](); changed {
			idle = 0
		}
	}
}

// startAfresh begins a new count of work, and forgets whatever could make that count,
// or a choice, depend on how the leases came about.
func (s *solver) startAfresh(stepsPerUnit int64) {
	*s.work = *newBudget(s.problem, stepsPerUnit)
	s.work.left += reportSteps
	s.turn, s.portions, s.free.refusals = 0, portionsPerOffer, 0
	clear(s.free.unions)
	if s.costs != nil {
		clear(s.costs.last)
		clear(s.costs.dearer)
	}
}

// halted reports that no further move may start.
func (s *solver) halted() bool { return s.work.spent() || s.leases >= s.maxLeases }

// sample returns among how many offers a move chooses, given the number for few
// resources and no hurry. The choices in a trial decide whether it succeeds, so
// they must not depend on the work done so far.
func (s *solver) sample(most int) int {
	most = most * 4 / max(4, s.tasks.width)
	if s.trials > 0 {
		return most / 4
	}
	return s.work.ration(most)
}
