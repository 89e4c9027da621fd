package allocate

import "github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"

// Work is counted in steps of about the time it takes to check one resource of
// one claim. Only the fill can run out of them: all else is O(n log n).
const (
	visitCost    = 6   // of looking at a claim or a turn, besides its resources
	compareCost  = 8   // of ordering two turns
	passCost     = 48  // of starting a pass over some claims
	estimateCost = 256 // of the long divisions for one resource
)

// workBound returns the steps that a problem may take. Small problems get more
// per claim, since their claims can each cost a search of their own.
func workBound(claims int) int64 {
	n := int64(claims)
	return 100_000 + 3000*n + 9000*min(n, 1000)
}

// visit counts a pass over n claims or turns, on the given resources.
func (l *ledger) visit(n int, on vector.Set) {
	l.work -= passCost + int64(n)*int64(visitCost+on.Size())
}

// mayContinue reports whether the fill goes on. Call it only when there is more to do.
func (l *ledger) mayContinue() bool {
	if l.work < 0 && !l.halted {
		l.halted, l.incomplete = true, true
	}
	return !l.halted
}
