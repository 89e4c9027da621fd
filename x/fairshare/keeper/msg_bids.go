package keeper

import (
	"cmp"
	"context"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (s msgServer) PlaceBid(ctx context.Context, msg *types.MsgPlaceBid) (*types.MsgPlaceBidResponse, error) {
	pool, ref, err := s.locate(ctx, msg.Pool, "owner", msg.Owner, msg.Name)
	if err != nil {
		return nil, err
	}
	if err := s.checkMayBid(ctx, pool, ref, msg); err != nil {
		return nil, err
	}
	bid, stands, err := state.Find(ctx, s.store.Bids, ref.Key())
	if err != nil {
		return nil, err
	}
	if err := bid.ChangeTerms(pool, msg.Terms); err != nil {
		return nil, err
	}
	added := msg.Deposit
	if added.Denom == "" && (added.IsNil() || added.IsZero()) {
		added = sdk.NewInt64Coin(pool.Denom, 0)
	}
	if err := pool.ValidatePayment("the deposit", added); err != nil {
		return nil, err
	}
	if !stands {
		if err := s.enrolBid(ctx, pool, ref, &bid); err != nil {
			return nil, err
		}
	}
	deposit, err := s.fundBid(ctx, pool, ref, bid, added)
	if err != nil {
		return nil, err
	}
	return &types.MsgPlaceBidResponse{}, emit(ctx, &types.EventBidPlaced{
		Pool:    ref.Pool,
		Owner:   s.addresses.Text(ref.Account),
		Name:    ref.Name,
		Terms:   bid.Terms(pool),
		Deposit: deposit,
		Updated: stands,
	})
}

func (k *Keeper) checkMayBid(ctx context.Context, pool types.Pool, ref state.Ref, msg *types.MsgPlaceBid) error {
	if err := checkNotClosing(pool); err != nil {
		return err
	}
	switch priced, actual := msg.MinRoundDuration, pool.Settings.RoundDuration; {
	case priced == nil || *priced <= 0:
		return types.ErrInvalidBid.Wrapf("a spend is per round; set min_round_duration to the length that you priced, now %s in pool %s", actual, pool.Name)
	case actual < *priced:
		return types.ErrInvalidBid.Wrapf("rounds in pool %s last %s, not the %s that the bid was priced for; check the spend and send it again",
			pool.Name, actual, *priced)
	}
	if err := checkExpiry(ctx, msg.Terms.ExpiresAt); err != nil {
		return err
	}
	admission, err := k.admission(ctx, pool, ref.Account)
	if err == nil && !admission.Tenant {
		err = types.ErrNotAdmitted.Wrapf("pool %s takes bids from members only; ask its admin, %s, to admit %s as a tenant",
			pool.Name, pool.Admin, k.addresses.Text(ref.Account))
	}
	return err
}

// enrolBid gives a new bid its place in the pool and its age, against a bond.
func (k *Keeper) enrolBid(ctx context.Context, pool types.Pool, ref state.Ref, bid *state.Bid) error {
	params, err := k.store.Params.Get(ctx)
	if err != nil {
		return err
	}
	if pool.BidCount >= params.MaxBids {
		if err := k.outbid(ctx, &pool, bid); err != nil {
			return err
		}
	}
	if err := k.escrow(ctx, ref.Account, "bid bond", params.BidBond); err != nil {
		return err
	}
	pool.BidCount++
	pool.Sequence++
	bid.Sequence, bid.Bond, bid.Funded.Int = pool.Sequence, params.BidBond, math.ZeroInt()
	return k.store.PutPool(ctx, pool)
}

// outbid makes room in a full pool by removing its lowest bid, if the new one is higher.
func (k *Keeper) outbid(ctx context.Context, pool *types.Pool, bid *state.Bid) error {
	ref, lowest, err := k.store.LowestBid(ctx, pool.Name)
	if err != nil {
		return err
	}
	if err := bid.CheckReplaces(*pool, lowest, blockTime(ctx)); err != nil {
		return err
	}
	bid.CommittedRound = pool.Round + 1
	return k.removeBid(ctx, pool, ref, types.REMOVAL_OUTBID)
}

// fundBid adds to a bid's deposit, which must then cover a round, and stores the bid. It returns the deposit.
func (k *Keeper) fundBid(ctx context.Context, pool types.Pool, ref state.Ref, bid state.Bid, added sdk.Coin) (sdk.Coin, error) {
	bid.Funded.Int = bid.Funded.Add(added.Amount)
	deposit, err := k.depositOf(ctx, pool, ref, bid)
	if err != nil {
		return deposit, err
	}
	if deposit.Amount.LT(bid.Spend.Int) {
		return deposit, types.ErrDepositTooLow.Wrapf("the bid would hold %s, and one round may cost %s%s; deposit at least %s%s",
			deposit, bid.Spend, pool.Denom, bid.Spend.Sub(deposit.Amount).Add(added.Amount), pool.Denom)
	}
	if err := k.takeDeposit(ctx, ref.Account, added); err != nil {
		return deposit, err
	}
	if err := k.store.Lapsed.Remove(ctx, ref.Key()); err != nil {
		return deposit, err
	}
	return deposit, k.store.PutBid(ctx, pool, ref, bid)
}

func (s msgServer) FundBid(ctx context.Context, msg *types.MsgFundBid) (*types.MsgFundBidResponse, error) {
	pool, ref, err := s.locate(ctx, msg.Pool, "owner", msg.Owner, msg.Name)
	if err != nil {
		return nil, err
	}
	if err := checkNotClosing(pool); err != nil {
		return nil, err
	}
	if err := pool.ValidatePayment("the amount", msg.Amount); err != nil {
		return nil, err
	}
	if msg.Amount.IsZero() {
		return nil, types.ErrInvalidAmount.Wrap("the amount is 0; give more")
	}
	bid, err := s.getBid(ctx, ref)
	if err != nil {
		return nil, err
	}
	deposit, err := s.fundBid(ctx, pool, ref, bid, msg.Amount)
	if err != nil {
		return nil, err
	}
	return &types.MsgFundBidResponse{}, emit(ctx, &types.EventBidFunded{
		Pool: ref.Pool, Owner: s.addresses.Text(ref.Account), Name: ref.Name, Amount: msg.Amount, Deposit: deposit,
	})
}

func (s msgServer) SetDemand(ctx context.Context, msg *types.MsgSetDemand) (*types.MsgSetDemandResponse, error) {
	pool, ref, err := s.locate(ctx, msg.Pool, "owner", msg.Owner, msg.Name)
	if err != nil {
		return nil, err
	}
	if err := checkNotClosing(pool); err != nil {
		return nil, err
	}
	bid, err := s.getBid(ctx, ref)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(bid.Terms(pool).ValidateDemand(msg.Demand), bid.CheckUncommitted(pool)); err != nil {
		return nil, err
	}
	bid.Demand = msg.Demand
	if err := s.store.PutBid(ctx, pool, ref, bid); err != nil {
		return nil, err
	}
	return &types.MsgSetDemandResponse{}, emit(ctx, &types.EventDemandSet{
		Pool: ref.Pool, Owner: s.addresses.Text(ref.Account), Name: ref.Name, Demand: bid.Demand,
	})
}

func (s msgServer) CancelBid(ctx context.Context, msg *types.MsgCancelBid) (*types.MsgCancelBidResponse, error) {
	pool, ref, err := s.locate(ctx, msg.Pool, "owner", msg.Owner, msg.Name)
	if err != nil {
		return nil, err
	}
	refund, err := s.refundBid(ctx, &pool, ref, types.REMOVAL_OWNER)
	if err != nil {
		return nil, err
	}
	return &types.MsgCancelBidResponse{Refund: refund}, s.store.PutPool(ctx, pool)
}

func (s msgServer) RemoveBid(ctx context.Context, msg *types.MsgRemoveBid) (*types.MsgRemoveBidResponse, error) {
	pool, err := s.administered(ctx, msg.Pool, msg.Admin)
	if err != nil {
		return nil, err
	}
	ref, err := s.addresses.ParseRef(pool.Name, "owner", msg.Owner, msg.Name)
	if err != nil {
		return nil, err
	}
	return &types.MsgRemoveBidResponse{}, s.removeAndSave(ctx, pool, ref, types.REMOVAL_ADMIN, s.removeBid)
}
