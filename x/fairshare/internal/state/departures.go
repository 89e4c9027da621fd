package state

import (
	"context"
	"time"

	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// DepartureKey is an account, a pool, a name, and whether the name was an offer's.
type DepartureKey = collections.Quad[sdk.AccAddress, string, string, bool]

// PutDeparture records that a bid or an offer went, in place of any earlier one of its name.
func (s Store) PutDeparture(ctx context.Context, account sdk.AccAddress, d types.Departure) error {
	key := collections.Join4(account, d.Pool, d.Name, d.Offer)
	old, found, err := Find(ctx, s.Departures, key)
	if err != nil {
		return err
	}
	var was *time.Time
	if found {
		was = &old.Time
	}
	if err := requeue(ctx, s.departureTimes, key, was, &d.Time); err != nil {
		return err
	}
	return s.Departures.Set(ctx, key, d)
}

// PruneDepartures removes at most limit of the departures up to a time, oldest first.
func (s Store) PruneDepartures(ctx context.Context, until time.Time, limit int) error {
	old, err := DueKeys(ctx, s.departureTimes, until, limit)
	for _, key := range old {
		if err := s.departureTimes.Remove(ctx, key); err != nil {
			return err
		}
		if err := s.Departures.Remove(ctx, key.K2()); err != nil {
			return err
		}
	}
	return err
}
