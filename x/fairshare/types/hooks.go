package types

import (
	"context"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

// Reader is the view of the market that other modules get. The keeper implements it.
// What does not exist gives an error that is ErrNotFound.
type Reader interface {
	// GetPool returns a pool.
	GetPool(ctx context.Context, name string) (Pool, error)
	// GetLastRound returns the summary of a pool's last round.
	GetLastRound(ctx context.Context, pool string) (Round, error)
	// GetAllocation returns what a bid got in its pool's last round, with all its leases.
	GetAllocation(ctx context.Context, pool string, owner sdk.AccAddress, name string) (Allocation, error)
}

// RoundHook lets another module act on a round.
type RoundHook interface {
	// AfterRound runs in the EndBlocker once the round is stored. If it fails, panics or uses more gas than
	// the hook_gas_limit parameter, its own writes and events are dropped and the round stands.
	AfterRound(ctx context.Context, round Round) error
}

// RoundHookWrapper is what a module provides to depinject to have its hook called.
type RoundHookWrapper struct{ RoundHook }

// IsOnePerModuleType implements depinject.OnePerModuleType.
func (RoundHookWrapper) IsOnePerModuleType() {}
