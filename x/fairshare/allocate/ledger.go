package allocate

import "github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"

// A ledger hands out whole tasks and keeps count of what is left.
type ledger struct {
	*steps
	problem Problem
	tasks   []uint64
	free    vector.Amounts

	haltAtMisfit bool // the first task that does not fit ends everything
	halted       bool
	boosting     bool  // the heuristic pass is running
	work         int64 // what is left of the bound
	incomplete   bool

	turns, spare []turn // scratch
	draws        uint64
}

func newLedger(p Problem, s *steps, work int64) *ledger {
	return &ledger{steps: s, problem: p, tasks: make([]uint64, len(p.Claims)), free: s.capacity, work: work}
}

func (l *ledger) task(claim uint32) []uint64 { return l.problem.Claims[claim].Task }

// grant gives a claim n more tasks, which must fit.
func (l *ledger) grant(claim uint32, n uint64) {
	l.tasks[claim] += n
	task := l.task(claim)
	vector.Subtract(l.free[:len(task)], task, n)
}

// fits reports whether one more task of a claim fits, on the given resources.
func (l *ledger) fits(claim uint32, on vector.Set) bool {
	for ; on != 0; on = on.Rest() {
		if r := on.First(); l.task(claim)[r] > l.free[r] {
			return false
		}
	}
	return true
}

// scarce returns the tight resources of which some task needs more than is free.
// What is free only shrinks, so a claim that lacks one now can be dropped ahead
// of its turn, unless that turn is to end everything.
func (l *ledger) scarce(tight vector.Set) vector.Set {
	if l.haltAtMisfit {
		return 0
	}
	return tight & l.largest.Over(&l.free)
}

// draw returns the next of a fixed, evenly spread sequence of fractions of
// 2^64. Pivots chosen by it do well on sorted and patterned input alike.
func (l *ledger) draw() uint64 {
	const inverseGoldenRatio = 0x9e3779b97f4a7c15
	l.draws += inverseGoldenRatio
	return l.draws
}

// floor gives each claim the whole tasks of its entitlement.
func (l *ledger) floor(stages []stage) {
	for i := range l.claims {
		if c := &l.claims[i]; !c.setAside() {
			l.grant(uint32(i), wholeEntitlement(c, stages))
		}
	}
}

// heuristic goes once through the claims that take part, in ascending share, and
// gives each one more task if it can.
func (l *ledger) heuristic(takesPart func(c *standing, held uint64) bool) {
	turns := l.turnBuffer(len(l.claims))
	for i, held := range l.tasks {
		if c := &l.claims[i]; !c.setAside() && held < c.maxTasks && takesPart(c, held) {
			turns = append(turns, turn{units: held * c.amount, claim: uint32(i)})
		}
	}
	l.boosting = true
	l.serve(turns, l.resources)
	l.boosting = false
}

func everyClaim(*standing, uint64) bool { return true }

// aheadOfTheWaiting admits to the heuristic pass the claims that hold a task, and
// whose share with one more would be below the step of every waiting claim. A
// claim waits if it holds nothing and its task fits.
func (l *ledger) aheadOfTheWaiting() func(c *standing, held uint64) bool {
	var first *standing
	for i, held := range l.tasks {
		c := &l.claims[i]
		if held == 0 && !c.setAside() && l.fits(uint32(i), c.uses) &&
			(first == nil || l.compareShares(c, c.amount, first, first.amount) < 0) {
			first = c
		}
	}
	return func(c *standing, held uint64) bool {
		return held > 0 && (first == nil || l.compareShares(c, (held+1)*c.amount, first, first.amount) < 0)
	}
}
