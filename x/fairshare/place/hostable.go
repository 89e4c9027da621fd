package place

// Hostable reports for each claim whether one task fits some offer that is empty.
// If its bound on work is reached, it reports incomplete and gives the remaining
// claims the benefit of the doubt.
func Hostable(p Problem) (hostable []bool, incomplete bool, err error) {
	if err := p.validate(); err != nil {
		return nil, false, err
	}
	work := newBudget(p, hostableSteps)
	empty := indexOf(p.Offers, newGrid(p), work)
	hostable = make([]bool, len(p.Claims))
	for c := range p.Claims {
		task, leases := p.Claims[c].Task, p.Claims[c].Leases
		switch {
		case len(leases) > 0 && leases[0].on(p.Offers) && fits(task, empty.room.row(leases[0].Offer)):
			hostable[c] = true
		case work.spent():
			hostable[c], incomplete = true, true
		default:
			hostable[c] = empty.holds(task)
		}
	}
	return hostable, incomplete, nil
}
