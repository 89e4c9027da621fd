package genesis

import (
	"context"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Import writes the contents into an empty store, with every index.
func (c Contents) Import(ctx context.Context, s state.Store) error {
	if err := s.Params.Set(ctx, c.params); err != nil {
		return err
	}
	if err := s.PoolCount.Set(ctx, 0); err != nil {
		return err
	}
	for _, pool := range c.pools {
		if err := pool.write(ctx, s); err != nil {
			return err
		}
	}
	for _, e := range c.earnings {
		if err := s.Earnings.Set(ctx, collections.Join(e.account, e.denom), e.Earnings); err != nil {
			return err
		}
	}
	for _, d := range c.departures {
		if err := s.PutDeparture(ctx, d.account, d.Departure); err != nil {
			return err
		}
	}
	for _, t := range c.turnover {
		if err := setTotal(ctx, s.Charged, t.Denom, t.Charged); err != nil {
			return err
		}
		if err := setTotal(ctx, s.Collected, t.Denom, t.Collected); err != nil {
			return err
		}
	}
	return nil
}

func setTotal(ctx context.Context, totals collections.Map[string, math.Int], denom string, total math.Int) error {
	if total.IsZero() {
		return nil
	}
	return totals.Set(ctx, denom, total)
}

func (p pool) write(ctx context.Context, s state.Store) error {
	name := p.Pool.Name
	if err := p.writeRounds(ctx, s); err != nil {
		return err
	}
	if err := s.PutPool(ctx, p.Pool); err != nil {
		return err
	}
	for _, member := range p.Members {
		if err := s.PutMember(ctx, name, member.Account, member.Value); err != nil {
			return err
		}
	}
	for _, group := range p.Groups {
		if err := s.PutGroup(ctx, name, group); err != nil {
			return err
		}
	}
	for _, offer := range p.Offers {
		if err := s.PutOffer(ctx, offer.Ref, offer.Value); err != nil {
			return err
		}
	}
	for _, bid := range p.Bids {
		if err := s.PutBid(ctx, p.Pool, bid.Ref, bid.Value); err != nil {
			return err
		}
		if lapsed(bid.Value, p.LastAllocation(bid.Ref)) {
			if err := s.Lapsed.Set(ctx, bid.Key()); err != nil {
				return err
			}
		}
	}
	if p.quiet == nil {
		return nil
	}
	return s.Quiet.Set(ctx, name, *p.quiet) // last, because the other records wake the pool
}

// writeRounds writes what the pool's rounds have left.
func (p pool) writeRounds(ctx context.Context, s state.Store) error {
	name := p.Pool.Name
	if p.Pool.Round == 0 {
		return nil
	}
	for _, sheet := range p.sheets {
		if err := s.PutSheet(ctx, name, sheet); err != nil {
			return err
		}
	}
	for _, round := range p.rounds {
		if err := s.Rounds.Set(ctx, collections.Join(name, round.Number), round); err != nil {
			return err
		}
	}
	return s.ReplaceResult(ctx, name, state.Result{}, p.Last)
}

func lapsed(bid state.Bid, last *state.Allocation) bool {
	return last != nil && last.Sequence == bid.Sequence && last.Limit == types.LIMIT_DEPOSIT && bid.Deposit(last).LT(bid.Spend.Int)
}
