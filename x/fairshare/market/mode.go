package market

import (
	"math/big"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/kinds"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// A mode is all that differs between an auction and a membership. The steps of Clear ask it, in this order, and never
// ask which it is.
type mode interface {
	// ownerOf returns a number that only the claims of one owner share.
	ownerOf(claim int) int
	// share returns each claim's target.
	share() (targets []uint64, err error)
	// entitlement returns a claim's tasks if tasks could be divided.
	entitlement(claim int) (whole uint64, nanos uint32)
	// line gives the shares of a claim's tasks, by which it competes for kinds and offers.
	line(claim int) kinds.Line
	// working returns the divisible solution that Shares shows.
	working() (*allocate.Result, error)

	// order is place.Problem's Order.
	order(a int, tasksA uint64, b int, tasksB uint64) int
	// constrain adds the mode's own rules to a problem of placement.
	constrain(p *place.Problem)

	// stop sets the limit of a claim that has its target, and is below its bound.
	stop(claim int, a *Allocation)
	// rival returns a claim of another owner that got the last of what stopped this one.
	rival(claim int) (rival int, tie, ok bool)
	// wonByAge reports whether a holder keeps a claim's next task off an offer only because its bid is older.
	wonByAge(holder, claim int) bool

	// findPrices sets the clearing prices, which come before reserve prices and floors.
	findPrices() prices
	// taskCost sets z to what one of a claim's tasks costs on a kind at those prices, in fine units.
	taskCost(z *big.Int, claim, kind int) *big.Int
	// evenCharge returns what all its tasks cost at them, in base units, if they cost alike.
	evenCharge(claim int) *big.Int
	// contests calls visit with each kind and resource that ran out and stopped a bid.
	contests(visit func(kind, resource int))
	// clearingOf returns the working behind the price of such a resource, or nil. No charge is computed from it.
	clearingOf(kind, resource int) *Clearing
}

// prices is what a charge has to allow for, besides a mode's cost of a task.
type prices struct {
	// byKind reports that a task's cost may differ between kinds.
	byKind bool
	// surcharges holds each claim's, ascending by offer and then dearest first.
	surcharges map[int][]surcharge
}

func newMode(c *clearing) mode {
	if c.assigned() {
		return &membership{clearing: c}
	}
	return &auction{clearing: c}
}
