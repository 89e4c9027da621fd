package keeper

import (
	"context"

	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (s queryServer) Offers(ctx context.Context, req *types.QueryOffersRequest) (*types.QueryOffersResponse, error) {
	r, provider, err := s.readFiltered(ctx, req.Pool, "provider", req.Provider)
	if err != nil {
		return nil, grpcError(err)
	}
	offers, page, err := list(ctx, req.Pagination, s.store.Offers, prefixOf(req.Pool, provider),
		func(key state.Key, offer state.Offer) (types.Offer, error) {
			return r.view.Offer(state.RefOf(key), offer), nil
		})
	return &types.QueryOffersResponse{Offers: offers, Pagination: page}, grpcError(err)
}

func (s queryServer) Offer(ctx context.Context, req *types.QueryOfferRequest) (*types.QueryOfferResponse, error) {
	pool, ref, err := s.locate(ctx, req.Pool, "provider", req.Provider, req.Name)
	if err != nil {
		return nil, grpcError(err)
	}
	offer, err := s.getOffer(ctx, ref)
	return &types.QueryOfferResponse{Offer: s.addresses.View(pool).Offer(ref, offer)}, grpcError(err)
}

func (s queryServer) Bids(ctx context.Context, req *types.QueryBidsRequest) (*types.QueryBidsResponse, error) {
	r, owner, err := s.readFiltered(ctx, req.Pool, "owner", req.Owner)
	if err != nil {
		return nil, grpcError(err)
	}
	bids, page, err := list(ctx, req.Pagination, s.store.Bids, prefixOf(req.Pool, owner),
		func(key state.Key, bid state.Bid) (types.Bid, error) { return r.bid(ctx, state.RefOf(key), bid) })
	return &types.QueryBidsResponse{Bids: bids, Pagination: page}, grpcError(err)
}

func (s queryServer) Bid(ctx context.Context, req *types.QueryBidRequest) (*types.QueryBidResponse, error) {
	pool, ref, err := s.locate(ctx, req.Pool, "owner", req.Owner, req.Name)
	if err != nil {
		return nil, grpcError(err)
	}
	stored, err := s.getBid(ctx, ref)
	if err != nil {
		return nil, grpcError(err)
	}
	bid, err := s.read(pool).bid(ctx, ref, stored)
	return &types.QueryBidResponse{Bid: bid}, grpcError(err)
}

func (s queryServer) BidsByOwner(ctx context.Context, req *types.QueryBidsByOwnerRequest) (*types.QueryBidsByOwnerResponse, error) {
	p, err := newPager(req.Pagination)
	if err != nil {
		return nil, grpcError(err)
	}
	res := &types.QueryBidsByOwnerResponse{Pagination: &p.response}
	err = s.visitOwned(ctx, p, req.Owner, func(r reader, ref state.Ref) error {
		stored, err := s.getBid(ctx, ref)
		if err != nil {
			return err
		}
		bid, err := r.bid(ctx, ref, stored)
		res.Bids = append(res.Bids, bid)
		return err
	})
	return res, grpcError(err)
}

// visitOwned visits one page of an account's bids in all pools, each with a reader of its pool.
func (k *Keeper) visitOwned(ctx context.Context, p *pager, address string, visit func(reader, state.Ref) error) error {
	owner, err := k.addresses.Parse("owner", address)
	if err != nil {
		return err
	}
	var r reader
	return paginate(ctx, p, state.AsMap(k.store.BidsByOwner), new(collections.TriplePrefix[sdk.AccAddress, string, string](owner)),
		func(key collections.Triple[sdk.AccAddress, string, string], _ collections.NoValue) error {
			if r.view.Pool.Name != key.K2() {
				pool, err := k.store.GetPool(ctx, key.K2())
				if err != nil {
					return err
				}
				r = k.read(pool)
			}
			return visit(r, state.Ref{Pool: key.K2(), Account: owner, Name: key.K3()})
		})
}

// prefixOf is the key prefix of a pool's offers or bids: those of one account, or all if it is nil.
func prefixOf(pool string, account sdk.AccAddress) *state.Key {
	if account == nil {
		return new(collections.TriplePrefix[string, sdk.AccAddress, string](pool))
	}
	return new(collections.TripleSuperPrefix[string, sdk.AccAddress, string](pool, account))
}
