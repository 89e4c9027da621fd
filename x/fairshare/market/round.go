// Package market clears one round of a pool: it shares the capacity, places the
// tasks on offers and prices them. It holds no state, so the chain, a quote and
// the simulator all get the same outcome from the same round.
package market

import (
	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// Round is everything that a round's outcome depends on. Every vector in it has
// one amount for each of Resources, in stored units.
type Round struct {
	Policy    allocate.Policy
	Resources []Resource
	// Offers holds one capacity for each offer, oldest first.
	Offers [][]uint64
	// Capacity, given in place of Offers, is shared without placement: every bid
	// gets its target, and there are no leases and no earnings.
	Capacity []uint64
	// Bids is ordered oldest first, since the older bid wins a tie.
	Bids []Bid
	// Members holds each member's weight in a pool with assigned weights, where
	// bids pay reserve prices only. It is nil in an auction.
	Members []uint64
	// WeightUnit is the number of base units of the denom in one unit of weight.
	// Only the published prices use it. Nil means 1.
	WeightUnit math.Int
}

// Resource is what a round needs to know of one of the pool's resources.
type Resource struct {
	// Decimals, at most 9, makes a whole unit 10^Decimals stored units.
	Decimals uint32
	// ReservePrice is the least that a whole unit costs for a round, below 2^128.
	// Nil means 0.
	ReservePrice math.LegacyDec
}

// Bid asks for tasks of one shape.
type Bid struct {
	Task []uint64
	// Weight applies to every resource, unless Weights gives one for each.
	Weight  uint64
	Weights []uint64
	// MaxTasks caps the tasks; 0 means no cap.
	MaxTasks uint64
	// Spend, below 2^128, is the most that the bid pays for the round.
	Spend math.Int
	// Member is the bid's index in Round.Members, if there are any.
	Member int
	// Leases is what the bid held last round, ascending by index in this round's
	// offers. It need not fit any longer: offers, tasks and caps change.
	Leases []Lease
}

// Lease is a number of one bid's tasks on one offer.
type Lease = place.Lease

func (r *Round) pooled() bool   { return r.Capacity != nil }
func (r *Round) assigned() bool { return r.Members != nil }
