package keeper

import (
	"context"
	"slices"

	"cosmossdk.io/collections"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/cosmos-sdk/types/query"
)

// A full page stays under the 4 MiB that a gRPC client accepts, unless names are near their longest.
const (
	defaultPageSize = 100
	maxPageSize     = 1_000
	// leasesPerAllocation bounds the leases listed in one allocation, and a page ends after leasesPerPage.
	leasesPerAllocation = 2_048
	leasesPerPage       = 10_000
	// leaseBytes is about the size of a lease, so that its devices count as more of them.
	leaseBytes = 64
	// roundBytesPerPage ends a page of summaries, which grow with a pool's kinds.
	roundBytesPerPage = 2 << 20
)

var errMalformedKey = sdkerrors.ErrInvalidRequest.Wrap("malformed page key; give the next_key of the page before")

// pager follows a PageRequest through a list. The SDK's own has no maximum, counts everything by default,
// and knows only lists with one store key for each item.
type pager struct {
	request  query.PageRequest
	taken    uint64
	seen     uint64
	response query.PageResponse
}

func newPager(request *query.PageRequest) (*pager, error) {
	p := &pager{}
	if request != nil {
		p.request = *request
	}
	if len(p.request.Key) > 0 && p.request.Offset > 0 {
		return nil, sdkerrors.ErrInvalidRequest.Wrap("give a page's key or its offset, not both")
	}
	if p.request.Limit == 0 {
		p.request.Limit = defaultPageSize
	}
	p.request.Limit = min(p.request.Limit, maxPageSize)
	p.request.CountTotal = p.request.CountTotal && len(p.request.Key) == 0
	return p, nil
}

// newForwardPager is newPager for a list that can be read in one order only.
func newForwardPager(request *query.PageRequest) (*pager, error) {
	if request != nil && request.Reverse {
		return nil, sdkerrors.ErrInvalidRequest.Wrap("this list has one order; leave out reverse")
	}
	return newPager(request)
}

// take reports whether the list's next item belongs on the page. The key is where a page would start to
// begin with that item.
func (p *pager) take(key func() []byte) bool {
	if p.seen++; p.request.CountTotal {
		p.response.Total = p.seen
	}
	switch {
	case p.seen <= p.request.Offset:
		return false
	case p.taken < p.request.Limit:
		p.taken++
		return true
	case p.response.NextKey == nil:
		p.response.NextKey = key()
	}
	return false
}

// endPage takes no more items.
func (p *pager) endPage() { p.request.Limit = p.taken }

// done reports whether the rest of the list no longer matters.
func (p *pager) done() bool { return p.response.NextKey != nil && !p.request.CountTotal }

// paginate visits one page of the entries under a key prefix, or of a whole collection if it is nil.
func paginate[K, V any](ctx context.Context, p *pager, m collections.Map[K, V], under *K, visit func(K, V) error) error {
	var prefix []byte
	var err error
	if under != nil {
		if prefix, err = collections.EncodeKeyWithPrefix(nil, m.KeyCodec(), *under); err != nil {
			return err
		}
	}
	start, end, order := prefix, storetypes.PrefixEndBytes(prefix), collections.OrderAscending
	from := slices.Concat(prefix, p.request.Key)
	if p.request.Reverse {
		order = collections.OrderDescending
		if len(p.request.Key) > 0 {
			end = append(from, 0) //nolint:gocritic // The bound just after from.
		}
	} else {
		start = from
	}

	iter, err := m.IterateRaw(ctx, start, end, order)
	if err != nil {
		return err
	}
	defer iter.Close()
	for ; !p.done() && iter.Valid(); iter.Next() {
		key, err := iter.Key()
		if err != nil {
			return err
		}
		encoded, err := collections.EncodeKeyWithPrefix(nil, m.KeyCodec(), key)
		if err != nil {
			return err
		}
		if !p.take(func() []byte { return encoded[len(prefix):] }) {
			continue
		}
		value, err := iter.Value()
		if err != nil {
			return err
		}
		if err := visit(key, value); err != nil {
			return err
		}
	}
	return nil
}

// list returns one page of the entries under a key prefix, each in the form that view gives it.
func list[K, V, T any](
	ctx context.Context, request *query.PageRequest, m collections.Map[K, V], under *K, view func(K, V) (T, error),
) ([]T, *query.PageResponse, error) {
	p, err := newPager(request)
	if err != nil {
		return nil, nil, err
	}
	var items []T
	err = paginate(ctx, p, m, under, func(key K, value V) error {
		item, err := view(key, value)
		items = append(items, item)
		return err
	})
	return items, &p.response, err
}

// asStored is the view of a value that is stored as the API shows it.
func asStored[K, V any](_ K, value V) (V, error) { return value, nil }
