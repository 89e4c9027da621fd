package state

import (
	"context"
	"time"
)

// Wake makes a pool compute its next round. Whatever changes that round's input calls it. It reads nothing, so a
// transaction takes the same gas whether or not the pool was quiet.
func (s Store) Wake(ctx context.Context, pool string) error { return s.Quiet.Remove(ctx, pool) }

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
