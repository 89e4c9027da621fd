package round

import (
	"bytes"
	"iter"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
)

// absent is the position of something that is not in a list.
const absent = -1

// pairs walks the last round's allocations beside n names, both in key order. For each name in either, it
// yields its position among the allocations and its position among the n.
func pairs(last []state.Allocation, n int, name func(int) state.Ref) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for i, j := 0, 0; i < len(last) || j < n; {
			var order int
			switch {
			case i == len(last):
				order = +1
			case j == n:
				order = -1
			default:
				order = last[i].Ref("").Compare(name(j))
			}
			before, after := absent, absent
			if order <= 0 {
				before, i = i, i+1
			}
			if order >= 0 {
				after, j = j, j+1
			}
			if !yield(before, after) {
				return
			}
		}
	}
}

// matchHosts returns the position among the next hosts of each of the last.
func matchHosts(last, next []state.Host) []int {
	type id struct{ provider, name string }
	if slices.EqualFunc(last, next, func(a, b state.Host) bool { return a.Name == b.Name && bytes.Equal(a.Provider, b.Provider) }) {
		same := make([]int, len(last))
		for h := range same {
			same[h] = h
		}
		return same
	}
	positions := make(map[id]int, len(next))
	for h, host := range next {
		positions[id{string(host.Provider), host.Name}] = h
	}
	moved := make([]int, len(last))
	for h, host := range last {
		position, found := positions[id{string(host.Provider), host.Name}]
		if !found {
			position = absent
		}
		moved[h] = position
	}
	return moved
}
