package place

import (
	"iter"
	"math"
)

// enoughCandidates ends the look at a crowded offer once they make enough room.
const enoughCandidates = 32

// request asks for from least to most tasks of a claim, on one offer of some kinds.
type request struct {
	claim       int
	least, most uint64
	kinds       uint64
}

// on returns the request for those of its kinds that are among the given ones.
func (r request) on(kinds uint64) request {
	r.kinds &= kinds
	return r
}

func (r request) atLeast(tasks uint64) request {
	r.least = tasks
	return r
}

// demand writes what an index must show for an offer to have room for a request.
func (s *solver) demand(buffer *vector, r request) []uint64 {
	need := buffer[:s.tasks.width]
	add(need, s.tasks.row(r.claim), r.least)
	if s.takesPart(r.claim) {
		need[s.deviceResource] = s.deviceNeed(r.claim)
	}
	return need
}

// offers yields the offers on which x shows room for a request, and which its claim
// may use and can pay for. The caller must not search x meanwhile.
func (s *solver) offers(r request, x *index) iter.Seq[int] {
	return func(yield func(int) bool) {
		if s.outOfSeats(r.claim) {
			s.unseated = true
			return
		}
		var buffer vector
		s.turn++
		x.search(s.demand(&buffer, r), r.kinds, s.turn, func(o int) bool {
			if s.costs != nil && s.costs.affordable(r.claim, o) < r.least {
				x.skip(s.costs.asDearAs(o))
				return !s.work.spent()
			}
			return s.spreadAllows(r.claim, o) < r.least || yield(o)
		})
	}
}

// yielders yields the offers that have room for a request without the tasks at rank
// floor and above, and leaves that room in the draft. x must show at least that room.
func (s *solver) yielders(r request, x *index, floor rank) iter.Seq[int] {
	return func(yield func(int) bool) {
		for o := range s.offers(r, x) {
			s.gather(r, o, floor)
			if s.draft.lift(r.claim, o, r.least, s.candidates, floor) {
				if !yield(o) {
					return
				}
			} else if len(s.journal) == 0 && floor <= x.floor {
				s.correct(x, o, leavers{floor: x.floor})
			}
			if s.work.spent() {
				return
			}
		}
	}
}

// gather lists as candidates an offer's leases with tasks at rank floor and above.
func (s *solver) gather(r request, o int, floor rank) {
	holdings, at := s.holdings[o], 0
	s.candidates = s.candidates[:0]
	// Totals say nothing of devices, so a claim that needs those looks at every lease.
	enough := math.MaxInt
	if len(holdings) > enoughCandidates && s.deviceNeed(r.claim) == 0 {
		at, enough = scatter(s.turn, len(holdings)), enoughCandidates
	}
	s.work.spend(callCost)
	for range holdings {
		s.work.spend(amountCost)
		if h := holdings[at]; s.tops[h.claim] >= floor {
			if len(s.candidates) == enough {
				if s.draft.lift(r.claim, o, max(r.least, min(r.most, s.portion(r.claim, o))), s.candidates, floor) {
					return
				}
				enough *= 2
			}
			s.candidates = append(s.candidates, h)
		}
		if at++; at == len(holdings) {
			at = 0
		}
	}
}
