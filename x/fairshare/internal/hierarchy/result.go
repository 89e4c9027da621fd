package hierarchy

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// A Result is a solved problem. Its methods take claims by their index in the
// problem, and are safe for concurrent use. Entitlement and HeldBack each solve
// another problem of the same size when first called, under a quarter and a half of
// the bound on work.
type Result struct {
	// Tasks is the number of tasks of each claim.
	Tasks []uint64
	// Incomplete says that the bound on work was reached. Tasks then fits the
	// capacity, the caps and the limits, but may leave room.
	Incomplete bool

	ledger       *ledger
	bound        int64
	history      bool
	byShareAfter bool
	guarantee    uint32
	floors       []uint64     // the guaranteed tasks, or nil
	counted      []vector.Set // when each claim was last live, or nil

	flat     *flatPool
	released *allocate.Result // of flat

	// Each of these is worked out when it is first called.
	divisible   func() *divisible
	withoutPast func() []uint64
	lines       func() []line
	lastServed  func() *lastServed
}

// A Cause is the kind of thing that stops a claim.
type Cause uint8

const (
	// AtCap means that the claim has all that its cap allows.
	AtCap Cause = iota
	// NoRoom means that the pool has too little left of Resource.
	NoRoom
	// AtLimit means that the limit of Node leaves too little of Resource.
	AtLimit
)

// A Stop says why a claim has no further task.
type Stop struct {
	Cause          Cause
	Resource, Node int
}

// Stop returns the first that applies of the claim's cap, the limits from its
// member upwards, and the pool. If a task would still fit, as it may in an
// incomplete result or under a paper policy, it is NoRoom on the dominant resource.
func (r *Result) Stop(claim int) Stop {
	l, at := r.ledger, r.ledger.leafOf[claim]
	f := &l.leaves[at]
	if f.capped && l.tasks[at] == f.most {
		return Stop{Cause: AtCap}
	}
	for v := f.member; v != root; v = l.branches[v].parent {
		if resource, lacking := l.lacks(at, v); lacking && l.nodes[v].limit[resource] < l.capacity[resource] {
			return Stop{Cause: AtLimit, Resource: resource, Node: int(l.branches[v].node)}
		}
	}
	if r.flat != nil && f.most != 0 {
		if resource, ok := r.released.Bottleneck(r.flat.claimOf[f.member]); ok {
			return Stop{Cause: NoRoom, Resource: resource}
		}
	}
	if resource, lacking := l.lacks(at, root); lacking {
		return Stop{Cause: NoRoom, Resource: resource}
	}
	return Stop{Cause: NoRoom, Resource: int(f.dominant)}
}

// HeldBack reports whether the claim would have more tasks if nobody had a past.
// It is false if finding that out reaches the bound on work first.
func (r *Result) HeldBack(claim int) bool {
	if !r.history || r.Stop(claim).Cause == AtCap {
		return false
	}
	at := r.ledger.leafOf[claim]
	return r.withoutPast()[at] > r.ledger.tasks[at]
}

func (r *Result) solveWithoutPast() []uint64 {
	t := r.ledger.tree
	if r.Incomplete || !slices.ContainsFunc(t.branches, func(b branch) bool { return b.past != nil }) {
		return r.ledger.tasks
	}
	l := newLedger(t, r.bound/2)
	for v := range l.nodes {
		l.nodes[v].head = nil
	}
	l.follow(r.guarantee, nil)
	return l.tasks
}
