package replica

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"cosmossdk.io/core/store"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var errReadOnly = errors.New("a node's state is read-only")

// records is the module's store at one height of a node, read through Query/Records.
type records struct{ node *node.Node }

// OpenKVStore implements store.KVStoreService.
func (r records) OpenKVStore(ctx context.Context) store.KVStore {
	return kvStore(func(start, end []byte) (state.Memory, error) { return r.fetch(ctx, start, end) })
}

// fetch copies a range of keys into memory.
func (r records) fetch(ctx context.Context, start, end []byte) (state.Memory, error) {
	memory := state.NewMemory()
	for {
		page, err := r.node.Records(ctx, &types.QueryRecordsRequest{Start: start, End: end})
		if err != nil {
			return memory, fmt.Errorf("read the state at height %d: %w", r.node.Height(), err)
		}
		if page.ConsensusVersion != types.ConsensusVersion {
			return memory, fmt.Errorf("the node runs version %d of the module and this program has version %d; use the node's release",
				page.ConsensusVersion, types.ConsensusVersion)
		}
		for _, record := range page.Records {
			// The empty value of a set's entry arrives as nil, which a store refuses.
			if err := memory.Set(record.Key, append([]byte{}, record.Value...)); err != nil {
				return memory, err
			}
		}
		if start = page.NextKey; len(start) == 0 {
			return memory, nil
		}
	}
}

// kvStore is a store.KVStore over a function that fetches a range.
type kvStore func(start, end []byte) (state.Memory, error)

func (fetch kvStore) Get(key []byte) ([]byte, error) {
	memory, err := fetch(key, append(slices.Clone(key), 0))
	if err != nil {
		return nil, err
	}
	return memory.Get(key)
}

func (fetch kvStore) Has(key []byte) (bool, error) {
	value, err := fetch.Get(key)
	return value != nil, err
}

func (fetch kvStore) Iterator(start, end []byte) (store.Iterator, error) {
	memory, err := fetch(start, end)
	if err != nil {
		return nil, err
	}
	return memory.Iterator(start, end)
}

func (fetch kvStore) ReverseIterator(start, end []byte) (store.Iterator, error) {
	memory, err := fetch(start, end)
	if err != nil {
		return nil, err
	}
	return memory.ReverseIterator(start, end)
}

func (kvStore) Set(_, _ []byte) error { return errReadOnly }
func (kvStore) Delete([]byte) error   { return errReadOnly }
