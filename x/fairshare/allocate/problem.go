package allocate

// The limits of a problem. Solve returns an error past any of them.
const (
	MaxResources = 16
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
