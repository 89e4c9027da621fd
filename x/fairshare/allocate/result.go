// Package allocate shares resources by Dominant Resource Fairness.
package allocate

import (
	"errors"
	"math/big"
)

// Solve shares the capacity among the claims. The Result refers to p's slices.
func Solve(p Problem, policy Policy) (*Result, error) {
	return nil, errors.New("allocate: only the interface exists so far")
}

// A Result is a solved problem. Claims and resources go by their index.
type Result struct {
	// Tasks is the number of tasks of each claim.
	Tasks []uint64
	// Incomplete says that the bound on work was reached. Tasks still fits.
	Incomplete bool
}

// SetAside reports whether a single task of the claim exceeds the capacity.
func (r *Result) SetAside(claim int) bool { return false }

// Entitlement returns the claim's tasks in the divisible solution, rounded down to a billionth.
func (r *Result) Entitlement(claim int) (whole uint64, billionths uint32) { return 0, 0 }

// Bottleneck returns the resource that stopped the claim in the divisible
// solution. ok is false if it reached its cap or was set aside.
func (r *Result) Bottleneck(claim int) (resource int, ok bool) { return 0, false }

// Dominant returns the resource of which one task takes the largest weighted share.
func (r *Result) Dominant(claim int) int { return 0 }

// Step returns the weighted dominant share of one task, or nil if the claim was set aside.
func (r *Result) Step(claim int) *big.Rat { return nil }

// CompareShares orders tasksA*step[a] against tasksB*step[b] exactly, as the fill does:
// ties go to the larger step, then the earlier claim. Negative means a first. It does not allocate.
func (r *Result) CompareShares(a int, tasksA uint64, b int, tasksB uint64) int { return 0 }

// Level returns the level at which the resource was contested, or nil if it was not.
func (r *Result) Level(resource int) *big.Rat { return nil }

// Price returns the weight paid per unit of the resource, sum of weights / (capacity * level); zero if uncontested.
func (r *Result) Price(resource int) *big.Rat { return nil }

// Charge returns ceil(spend * min(1, tasks*step/L)), where L is the lowest level at which a
// resource that the claim uses was contested; zero if none was.
func (r *Result) Charge(claim int, tasks uint64, spend *big.Int) *big.Int { return nil }
