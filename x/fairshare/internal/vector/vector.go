// Package vector is the arithmetic on tasks and capacities, each of which is an amount for every resource. All of it is
// exact. Only what has Saturating in its name may be given sums that do not fit a word.
package vector

import (
	"math"
	"math/bits"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// Add adds n tasks to sum, which must end within a word, as whatever fits a pool does.
func Add(sum, task []uint64, n uint64) {
	for r, amount := range task {
		sum[r] += n * amount
	}
}

// Subtract takes n tasks, which must fit, from room.
func Subtract(room, task []uint64, n uint64) {
	for r, amount := range task {
		room[r] -= n * amount
	}
}

// AddSaturating adds n tasks, which alone fit a pool, to sum. A sum that would overflow stays at the largest word,
// which is more than any capacity.
func AddSaturating(sum, task []uint64, n uint64) {
	sum = sum[:len(task)]
	for r, amount := range task {
		sum[r] = wide.AddSaturating(sum[r], n*amount)
	}
}

// Fits reports whether room holds task. It has no early exit: a branch that goes either way costs more than it saves.
func Fits(task, room []uint64) bool {
	var lacks uint64
	for r, have := range room[:len(task)] {
		_, borrow := bits.Sub64(have, task[r], 0)
		lacks |= borrow
	}
	return lacks == 0
}

// Lacking returns the first resource of which room holds too little for task.
func Lacking(task, room []uint64) (resource int, lacks bool) {
	for r, amount := range task {
		if amount > room[r] {
			return r, true
		}
	}
	return 0, false
}

// Copies returns how many of task fit in room, or the largest word if it needs nothing.
func Copies(task, room []uint64) uint64 {
	n := uint64(math.MaxUint64)
	for r, amount := range task {
		if over, needed := bits.Mul64(n, amount); over != 0 || needed > room[r] {
			n = room[r] / amount
		}
	}
	return n
}

// Scarcest returns the first resource of which room holds the fewest tasks' worth, or -1 if task needs nothing.
func Scarcest(task, room []uint64) int {
	best := -1
	for r, amount := range task {
		if amount > 0 && (best < 0 || wide.Mul(room[r], task[best]).Less(wide.Mul(room[best], amount))) {
			best = r
		}
	}
	return best
}

// Dominant returns the first resource of which task takes the largest part of the capacity.
func Dominant(task, capacity []uint64) int {
	best, amount, of := uint64(0), task[0], capacity[0]
	if amount == 0 {
		of = 1 // so that any need is larger, whatever the capacity
	}
	for r := 1; r < len(task); r++ {
		// A branch here is mispredicted about twice per claim.
		larger := wide.Mul(amount, capacity[r]).LessMask(wide.Mul(task[r], of))
		best ^= (best ^ uint64(r)) & larger
		amount ^= (amount ^ task[r]) & larger
		of ^= (of ^ capacity[r]) & larger
	}
	return int(best)
}
