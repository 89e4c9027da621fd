// Package round computes a pool's next round from its book. It touches no store, so the chain, a quote and
// an audit all run the same code.
package round

import (
	"cmp"
	"fmt"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Outcome is a computed round.
type Outcome struct {
	Summary types.Round
	// Result has one allocation for each of the book's bids, in the same order.
	Result state.Result
	// Payees are the providers that earn anything. Their amounts add up to the charges.
	Payees []state.Payee
	// QuietUntil is the last round that would repeat this one, if nothing changed or expired and no new day or turn
	// began. It is 0 if the next round might differ all the same.
	QuietUntil uint64

	// low lists the deposits that the round brought down to types.LowDepositRounds.
	low []lowDeposit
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
	out := Outcome{Result: in.record(cleared), Summary: in.summarise(addresses.View(book.Pool), cleared, height, now)}
	if err := in.check(book.Pool, out); err != nil {
		return Outcome{}, err
	}
	if book.Pool.HasMembers() {
		out.Result.Standings = nextStandings(in.gate, out.Result)
	}
	out.Payees, out.low = Payees(out.Result.Hosts), newlyLow(in.book, out.Result)
	if in.settled(cleared) {
		out.QuietUntil = out.Summary.Number + roundsUntilLow(in.book, out.Result)
	}
	return out, nil
}

// Limit returns the name that the API has for one of the market's limits.
func Limit(limit market.Limit) types.Limit { return limits[limit] }

var limits = []types.Limit{
	market.LimitCap:           types.LIMIT_CAP,
	market.LimitResource:      types.LIMIT_RESOURCE,
	market.LimitReservePrice:  types.LIMIT_RESERVE_PRICE,
	market.LimitFragmentation: types.LIMIT_FRAGMENTATION,
	market.LimitNoOfferFits:   types.LIMIT_NO_OFFER_FITS,
	market.LimitIncomplete:    types.LIMIT_INCOMPLETE,
	market.LimitSelector:      types.LIMIT_SELECTOR,
	market.LimitDevices:       types.LIMIT_DEVICES,
	market.LimitGang:          types.LIMIT_GANG,
	market.LimitPerOffer:      types.LIMIT_PER_OFFER,
	market.LimitFloor:         types.LIMIT_FLOOR,
	market.LimitMember:        types.LIMIT_MEMBER,
	market.LimitGroup:         types.LIMIT_GROUP,
	market.LimitHistory:       types.LIMIT_HISTORY,
	market.LimitDeviceAmount:  types.LIMIT_DEVICE_AMOUNT,
	market.LimitKind:          types.LIMIT_KIND,
}

// record fills in the allocations of the bids that took part, and what the hosts earned.
func (in *Input) record(cleared *market.Outcome) state.Result {
	result, count := in.result, 0
	for m := range cleared.Allocations {
		count += len(cleared.Allocations[m].Leases)
	}
	leases := make([]state.Lease, 0, count)
	for m, i := range in.Bids {
		got, a := &cleared.Allocations[m], &result.Allocations[i]
		a.Tasks, a.Target = got.Tasks, got.Target
		a.Entitlement, a.EntitlementNanos = got.Entitlement, got.EntitlementNanos
		if a.Charge.Int = got.Charge; !a.Charge.IsZero() {
			a.TotalCharged = a.TotalCharged.Plus(a.Charge)
		}
		a.MachineCharge, a.FloorCharge = state.TokensOrNil(got.MachineCharge), state.TokensOrNil(got.FloorCharge)
		in.explain(i, got)

		first := len(leases)
		leases = appendLeases(leases, got)
		result.Leases[i] = leases[first:len(leases):len(leases)]
	}
	for h, amount := range cleared.Earnings {
		result.Hosts[h].Earned = state.TokensOrNil(amount)
	}
	return result
}

// explain records why one of the book's bids has no more tasks.
func (in *Input) explain(i int, got *market.Allocation) {
	a := &in.result.Allocations[i]
	a.Limit = limits[got.Limit]
	if _, byDemand := in.book.Bids[i].Value.Cap(); byDemand && a.Limit == types.LIMIT_CAP {
		a.Limit = types.LIMIT_DEMAND
	}
	if state.NamesResource(a.Limit) {
		a.LimitResource = uint32(got.Resource)
	}
	if a.Limit == types.LIMIT_GROUP {
		a.LimitGroup = in.book.Groups[in.Groups[got.Group]].Name
	}
	if got.LostTo > 0 {
		rival := &in.book.Bids[in.Bids[got.LostTo-1]]
		a.LostTo = &state.Rival{Owner: rival.Account, Name: rival.Name, Tie: got.Tie}
	}
}

// check stands between the maths and people's money: a round that breaks a promise fails instead of settling.
func (in *Input) check(pool types.Pool, o Outcome) error {
	charged, err := o.Result.Check(pool)
	if err != nil {
		return err
	}
	if !charged.Equal(o.Summary.Charged.Amount) {
		return fmt.Errorf("bids pay %s in a round of %s", charged, o.Summary.Charged)
	}
	for m, i := range in.Bids {
		if a, most := &o.Result.Allocations[i], in.Market.Bids[m].MaxTasks; most > 0 && a.Tasks > most {
			return fmt.Errorf("bid %s has %d tasks and wants at most %d", a.Name, a.Tasks, most)
		}
	}
	return cmp.Or(o.Result.CheckEarnings(charged), in.checkLimits(o.Result))
}

// Payees adds up the hosts' earnings by provider, in the order of their oldest hosts.
func Payees(hosts []state.Host) []state.Payee {
	var list []state.Payee
	positions := map[string]int{}
	for _, host := range hosts {
		if host.Earned == nil {
			continue
		}
		if i, listed := positions[string(host.Provider)]; listed {
			list[i].Amount.Int = list[i].Amount.Add(host.Earned.Int)
		} else {
			positions[string(host.Provider)] = len(list)
			list = append(list, state.Payee{Provider: host.Provider, Amount: *host.Earned})
		}
	}
	return list
}
