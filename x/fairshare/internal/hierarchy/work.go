package hierarchy

// Work is counted in steps like allocate's: about the time it takes to check one
// resource of one claim.
const (
	visitCost = 8  // of looking at a claim or a branch, besides its resources
	sinkCost  = 6  // of moving an entry one place down a queue
	exactCost = 16 // of comparing two shares exactly

	longDivisionCost = 200
	serveCost        = 400 // of a typical grant, made singly
)

// workBound returns the steps that a problem with so many claims and nodes may take.
// Small problems get more for each, since each may cost a search of its own.
func workBound(size int) int64 {
	n := int64(size)
	return 200_000 + 5000*n + 15_000*min(n, 1000) + 20_000*min(n, 100)
}

// visit counts n looks at all the resources of a claim or a branch.
func (l *ledger) visit(n int) { l.work -= int64(n) * int64(visitCost+len(l.capacity)) }

// mayContinue reports whether work is left. Call it only when there is more to do.
func (l *ledger) mayContinue() bool {
	l.incomplete = l.incomplete || l.work < 0
	return !l.incomplete
}
