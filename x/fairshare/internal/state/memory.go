package state

import (
	"context"

	"cosmossdk.io/core/store"
	dbm "github.com/cosmos/cosmos-db"
)

// Memory is a store off the chain, for a copy of the module's state.
type Memory struct{ *dbm.MemDB }

// NewMemory returns an empty store.
func NewMemory() Memory { return Memory{dbm.NewMemDB()} }

// OpenKVStore implements store.KVStoreService.
func (m Memory) OpenKVStore(context.Context) store.KVStore { return m.MemDB }
