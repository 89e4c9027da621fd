package place

// hindranceSample is the number of offers with room that are asked why they take no task.
const hindranceSample = 64

// hindrances says why each claim has no further task. Where the work runs out, the
// answer is NoRoom.
func (s *solver) hindrances() []Hindrance {
	hindrances := make([]Hindrance, len(s.claims))
	var totals *index
	if s.deviceSize != 0 {
		totals = s.spare
		copy(totals.room.cells, s.room.cells)
		totals.rebuild()
	}
	for c := range s.claims {
		cl, in := &s.claims[c], &s.problem.Claims[c]
		plain := !cl.tracked && cl.perOffer == 0 && s.deviceNeed(c) == 0
		switch {
		case plain || cl.placed == in.MaxTasks && in.MaxTasks != 0 || s.work.spent():
		case s.free.holds(in.Task, cl.kinds):
			hindrances[c] = s.refusal(c)
		case s.deviceNeed(c) > 0 && totals.holds(in.Task, cl.kinds):
			hindrances[c] = NoDevice
		}
	}
	return hindrances
}

// refusal says why a claim does not use the room that there is for a task.
func (s *solver) refusal(c int) Hindrance {
	cl, missing := &s.claims[c], uint64(1)
	if cl.forming() {
		missing = cl.fewest
	}
	if headroom, _ := s.ceilings.standing(c); headroom < missing {
		return AtCeiling
	}
	// What the offers would take within MaxPerOffer, and within the budget as well.
	var spread, affordable uint64
	seen := 0
	s.free.search(s.tasks.row(c), cl.kinds, 0, func(o int) bool {
		n := min(s.fitting(c, o), s.spreadAllows(c, o))
		spread, affordable = spread+n, affordable+min(n, s.costs.affordable(c, o))
		seen++
		return spread < missing && seen < hindranceSample
	})
	switch {
	case spread >= missing && s.costs != nil && (affordable < missing || cl.forming()):
		return OverBudget
	case cl.forming():
		return NoRoomForGang
	case spread == 0:
		return AtMaxPerOffer
	}
	return NoRoom
}
