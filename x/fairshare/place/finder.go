package place

import (
	"iter"
	"math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

const (
	// portionsPerOffer mixes shapes of task on an offer. Filled by one shape alone, it would waste all that this leaves.
	portionsPerOffer = 4
	// enoughCandidates is the number of leases on a crowded offer after which a search sees whether they would do.
	enoughCandidates = 32
)

// finder finds offers with room for a request, either free or after tasks have stopped. It changes no lease.
type finder struct {
	layout *layout
	edit   *editor // only to see whether a move or a trial is under way

	turn     int    // shifts the start of each search, so that all offers get their turn
	portions uint64 // one move gives a claim at most one of so many parts of an offer
	unseated bool   // whether a request was refused because of MaxDeviceLeases

	candidates []holding // the leases that could stop on the offer that clearable last yielded
	draft      draft     // that offer without them
}

// offers yields the offers on which x shows room for a request, and which the claim's terms allow. The caller must not
// search x meanwhile.
func (f *finder) offers(r request, x *index) iter.Seq[int] {
	return func(yield func(int) bool) {
		l := f.layout
		if l.outOfSeats(r.claim) {
			f.unseated = true
			return
		}
		var buffer scratch
		f.turn++
		x.search(l.demand(&buffer, r), r.kinds, f.turn, func(o int) bool {
			if l.costs != nil && l.costs.affordable(r.claim, o) < r.least {
				x.skip(l.costs.asDearAs(o))
				return !l.work.spent()
			}
			return l.perOfferLeft(r.claim, o) < r.least || yield(o)
		})
	}
}

// clearable yields the offers that would have room for a request if outranked tasks stopped, from the cutoff up. It
// looks only where x shows room, and corrects x where that proves too hopeful, unless a move is half made.
func (f *finder) clearable(r request, x *index, cutoff rank) iter.Seq[int] {
	return func(yield func(int) bool) {
		why := reason{outranked, cutoff}
		for o := range f.offers(r, x) {
			f.gather(r, o, why)
			if f.draft.lift(r.claim, o, r.least, f.candidates, why) {
				if !yield(o) {
					return
				}
			} else if len(f.edit.journal) == 0 && cutoff <= x.cutoff {
				f.correct(x, o, leavers{cutoff: x.cutoff})
			}
			if f.layout.work.spent() {
				return
			}
		}
	}
}

// gather lists as candidates the leases on an offer whose claims reach the reason's cutoff. On a crowded offer it ends
// as soon as they make enough room, unless the claim needs devices, where it matters just which tasks stop.
func (f *finder) gather(r request, o int, why reason) {
	l, holdings := f.layout, f.layout.holdings[o]
	at, enough := 0, math.MaxInt
	if len(holdings) > enoughCandidates && l.deviceNeed(r.claim) == 0 {
		at, enough = scatter(f.turn, len(holdings)), enoughCandidates
	}
	f.candidates = f.candidates[:0]
	l.work.spend(callCost)
	for range holdings {
		l.work.spend(amountCost)
		if h := holdings[at]; l.tops[h.claim] >= why.cutoff {
			if len(f.candidates) == enough {
				if f.draft.lift(r.claim, o, max(r.least, min(r.most, f.portion(r.claim, o))), f.candidates, why) {
					return
				}
				enough *= 2
			}
			f.candidates = append(f.candidates, h)
		}
		if at++; at == len(holdings) {
			at = 0
		}
	}
}

// portion returns how many tasks a claim may start on an offer in one move. A gang is kept together if it can be.
func (f *finder) portion(c, o int) uint64 {
	n := max(1, vector.Copies(f.layout.tasks.row(c), f.layout.problem.Offers[o])/f.portions)
	if cl := &f.layout.claims[c]; cl.forming() {
		return max(n, cl.fewest-cl.placed)
	}
	return n
}

// sample returns how many offers a move compares: most, or fewer if resources are many or work is running out. In a
// trial the choice decides whether the move is possible at all, so there it must not depend on the work done so far.
func (f *finder) sample(most int) int {
	most = most * 4 / max(4, f.layout.tasks.width)
	if f.edit.trials > 0 {
		return most / 4
	}
	return f.layout.work.ration(most)
}

// leavers describes the tasks that a search hopes to get off their offers: those that are outranked, from the cutoff
// up, and as many of a lease as worthMoving returns, unless that is nil.
type leavers struct {
	cutoff      rank
	worthMoving func(h holding, o int) uint64
}

// leaving returns how many tasks of a lease are leavers, and have the gate's consent.
func (l *layout) leaving(who leavers, h holding, o int) uint64 {
	n := l.mayStop(h, reason{outranked, who.cutoff})
	if who.worthMoving != nil && n < h.tasks {
		n = max(n, min(l.mayStop(h, reason{cause: makingWay}), who.worthMoving(h, o)))
	}
	return n
}

// survey fills x with the room that each offer would have without the leavers.
func (f *finder) survey(x *index, who leavers) {
	x.fill(func(room []uint64, o int) { f.roomWithout(room, o, who) })
	x.cutoff = who.cutoff
}

// correct is survey for one offer.
func (f *finder) correct(x *index, o int, who leavers) {
	var buffer scratch
	room := buffer[:x.room.width]
	f.roomWithout(room, o, who)
	x.set(o, room)
}

// roomWithout writes the most that one task could have of an offer without the leavers.
func (f *finder) roomWithout(room []uint64, o int, who leavers) {
	l := f.layout
	copy(room, l.room.row(o))
	for _, h := range l.holdings[o] {
		if l.tops[h.claim] >= who.cutoff || who.worthMoving != nil {
			vector.Add(room, l.tasks.row(h.claim), l.leaving(who, h, o))
			l.work.spend(2*visitCost + amountCost*len(room))
		}
	}
	l.work.spend(2*visitCost + amountCost*len(l.holdings[o]))
	if r := l.problem.DeviceResource; l.deviceSize != 0 && len(l.seats[o]) > 0 {
		room[r] = min(room[r], l.largestWithout(o, who))
	}
}
