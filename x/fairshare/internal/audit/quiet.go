package audit

import (
	"bytes"
	"context"
	"fmt"

	"cosmossdk.io/core/store"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// copyOf returns a store that the audit is free to change.
func copyOf(kv store.KVStore) (store.KVStoreService, error) {
	iter, err := kv.Iterator(nil, nil)
	if err != nil {
		return nil, err
	}
	defer iter.Close()
	memory := state.NewMemory()
	for ; iter.Valid(); iter.Next() {
		if err := memory.Set(bytes.Clone(iter.Key()), append([]byte{}, iter.Value()...)); err != nil {
			return nil, err
		}
	}
	return memory, nil
}

// undoQuiet leaves a store as it would be if every round had been computed, which is what an import builds.
func (a Auditor) undoQuiet(ctx context.Context, s state.Store) error {
	iter, err := s.Pools.Iterate(ctx, nil)
	if err != nil {
		return err
	}
	pools, err := iter.Values()
	for _, pool := range pools {
		if err := a.checkQuiet(ctx, s, pool); err != nil {
			return fmt.Errorf("pool %s is quiet, but %w", pool.Name, err)
		}
		if err := catchUp(ctx, s, pool); err != nil {
			return err
		}
	}
	return err
}

// checkQuiet confirms that computing a quiet pool's next round would change nothing, and pay the same.
func (a Auditor) checkQuiet(ctx context.Context, s state.Store, pool types.Pool) error {
	quiet, found, err := state.Find(ctx, s.Quiet, pool.Name)
	if !found || quiet.LastRound <= pool.Round {
		return err
	}
	book, err := s.GetBook(ctx, pool)
	if err != nil {
		return err
	}
	// A shorter turn would have woken the pool, so the last round's time is still within its turn.
	next, err := round.Clear(book, a.Addresses, 0, book.Last.Header.Time)
	if err != nil {
		return err
	}
	if next.QuietUntil < quiet.LastRound || !state.Same(&quiet, &state.Quiet{LastRound: quiet.LastRound, Payees: next.Payees}) {
		return fmt.Errorf("its rounds up to %d would not all pay as the last did", quiet.LastRound)
	}
	repeated, _ := book.Last.CaughtUp()
	for i := range repeated.Allocations {
		a := &repeated.Allocations[i]
		a.TotalCharged.Int = a.TotalCharged.Add(a.Charge.Int)
	}
	return a.compareResults(repeated, next.Result)
}

func catchUp(ctx context.Context, s state.Store, pool types.Pool) error {
	if err := s.Wake(ctx, pool.Name); err != nil {
		return err
	}
	if header, err := s.GetHeader(ctx, pool.Name); err != nil || header.Repeats == 0 {
		return err
	}
	last, err := s.GetResult(ctx, pool)
	if err != nil {
		return err
	}
	computed, sheets := last.CaughtUp()
	if err := s.Post(ctx, pool.Name, sheets); err != nil {
		return err
	}
	return s.ReplaceResult(ctx, pool.Name, last, computed)
}
