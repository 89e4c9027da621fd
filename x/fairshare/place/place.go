// Package place turns targets into leases: it decides on which offer each task runs.
package place

import (
	"math"
	"slices"
)

// Hostable reports for each claim whether one task fits some offer that is empty.
func Hostable(p Problem) (hostable []bool, incomplete bool, err error) {
	if err := p.validate(); err != nil {
		return nil, false, err
	}
	hostable = make([]bool, len(p.Claims))
	for c, claim := range p.Claims {
		hostable[c] = slices.ContainsFunc(p.Offers, func(o []uint64) bool { return copies(claim.Task, o) > 0 })
	}
	return hostable, false, nil
}

// Solve keeps the leases that are still due, then places the rest by first fit.
func Solve(p Problem) (*Result, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	free := make([][]uint64, len(p.Offers))
	for o := range free {
		free[o] = slices.Clone(p.Offers[o])
	}
	res := &Result{Leases: make([][]Lease, len(p.Claims))}
	placed := make([]uint64, len(p.Claims))
	put := func(c, o int, n uint64) {
		if n = min(n, copies(p.Claims[c].Task, free[o])); n == 0 {
			return
		}
		for r, amount := range p.Claims[c].Task {
			free[o][r] -= n * amount
		}
		placed[c] += n
		i, found := slices.BinarySearchFunc(res.Leases[c], o, func(l Lease, o int) int { return l.Offer - o })
		if !found {
			res.Leases[c] = slices.Insert(res.Leases[c], i, Lease{Offer: o})
		}
		res.Leases[c][i].Tasks += n
	}
	for c, claim := range p.Claims {
		for _, l := range claim.Leases {
			put(c, l.Offer, min(l.Tasks, claim.Target-placed[c]))
		}
	}
	for c, claim := range p.Claims {
		for o := 0; o < len(free) && placed[c] < claim.Target; o++ {
			put(c, o, claim.Target-placed[c])
		}
	}
	for c, claim := range p.Claims {
		limit := claim.MaxTasks
		if limit == 0 {
			limit = math.MaxUint64
		}
		for o := 0; p.Order != nil && o < len(free) && placed[c] < limit; o++ {
			put(c, o, limit-placed[c])
		}
	}
	return res, nil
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
