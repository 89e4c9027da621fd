package round

import (
	"slices"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// settled reports whether the round left every task where it found it. The market's next input is then this one,
// so its next outcome is too, whatever the maths: a quiet round relies on nothing but determinism.
//
// A book with something lapsed or expired in it is not settled, because funding or renewing that wakes no pool.
func (in *Input) settled(cleared *market.Outcome) bool {
	if cleared.Incomplete || in.book.Pool.Status != types.POOL_STATUS_ACTIVE {
		return false
	}
	for m := range cleared.Allocations {
		was, is := &in.Market.Bids[m], &cleared.Allocations[m]
		if !slices.Equal(was.Leases, is.Leases) || !slices.Equal(was.Devices, is.Devices) {
			return false
		}
	}
	for i := range in.result.Allocations {
		if limit := in.result.Allocations[i].Limit; limit == types.LIMIT_DEPOSIT || limit == types.LIMIT_EXPIRED {
			return false
		}
	}
	return !slices.ContainsFunc(in.book.Offers, func(o state.Entry[state.Offer]) bool { return state.Due(o.Value.ExpiresAt, in.now) })
}

// Repeats reports whether a pool's round at the given time would repeat its last. The caller has made sure that
// nothing which has expired is still waiting to be removed.
func Repeats(pool types.Pool, last state.Header, quiet state.Quiet, now time.Time) bool {
	rewound := state.DayOf(now) < state.DayOf(last.Since) // by an edited genesis
	return pool.Round < quiet.LastRound && !rewound && !state.Due(new(last.NextChange(pool)), now)
}

// StaysQuiet reports whether computing a book's rounds up to a given one would repeat the last, whose summary it takes.
func StaysQuiet(book state.Book, last types.Round, addresses state.Addresses, until uint64) bool {
	next, err := Clear(book, addresses, last.Height, last.Time)
	if err != nil || next.QuietUntil < until {
		return false
	}
	repeated := book.Last
	repeated.Allocations = slices.Clone(repeated.Allocations)
	for i := range repeated.Allocations {
		a := &repeated.Allocations[i]
		a.TotalCharged.Int = a.TotalCharged.Add(a.Charge.Int)
	}
	last.Number++
	return next.Compare(last, repeated, addresses) == nil
}
