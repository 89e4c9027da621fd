package hierarchy

import (
	"math/bits"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

const maxResources = allocate.MaxResources

// A resourceSet has one bit per resource. Loop over it with
//
//	for ; set != 0; set = set.rest() { r := set.first() }
type resourceSet uint16

func (s resourceSet) has(r int) bool    { return s>>r&1 != 0 }
func (s resourceSet) first() int        { return bits.TrailingZeros16(uint16(s)) % maxResources }
func (s resourceSet) rest() resourceSet { return s & (s - 1) }

// amounts holds a number of units per resource.
type amounts [maxResources]uint64

// exceeds reports whether held is above the bound on any resource.
func exceeds(held []uint64, bound *amounts) bool {
	for r, most := range bound[:len(held)] {
		if held[r] > most {
			return true
		}
	}
	return false
}

// addTasks adds n tasks to held, saturating. The tasks alone fit the pool.
func addTasks(held, task []uint64, n uint64) {
	held = held[:len(task)]
	for r, amount := range task {
		held[r] = addSaturating(held[r], n*amount)
	}
}
