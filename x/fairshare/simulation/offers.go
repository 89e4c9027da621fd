package simulation

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cosmos/cosmos-sdk/testutil/simsx"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// namesPerAccount is small, so that an offer or a bid often updates one that stands.
const namesPerAccount = 4

func placeOffer(t *turn) (*types.MsgPlaceOffer, error) {
	pool, err := t.anyPool(everyPool)
	if err != nil {
		return nil, err
	}
	msg := &types.MsgPlaceOffer{
		Provider:  t.anyAdmitted(pool, func(m types.Member) bool { return m.Provider }),
		Pool:      pool.Name,
		Name:      fmt.Sprint("node-", t.r.Intn(namesPerAccount)),
		Capacity:  randomCapacity(t.r, pool),
		Labels:    randomLabels(t.r, pool),
		Floor:     maybeFloor(t.r, pool),
		ExpiresAt: maybeExpiry(t.r, t.now()),
	}
	switch {
	case slices.ContainsFunc(t.offers(pool, msg.Provider), func(o types.Offer) bool { return o.Name == msg.Name }):
		return msg, t.signAs(msg.Provider)
	case pool.OfferCount >= t.params.MaxOffers:
		return nil, errors.New("the pool is full")
	default:
		return msg, t.signAs(msg.Provider, t.params.OfferBond)
	}
}

func renewOffer(t *turn) (*types.MsgRenewOffer, error) {
	pool, offer, err := t.anyOffer()
	if err != nil {
		return nil, err
	}
	if !t.admission(pool, offer.Provider).Provider {
		return nil, errors.New("the provider is no longer admitted")
	}
	expiry := randomExpiry(t.r, t.now())
	return &types.MsgRenewOffer{Provider: offer.Provider, Pool: pool.Name, Name: offer.Name, ExpiresAt: &expiry}, t.signAs(offer.Provider)
}

func withdrawOffer(t *turn) (*types.MsgWithdrawOffer, error) {
	pool, offer, err := t.anyOffer()
	if err != nil {
		return nil, err
	}
	return &types.MsgWithdrawOffer{Provider: offer.Provider, Pool: pool.Name, Name: offer.Name}, t.signAs(offer.Provider)
}

func removeOffer(t *turn) (*types.MsgRemoveOffer, error) {
	pool, offer, err := t.anyOffer()
	if err != nil {
		return nil, err
	}
	return &types.MsgRemoveOffer{Admin: pool.Admin, Pool: pool.Name, Provider: offer.Provider, Name: offer.Name}, t.signAs(pool.Admin)
}

func collect(t *turn) (*types.MsgCollect, error) {
	accounts := t.data.AllAccounts()
	for _, i := range t.r.Perm(len(accounts)) {
		address := accounts[i].AddressBech32
		earned := must(t.query.Earnings(t.ctx, &types.QueryEarningsRequest{Address: address})).Earnings
		if !earned.IsZero() {
			return &types.MsgCollect{Address: address, Denom: simsx.OneOf(t.r, []string{"", earned[0].Denom})}, t.signAs(address)
		}
	}
	return nil, errors.New("nobody has earnings")
}

// offers lists one provider's offers in a pool, or everyone's.
func (t *turn) offers(pool types.Pool, provider string) []types.Offer {
	return must(t.query.Offers(t.ctx, &types.QueryOffersRequest{Pool: pool.Name, Provider: provider})).Offers
}

func (t *turn) anyOffer() (types.Pool, types.Offer, error) {
	pool, err := t.anyPool(func(p types.Pool) bool { return p.OfferCount > 0 })
	if err != nil {
		return pool, types.Offer{}, err
	}
	return pool, simsx.OneOf(t.r, t.offers(pool, "")), nil
}
