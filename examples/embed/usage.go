package example

import (
	"context"
	"errors"

	"cosmossdk.io/collections"
	"cosmossdk.io/core/store"
	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	fairsharetypes "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const usageName = "usage"

// Usage stands for a module of the chain's own. It adds up, round by round, the tasks that each admin's pools run.
type Usage struct {
	market fairsharetypes.Reader
	Tasks  collections.Map[string, math.Int]
}

// NewUsage returns the module's keeper.
func NewUsage(service store.KVStoreService, market fairsharetypes.Reader) Usage {
	schema := collections.NewSchemaBuilder(service)
	return Usage{market: market, Tasks: collections.NewMap(schema, collections.NewPrefix(0), "tasks", collections.StringKey, sdk.IntValue)}
}

// ProvideUsage takes the reader from depinject, and gives it the hook.
func ProvideUsage(service store.KVStoreService, market fairsharetypes.Reader) (Usage, fairsharetypes.RoundHookWrapper) {
	usage := NewUsage(service, market)
	return usage, fairsharetypes.RoundHookWrapper{RoundHook: usage}
}

// AfterRound implements fairsharetypes.RoundHook.
func (u Usage) AfterRound(ctx context.Context, round fairsharetypes.Round) error {
	pool, err := u.market.GetPool(ctx, round.Pool)
	if err != nil {
		return err
	}
	tasks, err := u.Tasks.Get(ctx, pool.Admin)
	if errors.Is(err, collections.ErrNotFound) {
		tasks = math.ZeroInt()
	} else if err != nil {
		return err
	}
	return u.Tasks.Set(ctx, pool.Admin, tasks.Add(round.Tasks))
}
