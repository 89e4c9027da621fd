package keeper

import (
	"context"

	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// locate checks how a user named an offer or a bid, and loads its pool. The role is the account's.
func (k *Keeper) locate(ctx context.Context, poolName, role, account, name string) (types.Pool, state.Ref, error) {
	ref, err := k.addresses.ParseRef(poolName, role, account, name)
	if err != nil {
		return types.Pool{}, ref, err
	}
	pool, err := k.store.GetPool(ctx, poolName)
	return pool, ref, err
}

func (k *Keeper) getOffer(ctx context.Context, ref state.Ref) (state.Offer, error) {
	offer, found, err := state.Find(ctx, k.store.Offers, ref.Key())
	if err == nil && !found {
		err = k.notFound("offer", ref)
	}
	return offer, err
}

func (k *Keeper) getBid(ctx context.Context, ref state.Ref) (state.Bid, error) {
	bid, found, err := state.Find(ctx, k.store.Bids, ref.Key())
	if err == nil && !found {
		err = k.notFound("bid", ref)
	}
	return bid, err
}

func (k *Keeper) notFound(kind string, ref state.Ref) error {
	return types.ErrNotFound.Wrapf("%s has no %s %s in pool %s; check the name, and use the account that placed it",
		k.addresses.Text(ref.Account), kind, ref.Name, ref.Pool)
}

// depositOf returns what is left in a bid's escrow.
func (k *Keeper) depositOf(ctx context.Context, pool types.Pool, ref state.Ref, bid state.Bid) (sdk.Coin, error) {
	last, err := k.store.Cursor(pool.Name).Find(ctx, ref)
	return sdk.Coin{Denom: pool.Denom, Amount: bid.Deposit(last)}, err
}

// admission returns what an account may do in a pool.
func (k *Keeper) admission(ctx context.Context, pool types.Pool, account sdk.AccAddress) (types.Member, error) {
	member, _, err := state.Find(ctx, k.store.Members, collections.Join(pool.Name, account))
	return pool.Admission(member, k.addresses.Text(account) == pool.Admin), err
}

// holdsLeases reports whether a pool's last round placed any task, so that tenants have paid for time to come.
func (k *Keeper) holdsLeases(ctx context.Context, pool types.Pool) (bool, error) {
	if pool.Round == 0 {
		return false, nil
	}
	last, err := k.store.GetRound(ctx, pool, 0)
	return err == nil && last.Tasks.IsPositive(), err
}
