package keeper

import (
	"bytes"
	"context"
	"errors"

	"cosmossdk.io/collections"
	errorsmod "cosmossdk.io/errors"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// recordBytesPerPage ends a page of Query/Records.
const recordBytesPerPage = 1 << 20

type queryServer struct{ *Keeper }

// NewQueryServer returns the module's Query service.
func NewQueryServer(k *Keeper) types.QueryServer { return queryServer{k} }

// grpcError gives an error the status code that REST turns into 404, 400 or 500.
func grpcError(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, types.ErrNotFound):
		return status.Error(codes.NotFound, err.Error())
	case errorsmod.IsOf(err, types.ErrInvalidName, sdkerrors.ErrInvalidAddress, sdkerrors.ErrInvalidRequest):
		return status.Error(codes.InvalidArgument, err.Error())
	default:
		return status.Error(codes.Internal, err.Error())
	}
}

func (s queryServer) Params(ctx context.Context, _ *types.QueryParamsRequest) (*types.QueryParamsResponse, error) {
	params, err := s.store.Params.Get(ctx)
	return &types.QueryParamsResponse{Params: params}, grpcError(err)
}

func (s queryServer) Pools(ctx context.Context, req *types.QueryPoolsRequest) (*types.QueryPoolsResponse, error) {
	pools, page, err := list(ctx, req.Pagination, s.store.Pools, nil, asStored)
	return &types.QueryPoolsResponse{Pools: pools, Pagination: page}, grpcError(err)
}

func (s queryServer) Pool(ctx context.Context, req *types.QueryPoolRequest) (*types.QueryPoolResponse, error) {
	pool, err := s.store.GetPool(ctx, req.Pool)
	return &types.QueryPoolResponse{Pool: pool}, grpcError(err)
}

func (s queryServer) Members(ctx context.Context, req *types.QueryMembersRequest) (*types.QueryMembersResponse, error) {
	if _, err := s.store.GetPool(ctx, req.Pool); err != nil {
		return nil, grpcError(err)
	}
	members, page, err := list(ctx, req.Pagination, s.store.Members, new(collections.PairPrefix[string, sdk.AccAddress](req.Pool)), asStored)
	return &types.QueryMembersResponse{Members: members, Pagination: page}, grpcError(err)
}

func (s queryServer) Rounds(ctx context.Context, req *types.QueryRoundsRequest) (*types.QueryRoundsResponse, error) {
	if _, err := s.store.GetPool(ctx, req.Pool); err != nil {
		return nil, grpcError(err)
	}
	p, err := newPager(req.Pagination)
	if err != nil {
		return nil, grpcError(err)
	}
	res, size := &types.QueryRoundsResponse{Pagination: &p.response}, 0
	err = paginate(ctx, p, s.store.Rounds, new(collections.PairPrefix[string, uint64](req.Pool)),
		func(_ collections.Pair[string, uint64], round types.Round) error {
			res.Rounds = append(res.Rounds, round)
			if size += round.Size(); size >= roundBytesPerPage {
				p.endPage()
			}
			return nil
		})
	return res, grpcError(err)
}

func (s queryServer) Round(ctx context.Context, req *types.QueryRoundRequest) (*types.QueryRoundResponse, error) {
	pool, err := s.store.GetPool(ctx, req.Pool)
	if err != nil {
		return nil, grpcError(err)
	}
	round, err := s.store.GetRound(ctx, pool, req.Number)
	return &types.QueryRoundResponse{Round: round}, grpcError(err)
}

func (s queryServer) Earnings(ctx context.Context, req *types.QueryEarningsRequest) (*types.QueryEarningsResponse, error) {
	account, err := s.addresses.Parse("address", req.Address)
	if err != nil {
		return nil, grpcError(err)
	}
	p, err := newPager(req.Pagination)
	if err != nil {
		return nil, grpcError(err)
	}
	res := &types.QueryEarningsResponse{Pagination: &p.response}
	err = paginate(ctx, p, s.store.Earnings, new(collections.PairPrefix[sdk.AccAddress, string](account)),
		func(key collections.Pair[sdk.AccAddress, string], owed state.Earnings) error {
			res.Earnings = res.Earnings.Add(sdk.Coin{Denom: key.K2(), Amount: owed.Earned})
			res.Refunds = res.Refunds.Add(sdk.Coin{Denom: key.K2(), Amount: owed.Refunds})
			return nil
		})
	return res, grpcError(err)
}

func (s queryServer) Records(ctx context.Context, req *types.QueryRecordsRequest) (*types.QueryRecordsResponse, error) {
	var start, end []byte // to a store, only nil means unbounded
	if len(req.Start) > 0 {
		start = req.Start
	}
	if len(req.End) > 0 {
		if end = req.End; bytes.Compare(start, end) > 0 {
			return nil, status.Error(codes.InvalidArgument, "start is after end; swap them")
		}
	}
	iter, err := s.service.OpenKVStore(ctx).Iterator(start, end)
	if err != nil {
		return nil, grpcError(err)
	}
	defer iter.Close()

	res := &types.QueryRecordsResponse{ConsensusVersion: types.ConsensusVersion}
	for size := 0; iter.Valid(); iter.Next() {
		record := types.Record{Key: bytes.Clone(iter.Key()), Value: bytes.Clone(iter.Value())}
		if size >= recordBytesPerPage {
			res.NextKey = record.Key
			break
		}
		size += record.Size()
		res.Records = append(res.Records, record)
	}
	return res, nil
}
