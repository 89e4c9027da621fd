package place

import "math/bits"

// Work is counted in steps, each of which takes a nanosecond or two on a current server.
const (
	// The steps allowed for each unit of a problem's size. A claim is one unit, and an offer three.
	solveSteps     = 15_000
	hostableSteps  = 2_000
	hindranceSteps = 1_000
	obstacleSteps  = 2_000
	// reportSteps are added for hindrances and for obstacles, so that a small problem always gets all of them.
	reportSteps = 200_000

	amountCost = 3   // of reading or writing one amount of a vector
	visitCost  = 6   // of looking at a claim, an offer or a lease
	orderCost  = 20  // of comparing two entries of a queue or a sort
	askCost    = 120 // of a call of Problem.Cost
	callCost   = 60  // of starting a search or changing a lease
)

// budget counts down the steps of work that a call may take. It has nothing to do with a Claim's Budget, which is
// money.
type budget struct{ left, total int64 }

func newBudget(p *Problem, stepsPerUnit int64) *budget {
	total := stepsPerUnit * int64(len(p.Claims)+3*len(p.Offers)+48)
	return &budget{left: total, total: total}
}

func (b *budget) spend(steps int) { b.left -= int64(steps) }
func (b *budget) spent() bool     { return b.left < 0 }

// sort pays for sorting n entries.
func (b *budget) sort(n int) { b.spend(n * orderCost * bits.Len(uint(n))) }

// ration returns n while two thirds of the steps are left, and then ever less, down to 1. So a hard problem gets
// rougher answers before it gets none.
func (b *budget) ration(n int) int {
	const whole = 256
	part := int(min(whole, 3*whole*max(0, b.left)/(2*b.total)))
	return max(1, n*part*part/(whole*whole))
}

// taper is like ration, but falls from the first step on, with the cube of the part that is left.
func (b *budget) taper(n int) int {
	const whole = 256
	part := int(min(whole, whole*max(0, b.left)/b.total))
	return max(1, n*part*part/whole*part/(whole*whole))
}
