package keeper

import (
	"context"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// plan is how a due pool's round will be cleared, and what that counts against the block's budget.
type plan struct {
	pool types.Pool
	last state.Header
	// quiet is nil if the round has to be computed.
	quiet *state.Quiet
	work  uint64
}

// planRound reads nothing that grows with a pool's bids.
func (k *Keeper) planRound(ctx sdk.Context, pool types.Pool) (p plan, err error) {
	p.pool = pool
	if p.last, err = k.store.GetHeader(ctx, pool.Name); err != nil {
		return p, err
	}
	if p.quiet, err = k.quietNow(ctx, pool, p.last); err != nil {
		return p, err
	}
	if p.quiet != nil {
		p.work = round.QuietWork(pool, *p.quiet)
		return p, nil
	}
	pages, err := k.store.SheetPages(ctx, pool.Name, state.DayOf(p.last.Since))
	p.work = round.Work(pool) + round.AccountsWork(p.last, pages)
	return p, err
}

// quietNow returns what a pool's round pays if it would repeat the last, and otherwise nil.
func (k *Keeper) quietNow(ctx sdk.Context, pool types.Pool, last state.Header) (*state.Quiet, error) {
	quiet, found, err := state.Find(ctx, k.store.Quiet, pool.Name)
	if !found || !round.Repeats(pool, last, quiet, ctx.BlockTime()) {
		return nil, err
	}
	// Removing what has expired wakes its pool. While any of it waits, it might be this pool's.
	if waiting, err := k.store.AnyExpired(ctx, ctx.BlockTime()); err != nil || waiting {
		return nil, err
	}
	return &quiet, nil
}

// repeatRound clears a quiet round. Counting it in the header is what charges the bids.
func (k *Keeper) repeatRound(ctx sdk.Context, params types.Params, p plan) (types.Round, error) {
	summary, err := k.store.GetRound(ctx, p.pool, 0)
	if err != nil {
		return summary, err
	}
	summary.Number, summary.Height, summary.Time = summary.Number+1, ctx.BlockHeight(), ctx.BlockTime()
	if err := k.store.Repeat(ctx, p.pool.Name, p.last, ctx.BlockTime()); err != nil {
		return summary, err
	}
	if err := k.settle(ctx, p.quiet.Payees, summary.Charged); err != nil {
		return summary, err
	}
	return summary, k.advance(ctx, params, p.pool, summary)
}

// rest lets the rounds after a computed one be quiet, if they would repeat it.
func (k *Keeper) rest(ctx context.Context, outcome round.Outcome) error {
	if outcome.QuietUntil <= outcome.Summary.Number {
		return k.store.Wake(ctx, outcome.Summary.Pool)
	}
	return k.store.Quiet.Set(ctx, outcome.Summary.Pool, state.Quiet{LastRound: outcome.QuietUntil, Payees: outcome.Payees})
}
