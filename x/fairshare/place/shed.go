package place

import (
	"cmp"
	"slices"
)

// shed stops the smallest leases until keep are left. Where tasks are many, each
// change of targets leaves slivers behind; shed together, they make room in
// pieces large enough to put each claim's slivers in one lease.
func (s *solver) shed(keep int) {
	type sliver struct {
		holding
		offer int
		part  uint64 // of its claim or of its offer, whichever is more
	}
	slivers := make([]sliver, 0, s.leases)
	for o, holdings := range s.holdings {
		for _, h := range holdings {
			whole := min(s.claims[h.claim].placed, copies(s.tasks.row(h.claim), s.problem.Offers[o]))
			slivers = append(slivers, sliver{h, o, fractionOf(1<<32, h.tasks, whole)})
		}
	}
	s.work.sort(len(slivers))
	slices.SortFunc(slivers, func(a, b sliver) int {
		if a.part != b.part {
			return cmp.Compare(a.part, b.part)
		}
		return cmp.Or(b.claim-a.claim, a.offer-b.offer)
	})
	for _, sl := range slivers[:len(slivers)-keep] {
		s.stop(sl.claim, sl.offer, sl.tasks)
		s.commit()
	}
}
