package place

import "math"

// reason says why tasks are to stop. Those that rank below the cutoff stay, whatever the cause.
type reason struct {
	cause  cause
	cutoff rank
}

type cause uint8

const (
	outranked     cause = iota // a task of a lower rank needs their room
	overCeiling                // they are surplus, and a ceiling above their claim is passed
	brokenGang                 // their gang has too few tasks, and cannot get more
	tooManyLeases              // their lease is one of the smallest, and they will wait for room like new tasks
	makingWay                  // they move to another offer, so that another claim's task fits
	economizing                // they move to a cheaper offer, so that their claim can pay for another task
	supposing                  // the reporter asks what would fit without them, and then puts them back
)

// mayStop is the gate: it returns how many tasks of a lease may stop for a reason. Every search that counts on tasks
// stopping asks it, and the editor asks again before it stops them, so a rule that is added here holds on every path.
// It counts no work and changes nothing. Former leases that no longer fit never get here: resume leaves them out.
func (l *layout) mayStop(h holding, why reason) uint64 {
	switch {
	case l.tops[h.claim] < why.cutoff:
		return 0
	case why.cause == brokenGang && !l.claims[h.claim].broken():
		return 0
	case why.cutoff == noTask || h.tasks == 1:
		return h.tasks
	}
	// A claim's tasks are alike, so those of the highest ranks may be taken from any of its leases.
	return l.claims[h.claim].excess(h.tasks, why.cutoff)
}

// mayStart returns how many more tasks a claim's own terms let it start on an offer of a kind that it may use.
func (l *layout) mayStart(c, o int) uint64 {
	if l.costs == nil {
		return l.perOfferLeft(c, o)
	}
	return min(l.perOfferLeft(c, o), l.costs.affordable(c, o))
}

// perOfferLeft is mayStart without regard to cost.
func (l *layout) perOfferLeft(c, o int) uint64 {
	most := l.claims[c].perOffer
	if most == 0 {
		return math.MaxUint64
	}
	l.work.spend(3 * visitCost)
	return most - l.held(c, o).tasks
}
