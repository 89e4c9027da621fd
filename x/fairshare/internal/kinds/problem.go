// Package kinds shares a pool whose claims cannot all use every part of it. It
// hands out tasks in the order of their shares, each on some kind of machine that
// its claim may use, and moves flexible claims out of the way of particular ones.
// A gang's first tasks are handed out together or not at all.
//
// With one resource and tasks of one size the result is max-min fair. Otherwise
// finding room is a packing problem, and the search is a heuristic. The package
// uses no floating point, and its work is counted and bounded.
package kinds

import (
	"iter"
	"math/bits"

	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// A Problem is the capacity of each kind, and what the claims on them would get if
// it were all pooled. The caller has checked it against the limits of allocate and place.
type Problem struct {
	// Capacity is by kind and resource.
	Capacity [][]uint64
	// Claims is ordered oldest first.
	Claims []Claim
	// Refill lets claims grow past Want, into the room that another could not use.
	Refill bool
	// Offers is the number of offers, each of which adds to the work allowed.
	Offers int
}

// A Claim asks for copies of one task.
type Claim struct {
	Task []uint64
	// Usable holds the kinds that it may run on, and is not empty.
	Usable Set
	// Want is what it gets from the pooled capacity.
	Want uint64
	// MaxTasks caps the tasks; 0 means no cap.
	MaxTasks uint64
	// MinTasks, which is within the cap, makes it a gang.
	MinTasks uint64
	Line
}

// A Result gives each claim tasks that the kinds can hold.
type Result struct {
	Tasks []uint64
	// Plans divides each claim's tasks among the kinds, in ascending order.
	Plans [][]place.KindTasks
	// Binding reports that the kinds or the gangs kept some claim from its Want.
	// If they did not, Tasks is what the claims wanted.
	Binding bool
	// Incomplete reports that the bound on work ended the search for moves.
	Incomplete bool

	kinds   int
	stopped []bool  // by claim
	lacked  []uint8 // by claim and kind
	work    int64   // what is left of the bound
}

// Stopped reports whether the kinds that a claim may use have no room for more of its
// tasks. It is false for every claim unless the result is Binding.
func (r *Result) Stopped(claim int) bool { return r.stopped[claim] }

// Lacked returns the resource that a stopped claim lacked most on a kind that it may use.
func (r *Result) Lacked(claim, kind int) int { return int(r.lacked[claim*r.kinds+kind]) }

// A Set has a bit for each kind.
type Set uint64

// Has reports whether the set holds a kind.
func (s Set) Has(kind int) bool { return s>>kind&1 != 0 }

// All yields the kinds in ascending order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0; rest &= rest - 1 {
			if !yield(bits.TrailingZeros64(uint64(rest))) {
				return
			}
		}
	}
}

func (s Set) without(kind int) Set { return s &^ (1 << kind) }
