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
	failed    []int      // claims; a task at least as large as theirs is not tried
	prospects []prospect // by claim
}

// relocate starts one task of a claim, and costs no other claim a due task.
func (m *movers) relocate(c int) bool {
	task := m.tasks.row(c)
	if len(m.failed) == relocateFailures {
		return false
	}
	m.work.spend(visitCost * len(m.failed))
	if slices.ContainsFunc(m.failed, func(f int) bool { return fits(m.tasks.row(f), task) }) {
		return false
	}
	if m.empty == nil {
		m.empty = indexOf(m.offers, m.free.grid, m.work)
	}
	seen, tries := 0, 0
	for o := range m.empty.holding(task, m.nextTurn()) {
		if m.clears(c, o) {
			if m.try(c, o) {
				return true
			}
			tries++
		}
		if seen++; seen == relocateSample || tries == relocateTries || m.halted() {
			break
		}
	}
	m.failed = append(m.failed, c)
	return false
}

// clears reports whether the tasks on an offer that might leave it make room for
// a task of a claim, and lists as victims those that would have to.
func (m *movers) clears(c, o int) bool {
	var buffer vector
	task, room := m.tasks.row(c), buffer.copyOf(m.free.room.row(o))
	m.victims = m.victims[:0]
	for _, g := range m.guests[o] {
		if g.claim == c {
			continue
		}
		if len(m.victims) >= enoughVictims && fits(task, room) || m.halted() {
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
	if !fits(task, room) {
		return false
	}
	subtract(room, task, 1)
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

// try swaps the victims for a task of a claim, and takes it all back unless they
// find room elsewhere.
func (m *movers) try(c, o int) bool {
	due := slices.Clone(m.victims)
	for i, v := range due {
		due[i].tasks = min(m.claims[v.claim].placed, m.claims[v.claim].target)
		m.stop(v.claim, o, v.tasks)
	}
	m.start(c, o, 1)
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
	for _, st := range m.journal {
		if st.tasks > 0 {
			m.surveyOffer(m.spare, st.offer, full)
		}
	}
	m.journal = m.journal[:0]
}
