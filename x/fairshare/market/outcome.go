package market

import "cosmossdk.io/math"

// Outcome is a cleared round.
type Outcome struct {
	// Allocations has an entry for each bid.
	Allocations []Allocation
	// Earnings has an entry for each offer, and sums to Charged.
	Earnings []math.Int
	// Resources has an entry for each resource.
	Resources []ResourceUse
	// Charged is the sum of all charges.
	Charged math.Int
	// Incomplete reports that the bound on work ran out. The outcome is feasible
	// and priced as usual, but some bids may hold less than they could.
	Incomplete bool
}

// Allocation is what one bid gets and pays.
type Allocation struct {
	// Tasks is the number of tasks granted and charged.
	Tasks uint64
	// Target is what the policy gives from the pooled capacity. Placement can
	// fall short of it, or exceed it with room that nobody else can use.
	Target uint64
	// Entitlement and EntitlementNanos are the whole tasks and the billionths of
	// a task that the bid would get if tasks were divisible.
	Entitlement      uint64
	EntitlementNanos uint32
	// Limit says why the bid has no more tasks.
	Limit Limit
	// Resource is the index of the resource that LimitResource refers to.
	Resource int
	Charge   math.Int
	// Leases is ascending by offer, and sums to Tasks.
	Leases []Lease
}

// Limit is the reason that a bid has no more tasks.
type Limit uint8

const (
	// LimitCap means that the bid has all the tasks that it asked for.
	LimitCap Limit = iota
	// LimitResource means that the bid has its share of a resource that ran out.
	LimitResource
	// LimitReservePrice means that its spend buys no more at the reserve prices.
	LimitReservePrice
	// LimitFragmentation means that the pool as a whole would give the bid more,
	// but no single offer has room for another task.
	LimitFragmentation
	// LimitNoOfferFits means that one task is larger than every offer.
	LimitNoOfferFits
	// LimitIncomplete means that the round's bound on work ran out first.
	LimitIncomplete
)

// ResourceUse is how one resource fared, in stored units.
type ResourceUse struct {
	Capacity, Used uint64
	// Contested reports that the resource ran out and so stopped a bid.
	Contested bool
	// Price is what a whole unit costs for the round to a bid whose dominant
	// resource and bottleneck this is, and at least the reserve price.
	Price math.LegacyDec
}
