package place

// hindranceSample is the number of offers with room that are asked why they take no further task of a claim.
const hindranceSample = 64

// reporter turns a finished layout into a Result. It takes back whatever it tries out.
type reporter struct {
	layout *layout
	edit   *editor
	find   *finder
	pack   *packer

	// These are for obstacles.go.
	capacities           *index    // of the empty offers
	mostUseful, mostVain int       // a search ends after so many offers that could be cleared, or that could not
	others               []holding // other owners' leases on the offer in hand
	victims              []seat    // on the best offer so far
}

func (r *reporter) result() *Result {
	l := r.layout
	result := &Result{Incomplete: l.halted() || r.find.unseated}
	result.Leases = byClaim(l.holdings, len(l.claims), func(o int, h holding) (int, Lease) { return h.claim, Lease{o, h.tasks} })
	if l.deviceSize != 0 {
		result.Devices = byClaim(l.seats, len(l.claims), func(o int, s seat) (int, DeviceLease) {
			return s.claim, DeviceLease{o, s.device, s.tasks}
		})
	}
	r.startAfresh(hindranceSteps)
	result.Hindrances = r.hindrances()
	if l.problem.Owners != nil {
		r.startAfresh(obstacleSteps)
		result.Obstacles = r.obstacles()
	}
	return result
}

// byClaim turns lists by offer into lists by claim.
func byClaim[In, Out any](byOffer [][]In, claims int, convert func(o int, in In) (c int, out Out)) [][]Out {
	counts := make([]int32, claims)
	for o, list := range byOffer {
		for _, in := range list {
			c, _ := convert(o, in)
			counts[c]++
		}
	}
	lists := emptyLists[Out](counts)
	for o, list := range byOffer {
		for _, in := range list {
			c, out := convert(o, in)
			lists[c] = append(lists[c], out)
		}
	}
	return lists
}

// startAfresh gives the next search a budget of its own, and empties every cache. The same leases then get the same
// report, whether this round made them or only resumed them.
func (r *reporter) startAfresh(stepsPerUnit int64) {
	l := r.layout
	*l.work = *newBudget(l.problem, stepsPerUnit)
	l.work.left += reportSteps
	r.find.turn, r.find.portions, l.free.refusals = 0, portionsPerOffer, 0
	clear(l.free.unions)
	if l.costs != nil {
		clear(l.costs.last)
		clear(l.costs.dearer)
	}
}

// hindrances says why each claim has no further task. Once the work has run out, the answer is NoRoom.
func (r *reporter) hindrances() []Hindrance {
	l, hindrances := r.layout, make([]Hindrance, len(r.layout.claims))
	var totals *index // of the free room, as if each offer's devices were one
	if l.deviceSize != 0 {
		totals = l.newIndex()
		totals.fill(func(room []uint64, o int) { copy(room, l.room.row(o)) })
	}
	for c := range l.claims {
		cl, in := &l.claims[c], &l.problem.Claims[c]
		needsOnlyRoom := !cl.tracked && cl.perOffer == 0 && l.deviceNeed(c) == 0
		switch {
		case needsOnlyRoom || cl.placed == in.MaxTasks && in.MaxTasks != 0 || l.work.spent():
		case l.free.holds(in.Task, cl.kinds):
			hindrances[c] = r.despiteRoom(c)
		case l.deviceNeed(c) > 0 && totals.holds(in.Task, cl.kinds):
			hindrances[c] = NoDevice
		}
	}
	return hindrances
}

// despiteRoom says why a claim has no further task although one would fit.
func (r *reporter) despiteRoom(c int) Hindrance {
	l, cl, missing := r.layout, &r.layout.claims[c], uint64(1)
	if cl.forming() {
		missing = cl.fewest
	}
	if headroom, _ := l.ceilings.standing(c); headroom < missing {
		return AtCeiling
	}
	var allowed, affordable uint64 // the tasks that fit within MaxPerOffer, and within the Budget as well
	seen := 0
	l.free.search(l.tasks.row(c), cl.kinds, 0, func(o int) bool {
		n := min(l.fitting(c, o), l.perOfferLeft(c, o))
		allowed, affordable, seen = allowed+n, affordable+min(n, l.costs.affordable(c, o)), seen+1
		return allowed < missing && seen < hindranceSample
	})
	switch {
	case allowed >= missing && l.costs != nil && (affordable < missing || cl.forming()):
		return OverBudget
	case cl.forming():
		return NoRoomForGang
	case allowed == 0:
		return AtMaxPerOffer
	}
	return NoRoom
}
