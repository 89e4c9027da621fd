package audit

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Round recomputes a round and compares it with what the chain stored. It takes the pool's book at the
// round's height and the pool's result at the height before.
//
// That is enough because rounds come last in a block and change no offer, bid or member. A quiet round is computed
// like any other.
func (a Auditor) Round(summary types.Round, after state.Book, before state.Result) error {
	_, err := breach(func() (struct{}, error) { return struct{}{}, a.recompute(summary, after, before) })
	return err
}

func (a Auditor) recompute(summary types.Round, after state.Book, before state.Result) error {
	book := after
	book.Last, book.Pool.Round = before, summary.Number-1
	outcome, err := round.Clear(book, a.Addresses, summary.Height, summary.Time)
	if err != nil {
		return err
	}
	stored, _ := after.Last.CaughtUp()
	if err := a.compareResults(stored, outcome.Result); err != nil {
		return err
	}
	if !state.Same(&summary, &outcome.Summary) {
		return fmt.Errorf("the summary differs: stored %s, recomputed %s", &summary, &outcome.Summary)
	}
	return nil
}

func (a Auditor) compareResults(stored, computed state.Result) error {
	if !slices.EqualFunc(stored.Hosts, computed.Hosts, func(got, want state.Host) bool {
		got.Earned, want.Earned = nil, nil
		return state.Same(&got, &want)
	}) {
		return errors.New("the offers that took part are not those that stood")
	}
	if len(stored.Allocations) != len(computed.Allocations) {
		return fmt.Errorf("there are %d allocations for %d bids", len(stored.Allocations), len(computed.Allocations))
	}
	for i := range stored.Allocations {
		got, want := &stored.Allocations[i], &computed.Allocations[i]
		if !state.Same(got, want) || !slices.EqualFunc(stored.Leases[i], computed.Leases[i], state.Lease.Equal) {
			return fmt.Errorf("the allocation of bid %s of %s differs: stored %d tasks on %d offers for %s, recomputed %d on %d for %s",
				want.Name, a.Addresses.Text(want.Owner),
				got.Tasks, len(stored.Leases[i]), got.Charge, want.Tasks, len(computed.Leases[i]), want.Charge)
		}
	}
	for h, host := range stored.Hosts {
		if got, want := host.Earned.OrZero(), computed.Hosts[h].Earned.OrZero(); !got.Equal(want) {
			return fmt.Errorf("offer %s of %s earned %s, and %s when recomputed", host.Name, a.Addresses.Text(host.Provider), got, want)
		}
	}
	computed.Header.StandingCount = uint32(len(computed.Standings))
	if !state.Same(&stored.Header, &computed.Header) ||
		!state.Same(&state.StandingPage{Standings: stored.Standings}, &state.StandingPage{Standings: computed.Standings}) {
		return errors.New("the turn or the members' history differs")
	}
	return nil
}
