package state

import (
	"context"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// SetTerms checks what a provider chose against the pool, and writes it into the offer.
func (o *Offer) SetTerms(pool types.Pool, capacity []types.Amount, endpoint string, expiresAt *time.Time) error {
	if err := pool.ValidateOffer(capacity, endpoint); err != nil {
		return err
	}
	vector, err := pool.Vector(capacity)
	o.Capacity, o.Endpoint, o.ExpiresAt = vector, endpoint, expiresAt
	return err
}

// PutOffer stores a new or changed offer. The pool's count is the caller's to keep.
func (s Store) PutOffer(ctx context.Context, ref Ref, offer Offer) error {
	old, _, err := Find(ctx, s.Offers, ref.Key())
	if err != nil {
		return err
	}
	if err := requeue(ctx, s.OfferExpiries, ref.Key(), old.ExpiresAt, offer.ExpiresAt); err != nil {
		return err
	}
	return s.Offers.Set(ctx, ref.Key(), offer)
}

// DeleteOffer removes a stored offer.
func (s Store) DeleteOffer(ctx context.Context, ref Ref, offer Offer) error {
	if err := requeue(ctx, s.OfferExpiries, ref.Key(), offer.ExpiresAt, nil); err != nil {
		return err
	}
	return s.Offers.Remove(ctx, ref.Key())
}
