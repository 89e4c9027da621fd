package place

// SolveSteps is the usual bound on work, for each unit of a problem's size.
const SolveSteps = solveSteps

// Work is the steps that placing took, and those of the last search of the report: the one for obstacles if the
// problem has owners, and otherwise the one for hindrances.
type Work struct{ Placing, Reporting int64 }

// SolveWithin is Solve with a chosen bound on work, and also returns the work done.
func SolveWithin(p Problem, stepsPerUnit int64) (*Result, Work) {
	work := newBudget(&p, stepsPerUnit)
	s := newSolver(&p, work)
	s.solve()
	placing := work.total - work.left
	result := s.report.result()
	return result, Work{placing, work.total + reportSteps - work.left}
}
