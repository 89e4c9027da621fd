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
	order     func(a int, tasksA uint64, b int, tasksB uint64) int
	maxLeases int
	portions  uint64 // a claim takes at most one of so many parts of an offer at a time
	onTrial   bool   // while a relocation may yet be taken back
	turn      int    // moves the start of each search, so that all offers get their turn

	// spare and yielding hold the room that each offer could make, by stopping
	// surplus and by stopping all that the neediest claim outranks. They go out
	// of date during a sweep, and are corrected where they are found wrong.
	spare, yielding *index
	empty           *index // the offers' capacities; built on first use

	journal []step  // the changes made for the claim that is being served
	victims []guest // the tasks that could, or would, stop on the offer in view
	chosen  []guest // the victims on the best offer so far
}

// step is one change of a lease.
type step struct {
	claim, offer int
	tasks        int64
}

// Solve places the claims on the offers. It fails only on a problem that breaks a
// stated rule or limit, and neither changes p nor returns memory that p holds.
func Solve(p Problem) (*Result, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	return solveWithin(p, newBudget(p, solveSteps)), nil
}

func solveWithin(p Problem, work *budget) *Result {
	s := &solver{
		layout:    newLayout(p, work),
		order:     p.Order,
		maxLeases: MaxLeases(len(p.Claims), len(p.Offers)),
		portions:  portionsPerOffer,
	}
	s.spare, s.yielding = newIndex(s.free.grid, work), newIndex(s.free.grid, work)

	s.improve()
	// At the bound on leases, give up the smallest, and place their tasks again in
	// larger portions.
	for _, keep := range []int{s.maxLeases * 3 / 4, s.maxLeases / 2} {
		if s.leases > s.maxLeases || s.leases == s.maxLeases && !work.spent() {
			s.shed(keep)
			s.portions /= 2
			s.improve()
		}
	}
	return &Result{Leases: s.byClaim(), Incomplete: s.halted()}
}

// improve ends when no move applies. Each move gains a task and loses only tasks
// of higher levels, so no layout comes twice.
func (s *solver) improve() {
	s.pack()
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

// halted reports that no further move may start.
func (s *solver) halted() bool { return s.work.spent() || s.leases >= s.maxLeases }

func (s *solver) start(c, o int, n uint64) { s.apply(step{c, o, int64(n)}) }
func (s *solver) stop(c, o int, n uint64)  { s.apply(step{c, o, -int64(n)}) }

func (s *solver) apply(st step) {
	s.change(st.claim, st.offer, st.tasks)
	s.journal = append(s.journal, st)
}

// sample returns among how many offers a move chooses, given the number for few
// resources and no hurry. The choices in a trial decide whether it succeeds, so
// they must not depend on the work done so far.
func (s *solver) sample(most int) int {
	most = most * 4 / max(4, s.tasks.width)
	if s.onTrial {
		return most / 4
	}
	return s.work.ration(most)
}

func (s *solver) nextTurn() int {
	s.turn++
	return s.turn
}
