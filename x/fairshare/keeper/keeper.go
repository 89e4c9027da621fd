// Package keeper runs the market: it handles messages and queries, and clears rounds at the end of a block.
package keeper

import (
	"context"
	"errors"
	"fmt"

	"cosmossdk.io/collections"
	"cosmossdk.io/core/store"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/gogoproto/proto"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Keeper holds the module's store and services. It keeps no state of its own between blocks.
type Keeper struct {
	service   store.KVStoreService
	store     state.Store
	addresses state.Addresses
	accounts  types.AccountKeeper
	bank      types.BankKeeper
	authority string
	hooks     []types.RoundHook
}

var _ types.Reader = (*Keeper)(nil)

// NewKeeper returns a keeper. The authority is the account that may change the parameters. The chain must
// have a module account named types.ModuleName, which needs no permissions.
func NewKeeper(
	cdc codec.BinaryCodec, service store.KVStoreService, accounts types.AccountKeeper, bank types.BankKeeper, authority sdk.AccAddress,
) (*Keeper, error) {
	if cdc == nil || service == nil || accounts == nil || bank == nil || authority.Empty() {
		return nil, errors.New("x/fairshare needs a codec, a store, an account keeper, a bank keeper and an authority")
	}
	if accounts.GetModuleAddress(types.ModuleName) == nil {
		return nil, fmt.Errorf("x/fairshare needs a module account; add %q to the auth module's permissions", types.ModuleName)
	}
	s, err := state.New(service, cdc)
	if err != nil {
		return nil, err
	}
	addresses := state.Addresses{Codec: accounts.AddressCodec()}
	return &Keeper{
		service:   service,
		store:     s,
		addresses: addresses,
		accounts:  accounts,
		bank:      bank,
		authority: addresses.Text(authority),
	}, nil
}

// Schema describes the module's collections, for store decoders and indexers.
func (k *Keeper) Schema() collections.Schema { return k.store.Schema }

// GetPool implements types.Reader.
func (k *Keeper) GetPool(ctx context.Context, name string) (types.Pool, error) {
	return k.store.GetPool(ctx, name)
}

// GetLastRound implements types.Reader.
func (k *Keeper) GetLastRound(ctx context.Context, name string) (types.Round, error) {
	pool, err := k.store.GetPool(ctx, name)
	if err != nil {
		return types.Round{}, err
	}
	return k.store.GetRound(ctx, pool, 0)
}

// GetAllocation implements types.Reader.
func (k *Keeper) GetAllocation(ctx context.Context, poolName string, owner sdk.AccAddress, name string) (types.Allocation, error) {
	pool, err := k.store.GetPool(ctx, poolName)
	if err != nil {
		return types.Allocation{}, err
	}
	return k.read(pool).allocation(ctx, state.Ref{Pool: poolName, Account: owner, Name: name}, types.MaxPoolOffers)
}

// savePool stores a pool, and emits the event that says how it changed.
func (k *Keeper) savePool(ctx context.Context, pool types.Pool, event proto.Message) error {
	if err := k.store.PutPool(ctx, pool); err != nil {
		return err
	}
	return emit(ctx, event)
}

func emit(ctx context.Context, event proto.Message) error {
	return sdk.UnwrapSDKContext(ctx).EventManager().EmitTypedEvent(event)
}
