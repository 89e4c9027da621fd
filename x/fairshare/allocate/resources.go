package allocate

import (
	"math"
	"math/bits"
)

// A resourceSet has one bit per resource. Loop over it with
//
//	for ; set != 0; set = set.rest() { r := set.first() }
type resourceSet uint16

func firstResources(n int) resourceSet { return resourceSet(uint32(1)<<n - 1) }

func (s resourceSet) has(r int) bool    { return s>>r&1 != 0 }
func (s resourceSet) first() int        { return bits.TrailingZeros16(uint16(s)) % MaxResources }
func (s resourceSet) rest() resourceSet { return s & (s - 1) }
func (s resourceSet) size() int         { return bits.OnesCount16(uint16(s)) }

// amounts holds a number of units per resource.
type amounts [MaxResources]uint64

// add counts n tasks on the given resources. A sum that would overflow stays
// at the maximum, which is more than any capacity.
func (a *amounts) add(task []uint64, n uint64, on resourceSet) {
	for ; on != 0; on = on.rest() {
		r := on.first()
		hi, lo := bits.Mul64(task[r], n)
		sum, carry := bits.Add64(a[r], lo, 0)
		if hi|carry != 0 {
			sum = math.MaxUint64
		}
		a[r] = sum
	}
}

// over returns the resources on which a exceeds limit.
func (a *amounts) over(limit *amounts) resourceSet {
	var set resourceSet
	for r, amount := range a {
		if amount > limit[r] {
			set |= 1 << r
		}
	}
	return set
}
