// Package market clears one round of a pool: it shares the capacity, places the
// tasks on offers and prices them. It holds no state, so the chain, a quote and
// the simulator all get the same outcome from the same round.
package market

import (
	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/hierarchy"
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
	// Prices are counted in it. Nil means 1.
	WeightUnit math.Int

	Pricing Pricing
	Payout  Payout
	// Traits, unless nil, says how each of Offers differs from the others.
	Traits []Traits
	// Groups lists the groups of a pool with assigned weights, oldest first. A
	// group may come before the group that it belongs to.
	Groups []Group
	// Positions, unless nil, has an entry for each of Members.
	Positions []Position
	// History reports that the pool keeps history, even if no Past holds any yet.
	History bool
	// Guarantee is the percentage of its part by weight that each member gets
	// first, whatever its past.
	Guarantee uint32
}

// Pricing is the rule by which the bids of an auction pay.
type Pricing uint8

const (
	// Proportional charges bids that meet the same bottleneck the same for the
	// same share, so that those which it stops pay their whole spend.
	Proportional Pricing = iota
	// SecondPrice charges a bid for the demand that it keeps out.
	SecondPrice
)

// Payout is the rule by which offers earn.
type Payout uint8

const (
	// Hosted pays an offer what the tasks on it were charged.
	Hosted Payout = iota
	// Pooled shares the charges on a kind among its offers by what they supply.
	Pooled
)

// Traits is what sets an offer apart, besides its capacity.
type Traits struct {
	// Kind, below place.MaxKinds, is the same for offers with the same labels.
	Kind uint8
	// Floor, unless nil, holds for each resource the least that a whole unit costs
	// on this offer, like a reserve price.
	Floor []math.LegacyDec
}

// Group is a set of members and groups that shares one weight.
type Group struct {
	Weight uint64
	Position
}

// Position is where a member or a group stands among the others.
type Position struct {
	// Group is 1 plus the index of the group that it belongs to, or 0 for none.
	Group int
	// Limit, unless nil, is the most that it may hold of each resource, or NoLimit.
	Limit []uint64
	// Past, unless nil, is its decayed use of each resource in earlier turns.
	Past []Past
}

// NoLimit stands in a Limit for a resource that is not limited.
const NoLimit = 1<<64 - 1

// Past is an amount of a resource times a number of turns: a number of 128 bits,
// of which 32 come after the point.
type Past = hierarchy.Past

// Resource is what a round needs to know of one of the pool's resources.
type Resource struct {
	// Decimals, at most 9, makes a whole unit 10^Decimals stored units.
	Decimals uint32
	// ReservePrice is the least that a whole unit costs for a round, below 2^128.
	// Nil means 0.
	ReservePrice math.LegacyDec
	// Devices, for at most one resource, makes each whole unit a device. An offer
	// counts for its whole devices, up to place.MaxDevices.
	Devices bool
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

	// Owner is the same for the bids of one owner in an auction. A bid with 0 has
	// an owner of its own.
	Owner int
	// Excluded has a bit set for each kind that the bid's selector rules out.
	Excluded uint64
	// MinTasks makes the bid a gang, which gets at least so many tasks or none.
	MinTasks uint64
	// MaxPerOffer caps the tasks on one offer; 0 means no cap.
	MaxPerOffer uint64
	// Devices says where the tasks of Leases were, if each took a part of a device.
	Devices []DeviceLease
}

// DeviceLease is a number of one bid's tasks on one device of an offer.
type DeviceLease = place.DeviceLease

// Lease is a number of one bid's tasks on one offer.
type Lease = place.Lease

func (r *Round) pooled() bool   { return r.Capacity != nil }
func (r *Round) assigned() bool { return r.Members != nil }
