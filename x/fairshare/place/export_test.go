package place

// SolveWithin is Solve with another bound on work.
func SolveWithin(p Problem, stepsPerUnit int64) *Result {
	s := newSolver(&p, newBudget(&p, stepsPerUnit))
	s.solve()
	return s.report()
}

// SolveCounting is Solve, and also returns the steps that placing took.
func SolveCounting(p Problem) (result *Result, steps int64) {
	work := newBudget(&p, solveSteps)
	s := newSolver(&p, work)
	s.solve()
	steps = work.total - work.left
	return s.report(), steps
}
