package replica

import (
	"cmp"
	"slices"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// NextRound computes the round that a book would clear when it is next due, if nothing else changed.
func (s State) NextRound(book state.Book) (round.Outcome, error) {
	if err := book.Pool.CheckStatus(types.POOL_STATUS_ACTIVE); err != nil {
		return round.Outcome{}, err
	}
	return round.Clear(book, s.Addresses, s.Height+1, *book.Pool.NextRoundAt)
}

// WithBid returns a copy of a book with a bid placed or updated as MsgPlaceBid would, and funded for one
// more round. It also returns the bid's position, which is that of its allocation in NextRound's result.
func (s State) WithBid(book state.Book, ref state.Ref, terms types.BidTerms) (state.Book, int, error) {
	book.Bids = slices.Clone(book.Bids)
	bid := state.Bid{Sequence: book.Pool.Sequence + 1}
	i, stands := state.Search(book.Bids, ref)
	if stands {
		bid = book.Bids[i].Value
		book.Bids = slices.Delete(book.Bids, i, i+1)
	}
	if err := bid.ChangeTerms(book.Pool, terms); err != nil {
		return book, 0, err
	}
	bid.Funded.Int = bid.TotalCharged(book.LastAllocation(ref)).Add(bid.Spend.Int)

	if !stands && book.Pool.BidCount >= s.Params.MaxBids {
		lowest := slices.MinFunc(book.Bids, func(a, b state.Entry[state.Bid]) int {
			return cmp.Or(cmp.Compare(a.Value.Weight, b.Value.Weight), cmp.Compare(b.Value.Sequence, a.Value.Sequence))
		})
		// The block's time is not known here, and matters only while a round is overdue.
		if err := bid.CheckReplaces(book.Pool, lowest.Value, time.Time{}); err != nil {
			return book, 0, err
		}
		book.Bids = slices.DeleteFunc(book.Bids, func(e state.Entry[state.Bid]) bool { return e.Compare(lowest.Ref) == 0 })
		i, _ = state.Search(book.Bids, ref)
	}
	book.Bids = slices.Insert(book.Bids, i, state.Entry[state.Bid]{Ref: ref, Value: bid})
	return book, i, nil
}
