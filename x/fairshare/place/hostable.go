package place

// Hostable reports for each claim whether one task fits some offer that is empty and
// of a kind that it may use. It leaves costs out. Reaching its bound on work takes a
// great many unlike offers. It then reports incomplete, and gives the remaining claims
// the benefit of the doubt.
func Hostable(p Problem) (hostable []bool, incomplete bool, err error) {
	if err := p.validate(); err != nil {
		return nil, false, err
	}
	work := newBudget(&p, hostableSteps)
	// A claim that is admitted in doubt raises prices and pays nothing, so the cost
	// of a search must not depend on what tasks somebody chooses to bid for.
	batches := p.batches(func(int) int { return 0 })
	unlike := make([][]uint64, len(batches))
	for i, b := range batches {
		unlike[i] = p.Offers[b.offer]
	}
	kindOf := func(i int) uint8 { return p.kind(batches[i].offer) }
	empty := indexOf(unlike, newGrid(len(unlike), offerMarks(unlike, p.resources()), kindOf), work)

	// On an empty offer, a task that fits the total also fits the devices.
	hostable = make([]bool, len(p.Claims))
	for c := range p.Claims {
		switch in := &p.Claims[c]; {
		case len(in.Leases) > 0 && p.suits(in, in.Leases[0].Offer):
			hostable[c] = true
		case work.spent():
			hostable[c], incomplete = true, true
		default:
			hostable[c] = empty.holds(in.Task, ^in.Excluded)
		}
	}
	return hostable, incomplete, nil
}

func (p *Problem) suits(c *Claim, o int) bool {
	return p.hasOffer(o) && c.Excluded>>p.kind(o)&1 == 0 && fits(c.Task, p.Offers[o])
}
