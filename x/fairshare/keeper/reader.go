package keeper

import (
	"bytes"
	"context"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// reader answers one query about one pool, loading only the pages of the last result that it needs.
type reader struct {
	view   state.View
	cursor *state.Cursor
}

func (k *Keeper) read(pool types.Pool) reader {
	return reader{k.addresses.View(pool), k.store.Cursor(pool.Name)}
}

// readFiltered returns a reader of the named pool, and the account to filter by, or nil if none was given.
func (k *Keeper) readFiltered(ctx context.Context, poolName, role, address string) (r reader, account sdk.AccAddress, err error) {
	if account, err = k.parseFilter(role, address); err != nil {
		return reader{}, nil, err
	}
	pool, err := k.store.GetPool(ctx, poolName)
	return k.read(pool), account, err
}

func (k *Keeper) parseFilter(role, address string) (sdk.AccAddress, error) {
	if address == "" {
		return nil, nil
	}
	return k.addresses.Parse(role, address)
}

func (r reader) bid(ctx context.Context, ref state.Ref, bid state.Bid) (types.Bid, error) {
	last, err := r.cursor.Find(ctx, ref)
	return r.view.Bid(ref, bid, last), err
}

// allocation returns the allocation under a bid's name, with at most maxLeases of its leases.
func (r reader) allocation(ctx context.Context, ref state.Ref, maxLeases int) (types.Allocation, error) {
	a, err := r.cursor.Find(ctx, ref)
	if err != nil {
		return types.Allocation{}, err
	}
	if a == nil {
		return types.Allocation{}, types.ErrNotFound.Wrapf("%s had no bid %.80s in the last round of pool %s; a new bid counts from the next",
			r.view.Address(ref.Account), ref.Name, ref.Pool)
	}
	return r.withLeases(ctx, a, maxLeases)
}

// withLeases returns the allocation that the cursor is at, with at most maxLeases of its leases.
func (r reader) withLeases(ctx context.Context, a *state.Allocation, maxLeases int) (types.Allocation, error) {
	out := r.view.Allocation(a)
	leases, err := r.cursor.Leases(ctx)
	if err != nil {
		return out, err
	}
	out.LeaseCount = uint32(len(leases))
	for _, lease := range leases[:min(len(leases), maxLeases)] {
		host, err := r.cursor.Host(ctx, lease)
		if err != nil {
			return out, err
		}
		out.Leases = append(out.Leases, r.view.Lease(lease, host))
	}
	return out, nil
}

// walk visits the allocations from a name on until the pager is done: those of one owner, or all if it is nil.
func (r reader) walk(ctx context.Context, p *pager, from state.Ref, owner sdk.AccAddress, visit func(*state.Allocation) error) error {
	if owner != nil && !bytes.Equal(from.Account, owner) {
		from = state.Ref{Pool: from.Pool, Account: owner}
	}
	a, err := r.cursor.Seek(ctx, from)
	for ; a != nil && (owner == nil || bytes.Equal(a.Owner, owner)); a, err = r.cursor.Next(ctx) {
		if err := visit(a); err != nil || p.done() {
			return err
		}
	}
	return err
}
