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
	// Kinds has an entry for each kind up to the highest of Round.Traits, and in
	// it one for each resource.
	Kinds [][]ResourceUse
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
	// Resource is the index of the resource that LimitResource, LimitKind,
	// LimitMember and LimitGroup refer to.
	Resource int
	Charge   math.Int
	// Leases is ascending by offer, and sums to Tasks.
	Leases []Lease

	// Devices says where the tasks are, if each takes a part of a device. It is
	// ascending by offer and device.
	Devices []DeviceLease
	// Group is the index of the group that LimitGroup refers to.
	Group int
	// LostTo is 1 plus the index of a bid that holds the room which this one's next
	// task would have needed, or 0. Tie reports that it won only by being older.
	LostTo int
	Tie    bool
	// MachineCharge is the part of Charge that is for keeping other owners' tasks
	// off an offer, and FloorCharge the part that floors added. Nil means 0.
	MachineCharge, FloorCharge math.Int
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
	// LimitSelector means that one task fits only offers that the bid excludes.
	LimitSelector
	// LimitDevices means that an offer has room in total, but not on single devices.
	LimitDevices
	// LimitGang means that the bid's MinTasks could not all be placed.
	LimitGang
	// LimitPerOffer means that every offer with room holds MaxPerOffer of its tasks.
	LimitPerOffer
	// LimitFloor means that its spend does not cover the floors of the offers with room.
	LimitFloor
	// LimitMember means that its member has reached its limit on a resource.
	LimitMember
	// LimitGroup means that a group above its member has.
	LimitGroup
	// LimitHistory means that it would have more, but for the past.
	LimitHistory
	// LimitDeviceAmount means that its task is neither a part of one device nor a
	// whole number of them.
	LimitDeviceAmount
	// LimitKind means that it has its share of a resource on the kinds that it allows.
	LimitKind
)

// ResourceUse is how one resource fared, in stored units.
type ResourceUse struct {
	Capacity, Used uint64
	// Contested reports that the resource ran out and so stopped a bid.
	Contested bool
	// Price is what a whole unit costs for the round, and at least the reserve
	// price. Under Proportional it holds for a bid whose dominant resource and
	// bottleneck this is. Where kinds differ, the pool's is the lowest of theirs.
	Price math.LegacyDec
	// Clearing is nil unless an auction put a price on the resource.
	Clearing *Clearing
}

// Clearing is the working behind a resource's price in an auction.
type Clearing struct {
	// Price is that of a whole unit, before the reserve price is applied.
	Price math.LegacyDec
	// TotalSpend is the sum of the spends on the resource under Proportional, and
	// otherwise 0.
	TotalSpend math.Int
	// SetBy is 1 plus the index of the bid that was turned away at Price under
	// SecondPrice, and otherwise 0. Its owner pays SetterPrice instead.
	SetBy       int
	SetterPrice math.LegacyDec
}
