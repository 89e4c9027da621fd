package place

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// Moving tasks can take long and still fail, so it is cut short in several ways.
const (
	moveSample  = 32  // offers that are looked at for one request
	moveTries   = 4   // of those, how many are cleared on trial
	moveEffort  = 48  // offers that are cleared for one waiter, along a chain of moves
	maxFailures = 16  // requests that one sort of move may fail on in a sweep
	maxLooks    = 512 // leases that it may look at for those requests
)

// mover makes room by moving running tasks to other offers. A task of any rank may be moved, but only one that the
// waiter outranks may end up without room.
type mover struct {
	layout *layout
	edit   *editor
	find   *finder
	pack   *packer
	evict  *evictor

	capacities *index // of the empty offers
	strayRoom  *index // of the room without outranked tasks and strays: tasks that are planned for another kind
	leaving    []holding

	learnt lessons
	cutoff rank // from which the waiter in hand outranks tasks
	effort int  // that is left for that waiter
	looks  int  // at leases, for the request in hand
}

// lessons is what the mover remembers until the sweep ends.
type lessons struct {
	canMove        map[int]bool // by claim: whether a task could find other room; nil before the sweep's first move
	strays, others failures     // of moveStrays and moveAny
	gangs          int          // that moving did not help
}

type failures struct {
	demands [][]uint64 // of the requests that failed
	kinds   []uint64   // on which each did
	looks   int
}

// makeRoom grants a request by moving strays, or else any tasks, if the claim lacks enough to be worth that.
func (m *mover) makeRoom(r request, cutoff rank) bool {
	m.begin(cutoff)
	planned := r.on(m.layout.plans.lacking(r.claim))
	return planned.kinds != 0 && m.unlessHopeless(&m.learnt.strays, planned, m.moveStrays) ||
		!m.layout.claims[r.claim].comfortable() && m.unlessHopeless(&m.learnt.others, r, m.moveAny)
}

// makeRoomForGang completes a gang, and moves tasks for one of its tasks whenever grant fails.
func (m *mover) makeRoomForGang(c int, cutoff rank, grant func(request) bool) bool {
	if m.learnt.gangs == maxFailures {
		return false
	}
	m.begin(cutoff)
	complete := m.edit.completeGang(c, func(rest request) bool {
		m.effort++ // a large gang needs many moves
		return grant(rest) || m.moveStrays(m.layout.upTo(c, 1)) || m.moveAny(m.layout.upTo(c, 1))
	})
	if !complete {
		m.learnt.gangs++
	}
	return complete
}

// begin turns to the next waiter. Most sweeps move nothing, so the indexes are filled only now.
func (m *mover) begin(cutoff rank) {
	l := m.layout
	m.cutoff, m.effort = cutoff, moveEffort
	if m.capacities == nil {
		m.capacities, m.strayRoom = indexOf(l.problem.Offers, l.free.grid, l.work), l.newIndex()
	}
	if m.learnt.canMove == nil {
		m.learnt.canMove = map[int]bool{}
		if l.plans != nil {
			m.find.survey(m.strayRoom, leavers{cutoff, m.strays})
		}
	}
}

// unlessHopeless tries a move, unless it has failed too often, or has failed on a request that asked for no more.
func (m *mover) unlessHopeless(failed *failures, r request, move func(request) bool) bool {
	if len(failed.demands) == maxFailures || failed.looks >= maxLooks {
		return false
	}
	var buffer scratch
	l, demand := m.layout, m.layout.demand(&buffer, r)
	l.work.spend(callCost + visitCost*len(failed.demands))
	for i, kinds := range failed.kinds {
		if r.kinds&^kinds == 0 && vector.Fits(failed.demands[i], demand) {
			return false
		}
	}
	if m.looks = 0; move(r) {
		return true
	}
	if l.costs != nil || l.claims[r.claim].perOffer != 0 {
		r.kinds = 0 // the claim's own terms may be the cause, so this failure rules out no other request
	}
	*failed = failures{append(failed.demands, slices.Clone(demand)), append(failed.kinds, r.kinds), failed.looks + m.looks}
	return false
}

// moveStrays grants a request on a kind that the claim's plan lacks, by moving tasks that are planned for other kinds.
func (m *mover) moveStrays(r request) bool {
	r = r.on(m.layout.plans.lacking(r.claim))
	return r.kinds != 0 && m.clearOffer(r, m.strayRoom, leavers{m.cutoff, m.strays})
}

func (m *mover) strays(h holding, o int) uint64 {
	m.layout.work.spend(visitCost)
	return m.layout.plans.strays(h.claim, m.layout.problem.kind(o))
}

// moveAny grants a request by moving any tasks that seem to have somewhere to go.
func (m *mover) moveAny(r request) bool {
	return m.clearOffer(r, m.capacities, leavers{m.cutoff, m.movable})
}

func (m *mover) movable(h holding, _ int) uint64 {
	m.layout.work.spend(visitCost)
	can, known := m.learnt.canMove[h.claim]
	if !known {
		for range m.find.clearable(m.layout.upTo(h.claim, 1), m.evict.outrankedRoom, m.cutoff) {
			can = true
			break
		}
		m.learnt.canMove[h.claim] = can
	}
	if can {
		return h.tasks
	}
	return 0
}

// clearOffer grants a request in place of leavers, on one of the offers where x shows room.
func (m *mover) clearOffer(r request, x *index, who leavers) bool {
	var sample []int // listed first, because a chain of moves may search x again
	for o := range m.find.offers(r, x) {
		if sample = append(sample, o); len(sample) == moveSample {
			break
		}
	}
	tries, why := 0, reason{cause: makingWay}
	for _, o := range sample {
		if tries == moveTries || m.effort == 0 || m.layout.halted() {
			break
		}
		if m.find.draft.lift(r.claim, o, r.least, m.leaversOn(o, r.claim, who), why) {
			tries, m.effort = tries+1, m.effort-1
			if m.edit.try(func() bool { return m.swap(r, o, m.find.draft.settle(r.least), why) }) {
				return true
			}
		} else if x == m.strayRoom && len(m.edit.journal) == 0 {
			m.find.correct(x, o, who)
		}
	}
	return false
}

// leaversOn lists the tasks that could leave an offer for a claim. On a crowded offer it lists only the first.
func (m *mover) leaversOn(o, c int, who leavers) []holding {
	l := m.layout
	m.leaving, m.looks = m.leaving[:0], m.looks+len(l.holdings[o])
	for _, h := range l.holdings[o] {
		if h.claim == c {
			continue
		}
		if n := l.leaving(who, h, o); n > 0 {
			m.leaving = append(m.leaving, holding{h.claim, n})
		}
		if len(m.leaving) == 2*enoughCandidates || l.work.spent() {
			break
		}
	}
	return m.leaving
}

// swap starts a request in place of the victims, and then finds room, the largest first, for those of them that the
// waiter does not outrank. If it fails, the caller must take it back.
func (m *mover) swap(r request, o int, victims []seat, why reason) bool {
	owed := make([]holding, len(victims)) // what each victim's claim must hold in the end
	for i, v := range victims {
		cl := &m.layout.claims[v.claim]
		owed[i] = holding{v.claim, min(cl.placed, cl.quota(m.cutoff))}
	}
	m.edit.replace(victims, why, r.claim, o, r.least)
	for _, h := range slices.Backward(owed) {
		if !m.edit.growTo(h.claim, h.tasks, m.rehouse) {
			m.learnt.canMove[h.claim] = false
			return false
		}
	}
	return true
}

// rehouse finds room for tasks that made way. They may move strays in their turn.
func (m *mover) rehouse(r request) bool {
	return m.evict.useSpare(r) || m.evict.useAnyOutranked(r, m.cutoff) ||
		m.moveStrays(r.atLeast(min(r.most, m.layout.piece(r.claim, m.layout.claims[r.claim].placed))))
}

// economize gains a task for a claim that has spent its Budget, by moving its dearest lease to cheaper free room.
func (m *mover) economize(c int) bool {
	l, cl := m.layout, &m.layout.claims[c]
	if l.costs == nil {
		return false
	}
	dearest, most := 0, uint64(0)
	for _, o := range l.homes[c] {
		if cost := l.costs.of(c, int(o)); cost > most {
			dearest, most = int(o), cost
		}
	}
	return l.costs.left[c] < most && l.free.holds(l.tasks.row(c), cl.kinds) && m.edit.try(func() bool {
		had := cl.placed
		m.edit.stop(seat{c, anyDevice, had}, dearest, reason{cause: economizing})
		return m.edit.growTo(c, had+1, func(request) bool { return m.pack.useFree(l.upTo(c, cl.lack(surplus))) })
	})
}
