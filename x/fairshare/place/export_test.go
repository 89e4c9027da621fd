package place

// SolveWithin is Solve with another bound on work.
func SolveWithin(p Problem, stepsPerUnit int64) *Result {
	return solveWithin(&p, newBudget(&p, stepsPerUnit))
}
