package simulation

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/cosmos/cosmos-sdk/testutil/simsx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func placeBid(t *turn) (*types.MsgPlaceBid, error) {
	pool, err := t.anyPool(t.takesDeposits)
	if err != nil {
		return nil, err
	}
	terms := randomTerms(t.r, pool, t.now())
	msg := &types.MsgPlaceBid{
		Owner:            t.anyAdmitted(pool, func(m types.Member) bool { return m.Tenant }),
		Pool:             pool.Name,
		Name:             fmt.Sprint("job-", t.r.Intn(namesPerAccount)),
		Terms:            terms,
		Deposit:          t.depositFor(terms.Spend),
		MinRoundDuration: &pool.Settings.RoundDuration,
	}
	if standing := simsx.First(t.bids(pool, msg.Owner), func(b types.Bid) bool { return b.Name == msg.Name }); standing != nil {
		return msg, t.signAsOwner(pool, *standing, msg.Deposit)
	}
	if pool.BidCount >= t.params.MaxBids {
		if !t.outbids(pool, terms) {
			return nil, errors.New("the pool is full")
		}
		msg.Terms.ExpiresAt = nil // It must last through the next round.
	}
	return msg, t.signAs(msg.Owner, msg.Deposit, t.params.BidBond)
}

// signAsOwner is signAs for a change to a bid, which a committed bid does not allow.
func (t *turn) signAsOwner(pool types.Pool, bid types.Bid, pays ...sdk.Coin) error {
	if bid.CommittedRound > pool.Round {
		return errors.New("the bid is committed")
	}
	return t.signAs(bid.Owner, pays...)
}

func setDemand(t *turn) (*types.MsgSetDemand, error) {
	pool, bid, err := t.anyBid()
	if err != nil {
		return nil, err
	}
	msg := &types.MsgSetDemand{Owner: bid.Owner, Pool: pool.Name, Name: bid.Name}
	if t.r.Intn(3) > 0 {
		msg.Demand = &types.Demand{Tasks: min(uint64(t.r.Intn(6)), cmp.Or(bid.Terms.MaxTasks, types.MaxTaskAmount))}
	}
	return msg, t.signAsOwner(pool, bid)
}

func fundBid(t *turn) (*types.MsgFundBid, error) {
	pool, bid, err := t.anyBid()
	if err != nil {
		return nil, err
	}
	if !t.takesDeposits(pool) {
		return nil, errors.New("the denom is disabled")
	}
	amount := t.depositFor(bid.Terms.Spend)
	return &types.MsgFundBid{Owner: bid.Owner, Pool: pool.Name, Name: bid.Name, Amount: amount}, t.signAs(bid.Owner, amount)
}

func cancelBid(t *turn) (*types.MsgCancelBid, error) {
	pool, bid, err := t.anyBid()
	if err != nil {
		return nil, err
	}
	return &types.MsgCancelBid{Owner: bid.Owner, Pool: pool.Name, Name: bid.Name}, t.signAsOwner(pool, bid)
}

func removeBid(t *turn) (*types.MsgRemoveBid, error) {
	pool, bid, err := t.anyBid()
	if err != nil {
		return nil, err
	}
	return &types.MsgRemoveBid{Admin: pool.Admin, Pool: pool.Name, Owner: bid.Owner, Name: bid.Name}, t.signAs(pool.Admin)
}

func (t *turn) takesDeposits(pool types.Pool) bool { return t.data.IsSendEnabledDenom(pool.Denom) }

// depositFor covers a few rounds or many, and leaves a little over, so that many bids lapse with something to refund.
func (t *turn) depositFor(spend sdk.Coin) sdk.Coin {
	return sdk.NewCoin(spend.Denom, spend.Amount.MulRaw(1+t.r.Int63n(simsx.OneOf(t.r, []int64{4, 40}))).AddRaw(1+t.r.Int63n(10)))
}

func (t *turn) outbids(pool types.Pool, terms types.BidTerms) bool {
	return pool.IsAuction() && pool.Status == types.POOL_STATUS_ACTIVE &&
		slices.ContainsFunc(t.bids(pool, ""), func(b types.Bid) bool { return b.Terms.Spend.IsLT(terms.Spend) })
}

// bids lists one owner's bids in a pool, or everyone's.
func (t *turn) bids(pool types.Pool, owner string) []types.Bid {
	return must(t.query.Bids(t.ctx, &types.QueryBidsRequest{Pool: pool.Name, Owner: owner})).Bids
}

func (t *turn) anyBid() (types.Pool, types.Bid, error) {
	pool, err := t.anyPool(func(p types.Pool) bool { return p.BidCount > 0 })
	if err != nil {
		return pool, types.Bid{}, err
	}
	return pool, simsx.OneOf(t.r, t.bids(pool, "")), nil
}
