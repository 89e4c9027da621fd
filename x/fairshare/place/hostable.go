package place

import "slices"

// Hostable reports for each claim whether one task fits some offer that is empty.
// Reaching its bound on work takes a great many unlike offers. It then reports
// incomplete, and gives the remaining claims the benefit of the doubt.
func Hostable(p Problem) (hostable []bool, incomplete bool, err error) {
	if err := p.validate(); err != nil {
		return nil, false, err
	}
	work := newBudget(p, hostableSteps)
	// A claim that is admitted in doubt raises prices and pays nothing, so the cost
	// of a search must not depend on what tasks somebody chooses to bid for.
	kinds := slices.Clone(p.Offers)
	slices.SortFunc(kinds, slices.Compare)
	kinds = slices.CompactFunc(kinds, slices.Equal)
	empty := indexOf(kinds, newGrid(len(kinds), offerMarks(kinds, p.resources())), work)
	hostable = make([]bool, len(p.Claims))
	for c := range p.Claims {
		task, leases := p.Claims[c].Task, p.Claims[c].Leases
		switch {
		case len(leases) > 0 && leases[0].on(p.Offers) && fits(task, p.Offers[leases[0].Offer]):
			hostable[c] = true
		case work.spent():
			hostable[c], incomplete = true, true
		default:
			hostable[c] = empty.holds(task)
		}
	}
	return hostable, incomplete, nil
}
