package place

import "math/bits"

// Work is counted in steps of about a nanosecond on a server of 2025, so that
// every machine gives up at the same point.
const (
	solveSteps    = 18_000  // for each claim, and three times for each offer
	hostableSteps = 2_000   // the same
	leastSteps    = 500_000 // for a problem of any size

	amountCost = 2  // of reading or writing one amount of a vector
	visitCost  = 6  // of looking at a claim, an offer or a lease
	orderCost  = 16 // of comparing two entries of a queue or a sort
	callCost   = 60 // of starting a search or changing a lease
)

// budget is the number of steps that are left.
type budget int64

func newBudget(p Problem, steps int64) *budget {
	b := budget(leastSteps + steps*int64(len(p.Claims)+3*len(p.Offers)))
	return &b
}

func (b *budget) spend(steps int) { *b -= budget(steps) }
func (b *budget) spent() bool     { return *b < 0 }

// sort pays for sorting n entries.
func (b *budget) sort(n int) { b.spend(n * orderCost * depth(n)) }

// depth is the number of comparisons that it takes to find one of n entries.
func depth(n int) int { return bits.Len(uint(n)) }
