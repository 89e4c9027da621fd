package keeper

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (s queryServer) Allocations(ctx context.Context, req *types.QueryAllocationsRequest) (*types.QueryAllocationsResponse, error) {
	r, owner, err := s.readFiltered(ctx, req.Pool, "owner", req.Owner)
	if err != nil {
		return nil, grpcError(err)
	}
	p, from, err := newResultPager(req.Pool, req.Pagination)
	if err != nil {
		return nil, grpcError(err)
	}
	page := allocationPage{pager: p}
	err = r.walk(ctx, p, from.Ref, owner, func(a *state.Allocation) error {
		if !p.take(position{Ref: a.Ref(req.Pool)}.key) {
			return nil
		}
		allocation, err := r.withLeases(ctx, a, leasesPerAllocation)
		page.add(allocation)
		return err
	})
	return &types.QueryAllocationsResponse{Round: r.view.Pool.Round, Allocations: page.allocations, Pagination: &p.response}, grpcError(err)
}

func (s queryServer) Allocation(ctx context.Context, req *types.QueryAllocationRequest) (*types.QueryAllocationResponse, error) {
	pool, ref, err := s.locate(ctx, req.Pool, "owner", req.Owner, req.Name)
	if err != nil {
		return nil, grpcError(err)
	}
	allocation, err := s.read(pool).allocation(ctx, ref, leasesPerAllocation)
	return &types.QueryAllocationResponse{Round: pool.Round, Allocation: allocation}, grpcError(err)
}

func (s queryServer) AllocationsByOwner(
	ctx context.Context, req *types.QueryAllocationsByOwnerRequest,
) (*types.QueryAllocationsByOwnerResponse, error) {
	p, err := newPager(req.Pagination)
	if err != nil {
		return nil, grpcError(err)
	}
	page := allocationPage{pager: p}
	err = s.visitOwned(ctx, p, req.Owner, func(r reader, ref state.Ref) error {
		allocation, err := r.allocation(ctx, ref, leasesPerAllocation)
		if errors.Is(err, types.ErrNotFound) { // placed since the last round
			return nil
		}
		page.add(allocation)
		return err
	})
	return &types.QueryAllocationsByOwnerResponse{Allocations: page.allocations, Pagination: &p.response}, grpcError(err)
}

// allocationPage gathers allocations, and ends the page early if they hold too many leases.
type allocationPage struct {
	pager       *pager
	allocations []types.Allocation
	leases      int
}

func (a *allocationPage) add(allocation types.Allocation) {
	a.allocations = append(a.allocations, allocation)
	for _, lease := range allocation.Leases {
		a.leases += 1 + lease.Devices.Size()/leaseBytes
	}
	if a.leases >= leasesPerPage {
		a.pager.endPage()
	}
}

// Leases filters the allocations rather than read an index by offer, which every round would have to rewrite.
func (s queryServer) Leases(ctx context.Context, req *types.QueryLeasesRequest) (*types.QueryLeasesResponse, error) {
	r, provider, err := s.readFiltered(ctx, req.Pool, "provider", req.Provider)
	if err != nil {
		return nil, grpcError(err)
	}
	p, from, err := newResultPager(req.Pool, req.Pagination)
	if err != nil {
		return nil, grpcError(err)
	}
	owner, err := s.parseFilter("owner", req.Owner)
	if err != nil {
		return nil, grpcError(err)
	}
	wanted := func(host state.Host) bool {
		return (provider == nil || bytes.Equal(host.Provider, provider)) && (req.Offer == "" || host.Name == req.Offer)
	}
	res := &types.QueryLeasesResponse{Round: r.view.Pool.Round, Pagination: &p.response}
	err = r.walk(ctx, p, from.Ref, owner, func(a *state.Allocation) error {
		ref := a.Ref(req.Pool)
		leases, err := r.cursor.Leases(ctx)
		for _, lease := range leases {
			if lease.Host < from.host && ref.Compare(from.Ref) == 0 {
				continue
			}
			host, err := r.cursor.Host(ctx, lease)
			if err != nil {
				return err
			}
			if wanted(host) && p.take(position{ref, lease.Host}.key) {
				res.Leases = append(res.Leases, types.BidLease{
					Provider: r.view.Address(host.Provider),
					Offer:    host.Name,
					Owner:    r.view.Address(a.Owner),
					Bid:      a.Name,
					Tasks:    lease.Tasks,
					Task:     r.view.Pool.Amounts(a.Task),
					Devices:  lease.Devices,
					Labels:   host.Labels,
				})
			}
		}
		return err
	})
	return res, grpcError(err)
}

// position is a place in a result: a bid, and a host among its leases.
type position struct {
	state.Ref
	host uint32
}

// positionHeader is the length of the host and of the account's length, which start a page key.
const positionHeader = 5

func (p position) key() []byte {
	key := append(binary.BigEndian.AppendUint32(nil, p.host), byte(len(p.Account)))
	return append(append(key, p.Account...), p.Name...)
}

// newResultPager returns a pager over a pool's last result, and the position at which its page starts.
func newResultPager(pool string, request *query.PageRequest) (*pager, position, error) {
	from := position{Ref: state.Ref{Pool: pool, Account: sdk.AccAddress{}}}
	p, err := newForwardPager(request)
	if err != nil {
		return nil, from, err
	}
	key := p.request.Key
	if len(key) == 0 {
		return p, from, nil
	}
	if len(key) < positionHeader || len(key) < positionHeader+int(key[positionHeader-1]) {
		return nil, from, errMalformedKey
	}
	name := positionHeader + int(key[positionHeader-1])
	from.host, from.Account, from.Name = binary.BigEndian.Uint32(key), key[positionHeader:name], string(key[name:])
	return p, from, nil
}
