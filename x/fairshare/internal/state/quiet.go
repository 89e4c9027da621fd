package state

import (
	"context"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Wake makes a pool compute its next round. Whatever changes that round's input calls it. It reads nothing, so a
// transaction takes the same gas whether or not the pool was quiet.
func (s Store) Wake(ctx context.Context, pool string) error { return s.Quiet.Remove(ctx, pool) }

// A change to any field of an offer, a bid, a pool, a member or a group wakes the pool, unless one of the next three
// functions excuses it by clearing it. So a new field wakes its pool until someone decides otherwise.

// input returns the offer as a round sees it. An expiry counts when it comes, and is then removed.
func (o Offer) input() *Offer {
	o.Endpoint, o.ExpiresAt, o.Bond = "", nil, sdk.Coin{}
	return &o
}

// input returns the bid as a round sees it. Funds only grow, and Quiet.LastRound comes before they run low.
func (b Bid) input() *Bid {
	b.Funded.Int, b.ExpiresAt = math.ZeroInt(), nil
	return &b
}

// poolInput returns a pool without its clock, and without its counts of records that wake it themselves.
func poolInput(p types.Pool) *types.Pool {
	p.Round, p.Failures, p.NextRoundAt, p.NextTurnAt, p.CloseAt = 0, 0, nil, nil, nil
	p.Sequence, p.OfferCount, p.BidCount, p.MemberCount, p.GroupCount, p.HostCount, p.AllocationCount = 0, 0, 0, 0, 0, 0, 0
	return &p
}

// NextChange returns the time from which a pool's rounds must be computed again, though no record has changed.
// Whatever the mere passing of time brings about has a line here, but for expiry, which removes a record.
func (h Header) NextChange(pool types.Pool) time.Time {
	next := (DayOf(h.Since) + 1).Start() // so that the ledger need not remember on which days quiet rounds fell
	for _, change := range []*time.Time{
		h.NextTurn(pool),
	} {
		if change != nil && change.Before(next) {
			next = *change
		}
	}
	return next
}

// Repeat records a quiet round, given the header of the pool's last result.
func (s Store) Repeat(ctx context.Context, pool string, header Header, now time.Time) error {
	header.Repeats, header.Time = header.Repeats+1, now
	return s.headers.Set(ctx, pool, header)
}

// AnyExpired reports whether an offer or a bid, of any pool, has expired and waits to be removed.
func (s Store) AnyExpired(ctx context.Context, now time.Time) (bool, error) {
	offers, err := DueKeys(ctx, s.OfferExpiries, now, 1)
	if err != nil || len(offers) > 0 {
		return len(offers) > 0, err
	}
	bids, err := DueKeys(ctx, s.BidExpiries, now, 1)
	return len(bids) > 0, err
}
