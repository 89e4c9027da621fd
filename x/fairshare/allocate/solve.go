package allocate

import "fmt"

// Solve shares p's capacity among its claims. It fails only on a problem that
// breaks a documented rule or limit, with a [*ClaimError] if one claim does.
// It does not change p, and the Result keeps no reference to it.
func Solve(p Problem, policy Policy) (*Result, error) {
	return solve(p, policy, ownTotal, workBound(len(p.Claims)))
}

// SolveOnOwnTerms is Solve with steps that come from each claim's own weights
// alone: a unit of weight counts alike on every resource, however much weight
// others put there. It differs from Solve only if some claim has Weights.
func SolveOnOwnTerms(p Problem, policy Policy) (*Result, error) {
	return solve(p, policy, largestTotal, workBound(len(p.Claims)))
}

func solve(p Problem, policy Policy, totals totalling, work int64) (*Result, error) {
	if !policy.known() {
		return nil, fmt.Errorf("unknown policy %d", int(policy))
	}
	steps, err := weigh(p, totals)
	if err != nil {
		return nil, err
	}
	stages := divide(p, steps)

	l := newLedger(p, steps, work)
	switch policy {
	case PDRF:
		l.floor(stages)
		l.heuristic(l.aheadOfTheWaiting())
		l.fill(shareAfter)
	case MinMax:
		l.fill(shareAfter)
	case DRF:
		l.fill(shareBefore)
	case PaperPDRF:
		l.floor(stages)
	case PaperHeuristic:
		l.floor(stages)
		l.heuristic(everyClaim)
	case PaperDRF:
		l.haltAtMisfit = true
		l.fill(shareBefore)
	}
	return &Result{Tasks: l.tasks, Incomplete: l.incomplete, steps: steps, stages: stages, work: work - l.work}, nil
}
