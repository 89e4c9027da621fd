package audit

import (
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Round recomputes a round and compares it with what the chain stored. It takes the pool's book at the
// round's height and the pool's result at the height before.
//
// That is enough because rounds come last in a block and change no offer, bid or member. A quiet round is computed
// like any other.
func (a Auditor) Round(summary types.Round, after state.Book, before state.Result) (err error) {
	defer markBreach(&err)
	book := after
	book.Last, book.Pool.Round = before, summary.Number-1
	outcome, err := round.Clear(book, a.Addresses, summary.Height, summary.Time)
	if err != nil {
		return err
	}
	return outcome.Compare(summary, after.Last, a.Addresses)
}
