package keeper_test

import (
	"fmt"
	stdmath "math"
	"slices"
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

type page = *query.PageRequest

// requirePages checks that every way of paging through a list gives the same items.
func requirePages[T any](t *testing.T, want []T, reversible bool, list func(page) ([]T, *query.PageResponse, error)) {
	t.Helper()
	require.Greater(t, len(want), 1)
	follow := func(request query.PageRequest) (all []T) {
		for {
			items, response, err := list(&request)
			require.NoError(t, err)
			require.LessOrEqual(t, len(items), int(request.Limit))
			if all, request.Key = append(all, items...), response.NextKey; request.Key == nil {
				return all
			}
		}
	}
	for _, limit := range []uint64{1, 7, 64, 1000} {
		require.Equal(t, want, follow(query.PageRequest{Limit: limit}), "pages of %d", limit)
	}

	items, response, err := list(&query.PageRequest{Offset: 1, Limit: 1, CountTotal: true})
	require.NoError(t, err)
	require.Equal(t, want[1:2], items)
	require.EqualValues(t, len(want), response.Total)

	if !reversible {
		_, _, err := list(&query.PageRequest{Reverse: true})
		require.Equal(t, codes.InvalidArgument, status.Code(err))
		return
	}
	backwards := follow(query.PageRequest{Limit: 3, Reverse: true})
	slices.Reverse(backwards)
	require.Equal(t, want, backwards)
}

func where[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// normal returns the export as a client would decode it.
func normal(t *testing.T, gs *types.GenesisState) *types.GenesisState {
	t.Helper()
	encoded, err := gs.Marshal()
	require.NoError(t, err)
	var decoded types.GenesisState
	require.NoError(t, decoded.Unmarshal(encoded))
	return &decoded
}

func TestListsAgreeWithTheExport(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	c.Load(c.Cluster("la", 3, 10), c.Cluster("lab", 140, 200), c.Cluster("lab-2", 3, 10))
	for _, account := range c.Accounts {
		c.Send(&types.MsgSetMember{Admin: c.Admin.String(), Pool: "lab", Member: types.Member{Address: account.String(), Tenant: true}})
	}
	for range 4 {
		c.Round()
	}
	gs, q, ctx := normal(t, c.Genesis()), c.Query(), c.Context()
	lab, owner, provider := gs.Pools[1], mt.Tenant(0).String(), gs.Pools[1].Offers[50].Provider

	requirePages(t, []types.Pool{gs.Pools[0].Pool, lab.Pool, gs.Pools[2].Pool}, true, func(p page) ([]types.Pool, *query.PageResponse, error) {
		res, err := q.Pools(ctx, &types.QueryPoolsRequest{Pagination: p})
		return reply(res).Pools, reply(res).Pagination, err
	})
	requirePages(t, lab.Members, true, func(p page) ([]types.Member, *query.PageResponse, error) {
		res, err := q.Members(ctx, &types.QueryMembersRequest{Pool: "lab", Pagination: p})
		return reply(res).Members, reply(res).Pagination, err
	})
	requirePages(t, lab.Rounds, true, func(p page) ([]types.Round, *query.PageResponse, error) {
		res, err := q.Rounds(ctx, &types.QueryRoundsRequest{Pool: "lab", Pagination: p})
		return reply(res).Rounds, reply(res).Pagination, err
	})

	for _, filter := range []struct{ owner, provider string }{{}, {owner, provider}} {
		matches := func(filter, address string) bool { return filter == "" || filter == address }
		offers := where(lab.Offers, func(o types.Offer) bool { return matches(filter.provider, o.Provider) })
		requirePages(t, offers, true, func(p page) ([]types.Offer, *query.PageResponse, error) {
			res, err := q.Offers(ctx, &types.QueryOffersRequest{Pool: "lab", Provider: filter.provider, Pagination: p})
			return reply(res).Offers, reply(res).Pagination, err
		})
		bids := where(lab.Bids, func(b types.Bid) bool { return matches(filter.owner, b.Owner) })
		requirePages(t, bids, true, func(p page) ([]types.Bid, *query.PageResponse, error) {
			res, err := q.Bids(ctx, &types.QueryBidsRequest{Pool: "lab", Owner: filter.owner, Pagination: p})
			return reply(res).Bids, reply(res).Pagination, err
		})
		allocations := where(lab.Allocations, func(a types.Allocation) bool { return matches(filter.owner, a.Owner) })
		requirePages(t, allocations, false, func(p page) ([]types.Allocation, *query.PageResponse, error) {
			res, err := q.Allocations(ctx, &types.QueryAllocationsRequest{Pool: "lab", Owner: filter.owner, Pagination: p})
			return reply(res).Allocations, reply(res).Pagination, err
		})
		leases := where(bidLeases(lab), func(l types.BidLease) bool { return matches(filter.provider, l.Provider) })
		requirePages(t, leases, false, func(p page) ([]types.BidLease, *query.PageResponse, error) {
			res, err := q.Leases(ctx, &types.QueryLeasesRequest{Pool: "lab", Provider: filter.provider, Pagination: p})
			return reply(res).Leases, reply(res).Pagination, err
		})
	}

	one := bidLeases(lab)[0]
	onOffer, err := q.Leases(ctx, &types.QueryLeasesRequest{Pool: "lab", Provider: one.Provider, Offer: one.Offer})
	require.NoError(t, err)
	require.Equal(t, where(bidLeases(lab), func(l types.BidLease) bool { return l.Offer == one.Offer }), onOffer.Leases)

	var bids []types.Bid
	var allocations []types.Allocation
	for _, pool := range gs.Pools {
		bids = append(bids, where(pool.Bids, func(b types.Bid) bool { return b.Owner == owner })...)
		allocations = append(allocations, where(pool.Allocations, func(a types.Allocation) bool { return a.Owner == owner })...)
	}
	requirePages(t, bids, true, func(p page) ([]types.Bid, *query.PageResponse, error) {
		res, err := q.BidsByOwner(ctx, &types.QueryBidsByOwnerRequest{Owner: owner, Pagination: p})
		return reply(res).Bids, reply(res).Pagination, err
	})
	requirePages(t, allocations, true, func(p page) ([]types.Allocation, *query.PageResponse, error) {
		res, err := q.AllocationsByOwner(ctx, &types.QueryAllocationsByOwnerRequest{Owner: owner, Pagination: p})
		return reply(res).Allocations, reply(res).Pagination, err
	})
}

// reply is an empty reply in place of the nil that comes with an error.
func reply[T any](res *T) *T {
	if res == nil {
		return new(T)
	}
	return res
}

func bidLeases(pool types.GenesisPool) (leases []types.BidLease) {
	for _, a := range pool.Allocations {
		for _, l := range a.Leases {
			leases = append(leases, types.BidLease{Provider: l.Provider, Offer: l.Offer, Owner: a.Owner, Bid: a.Name, Tasks: l.Tasks, Task: a.Task})
		}
	}
	return leases
}

func TestPagesAndLeasesAreClamped(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	pool := c.Cluster("lab", 2_500, 1)
	pool.Bids[0].Terms.Task, pool.Bids[0].Terms.MaxTasks = mt.Amounts("cpu=1000"), 0
	c.Load(pool)
	c.Round()

	for limit, want := range map[uint64]int{0: 100, stdmath.MaxUint64: 1_000} {
		res, err := c.Query().Offers(c.Context(), &types.QueryOffersRequest{Pool: "lab", Pagination: &query.PageRequest{Limit: limit}})
		require.NoError(t, err)
		require.Len(t, res.Offers, want)
		require.NotNil(t, res.Pagination.NextKey)
	}
	a := c.Allocation("lab", mt.Tenant(0), "job-0")
	require.Len(t, a.Leases, 2_048)
	require.EqualValues(t, 2_500, a.LeaseCount)

	whole, err := c.App.FairshareKeeper.GetAllocation(c.Context(), "lab", mt.Tenant(0).Address, "job-0")
	require.NoError(t, err)
	require.Len(t, whole.Leases, 2_500, "other modules get them all")
}

func TestQueryErrorsHaveTheirStatus(t *testing.T) {
	c := mt.Classic(t)
	q, ctx, alice := c.Query(), c.Context(), c.Alice.String()
	check := func(code codes.Code, words string) func(fmt.Stringer, error) {
		return func(_ fmt.Stringer, err error) {
			t.Helper()
			require.ErrorContains(t, err, words)
			require.Equal(t, code, status.Code(err), words)
		}
	}
	check(codes.NotFound, "no pool other")(q.Allocations(ctx, &types.QueryAllocationsRequest{Pool: "other"}))
	check(codes.NotFound, "no round yet")(q.Round(ctx, &types.QueryRoundRequest{Pool: "lab"}))
	check(codes.NotFound, "counts from the next")(q.Allocation(ctx, &types.QueryAllocationRequest{Pool: "lab", Owner: alice, Name: "a"}))
	check(codes.NotFound, "no offer node")(q.Offer(ctx, &types.QueryOfferRequest{Pool: "lab", Provider: alice, Name: "node"}))
	check(codes.InvalidArgument, "pool name")(q.Members(ctx, &types.QueryMembersRequest{Pool: "a\x00"}))
	check(codes.InvalidArgument, "owner")(q.BidsByOwner(ctx, &types.QueryBidsByOwnerRequest{Owner: "alice"}))
	check(codes.InvalidArgument, "not both")(q.Pools(ctx, &types.QueryPoolsRequest{Pagination: &query.PageRequest{Key: []byte{1}, Offset: 1}}))
	check(codes.InvalidArgument, "page key")(q.Leases(ctx, &types.QueryLeasesRequest{Pool: "lab", Pagination: &query.PageRequest{Key: []byte{1}}}))
	check(codes.InvalidArgument, "swap")(q.Records(ctx, &types.QueryRecordsRequest{Start: []byte{2}, End: []byte{1}}))
}

// Gas counts store reads and their bytes, so it shows the cost without a clock.
func TestOneBidCostsTheSameInALargePool(t *testing.T) {
	cost := func(bids int) (tx int64, query, idle uint64) {
		c := mt.New(t, apptest.Options{})
		c.Load(c.Cluster("lab", bids/10, bids))
		tenant := mt.Tenant(0)
		c.Fund(tenant.Address, mt.Coin(1))
		c.Round()
		tx = c.MustDeliver(tenant, mt.Bid(tenant, "lab", "job-0", "cpu=1", 5, 1)).GasUsed
		query = gasOf(t, c, func(ctx sdk.Context) error {
			_, err := c.App.FairshareKeeper.GetAllocation(ctx, "lab", tenant.Address, "job-0")
			return err
		})
		return tx, query, gasOf(t, c, func(ctx sdk.Context) error { return c.App.FairshareKeeper.EndBlocker(ctx) })
	}
	smallTx, smallQuery, smallIdle := cost(256)
	largeTx, largeQuery, largeIdle := cost(6_400)
	require.InEpsilon(t, smallTx, largeTx, 0.1)
	require.Less(t, largeTx, int64(200_000), "the SDK's default gas limit")
	require.Less(t, largeQuery, 3*smallQuery)
	require.Equal(t, smallIdle, largeIdle)
}

func gasOf(t *testing.T, c *mt.Chain, run func(sdk.Context) error) uint64 {
	t.Helper()
	ctx := c.Context()
	before := ctx.GasMeter().GasConsumed()
	require.NoError(t, run(ctx))
	return ctx.GasMeter().GasConsumed() - before
}
