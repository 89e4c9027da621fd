package place

import (
	"math"
	"math/bits"
	"sort"
)

// A level ranks the tasks of all claims by how well off a claim is without
// them. A task only ever makes way for a task of a lower level.
//
//	below 0          a claim's first task; the larger the task, the lower
//	0 to full-1      its other due tasks: the 32nds of its target held before each
//	full and above   surplus: eight levels for each doubling of its target
type level int16

const (
	noTask level = -128
	// A claim that has reached comfortable, over 90% of its target, leaves the
	// due tasks of others alone. This slack is what keeps leases still.
	comfortable level = 29
	full        level = 32
	highest           = full + 64*levelsPerDoubling

	levelsPerDoubling = 8
)

// reach returns the lowest level that makes way for a task of level l.
func (l level) reach() level {
	switch {
	case l < comfortable:
		return l + 1
	case l < full:
		return full
	}
	return l + 2
}

// claim is what changes, or is derived, of a Claim.
type claim struct {
	target, placed uint64
	limit          uint64 // the most that it may hold
	// grain is the fewest tasks for which it displaces others. It is 1 unless tasks
	// are so many that claims could trade ever smaller numbers of them without end.
	grain uint64
	first level // of its first task
}

// quota returns how many of the claim's tasks are below level l.
func (c *claim) quota(l level) uint64 {
	switch {
	case l == full:
		return c.target
	case l > full:
		eighths, doublings := uint64(l-full)%levelsPerDoubling, int(l-full)/levelsPerDoubling
		// One task above the target is never counted as an imbalance.
		base := c.target + 1
		if bits.Len64(base)+doublings >= 64 {
			return math.MaxUint64
		}
		base <<= doublings
		return base + fractionOf(base, eighths, levelsPerDoubling)
	case l <= c.first || c.target == 0:
		return 0
	case l <= 0:
		return 1
	}
	return c.target - fractionOf(c.target, uint64(full-l), uint64(full))
}

// levelAfter returns the level of the task that follows the first n.
func (c *claim) levelAfter(n uint64) level {
	switch {
	case n == c.target:
		return full
	case n > c.target:
		return full + level(sort.Search(int(highest-full), func(i int) bool { return c.quota(full+level(i)+1) > n }))
	case n == 0:
		return c.first
	}
	return level(fractionOf(uint64(full), n, c.target))
}

// piece returns the fewest tasks that the claim would take from others next.
func (c *claim) piece() uint64 {
	switch {
	case c.placed == 0 || c.grain == 1:
		return 1
	case c.lack(comfortable) > 0:
		return min(c.grain, c.lack(comfortable))
	case c.placed < c.target:
		return min(c.grain, c.target-c.placed)
	}
	return max(1, min(c.grain, c.limit-c.placed))
}

// need returns the level of the last task of the claim's next piece.
func (c *claim) need() level { return c.levelAfter(c.placed + c.piece() - 1) }

// top returns the level of the claim's last task.
func (c *claim) top() level {
	if c.placed == 0 {
		return noTask
	}
	return c.levelAfter(c.placed - 1)
}

// excess returns how many tasks the claim holds at level l and above.
func (c *claim) excess(l level) uint64 { return c.placed - min(c.placed, c.quota(l)) }

// lack returns how many more tasks the claim may get below level l.
func (c *claim) lack(l level) uint64 { return max(c.placed, min(c.limit, c.quota(l))) - c.placed }

// fractionOf returns x*num/den, rounded down, which must be below 2^64.
func fractionOf(x, num, den uint64) uint64 {
	hi, lo := bits.Mul64(x, num)
	quotient, _ := bits.Div64(hi, lo, den)
	return quotient
}
