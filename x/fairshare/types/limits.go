package types

import (
	"math"
	"time"
)

// Limits that governance cannot change. The arithmetic of a round is safe within them.
const (
	// MaxResources is the most resources that a pool has.
	MaxResources = 16
	// MaxDecimals is the most decimals of a resource, which is also the finest Kubernetes quantity.
	MaxDecimals = 9
	// MaxPoolOffers is the highest that max_offers can be set.
	MaxPoolOffers = 1 << 14
	// MaxPoolBids is the highest that max_bids and max_members can be set.
	MaxPoolBids = 100_000
	// MaxOfferAmount is the most of one resource on one offer, in stored units. A full pool's capacity
	// then stays below 2^63.
	MaxOfferAmount = 1<<49 - 1
	// MaxTaskAmount is the most of one resource in one task, and the highest cap on tasks.
	MaxTaskAmount = math.MaxInt64
	// MaxWeight is the highest weight, in weight units.
	MaxWeight = 1_000_000_000_000
	// MaxAmountBits bounds every spend, deposit, bond and reserve price, which keeps their sums and
	// products far from the 256 bits at which math.Int panics.
	MaxAmountBits = 128
	// MaxRoundDuration is the longest round, and the longest turn.
	MaxRoundDuration = 366 * 24 * time.Hour
	// MaxHalfLife and MaxHalfLifeTurns bound the half-life of a pool's history, in time and in turns.
	MaxHalfLife      = 10 * MaxRoundDuration
	MaxHalfLifeTurns = 1 << 30
	// MaxGroupDepth is the most groups above a member.
	MaxGroupDepth = 4
	// MaxMemberName is the most characters in a member's name.
	MaxMemberName = 64
	// MaxLabelKeys is the most label keys that a pool has.
	MaxLabelKeys = 4
	// MaxKinds is the most sets of labels among a pool's offers. Having no labels counts as one.
	MaxKinds = 64
	// MaxDevices is the most devices on one offer.
	MaxDevices = 256
	// MaxRequirements, MaxSelectorValues and MaxSelectorBytes bound a whole selector, which every round reads.
	// The bytes are those of its keys and values.
	MaxRequirements   = 8
	MaxSelectorValues = 16
	MaxSelectorBytes  = 512
	// DeparturesKept is for how long the chain can say why a bid or an offer went.
	DeparturesKept = 7 * 24 * time.Hour
)
