package place

import "slices"

// Relocation can fail at length, so it is cut short in three ways.
const (
	relocateSample   = 32 // offers looked at for one task
	relocateTries    = 4  // of them cleared on trial
	relocateFailures = 16 // claims that a sweep gives up on before it tries no more
)

// prospect says whether a task of a claim has spare room on some offer.
type prospect uint8

const (
	unknown prospect = iota
	movable
	stuck
)

// movers makes room for a task by moving others to other offers, for one sweep.
type movers struct {
	*solver
	failed    [][]uint64 // pieces; one at least as large is not tried
	prospects []prospect // by claim
}

// relocate starts a claim's next piece, and costs no other claim a due task.
func (m *movers) relocate(c int) bool {
	if len(m.failed) == relocateFailures {
		return false
	}
	n, piece := m.claims[c].piece(), make([]uint64, m.tasks.width)
	add(piece, m.tasks.row(c), n)
	m.work.spend(callCost + visitCost*len(m.failed))
	if slices.ContainsFunc(m.failed, func(smaller []uint64) bool { return fits(smaller, piece) }) {
		return false
	}
	if m.empty == nil {
		m.empty = indexOf(m.offers, m.free.grid, m.work)
	}
	seen, tries := 0, 0
	for o := range m.empty.holding(piece, m.nextTurn()) {
		if m.clears(c, o, piece) {
			if m.try(c, o, n) {
				return true
			}
			tries++
		}
		if seen++; seen == relocateSample || tries == relocateTries || m.halted() {
			break
		}
	}
	m.failed = append(m.failed, piece)
	return false
}

// clears reports whether the tasks on an offer that might leave it make room for
// a claim's piece, and lists as victims those that would have to.
func (m *movers) clears(c, o int, piece []uint64) bool {
	var buffer vector
	room := buffer.copyOf(m.free.room.row(o))
	m.victims = m.victims[:0]
	for _, g := range m.guests[o] {
		if g.claim == c {
			continue
		}
		if len(m.victims) >= enoughVictims && fits(piece, room) || m.halted() {
			break
		}
		if !m.canMove(g.claim) {
			g.tasks = min(g.tasks, m.claims[g.claim].excess(full))
		}
		if g.tasks > 0 {
			add(room, m.tasks.row(g.claim), g.tasks)
			m.victims = append(m.victims, g)
		}
	}
	if !fits(piece, room) {
		return false
	}
	subtract(room, piece, 1)
	m.reprieve(room)
	return true
}

func (m *movers) canMove(c int) bool {
	m.work.spend(visitCost)
	if m.prospects[c] == unknown {
		m.prospects[c] = stuck
		if m.spare.holds(m.tasks.row(c)) {
			m.prospects[c] = movable
		}
	}
	return m.prospects[c] == movable
}

// try swaps the victims for n tasks of a claim, and takes it all back unless they
// find room elsewhere.
func (m *movers) try(c, o int, n uint64) bool {
	m.onTrial = true
	defer func() { m.onTrial = false }()
	due := slices.Clone(m.victims)
	for i, v := range due {
		due[i].tasks = min(m.claims[v.claim].placed, m.claims[v.claim].target)
		m.stop(v.claim, o, v.tasks)
	}
	m.start(c, o, n)
	for _, d := range slices.Backward(due) {
		for m.claims[d.claim].placed < d.tasks {
			if m.halted() || !m.useSpare(d.claim) {
				m.prospects[d.claim] = stuck
				m.undo()
				return false
			}
		}
	}
	return true
}

func (m *movers) undo() {
	for _, st := range slices.Backward(m.journal) {
		m.change(st.claim, st.offer, -st.tasks)
	}
	// The trial may have lowered the spare room on record wherever it started tasks.
	var buffer vector
	room := buffer[:m.tasks.width]
	for _, st := range m.journal {
		if st.tasks > 0 {
			m.roomWithout(room, st.offer, full)
			m.spare.set(st.offer, room)
		}
	}
	m.journal = m.journal[:0]
}
