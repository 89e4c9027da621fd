package node

import (
	"context"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const pageSize = 1000

// A Range is a part of a list. The zero value is all of it.
type Range struct {
	Key     []byte
	Limit   uint64
	Reverse bool
}

// follow fetches page after page until the range is complete, and returns where the list goes on.
// fetch returns how many entries it got.
func (r Range) follow(fetch func(*query.PageRequest) (int, *query.PageResponse, error)) (*query.PageResponse, error) {
	for got := uint64(0); ; {
		request := &query.PageRequest{Key: r.Key, Limit: pageSize, Reverse: r.Reverse}
		if r.Limit > 0 {
			request.Limit = min(pageSize, r.Limit-got)
		}
		count, page, err := fetch(request)
		if err != nil {
			return nil, err
		}
		got += uint64(count)
		if r.Key = page.GetNextKey(); len(r.Key) == 0 || (r.Limit > 0 && got >= r.Limit) {
			return &query.PageResponse{NextKey: r.Key}, nil
		}
	}
}

// ListPools is Query/Pools over a whole range.
func (n *Node) ListPools(ctx context.Context, r Range) (all types.QueryPoolsResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.Pools(ctx, &types.QueryPoolsRequest{Pagination: page}))
		all.Pools = append(all.Pools, reply.Pools...)
		return len(reply.Pools), reply.Pagination, err
	})
	return all, err
}

// ListMembers is Query/Members over a whole range.
func (n *Node) ListMembers(ctx context.Context, pool string, r Range) (all types.QueryMembersResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.Members(ctx, &types.QueryMembersRequest{Pool: pool, Pagination: page}))
		all.Members = append(all.Members, reply.Members...)
		return len(reply.Members), reply.Pagination, err
	})
	return all, err
}

// ListOffers is Query/Offers over a whole range.
func (n *Node) ListOffers(ctx context.Context, pool, provider string, r Range) (all types.QueryOffersResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.Offers(ctx, &types.QueryOffersRequest{Pool: pool, Provider: provider, Pagination: page}))
		all.Offers = append(all.Offers, reply.Offers...)
		return len(reply.Offers), reply.Pagination, err
	})
	return all, err
}

// ListBids is Query/Bids over a whole range.
func (n *Node) ListBids(ctx context.Context, pool, owner string, r Range) (all types.QueryBidsResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.Bids(ctx, &types.QueryBidsRequest{Pool: pool, Owner: owner, Pagination: page}))
		all.Bids = append(all.Bids, reply.Bids...)
		return len(reply.Bids), reply.Pagination, err
	})
	return all, err
}

// ListBidsByOwner is Query/BidsByOwner over a whole range.
func (n *Node) ListBidsByOwner(ctx context.Context, owner string, r Range) (all types.QueryBidsByOwnerResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.BidsByOwner(ctx, &types.QueryBidsByOwnerRequest{Owner: owner, Pagination: page}))
		all.Bids = append(all.Bids, reply.Bids...)
		return len(reply.Bids), reply.Pagination, err
	})
	return all, err
}

// ListAllocations is Query/Allocations over a whole range.
func (n *Node) ListAllocations(ctx context.Context, pool, owner string, r Range) (all types.QueryAllocationsResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.Allocations(ctx, &types.QueryAllocationsRequest{Pool: pool, Owner: owner, Pagination: page}))
		all.Round = reply.Round
		all.Allocations = append(all.Allocations, reply.Allocations...)
		return len(reply.Allocations), reply.Pagination, err
	})
	return all, err
}

// ListAllocationsByOwner is Query/AllocationsByOwner over a whole range.
func (n *Node) ListAllocationsByOwner(ctx context.Context, owner string, r Range) (all types.QueryAllocationsByOwnerResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.AllocationsByOwner(ctx, &types.QueryAllocationsByOwnerRequest{Owner: owner, Pagination: page}))
		all.Allocations = append(all.Allocations, reply.Allocations...)
		return len(reply.Allocations), reply.Pagination, err
	})
	return all, err
}

// ListLeases is FindLeases for the leases of a provider or an offer, if these are not empty.
func (n *Node) ListLeases(ctx context.Context, pool, provider, offer string, r Range) (types.QueryLeasesResponse, error) {
	return n.FindLeases(ctx, types.QueryLeasesRequest{Pool: pool, Provider: provider, Offer: offer}, r)
}

// FindLeases is Query/Leases over a whole range.
func (n *Node) FindLeases(ctx context.Context, request types.QueryLeasesRequest, r Range) (all types.QueryLeasesResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		request.Pagination = page
		reply, err := orZero(n.Leases(ctx, &request))
		all.Round = reply.Round
		all.Leases = append(all.Leases, reply.Leases...)
		return len(reply.Leases), reply.Pagination, err
	})
	return all, err
}

// ListRounds is Query/Rounds over a whole range.
func (n *Node) ListRounds(ctx context.Context, pool string, r Range) (all types.QueryRoundsResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.Rounds(ctx, &types.QueryRoundsRequest{Pool: pool, Pagination: page}))
		all.Rounds = append(all.Rounds, reply.Rounds...)
		return len(reply.Rounds), reply.Pagination, err
	})
	return all, err
}

// ListEarnings is Query/Earnings over a whole range.
func (n *Node) ListEarnings(ctx context.Context, address string, r Range) (all types.QueryEarningsResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.Earnings(ctx, &types.QueryEarningsRequest{Address: address, Pagination: page}))
		all.Earnings, all.Refunds = all.Earnings.Add(reply.Earnings...), all.Refunds.Add(reply.Refunds...)
		return len(reply.Earnings.Add(reply.Refunds...)), reply.Pagination, err
	})
	return all, err
}

// ListGroups is Query/Groups over a whole range.
func (n *Node) ListGroups(ctx context.Context, pool string, r Range) (all types.QueryGroupsResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.Groups(ctx, &types.QueryGroupsRequest{Pool: pool, Pagination: page}))
		all.Groups = append(all.Groups, reply.Groups...)
		return len(reply.Groups), reply.Pagination, err
	})
	return all, err
}

// ListShares is Query/Shares over a whole range.
func (n *Node) ListShares(ctx context.Context, pool string, r Range) (all types.QuerySharesResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.Shares(ctx, &types.QuerySharesRequest{Pool: pool, Pagination: page}))
		all.Shares = append(all.Shares, reply.Shares...)
		return len(reply.Shares), reply.Pagination, err
	})
	return all, err
}

// ListUsage is Query/Usage over a whole range.
func (n *Node) ListUsage(ctx context.Context, request types.QueryUsageRequest, r Range) (all types.QueryUsageResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		request.Pagination = page
		reply, err := orZero(n.Usage(ctx, &request))
		all.KeptFrom = reply.KeptFrom
		all.Usage = append(all.Usage, reply.Usage...)
		return len(reply.Usage), reply.Pagination, err
	})
	return all, err
}

// ListStatement is Query/Statement over a whole range.
func (n *Node) ListStatement(ctx context.Context, request types.QueryStatementRequest, r Range) (all types.QueryStatementResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		request.Pagination = page
		reply, err := orZero(n.Statement(ctx, &request))
		all.KeptFrom = reply.KeptFrom
		all.Income = append(all.Income, reply.Income...)
		return len(reply.Income), reply.Pagination, err
	})
	return all, err
}

// ListDepartures is Query/Departures over a whole range.
func (n *Node) ListDepartures(ctx context.Context, address, pool string, r Range) (all types.QueryDeparturesResponse, err error) {
	all.Pagination, err = r.follow(func(page *query.PageRequest) (int, *query.PageResponse, error) {
		reply, err := orZero(n.Departures(ctx, &types.QueryDeparturesRequest{Address: address, Pool: pool, Pagination: page}))
		all.Departures = append(all.Departures, reply.Departures...)
		return len(reply.Departures), reply.Pagination, err
	})
	return all, err
}
