package state

import (
	"cmp"
	"context"
	"slices"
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

// SetMachine checks an offer's labels and floor against the pool, and writes them into the offer.
func (o *Offer) SetMachine(pool types.Pool, labels []types.Label, floor []types.Price) error {
	if err := cmp.Or(pool.ValidateLabels(labels), pool.ValidateFloor(floor)); err != nil {
		return err
	}
	o.Labels, o.Floor = slices.SortedFunc(slices.Values(labels), func(a, b types.Label) int { return cmp.Compare(a.Key, b.Key) }), nil
	for _, resource := range pool.Resources {
		if i := slices.IndexFunc(floor, func(p types.Price) bool { return p.Resource == resource.Name }); i >= 0 && floor[i].Price.IsPositive() {
			o.Floor = append(o.Floor, floor[i])
		}
	}
	return nil
}

// PutOffer stores a new or changed offer. The pool's count is the caller's to keep.
func (s Store) PutOffer(ctx context.Context, ref Ref, offer Offer) error {
	old, _, err := Find(ctx, s.Offers, ref.Key())
	if err != nil {
		return err
	}
	if err := s.reindexOffer(ctx, ref, old, offer); err != nil {
		return err
	}
	return s.Offers.Set(ctx, ref.Key(), offer)
}

// DeleteOffer removes a stored offer.
func (s Store) DeleteOffer(ctx context.Context, ref Ref, offer Offer) error {
	if err := s.reindexOffer(ctx, ref, offer, Offer{}); err != nil {
		return err
	}
	return s.Offers.Remove(ctx, ref.Key())
}

// reindexOffer takes the zero Offer for none.
func (s Store) reindexOffer(ctx context.Context, ref Ref, old, next Offer) error {
	if !Same(old.input(), next.input()) {
		if err := s.Wake(ctx, ref.Pool); err != nil {
			return err
		}
	}
	if !slices.Equal(old.Labels, next.Labels) {
		if err := cmp.Or(s.countKind(ctx, ref.Pool, old.Labels, -1), s.countKind(ctx, ref.Pool, next.Labels, +1)); err != nil {
			return err
		}
	}
	return requeue(ctx, s.OfferExpiries, ref.Key(), old.ExpiresAt, next.ExpiresAt)
}
