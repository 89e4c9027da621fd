package place

import "slices"

// Relocation can fail at length, so it is cut short in several ways.
const (
	relocateSample = 32 // offers looked at for one request
	relocateTries  = 4  // of them cleared on trial
	relocateEffort = 48 // offers cleared for one plea, down a chain of moves
	// A sweep gives up a move once it has failed on so many pleas, or looked at so many
	// leases for them.
	relocateFailures = 16
	relocateLooks    = 512
)

// prospect says whether a task of a claim could find room on some offer.
type prospect uint8

const (
	unknown prospect = iota
	movable
	stuck
)

// movers makes room for tasks by moving others to other offers, for one sweep. A task
// of any rank may have to move, but only those that a plea outranks may be lost.
type movers struct {
	*solver
	prospects []prospect // by claim; made on first use
	// reclaims and clearings are the requests that each move has failed on.
	reclaims, clearings failures
	gangs               int // that have failed

	floor  rank // from which tasks may be lost, for the plea in view
	effort int  // that it has left
	looks  int  // at leases, by the move in hand
}

type failure struct {
	demand []uint64
	kinds  uint64
}

// failures is what a move has failed on in one sweep.
type failures struct {
	requests []failure
	looks    int
}

// relocate grants a request by moving tasks: those that stray from their plans, or,
// unless the claim is comfortable, any.
func (m *movers) relocate(r request, floor rank) bool {
	m.begin(floor)
	if planned := r.on(m.plans.lacking(r.claim)); planned.kinds != 0 && m.unlessFailed(&m.reclaims, planned, m.reclaim) {
		return true
	}
	return !m.claims[r.claim].comfortable() && m.unlessFailed(&m.clearings, r, m.clearAny)
}

// relocateGang is relocate for a whole gang, which takes what it can by grow.
func (m *movers) relocateGang(c int, floor rank, grow func() bool) bool {
	if m.gangs == relocateFailures {
		return false
	}
	m.begin(floor)
	cl := &m.claims[c]
	move := func() bool {
		r := request{c, 1, 1, cl.kinds}
		m.effort++ // a large gang needs many moves
		return grow() || m.reclaim(r.on(m.plans.lacking(c))) || m.clearAny(r)
	}
	if m.attempt(func() bool { return m.growTo(c, cl.fewest, move) }) {
		return true
	}
	m.gangs++
	return false
}

func (m *movers) begin(floor rank) {
	m.floor, m.effort = floor, relocateEffort
	if m.prospects != nil {
		return
	}
	m.prospects = make([]prospect, len(m.claims))
	if m.empty == nil {
		m.empty = indexOf(m.problem.Offers, m.free.grid, m.work)
	}
	if m.plans != nil {
		m.survey(m.astray, leavers{floor, m.straying})
	}
}

// unlessFailed makes a move, unless it has failed too often, or on a smaller request.
func (m *movers) unlessFailed(failed *failures, r request, move func(request) bool) bool {
	if len(failed.requests) == relocateFailures || failed.looks >= relocateLooks {
		return false
	}
	var buffer vector
	demand := m.demand(&buffer, r)
	m.work.spend(callCost + visitCost*len(failed.requests))
	if slices.ContainsFunc(failed.requests, func(f failure) bool { return r.kinds&^f.kinds == 0 && fits(f.demand, demand) }) {
		return false
	}
	if m.looks = 0; move(r) {
		return true
	}
	if m.costs != nil || m.claims[r.claim].perOffer != 0 {
		r.kinds = 0 // its own terms may be the cause, which says nothing of others
	}
	failed.requests, failed.looks = append(failed.requests, failure{slices.Clone(demand), r.kinds}), failed.looks+m.looks
	return false
}

// straying lets the tasks leave that are planned for another kind.
func (m *movers) straying(h holding, o int) uint64 {
	m.work.spend(visitCost)
	return m.plans.strays(h.claim, m.problem.kind(o))
}

// moving lets the tasks leave that have somewhere to go.
func (m *movers) moving(h holding, _ int) uint64 {
	c := h.claim
	m.work.spend(visitCost)
	if m.prospects[c] == unknown {
		m.prospects[c] = stuck
		for range m.yielders(request{c, 1, 1, m.claims[c].kinds}, m.yielding, m.floor) {
			m.prospects[c] = movable
			break
		}
	}
	if m.prospects[c] == movable {
		return h.tasks
	}
	return 0
}

func (m *movers) reclaim(r request) bool {
	return r.kinds != 0 && m.clear(r, m.astray, leavers{m.floor, m.straying})
}

func (m *movers) clearAny(r request) bool { return m.clear(r, m.empty, leavers{m.floor, m.moving}) }

// clear grants a request on one of the offers that x points to, in place of leavers.
func (m *movers) clear(r request, x *index, who leavers) bool {
	var sample []int
	for o := range m.offers(r, x) {
		if sample = append(sample, o); len(sample) == relocateSample {
			break
		}
	}
	tries := 0
	for _, o := range sample {
		if tries == relocateTries || m.effort == 0 || m.halted() {
			break
		}
		if !m.draft.lift(r.claim, o, r.least, m.leaversOn(o, r.claim, who), noTask) {
			if x == m.astray && len(m.journal) == 0 {
				m.correct(x, o, who)
			}
			continue
		}
		tries, m.effort = tries+1, m.effort-1
		if m.attempt(func() bool { return m.swap(r, o, m.draft.settle(r.least)) }) {
			return true
		}
	}
	return false
}

// leaversOn lists the tasks that may leave an offer for a claim. On a crowded offer
// the list may be cut short.
func (m *movers) leaversOn(o, c int, who leavers) []holding {
	m.leavers, m.looks = m.leavers[:0], m.looks+len(m.holdings[o])
	for _, h := range m.holdings[o] {
		if h.claim == c {
			continue
		}
		if h.tasks = m.leaving(who, h, o); h.tasks > 0 {
			m.leavers = append(m.leavers, h)
		}
		if len(m.leavers) == 2*enoughCandidates || m.work.spent() {
			break
		}
	}
	return m.leavers
}

// swap puts a request in the place of victims, and finds room for those of them that
// may not be lost, the largest first.
func (m *movers) swap(r request, o int, victims []seat) bool {
	owed := make([]holding, len(victims))
	for i, v := range victims {
		cl := &m.claims[v.claim]
		owed[i] = holding{v.claim, min(cl.placed, cl.quota(m.floor))}
	}
	m.replace(victims, r.claim, o, r.least)
	for _, h := range slices.Backward(owed) {
		cl := &m.claims[h.claim]
		rehouse := func() bool {
			rest := request{h.claim, 1, h.tasks - cl.placed, cl.kinds}
			if m.useSpare(rest) || m.displace(rest, m.yielding, ladder{floor: m.floor}) {
				return true
			}
			rest.least = min(rest.most, m.piece(h.claim))
			return m.reclaim(rest.on(m.plans.lacking(h.claim)))
		}
		if !m.growTo(h.claim, h.tasks, rehouse) {
			m.prospects[h.claim] = stuck
			return false
		}
	}
	return true
}
