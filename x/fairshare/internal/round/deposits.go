package round

import (
	stdmath "math"
	"math/big"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// lowDeposit is a warning for one of a result's allocations.
type lowDeposit struct {
	position   int
	deposit    math.Int
	roundsLeft uint64
}

// newlyLow returns the deposits that are low after a round, and were not by the round before. A deposit that is
// topped up in between counts as it is now, so each fall is reported once.
func newlyLow(book *state.Book, next state.Result) (low []lowDeposit) {
	for i := range next.Allocations {
		bid, a := &book.Bids[i].Value, &next.Allocations[i]
		left := roundsLeft(bid, a)
		if left > types.LowDepositRounds {
			continue
		}
		was := book.LastAllocation(book.Bids[i].Ref)
		if was == nil || was.Sequence != bid.Sequence || roundsLeft(bid, was) > types.LowDepositRounds {
			low = append(low, lowDeposit{i, bid.Deposit(a), left})
		}
	}
	return low
}

// roundsUntilLow returns how many more rounds like this one leave no deposit low. Funding only adds to them.
func roundsUntilLow(book *state.Book, next state.Result) uint64 {
	least := uint64(forever)
	for i := range next.Allocations {
		least = min(least, roundsLeft(&book.Bids[i].Value, &next.Allocations[i]))
	}
	return max(least, types.LowDepositRounds+1) - (types.LowDepositRounds + 1)
}

// forever is more rounds than any pool clears, and can be added to the number of any.
const forever = stdmath.MaxInt64

// roundsLeft is types.RoundsLeft after one of a bid's allocations, or forever if that cost nothing. Everyday amounts
// allocate nothing.
func roundsLeft(bid *state.Bid, a *state.Allocation) uint64 {
	if a.Charge.IsZero() {
		return forever
	}
	funded, paid, spend := bid.Funded.BigIntMut(), a.TotalCharged.BigIntMut(), a.Spend.BigIntMut()
	if small := func(n *big.Int) bool { return n.BitLen() < 62 }; small(funded) && small(paid) && small(spend) {
		if spare := funded.Int64() - paid.Int64() - spend.Int64(); spare >= 0 {
			return uint64(spare/a.Charge.Int64() + 1)
		}
		return 0
	}
	if left, ends := types.RoundsLeft(bid.Deposit(a), a.Spend.Int, a.Charge.Int); ends {
		return min(left, forever)
	}
	return forever
}
