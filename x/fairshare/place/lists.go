package place

import "slices"

// table holds one vector of amounts, by resource, for each claim or each offer.
type table struct {
	width int
	cells []uint64
}

func newTable(rows, width int) table {
	return table{width: width, cells: make([]uint64, rows*width)}
}

func (t table) row(i int) []uint64 { return t.cells[i*t.width : (i+1)*t.width] }

// scratch is space on the stack for one vector of amounts.
type scratch [MaxResources]uint64

// emptyLists returns lists with the given capacities, all from one allocation. Those of capacity 0 are nil.
func emptyLists[T any](capacities []int32) [][]T {
	total := 0
	for _, n := range capacities {
		total += int(n)
	}
	lists, all := make([][]T, len(capacities)), make([]T, total)
	for i, n := range capacities {
		if n > 0 {
			lists[i], all = all[:0:n], all[n:]
		}
	}
	return lists
}

// sortAndJoin sorts a list in place, and joins each run of equal entries into its first.
func sortAndJoin[T any](list []T, compare func(a, b T) int, join func(to *T, next T)) []T {
	slices.SortFunc(list, compare)
	joined := list[:0]
	for _, next := range list {
		if last := len(joined) - 1; last >= 0 && compare(joined[last], next) == 0 {
			join(&joined[last], next)
		} else {
			joined = append(joined, next)
		}
	}
	return joined
}
