package audit

import (
	"bytes"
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
// That is enough because rounds come last in a block and change no offer, bid or member.
func (a Auditor) Round(summary types.Round, after state.Book, before state.Result) error {
	_, err := breach(func() (struct{}, error) { return struct{}{}, a.recompute(summary, after, before) })
	return err
}

func (a Auditor) recompute(summary types.Round, after state.Book, before state.Result) error {
	book, stored := after, after.Last
	book.Last, book.Pool.Round = before, summary.Number-1
	outcome, err := round.Clear(book, a.Addresses, summary.Height, summary.Time)
	if err != nil {
		return err
	}
	computed := outcome.Result

	if !same(&state.HostPage{Hosts: stored.Hosts}, &state.HostPage{Hosts: computed.Hosts}) {
		return errors.New("the offers that took part are not those that stood")
	}
	if len(stored.Allocations) != len(computed.Allocations) {
		return fmt.Errorf("there are %d allocations for %d bids", len(stored.Allocations), len(computed.Allocations))
	}
	for i := range stored.Allocations {
		got, want := &stored.Allocations[i], &computed.Allocations[i]
		if !same(got, want) || !slices.Equal(stored.Leases[i], computed.Leases[i]) {
			return fmt.Errorf("the allocation of bid %s of %s differs: stored %d tasks on %d offers for %s, recomputed %d on %d for %s",
				want.Name, a.Addresses.Text(want.Owner),
				got.Tasks, len(stored.Leases[i]), got.Charge, want.Tasks, len(computed.Leases[i]), want.Charge)
		}
	}
	if !same(&summary, &outcome.Summary) {
		return fmt.Errorf("the summary differs: stored %s, recomputed %s", &summary, &outcome.Summary)
	}
	return nil
}

// same reports whether two records would be stored as the same bytes.
func same[T interface{ Marshal() ([]byte, error) }](a, b T) bool {
	x, errX := a.Marshal()
	y, errY := b.Marshal()
	return errX == nil && errY == nil && bytes.Equal(x, y)
}
