package state

import (
	"bytes"

	"cosmossdk.io/math"
)

// packAllocations returns the page that holds some allocations, as of before a number of quiet rounds. Every computed
// round rewrites these pages, so an owner or a rival that comes again is not spelled again. It reuses the page's memory.
func packAllocations(page *AllocationPage, allocations []Allocation, repeats uint64) {
	page.Allocations, page.Rivals, page.LostTo = append(page.Allocations[:0], allocations...), page.Rivals[:0], page.LostTo[:0]
	for i := range page.Allocations {
		a := &page.Allocations[i]
		if i > 0 && bytes.Equal(a.Owner, allocations[i-1].Owner) {
			a.Owner = nil
		}
		if repeats > 0 {
			a.TotalCharged.Int = a.TotalCharged.Sub(a.Charge.Mul(math.NewIntFromUint64(repeats)))
		}
		page.LostTo, a.LostTo = append(page.LostTo, page.listRival(a.LostTo)), nil
	}
	if len(page.Rivals) == 0 {
		page.LostTo = page.LostTo[:0]
	}
}

func (p *AllocationPage) listRival(rival *Rival) uint32 {
	if rival == nil {
		return 0
	}
	for i := range p.Rivals {
		if listed := &p.Rivals[i]; listed.Name == rival.Name && listed.Tie == rival.Tie && bytes.Equal(listed.Owner, rival.Owner) {
			return uint32(1 + i)
		}
	}
	p.Rivals = append(p.Rivals, *rival)
	return uint32(len(p.Rivals))
}

// unpack is the inverse of packAllocations.
func (p AllocationPage) unpack(repeats uint64) []Allocation {
	for i := range p.Allocations {
		a := &p.Allocations[i]
		if len(a.Owner) == 0 {
			a.Owner = p.Allocations[i-1].Owner
		}
		if repeats > 0 && !a.Charge.IsZero() {
			a.TotalCharged.Int = a.TotalCharged.Add(a.Charge.Mul(math.NewIntFromUint64(repeats)))
		}
		if len(p.LostTo) > 0 && p.LostTo[i] > 0 {
			a.LostTo = &p.Rivals[p.LostTo[i]-1]
		}
	}
	return p.Allocations
}
