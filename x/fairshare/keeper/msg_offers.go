package keeper

import (
	"cmp"
	"context"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (s msgServer) PlaceOffer(ctx context.Context, msg *types.MsgPlaceOffer) (*types.MsgPlaceOfferResponse, error) {
	pool, ref, err := s.locate(ctx, msg.Pool, "provider", msg.Provider, msg.Name)
	if err != nil {
		return nil, err
	}
	if err := s.checkMayOffer(ctx, pool, ref); err != nil {
		return nil, err
	}
	if err := checkExpiry(ctx, msg.ExpiresAt); err != nil {
		return nil, err
	}
	offer, stands, err := state.Find(ctx, s.store.Offers, ref.Key())
	if err != nil {
		return nil, err
	}
	labels := offer.Labels
	if err := cmp.Or(offer.SetTerms(pool, msg.Capacity, msg.Endpoint, msg.ExpiresAt), offer.SetMachine(pool, msg.Labels, msg.Floor)); err != nil {
		return nil, err
	}
	if !stands {
		if err := s.enrolOffer(ctx, &pool, ref, &offer); err != nil {
			return nil, err
		}
	}
	if err := s.store.PutOffer(ctx, ref, offer); err != nil {
		return nil, err
	}
	if !stands || !slices.Equal(labels, offer.Labels) {
		if err := s.checkKinds(ctx, pool); err != nil {
			return nil, err
		}
	}
	return &types.MsgPlaceOfferResponse{}, emit(ctx, &types.EventOfferPlaced{
		Pool:      ref.Pool,
		Provider:  s.addresses.Text(ref.Account),
		Name:      ref.Name,
		Capacity:  pool.Amounts(offer.Capacity),
		ExpiresAt: offer.ExpiresAt,
		Updated:   stands,
		Labels:    offer.Labels,
		Floor:     offer.Floor,
	})
}

func (k *Keeper) checkMayOffer(ctx context.Context, pool types.Pool, ref state.Ref) error {
	if err := checkNotClosing(pool); err != nil {
		return err
	}
	admission, err := k.admission(ctx, pool, ref.Account)
	if err == nil && !admission.Provider {
		err = types.ErrNotAdmitted.Wrapf("pool %s is not open; ask its admin, %s, to admit %s as a provider",
			pool.Name, pool.Admin, k.addresses.Text(ref.Account))
	}
	return err
}

// enrolOffer gives a new offer its place in the pool and its age, against a bond.
func (k *Keeper) enrolOffer(ctx context.Context, pool *types.Pool, ref state.Ref, offer *state.Offer) error {
	params, err := k.store.Params.Get(ctx)
	if err != nil {
		return err
	}
	if pool.OfferCount >= params.MaxOffers {
		return types.ErrLimitReached.Wrapf("pool %s has %d offers and max_offers is %d; withdraw one, or use another pool",
			pool.Name, pool.OfferCount, params.MaxOffers)
	}
	if err := k.escrow(ctx, ref.Account, "offer bond", params.OfferBond); err != nil {
		return err
	}
	pool.OfferCount++
	pool.Sequence++
	offer.Sequence, offer.Bond = pool.Sequence, params.OfferBond
	return k.store.PutPool(ctx, *pool)
}

// checkKinds follows the storing of an offer that may be of a new kind.
func (k *Keeper) checkKinds(ctx context.Context, pool types.Pool) error {
	if pool.OfferCount <= types.MaxKinds {
		return nil
	}
	kinds, err := k.store.CountKinds(ctx, pool)
	if kinds > types.MaxKinds {
		return types.ErrLimitReached.Wrapf("the offers of pool %s are of %d kinds already, which is the most; use the labels of one of them",
			pool.Name, types.MaxKinds)
	}
	return err
}

func (s msgServer) RenewOffer(ctx context.Context, msg *types.MsgRenewOffer) (*types.MsgRenewOfferResponse, error) {
	pool, ref, err := s.locate(ctx, msg.Pool, "provider", msg.Provider, msg.Name)
	if err != nil {
		return nil, err
	}
	if err := s.checkMayOffer(ctx, pool, ref); err != nil {
		return nil, err
	}
	if msg.ExpiresAt == nil {
		return nil, types.ErrInvalidExpiry.Wrap("none given; give one, or place the offer again to drop its expiry")
	}
	if err := checkExpiry(ctx, msg.ExpiresAt); err != nil {
		return nil, err
	}
	offer, err := s.getOffer(ctx, ref)
	if err != nil {
		return nil, err
	}
	offer.ExpiresAt = msg.ExpiresAt
	if err := s.store.PutOffer(ctx, ref, offer); err != nil {
		return nil, err
	}
	return &types.MsgRenewOfferResponse{}, emit(ctx, &types.EventOfferRenewed{
		Pool: ref.Pool, Provider: s.addresses.Text(ref.Account), Name: ref.Name, ExpiresAt: *msg.ExpiresAt,
	})
}

func (s msgServer) WithdrawOffer(ctx context.Context, msg *types.MsgWithdrawOffer) (*types.MsgWithdrawOfferResponse, error) {
	pool, ref, err := s.locate(ctx, msg.Pool, "provider", msg.Provider, msg.Name)
	if err != nil {
		return nil, err
	}
	return &types.MsgWithdrawOfferResponse{}, s.removeAndSave(ctx, pool, ref, types.REMOVAL_OWNER, s.removeOffer)
}

func (s msgServer) RemoveOffer(ctx context.Context, msg *types.MsgRemoveOffer) (*types.MsgRemoveOfferResponse, error) {
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if err != nil {
		return nil, err
	}
	ref, err := s.addresses.ParseRef(pool.Name, "provider", msg.Provider, msg.Name)
	if err != nil {
		return nil, err
	}
	return &types.MsgRemoveOfferResponse{}, s.removeAndSave(ctx, pool, ref, types.REMOVAL_ADMIN, s.removeOffer)
}
