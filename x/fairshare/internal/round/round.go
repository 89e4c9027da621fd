// Package round computes a pool's next round from its book. It touches no store, so the chain, a quote and
// an audit all run the same code.
package round

import (
	"fmt"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Outcome is a computed round.
type Outcome struct {
	Summary types.Round
	// Result has one allocation for each of the book's bids, in the same order.
	Result state.Result
	// Earnings has one amount for each of the result's hosts. They add up to the charges.
	Earnings []math.Int
}

// Clear computes the round that a block of the given height and time would clear. It leaves the book as it was.
func Clear(book state.Book, addresses state.Addresses, height int64, now time.Time) (Outcome, error) {
	in, err := Prepare(book, addresses, now)
	if err != nil {
		return Outcome{}, err
	}
	cleared, err := market.Clear(in.Market)
	if err != nil {
		return Outcome{}, err
	}
	out := Outcome{Result: in.result, Earnings: cleared.Earnings}
	for m, i := range in.Bids {
		out.record(i, cleared.Allocations[m])
	}
	out.Summary = summarise(book.Pool, cleared, len(in.Market.Offers), height, now)
	return out, out.check()
}

var limits = map[market.Limit]types.Limit{
	market.LimitCap:           types.LIMIT_CAP,
	market.LimitResource:      types.LIMIT_RESOURCE,
	market.LimitReservePrice:  types.LIMIT_RESERVE_PRICE,
	market.LimitFragmentation: types.LIMIT_FRAGMENTATION,
	market.LimitNoOfferFits:   types.LIMIT_NO_OFFER_FITS,
	market.LimitIncomplete:    types.LIMIT_INCOMPLETE,
}

// record fills in the allocation of a bid that took part.
func (o Outcome) record(i int, got market.Allocation) {
	a := &o.Result.Allocations[i]
	a.Tasks, a.Target = got.Tasks, got.Target
	a.Entitlement, a.EntitlementNanos = got.Entitlement, got.EntitlementNanos
	if a.Limit = limits[got.Limit]; a.Limit == types.LIMIT_RESOURCE {
		a.LimitResource = uint32(got.Resource)
	}
	if a.Charge.Int = got.Charge; !a.Charge.IsZero() {
		a.TotalCharged.Int = a.TotalCharged.Add(got.Charge)
	}
	leases := make([]state.Lease, len(got.Leases))
	for l, lease := range got.Leases {
		leases[l] = state.Lease{Host: uint32(lease.Offer), Tasks: lease.Tasks}
	}
	o.Result.Leases[i] = leases
}

func summarise(pool types.Pool, cleared *market.Outcome, offers int, height int64, now time.Time) types.Round {
	// Tasks of different resources can add up to more than 64 bits hold.
	tasks, term := math.ZeroInt().BigIntMut(), math.ZeroInt().BigIntMut()
	for _, a := range cleared.Allocations {
		tasks.Add(tasks, term.SetUint64(a.Tasks))
	}
	summary := types.Round{
		Pool:       pool.Name,
		Number:     pool.Round + 1,
		Height:     height,
		Time:       now,
		Bids:       uint32(len(cleared.Allocations)),
		Offers:     uint32(offers),
		Tasks:      math.NewIntFromBigIntMut(tasks),
		Charged:    sdk.Coin{Denom: pool.Denom, Amount: cleared.Charged},
		Incomplete: cleared.Incomplete,
	}
	for r, use := range cleared.Resources {
		summary.Resources = append(summary.Resources, types.ResourceUse{
			Resource:  pool.Resources[r].Name,
			Capacity:  use.Capacity,
			Used:      use.Used,
			Contested: use.Contested,
			Price:     use.Price,
		})
	}
	return summary
}

// check stands between the maths and people's money: a round that breaks a promise fails instead of settling.
func (o Outcome) check() error {
	charged, err := o.Result.Check()
	if err != nil {
		return err
	}
	earned := math.ZeroInt()
	for h, amount := range o.Earnings {
		if amount.IsNegative() {
			return fmt.Errorf("offer %s earns %s", o.Result.Hosts[h].Name, amount)
		}
		earned = earned.Add(amount)
	}
	if !charged.Equal(earned) || !charged.Equal(o.Summary.Charged.Amount) {
		return fmt.Errorf("bids pay %s and offers earn %s in a round of %s", charged, earned, o.Summary.Charged)
	}
	return nil
}
