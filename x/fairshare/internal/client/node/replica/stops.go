package replica

import (
	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Stops counts the running tasks that a change would stop, and that the next round would otherwise leave alone.
type Stops struct {
	// Moved is the part of Tasks that would start again on other offers.
	Tasks, Moved math.Int
	Bids         int
}

// Stops runs a book's next round with and without some messages, and compares the leases.
func (s State) Stops(book state.Book, msgs ...sdk.Msg) (Stops, error) {
	stops := Stops{Tasks: math.ZeroInt(), Moved: math.ZeroInt()}
	running := leasesOf(book.Last)
	if len(running) == 0 {
		return stops, nil
	}
	changed, err := s.With(book, msgs...)
	if err != nil {
		return stops, err
	}
	without, err := s.nextLeases(book)
	if err != nil {
		return stops, err
	}
	with, err := s.nextLeases(changed)
	if err != nil {
		return stops, err
	}
	for bid, now := range running {
		keptWithout, keptWith := now.kept(without[bid]), now.kept(with[bid])
		if keptWith < keptWithout {
			stopped := keptWithout - keptWith
			started := with[bid].kept(with[bid]) - keptWith
			stops.Bids++
			stops.Tasks = stops.Tasks.Add(math.NewIntFromUint64(stopped))
			stops.Moved = stops.Moved.Add(math.NewIntFromUint64(min(stopped, started)))
		}
	}
	return stops, nil
}

// A name is that of an offer or a bid, as a map can have it.
type name struct{ account, name string }

// leases are one bid's tasks on each offer.
type leases map[name]uint64

// kept returns how many of the tasks stay where they are.
func (l leases) kept(next leases) (tasks uint64) {
	for offer, count := range l {
		tasks += min(count, next[offer])
	}
	return tasks
}

func (s State) nextLeases(book state.Book) (map[name]leases, error) {
	if book.Pool.Status != types.POOL_STATUS_ACTIVE {
		return nil, nil
	}
	outcome, err := s.NextRound(book)
	return leasesOf(outcome.Result), err
}

// leasesOf returns the leases of each bid that has any.
func leasesOf(result state.Result) map[name]leases {
	all := map[name]leases{}
	for i, held := range result.Leases {
		if len(held) == 0 {
			continue
		}
		onOffers := leases{}
		for _, lease := range held {
			offer := result.Hosts[lease.Host]
			onOffers[name{string(offer.Provider), offer.Name}] = lease.Tasks
		}
		all[name{string(result.Allocations[i].Owner), result.Allocations[i].Name}] = onOffers
	}
	return all
}
