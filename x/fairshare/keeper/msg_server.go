package keeper

import (
	"context"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/update"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

type msgServer struct{ *Keeper }

// NewMsgServer returns the module's Msg service. A handler that fails leaves its writes for the caller to
// discard, as baseapp, x/authz and x/gov do.
func NewMsgServer(k *Keeper) types.MsgServer { return msgServer{k} }

func (s msgServer) Collect(ctx context.Context, msg *types.MsgCollect) (*types.MsgCollectResponse, error) {
	account, err := s.addresses.Parse("address", msg.Address)
	if err != nil {
		return nil, err
	}
	if msg.Denom != "" && sdk.ValidateDenom(msg.Denom) != nil {
		return nil, types.ErrWrongDenom.Wrapf("%.80q is not a denom; leave it out to collect all", msg.Denom)
	}
	paid, err := s.collect(ctx, account, msg.Denom)
	if err != nil {
		return nil, err
	}
	address := s.addresses.Text(account)
	if paid.Empty() {
		return nil, types.ErrNothingOwed.Wrapf("%s is owed no such earnings; they come when a round charges for tasks on its offers", address)
	}
	return &types.MsgCollectResponse{Amount: paid}, emit(ctx, &types.EventCollected{Address: address, Amount: paid})
}

func (s msgServer) UpdateParams(ctx context.Context, msg *types.MsgUpdateParams) (*types.MsgUpdateParamsResponse, error) {
	if err := s.checkAuthority(ctx, msg.Authority); err != nil {
		return nil, err
	}
	params := msg.Params
	if msg.Fields != "" { // A message with all of them pays no gas for the old ones.
		old, err := s.store.Params.Get(ctx)
		if err != nil {
			return nil, err
		}
		if params, err = update.Params(old, msg.Params, msg.Fields); err != nil {
			return nil, err
		}
	}
	if err := params.Validate(); err != nil {
		return nil, err
	}
	if err := s.store.Params.Set(ctx, params); err != nil {
		return nil, err
	}
	return &types.MsgUpdateParamsResponse{}, emit(ctx, &types.EventParamsUpdated{Params: params})
}

func (k *Keeper) checkAuthority(ctx context.Context, signer string) error {
	account, err := k.addresses.Parse("authority", signer)
	if err != nil {
		return err
	}
	return sdk.ValidateAuthority(sdk.UnwrapSDKContext(ctx), k.authority, k.addresses.Text(account))
}

// checkNotClosing admits a change that makes sense in an active or a paused pool.
func checkNotClosing(pool types.Pool) error {
	return pool.CheckStatus(types.POOL_STATUS_ACTIVE, types.POOL_STATUS_PAUSED)
}

func checkExpiry(ctx context.Context, expiresAt *time.Time) error {
	if now := blockTime(ctx); state.Due(expiresAt, now) {
		return types.ErrInvalidExpiry.Wrapf("%s has passed, as the block's time is %s; give a later one",
			expiresAt.UTC().Format(time.RFC3339), now.Format(time.RFC3339))
	}
	return nil
}

func blockTime(ctx context.Context) time.Time { return sdk.UnwrapSDKContext(ctx).BlockTime() }
