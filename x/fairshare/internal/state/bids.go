package state

import (
	"context"
	"time"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// SetTerms checks what a tenant chose against the pool, and writes it into the bid.
func (b *Bid) SetTerms(pool types.Pool, terms types.BidTerms) error {
	if err := pool.ValidateBid(terms); err != nil {
		return err
	}
	task, err := pool.Vector(terms.Task)
	if err != nil {
		return err
	}
	b.Task, b.Spend.Int, b.MaxTasks, b.ExpiresAt = task, terms.Spend.Amount, terms.MaxTasks, terms.ExpiresAt
	b.Selector, b.MinTasks, b.MaxPerOffer = terms.Selector, terms.MinTasks, terms.MaxPerOffer
	if !pool.IsAuction() {
		b.Weight = terms.Weight
		return nil
	}
	b.Weight = b.Spend.Quo(pool.WeightUnit).Uint64()
	if pool.BidsPerResource() {
		weights := make([]types.Amount, len(terms.ResourceSpends))
		for i, s := range terms.ResourceSpends {
			weights[i] = types.Amount{Resource: s.Resource, Amount: s.Amount.Quo(pool.WeightUnit).Uint64()}
		}
		b.Weights, err = pool.Vector(weights)
	}
	return err
}

// ChangeTerms is SetTerms for a bid that may be committed to the terms that it has.
func (b *Bid) ChangeTerms(pool types.Pool, terms types.BidTerms) error {
	old := *b
	if err := b.SetTerms(pool, terms); err != nil {
		return err
	}
	if committed := old.CheckUncommitted(pool); committed != nil && !Same(&old, b) {
		return committed
	}
	return nil
}

// Terms is the inverse of SetTerms.
func (b *Bid) Terms(pool types.Pool) types.BidTerms {
	terms := types.BidTerms{
		Task:        pool.Amounts(b.Task),
		Spend:       sdk.Coin{Denom: pool.Denom, Amount: b.Spend.Int},
		MaxTasks:    b.MaxTasks,
		ExpiresAt:   b.ExpiresAt,
		Selector:    b.Selector,
		MinTasks:    b.MinTasks,
		MaxPerOffer: b.MaxPerOffer,
	}
	if !pool.IsAuction() {
		terms.Weight = b.Weight
	}
	for _, weight := range pool.Amounts(b.Weights) {
		tokens := math.NewIntFromUint64(weight.Amount).Mul(pool.WeightUnit)
		terms.ResourceSpends = append(terms.ResourceSpends, types.ResourceSpend{Resource: weight.Resource, Amount: tokens})
	}
	return terms
}

// TotalCharged returns all that the bid has paid, given the last allocation under its name, if any. That
// allocation may belong to an earlier bid of the same name.
func (b *Bid) TotalCharged(last *Allocation) math.Int {
	if last == nil || last.Sequence != b.Sequence {
		return math.ZeroInt()
	}
	return last.TotalCharged.Int
}

// Deposit returns what is left in the bid's escrow.
func (b *Bid) Deposit(last *Allocation) math.Int {
	return b.Funded.Sub(b.TotalCharged(last))
}

// Cap returns the most tasks that the bid wants now, or 0 for no limit, and whether its demand sets that.
func (b *Bid) Cap() (tasks uint64, byDemand bool) {
	if b.Demand != nil && (b.MaxTasks == 0 || b.Demand.Tasks < b.MaxTasks) {
		return b.Demand.Tasks, true
	}
	return b.MaxTasks, false
}

// CheckUncommitted returns nil if the bid's owner may change or cancel it.
//
// A bid that took another's place must go through a round as it was placed. Otherwise one transaction could push
// out a pool's lowest bids and take its own back. It is free again if that round is not coming.
func (b *Bid) CheckUncommitted(pool types.Pool) error {
	if pool.Round >= b.CommittedRound || pool.Status != types.POOL_STATUS_ACTIVE || pool.Failures > 0 {
		return nil
	}
	return types.ErrBidCommitted.Wrapf("it took another's place in the full pool %s, so it stands as it is for round %d; try again after %s",
		pool.Name, b.CommittedRound, pool.NextRoundAt.UTC().Format(time.RFC3339))
}

// CheckReplaces returns nil if the bid may take the place of a full pool's lowest at a given time.
func (b *Bid) CheckReplaces(pool types.Pool, lowest Bid, now time.Time) error {
	if !pool.IsAuction() {
		return types.ErrLimitReached.Wrapf("pool %s is full with %d bids; cancel one, or ask its admin to remove one", pool.Name, pool.BidCount)
	}
	if b.Weight <= lowest.Weight {
		return types.ErrLimitReached.Wrapf("pool %s is full with %d bids; bid more than the lowest, %s%s, to replace it",
			pool.Name, pool.BidCount, lowest.Spend, pool.Denom)
	}
	if pool.Status != types.POOL_STATUS_ACTIVE {
		return types.ErrLimitReached.Wrapf("pool %s is full with %d bids, and none can be replaced while it is paused", pool.Name, pool.BidCount)
	}
	if until := Later(*pool.NextRoundAt, now).Add(pool.Settings.RoundDuration); Due(b.ExpiresAt, until) {
		return types.ErrInvalidExpiry.Wrapf("pool %s is full, and a bid that replaces its lowest must last through the next round; give one after %s",
			pool.Name, until.UTC().Format(time.RFC3339))
	}
	return nil
}

// PutBid stores a new or changed bid. The pool's count is the caller's to keep.
func (s Store) PutBid(ctx context.Context, pool types.Pool, ref Ref, bid Bid) error {
	old, found, err := Find(ctx, s.Bids, ref.Key())
	if err != nil {
		return err
	}
	if !found || !Same(old.input(), bid.input()) {
		if err := s.Wake(ctx, ref.Pool); err != nil {
			return err
		}
	}
	if !found {
		if err := s.BidsByOwner.Set(ctx, ownerKey(ref)); err != nil {
			return err
		}
	}
	if pool.IsAuction() && old.Weight != bid.Weight {
		if found {
			if err := s.bidRanks.Remove(ctx, rankKey(ref, old)); err != nil {
				return err
			}
		}
		if err := s.bidRanks.Set(ctx, rankKey(ref, bid), ref.Key()); err != nil {
			return err
		}
	}
	if err := requeue(ctx, s.BidExpiries, ref.Key(), old.ExpiresAt, bid.ExpiresAt); err != nil {
		return err
	}
	return s.Bids.Set(ctx, ref.Key(), bid)
}

// DeleteBid removes a stored bid. Its allocation stands until the next round.
func (s Store) DeleteBid(ctx context.Context, ref Ref, bid Bid) error {
	if err := s.Wake(ctx, ref.Pool); err != nil {
		return err
	}
	if err := s.BidsByOwner.Remove(ctx, ownerKey(ref)); err != nil {
		return err
	}
	if err := s.bidRanks.Remove(ctx, rankKey(ref, bid)); err != nil {
		return err
	}
	if err := s.Lapsed.Remove(ctx, ref.Key()); err != nil {
		return err
	}
	if err := requeue(ctx, s.BidExpiries, ref.Key(), bid.ExpiresAt, nil); err != nil {
		return err
	}
	return s.Bids.Remove(ctx, ref.Key())
}

// LowestBid returns the bid that a higher one would replace. It is zero where bids are not ranked.
func (s Store) LowestBid(ctx context.Context, pool string) (ref Ref, bid Bid, err error) {
	ranked := collections.NewPrefixedTripleRange[string, uint64, uint64](pool)
	err = s.bidRanks.Walk(ctx, ranked, func(_ collections.Triple[string, uint64, uint64], key Key) (stop bool, err error) {
		ref = RefOf(key)
		bid, err = s.Bids.Get(ctx, key)
		return true, err
	})
	return ref, bid, err
}

func ownerKey(ref Ref) collections.Triple[sdk.AccAddress, string, string] {
	return collections.Join3(ref.Account, ref.Pool, ref.Name)
}

func rankKey(ref Ref, bid Bid) collections.Triple[string, uint64, uint64] {
	return collections.Join3(ref.Pool, bid.Weight, ^bid.Sequence)
}
