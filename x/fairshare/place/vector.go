package place

import (
	"math"
	"math/bits"
)

// table holds one vector of amounts, by resource, for each claim or each offer.
type table struct {
	width int
	cells []uint64
}

func newTable(rows, width int) table {
	return table{width: width, cells: make([]uint64, rows*width)}
}

func (t table) row(i int) []uint64 { return t.cells[i*t.width : (i+1)*t.width] }

// vector is space on the stack for one vector of amounts.
type vector [MaxResources]uint64

func (v *vector) copyOf(amounts []uint64) []uint64 { return v[:copy(v[:], amounts)] }

// fits has no early exit: a branch that goes either way costs more than it saves.
func fits(task, room []uint64) bool {
	var lacks uint64
	for r, have := range room[:len(task)] {
		_, borrow := bits.Sub64(have, task[r], 0)
		lacks |= borrow
	}
	return lacks == 0
}

// copies returns how many of task fit in room.
func copies(task, room []uint64) uint64 {
	n := uint64(math.MaxUint64)
	for r, amount := range task {
		if over, needed := bits.Mul64(n, amount); over != 0 || needed > room[r] {
			n = room[r] / amount
		}
	}
	return n
}

// add and subtract end within range: n tasks always fit, or fitted, one offer.
func add(room, task []uint64, n uint64) {
	for r, amount := range task {
		room[r] += n * amount
	}
}

func subtract(room, task []uint64, n uint64) {
	for r, amount := range task {
		room[r] -= n * amount
	}
}
