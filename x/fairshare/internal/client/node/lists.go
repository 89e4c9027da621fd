package node

import (
	"cmp"
	"context"
	"reflect"

	"github.com/cosmos/cosmos-sdk/types/query"
	"google.golang.org/grpc"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const pageSize = 1000

// A Range is a part of a list. The zero value is all of it.
type Range struct {
	Key     []byte
	Limit   uint64
	Reverse bool
}

// list fetches page after page until the range is complete. It returns one reply with the entries of all, and with
// where the list goes on. The generated types share no method for their pages, only the name of a field.
func list[Request, Reply any](
	ctx context.Context, ask func(context.Context, *Request, ...grpc.CallOption) (*Reply, error), request Request, r Range,
) (all Reply, _ error) {
	page := &query.PageRequest{Key: r.Key, Limit: min(pageSize, cmp.Or(r.Limit, pageSize)), Reverse: r.Reverse}
	reflect.ValueOf(&request).Elem().FieldByName("Pagination").Set(reflect.ValueOf(page))
	for {
		reply, err := ask(ctx, &request)
		if err != nil {
			return all, err
		}
		var got uint64
		for field, value := range reflect.ValueOf(reply).Elem().Fields() {
			if value.Kind() == reflect.Slice {
				value.Set(reflect.AppendSlice(reflect.ValueOf(all).FieldByIndex(field.Index), value))
				got = max(got, uint64(value.Len()))
			}
		}
		all = *reply
		rest, _ := reflect.TypeAssert[*query.PageResponse](reflect.ValueOf(all).FieldByName("Pagination"))
		if page.Key = rest.GetNextKey(); len(page.Key) == 0 || (r.Limit > 0 && got >= r.Limit) {
			return all, nil
		}
		if r.Limit > 0 {
			page.Limit = min(pageSize, r.Limit-got)
		}
	}
}

// ListPools is Query/Pools over a whole range.
func (n *Node) ListPools(ctx context.Context, r Range) (types.QueryPoolsResponse, error) {
	return list(ctx, n.Pools, types.QueryPoolsRequest{}, r)
}

// ListMembers is Query/Members over a whole range.
func (n *Node) ListMembers(ctx context.Context, pool string, r Range) (types.QueryMembersResponse, error) {
	return list(ctx, n.Members, types.QueryMembersRequest{Pool: pool}, r)
}

// ListOffers is Query/Offers over a whole range.
func (n *Node) ListOffers(ctx context.Context, pool, provider string, r Range) (types.QueryOffersResponse, error) {
	return list(ctx, n.Offers, types.QueryOffersRequest{Pool: pool, Provider: provider}, r)
}

// ListBids is Query/Bids over a whole range.
func (n *Node) ListBids(ctx context.Context, pool, owner string, r Range) (types.QueryBidsResponse, error) {
	return list(ctx, n.Bids, types.QueryBidsRequest{Pool: pool, Owner: owner}, r)
}

// ListBidsByOwner is Query/BidsByOwner over a whole range.
func (n *Node) ListBidsByOwner(ctx context.Context, owner string, r Range) (types.QueryBidsByOwnerResponse, error) {
	return list(ctx, n.BidsByOwner, types.QueryBidsByOwnerRequest{Owner: owner}, r)
}

// ListAllocations is Query/Allocations over a whole range.
func (n *Node) ListAllocations(ctx context.Context, pool, owner string, r Range) (types.QueryAllocationsResponse, error) {
	return list(ctx, n.Allocations, types.QueryAllocationsRequest{Pool: pool, Owner: owner}, r)
}

// ListAllocationsByOwner is Query/AllocationsByOwner over a whole range.
func (n *Node) ListAllocationsByOwner(ctx context.Context, owner string, r Range) (types.QueryAllocationsByOwnerResponse, error) {
	return list(ctx, n.AllocationsByOwner, types.QueryAllocationsByOwnerRequest{Owner: owner}, r)
}

// ListLeases is FindLeases for the leases of a provider or an offer, if these are not empty.
func (n *Node) ListLeases(ctx context.Context, pool, provider, offer string, r Range) (types.QueryLeasesResponse, error) {
	return n.FindLeases(ctx, types.QueryLeasesRequest{Pool: pool, Provider: provider, Offer: offer}, r)
}

// FindLeases is Query/Leases over a whole range.
func (n *Node) FindLeases(ctx context.Context, request types.QueryLeasesRequest, r Range) (types.QueryLeasesResponse, error) {
	return list(ctx, n.Leases, request, r)
}

// ListRounds is Query/Rounds over a whole range.
func (n *Node) ListRounds(ctx context.Context, pool string, r Range) (types.QueryRoundsResponse, error) {
	return list(ctx, n.Rounds, types.QueryRoundsRequest{Pool: pool}, r)
}

// ListEarnings is Query/Earnings over a whole range.
func (n *Node) ListEarnings(ctx context.Context, address string, r Range) (types.QueryEarningsResponse, error) {
	return list(ctx, n.Earnings, types.QueryEarningsRequest{Address: address}, r)
}

// ListGroups is Query/Groups over a whole range.
func (n *Node) ListGroups(ctx context.Context, pool string, r Range) (types.QueryGroupsResponse, error) {
	return list(ctx, n.Groups, types.QueryGroupsRequest{Pool: pool}, r)
}

// ListShares is Query/Shares over a whole range.
func (n *Node) ListShares(ctx context.Context, pool string, r Range) (types.QuerySharesResponse, error) {
	return list(ctx, n.Shares, types.QuerySharesRequest{Pool: pool}, r)
}

// ListUsage is Query/Usage over a whole range.
func (n *Node) ListUsage(ctx context.Context, request types.QueryUsageRequest, r Range) (types.QueryUsageResponse, error) {
	return list(ctx, n.Usage, request, r)
}

// ListStatement is Query/Statement over a whole range.
func (n *Node) ListStatement(ctx context.Context, request types.QueryStatementRequest, r Range) (types.QueryStatementResponse, error) {
	return list(ctx, n.Statement, request, r)
}

// ListDepartures is Query/Departures over a whole range.
func (n *Node) ListDepartures(ctx context.Context, address, pool string, r Range) (types.QueryDeparturesResponse, error) {
	return list(ctx, n.Departures, types.QueryDeparturesRequest{Address: address, Pool: pool}, r)
}
