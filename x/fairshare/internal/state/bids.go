package state

import (
	"context"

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
	if pool.Weighting == types.WEIGHTING_ASSIGNED {
		b.Weight = terms.Weight
		return nil
	}
	b.Weight = b.Spend.Quo(pool.WeightUnit).Uint64()
	if pool.Weighting == types.WEIGHTING_AUCTION_PER_RESOURCE {
		weights := make([]types.Amount, len(terms.ResourceSpends))
		for i, s := range terms.ResourceSpends {
			weights[i] = types.Amount{Resource: s.Resource, Amount: s.Amount.Quo(pool.WeightUnit).Uint64()}
		}
		b.Weights, err = pool.Vector(weights)
	}
	return err
}

// Terms is the inverse of SetTerms.
func (b *Bid) Terms(pool types.Pool) types.BidTerms {
	terms := types.BidTerms{
		Task:      pool.Amounts(b.Task),
		Spend:     sdk.Coin{Denom: pool.Denom, Amount: b.Spend.Int},
		MaxTasks:  b.MaxTasks,
		ExpiresAt: b.ExpiresAt,
	}
	if pool.Weighting == types.WEIGHTING_ASSIGNED {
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

// CheckReplaces returns nil if the bid may take the place of a full pool's lowest.
func (b *Bid) CheckReplaces(pool types.Pool, lowest Bid) error {
	if pool.Weighting == types.WEIGHTING_ASSIGNED {
		return types.ErrLimitReached.Wrapf("pool %s is full with %d bids; cancel one, or ask its admin to remove one", pool.Name, pool.BidCount)
	}
	if b.Weight <= lowest.Weight {
		return types.ErrLimitReached.Wrapf("pool %s is full with %d bids; bid more than the lowest, %s%s, to replace it",
			pool.Name, pool.BidCount, lowest.Spend, pool.Denom)
	}
	return nil
}

// PutBid stores a new or changed bid. The pool's count is the caller's to keep.
func (s Store) PutBid(ctx context.Context, pool types.Pool, ref Ref, bid Bid) error {
	old, found, err := Find(ctx, s.Bids, ref.Key())
	if err != nil {
		return err
	}
	if !found {
		if err := s.BidsByOwner.Set(ctx, ownerKey(ref)); err != nil {
			return err
		}
	}
	if pool.Weighting != types.WEIGHTING_ASSIGNED && old.Weight != bid.Weight {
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
func (s Store) LowestBid(ctx context.Context, pool string) (Ref, Bid, error) {
	iter, err := s.bidRanks.Iterate(ctx, collections.NewPrefixedTripleRange[string, uint64, uint64](pool))
	if err != nil {
		return Ref{}, Bid{}, err
	}
	defer iter.Close()
	if !iter.Valid() {
		return Ref{}, Bid{}, nil
	}
	key, err := iter.Value()
	if err != nil {
		return Ref{}, Bid{}, err
	}
	bid, err := s.Bids.Get(ctx, key)
	return RefOf(key), bid, err
}

func ownerKey(ref Ref) collections.Triple[sdk.AccAddress, string, string] {
	return collections.Join3(ref.Account, ref.Pool, ref.Name)
}

func rankKey(ref Ref, bid Bid) collections.Triple[string, uint64, uint64] {
	return collections.Join3(ref.Pool, bid.Weight, ^bid.Sequence)
}
