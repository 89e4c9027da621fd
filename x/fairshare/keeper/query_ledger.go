package keeper

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"
	"time"

	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (s queryServer) Usage(ctx context.Context, req *types.QueryUsageRequest) (*types.QueryUsageResponse, error) {
	r, owner, err := s.readFiltered(ctx, req.Pool, "owner", req.Owner)
	if err != nil {
		return nil, grpcError(err)
	}
	l, err := s.openLedger(ctx, r.view.Pool, req.From, req.To, req.Pagination)
	if err != nil {
		return nil, grpcError(err)
	}
	res := &types.QueryUsageResponse{KeptFrom: l.keptFrom.Start(), Pagination: &l.pager.response}
	err = l.walk(ctx, state.LinePrefix(false, owner), func(day state.Day, line *state.Line) {
		res.Usage = append(res.Usage, types.Usage{
			Day: day.Start(), Owner: r.view.AddressOrNone(line.Account), Group: line.Name,
			Leased: state.Wide(line.Leased).List(r.view.Pool), Charged: r.view.Coin(line.Amount.Int),
		})
	})
	return res, grpcError(err)
}

func (s queryServer) Statement(ctx context.Context, req *types.QueryStatementRequest) (*types.QueryStatementResponse, error) {
	r, provider, err := s.readFiltered(ctx, req.Pool, "provider", req.Provider)
	if err != nil {
		return nil, grpcError(err)
	}
	l, err := s.openLedger(ctx, r.view.Pool, req.From, req.To, req.Pagination)
	if err != nil {
		return nil, grpcError(err)
	}
	res := &types.QueryStatementResponse{KeptFrom: l.keptFrom.Start(), Pagination: &l.pager.response}
	err = l.walk(ctx, state.LinePrefix(true, provider), func(day state.Day, line *state.Line) {
		res.Income = append(res.Income, types.Income{
			Day: day.Start(), Provider: r.view.AddressOrNone(line.Account), Offer: line.Name,
			Leased: state.Wide(line.Leased).List(r.view.Pool), Earned: r.view.Coin(line.Amount.Int),
		})
	})
	return res, grpcError(err)
}

func (s queryServer) Departures(ctx context.Context, req *types.QueryDeparturesRequest) (*types.QueryDeparturesResponse, error) {
	account, err := s.addresses.Parse("address", req.Address)
	if err != nil {
		return nil, grpcError(err)
	}
	under := collections.QuadPrefix[sdk.AccAddress, string, string, bool](account)
	if req.Pool != "" { // which may have closed
		if err := types.ValidatePoolName(req.Pool); err != nil {
			return nil, grpcError(err)
		}
		under = collections.QuadSuperPrefix[sdk.AccAddress, string, string, bool](account, req.Pool)
	}
	departures, page, err := list(ctx, req.Pagination, s.store.Departures, &under, asStored)
	return &types.QueryDeparturesResponse{Departures: departures, Pagination: page}, grpcError(err)
}

// ledgerReader reads one page of a pool's ledger, up to the block's time.
type ledgerReader struct {
	store state.Store
	pool  types.Pool
	now   time.Time
	pager *pager

	keptFrom, first, last state.Day
	// from is the key of the line at which the page starts on the first day.
	from []byte
}

// dayBytes is the length of the day that starts a page key.
const dayBytes = 8

func (k *Keeper) openLedger(ctx context.Context, pool types.Pool, from, to string, request *query.PageRequest) (*ledgerReader, error) {
	params, err := k.store.Params.Get(ctx)
	if err != nil {
		return nil, err
	}
	header, err := k.store.GetHeader(ctx, pool.Name)
	if err != nil {
		return nil, err
	}
	l := &ledgerReader{store: k.store, pool: pool, now: state.Later(blockTime(ctx), header.Time)}
	l.keptFrom = state.FirstDayKept(params, l.now)
	if l.first, err = parseDay("from", from, l.keptFrom); err != nil {
		return nil, err
	}
	if l.last, err = parseDay("to", to, state.DayOf(l.now)); err != nil {
		return nil, err
	}
	if from != "" && to != "" && l.first > l.last {
		return nil, sdkerrors.ErrInvalidRequest.Wrapf("from, %s, is after to, %s; swap them", from, to)
	}
	l.first, l.last = max(l.first, l.keptFrom), min(l.last, state.DayOf(l.now))
	if l.pager, err = newForwardPager(request); err != nil {
		return nil, err
	}
	if key := l.pager.request.Key; len(key) > 0 {
		if len(key) < dayBytes {
			return nil, errMalformedKey
		}
		if day := state.Day(binary.BigEndian.Uint64(key)); day >= l.first {
			l.first, l.from = day, key[dayBytes:]
		}
	}
	return l, nil
}

func parseDay(what, text string, usual state.Day) (state.Day, error) {
	if text == "" {
		return usual, nil
	}
	day, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0, sdkerrors.ErrInvalidRequest.Wrapf("%s is %.80q; give a date such as 2026-01-31", what, text)
	}
	return state.DayOf(day), nil
}

// walk visits the page's lines among those whose keys have a prefix.
func (l *ledgerReader) walk(ctx context.Context, prefix []byte, visit func(state.Day, *state.Line)) error {
	open, err := l.openSheets(ctx)
	if err != nil {
		return err
	}
	stored := state.Sheet{Last: l.first - 1, Days: 1} // the next in the store; it has no days once there is none
	for day := l.first; day <= l.last && !l.pager.done() && err == nil; day++ {
		from := prefix
		if day == l.first && bytes.Compare(l.from, prefix) > 0 {
			from = l.from
		}
		take := func(line *state.Line) (more bool) {
			key := line.Key()
			if !bytes.HasPrefix(key, prefix) {
				return false
			}
			if l.pager.take(func() []byte { return append(binary.BigEndian.AppendUint64(nil, uint64(day)), key...) }) {
				visit(day, line)
			}
			return !l.pager.done()
		}
		if i := slices.IndexFunc(open, func(s state.Sheet) bool { return s.Covers(day) }); i >= 0 {
			open[i].WalkLines(from, take)
			continue
		}
		if stored.Days > 0 && stored.Last < day {
			stored, err = l.store.NextSheet(ctx, l.pool.Name, day)
		}
		if stored.Covers(day) {
			err = l.store.WalkLines(ctx, l.pool.Name, stored.Last, from, take)
		}
	}
	return err
}

// openSheets returns the sheets that the last result is still to be posted to, as a round now would leave them.
func (l *ledgerReader) openSheets(ctx context.Context) ([]state.Sheet, error) {
	header, err := l.store.GetHeader(ctx, l.pool.Name)
	if err != nil || l.last < state.DayOf(header.Since) {
		return nil, err
	}
	result, err := l.store.GetResult(ctx, l.pool)
	if err != nil {
		return nil, err
	}
	sheets := result.Sheets(l.now, header.Repeats+1)
	for i, more := range sheets {
		posted, err := l.store.GetSheet(ctx, l.pool.Name, more.Last)
		if err != nil {
			return nil, err
		}
		sheets[i] = posted.Plus(more)
	}
	return sheets, nil
}
