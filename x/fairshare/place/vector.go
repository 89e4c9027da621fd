package place

import "math"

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

func fits(task, room []uint64) bool {
	for r, amount := range task {
		if amount > room[r] {
			return false
		}
	}
	return true
}

// copies returns how many of task fit in room.
func copies(task, room []uint64) uint64 {
	n := uint64(math.MaxUint64)
	for r, amount := range task {
		if amount > 0 {
			n = min(n, room[r]/amount)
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
