package round

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Compare returns the first difference between the outcome and what the chain stored of the same round, which may
// have been quiet.
func (o Outcome) Compare(summary types.Round, stored state.Result, addresses state.Addresses) error {
	computed := o.Result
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
				want.Name, addresses.Text(want.Owner),
				got.Tasks, len(stored.Leases[i]), got.Charge, want.Tasks, len(computed.Leases[i]), want.Charge)
		}
	}
	for h, host := range stored.Hosts {
		if got, want := host.Earned.OrZero(), computed.Hosts[h].Earned.OrZero(); !got.Equal(want) {
			return fmt.Errorf("offer %s of %s earned %s, and %s when recomputed", host.Name, addresses.Text(host.Provider), got, want)
		}
	}
	if !state.Same(&state.Header{TurnBegan: stored.Header.TurnBegan}, &state.Header{TurnBegan: computed.Header.TurnBegan}) ||
		!state.Same(&state.StandingPage{Standings: stored.StandingsAt(summary.Time)}, &state.StandingPage{Standings: computed.Standings}) {
		return errors.New("the turn or the members' history differs")
	}
	if !state.Same(&summary, &o.Summary) {
		return fmt.Errorf("the summary differs: stored %s, recomputed %s", &summary, &o.Summary)
	}
	return nil
}
