package vector

import (
	"math"
	"math/bits"
)

// MaxResources is the most that a Set or an Amounts holds, and so the limit of allocate and place.
const MaxResources = 16

// A Set has one bit for each resource. Loop over it with
//
//	for ; set != 0; set = set.Rest() { r := set.First() }
type Set uint16

// FirstResources returns the set of the resources below n.
func FirstResources(n int) Set { return Set(uint32(1)<<n - 1) }

// Has reports whether the set holds a resource.
func (s Set) Has(r int) bool { return s>>r&1 != 0 }

// First returns the lowest resource, or 0 if there is none. It indexes an Amounts without a check of bounds.
func (s Set) First() int { return bits.TrailingZeros16(uint16(s)) % MaxResources }

// Rest returns the set without its first resource.
func (s Set) Rest() Set { return s & (s - 1) }

// Size returns the number of resources in the set.
func (s Set) Size() int { return bits.OnesCount16(uint16(s)) }

// Amounts is a vector that needs no allocation.
type Amounts [MaxResources]uint64

// AddSaturatingOn adds any number of tasks, on the given resources alone. A sum that would overflow stays at the
// largest word, which is more than any capacity.
func (a *Amounts) AddSaturatingOn(on Set, task []uint64, n uint64) {
	for ; on != 0; on = on.Rest() {
		r := on.First()
		hi, lo := bits.Mul64(task[r], n)
		sum, carry := bits.Add64(a[r], lo, 0)
		if hi|carry != 0 {
			sum = math.MaxUint64
		}
		a[r] = sum
	}
}

// Over returns the resources on which a exceeds limit.
func (a *Amounts) Over(limit *Amounts) (set Set) {
	for r, amount := range a {
		if amount > limit[r] {
			set |= 1 << r
		}
	}
	return set
}

// Exceeds reports whether held is above the bound on any resource.
func Exceeds(held []uint64, bound *Amounts) bool {
	for r, most := range bound[:len(held)] {
		if held[r] > most {
			return true
		}
	}
	return false
}
