package allocate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// The limits of a problem. Solve returns an error past any of them.
const (
	MaxResources = vector.MaxResources
	MaxClaims    = 4_000_000
	MaxAmount    = 1<<63 - 1 // of a capacity, a task's amount and a cap
	MaxWeight    = 1_000_000_000_000
)

// A Problem is a pool's capacity, per resource, and the claims on it. Ties go
// to the claim with the larger step, and then to the earlier one.
type Problem struct {
	Capacity []uint64
	Claims   []Claim
}

// A Claim asks for as many copies of one task as its weight earns.
type Claim struct {
	// Task is what one task needs of each resource. Not all may be zero.
	Task []uint64
	// Weight is the claim's weight on every resource, unless Weights is set.
	Weight uint64
	// Weights, if not nil, is a weight per resource, positive wherever Task
	// is. Weight is then ignored.
	Weights []uint64
	// MaxTasks caps the number of tasks. Zero means no cap.
	MaxTasks uint64
}

// weightOn returns the claim's weight on a resource.
func (c *Claim) weightOn(resource int) uint64 {
	if c.Weights != nil {
		return c.Weights[resource]
	}
	return c.Weight
}

// A ClaimError says which claim made a problem invalid, and why.
type ClaimError struct {
	Claim int
	Err   error
}

func (e *ClaimError) Error() string { return fmt.Sprintf("claim %d: %v", e.Claim, e.Err) }

func (e *ClaimError) Unwrap() error { return e.Err }

// validateSize checks all but the claims' contents.
func (p Problem) validateSize() error {
	if n := len(p.Capacity); n == 0 || n > MaxResources {
		return fmt.Errorf("the problem has %d resources: it needs 1 to %d", n, MaxResources)
	}
	if n := len(p.Claims); n > MaxClaims {
		return fmt.Errorf("the problem has %d claims: the limit is %d", n, MaxClaims)
	}
	for r, amount := range p.Capacity {
		if amount > MaxAmount {
			return fmt.Errorf("capacity %d of resource %d is over the limit of %d: count it in larger units",
				amount, r, uint64(MaxAmount))
		}
	}
	return nil
}

func (c *Claim) validate(resources int) error {
	if len(c.Task) != resources {
		return fmt.Errorf("the task has %d amounts for %d resources", len(c.Task), resources)
	}
	var union uint64
	for _, amount := range c.Task {
		union |= amount
	}
	switch {
	case union == 0:
		return errors.New("the task is empty: ask for some of at least one resource")
	case union > MaxAmount:
		return fmt.Errorf("the task's amount %d is over the limit of %d: count it in larger units",
			slices.Max(c.Task), uint64(MaxAmount))
	case c.MaxTasks > MaxAmount:
		return fmt.Errorf("cap %d is over the limit of %d: use 0 for no cap", c.MaxTasks, uint64(MaxAmount))
	case c.Weights == nil:
		return validateWeight(c.Weight)
	case len(c.Weights) != resources:
		return fmt.Errorf("there are %d weights for %d resources", len(c.Weights), resources)
	}
	for r, weight := range c.Weights {
		if weight == 0 && c.Task[r] == 0 {
			continue
		}
		if err := validateWeight(weight); err != nil {
			return fmt.Errorf("resource %d: %w", r, err)
		}
	}
	return nil
}

func validateWeight(weight uint64) error {
	if weight == 0 || weight > MaxWeight {
		return fmt.Errorf("weight %d is not between 1 and %d", weight, uint64(MaxWeight))
	}
	return nil
}
