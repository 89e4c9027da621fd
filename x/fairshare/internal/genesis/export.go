// Package genesis turns the module's store into a GenesisState and back, and checks one on the way in.
// Importing an export gives the same store, byte for byte.
package genesis

import (
	"context"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Export returns all that a store holds.
func Export(ctx context.Context, s state.Store, addresses state.Addresses) (*types.GenesisState, error) {
	params, err := s.Params.Get(ctx)
	if err != nil {
		return nil, err
	}
	gs := &types.GenesisState{Params: params}
	err = s.Pools.Walk(ctx, nil, func(_ string, pool types.Pool) (bool, error) {
		exported, err := exportPool(ctx, s, addresses.View(pool))
		gs.Pools = append(gs.Pools, exported)
		return false, err
	})
	if err != nil {
		return nil, err
	}
	err = s.Earnings.Walk(ctx, nil, func(key collections.Pair[sdk.AccAddress, string], e state.Earnings) (bool, error) {
		gs.Earnings = append(gs.Earnings, types.Earnings{
			Address: addresses.Text(key.K1()), Denom: key.K2(), Earned: e.Earned, Refunds: e.Refunds,
		})
		return false, nil
	})
	if err != nil {
		return nil, err
	}
	if gs.Departures, err = state.Values(ctx, s.Departures, nil); err != nil {
		return nil, err
	}
	err = s.Charged.Walk(ctx, nil, func(denom string, charged math.Int) (bool, error) {
		collected, found, err := state.Find(ctx, s.Collected, denom)
		if !found {
			collected = math.ZeroInt()
		}
		gs.Turnover = append(gs.Turnover, types.Turnover{Denom: denom, Charged: charged, Collected: collected})
		return false, err
	})
	return gs, err
}

func exportPool(ctx context.Context, s state.Store, view state.View) (types.GenesisPool, error) {
	out := types.GenesisPool{Pool: view.Pool}
	book, err := s.GetBook(ctx, view.Pool)
	if err != nil {
		return out, err
	}
	out.Groups = book.Groups
	for _, member := range book.Members {
		out.Members = append(out.Members, member.Value)
	}
	for _, offer := range book.Offers {
		out.Offers = append(out.Offers, view.Offer(offer.Ref, offer.Value))
	}
	for _, bid := range book.Bids {
		out.Bids = append(out.Bids, view.Bid(bid.Ref, bid.Value, book.LastAllocation(bid.Ref)))
	}
	for _, host := range book.Last.Hosts {
		out.Hosts = append(out.Hosts, view.Host(host))
	}
	for i := range book.Last.Allocations {
		out.Allocations = append(out.Allocations, view.AllocationAt(book.Last, i))
	}
	if err := exportAccounts(ctx, s, view, book.Last, &out); err != nil {
		return out, err
	}
	out.Rounds, err = state.Values(ctx, s.Rounds, collections.NewPrefixedPairRange[string, uint64](view.Pool.Name))
	return out, err
}

// exportAccounts adds the standings, the ledger, and the quiet rounds that are in neither yet.
func exportAccounts(ctx context.Context, s state.Store, view state.View, last state.Result, out *types.GenesisPool) error {
	quiet, rests, err := state.Find(ctx, s.Quiet, view.Pool.Name)
	if err != nil {
		return err
	}
	if rests || last.Header.Repeats > 0 {
		out.Quiet = &types.GenesisQuiet{ComputedAt: last.Header.Since, Rounds: last.Header.Repeats, Until: quiet.LastRound}
	}
	out.TurnBeganAt = last.Header.TurnBegan
	for _, standing := range last.Standings {
		out.Standings = append(out.Standings, types.GenesisStanding{
			Address: view.AddressOrNone(standing.Account), Name: standing.Name, Parent: standing.Parent,
			Past: state.Wide(standing.Past).List(view.Pool), Leased: state.Wide(standing.Leased).List(view.Pool),
		})
	}
	sheets, err := s.GetLedger(ctx, view.Pool.Name)
	for _, sheet := range sheets {
		lines := make([]types.GenesisLine, len(sheet.Lines))
		for i, line := range sheet.Lines {
			lines[i] = types.GenesisLine{
				Offer: line.Offer, Address: view.AddressOrNone(line.Account), Name: line.Name,
				Leased: state.Wide(line.Leased).List(view.Pool), Amount: line.Amount.Int,
			}
		}
		out.Sheets = append(out.Sheets, types.GenesisSheet{Day: sheet.Last.Start(), Days: sheet.Days, Lines: lines})
	}
	return err
}
