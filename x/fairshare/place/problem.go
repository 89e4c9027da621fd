package place

// The limits of a problem. They keep the sum of all offers below 2^63.
const (
	MaxResources   = 16
	MaxOffers      = 1 << 14
	MaxOfferAmount = 1<<49 - 1
	MaxKinds       = 64
	MaxDevices     = 256 // of one offer
	MaxCeilings    = 16  // above one claim
)

// MaxLeases bounds the leases in the result of a problem of this size.
func MaxLeases(claims, offers int) int { return 4*claims + 8*offers + 256 }

// MaxDeviceLeases bounds the device leases in the result of a problem of this size.
func MaxDeviceLeases(claims, offers int) int { return 2*MaxLeases(claims, offers) + 4*MaxDevices }

// Problem is a set of offers and the claims to place on them.
type Problem struct {
	// Offers holds each offer's capacity, by resource.
	Offers [][]uint64
	Claims []Claim
	// Order decides who gets room that no target can use: it is negative if claim
	// a holding tasksA comes before claim b holding tasksB, and must be a total
	// order. If it is nil, no claim gets more than its target.
	Order func(a int, tasksA uint64, b int, tasksB uint64) int

	// Strict settles a conflict by any difference in share. Otherwise a running
	// task stays unless its share is clearly the higher.
	Strict bool
	// Kinds holds each offer's kind, below MaxKinds. If it is nil, all are kind 0.
	Kinds []uint8
	// DeviceSize, unless 0, is the amount of DeviceResource in one device. Each
	// offer then has a whole number of devices, and each task needs a part of one
	// or a whole number of them.
	DeviceSize     uint64
	DeviceResource int
	// Cost, unless nil, returns what one task of a claim takes of its Budget on
	// an offer. Other things being equal, the cheaper offer fills first.
	Cost func(claim, offer int) uint64
	// Tariffs, unless nil, holds a number below len(Offers) for each offer. Offers
	// with the same number have the same Cost, which saves asking for each.
	Tariffs []int
	// Floors, unless nil, holds for each tariff a number by resource, such that no task
	// costs less on a tariff whose numbers are all at least another's. A claim that finds
	// one tariff too dear then need not ask about the dearer.
	Floors [][]uint64
	// Ceilings bound what sets of claims hold together. The targets are within them.
	Ceilings []Ceiling
	// Owners, unless nil, holds a number for each claim's owner, and asks for
	// Result.Obstacles.
	Owners []int
}

// Share is an unsigned number of 128 bits. Only the ratios of shares matter.
type Share struct{ Hi, Lo uint64 }

// Ceiling is the most that the claims under it may hold, by resource.
type Ceiling struct {
	Most []uint64
	// Parent is 1 plus the index of an earlier ceiling that holds as well, or 0.
	Parent int
}

// Claim asks for copies of one task.
type Claim struct {
	// Task is what one task needs of each resource. Not all may be zero.
	Task []uint64
	// Target is the number of tasks that the claim is due. All targets together
	// should fit the sum of the offers.
	Target uint64
	// MaxTasks caps the tasks; 0 means no cap.
	MaxTasks uint64
	// Leases is what the claim holds now. What no longer fits, or names no offer,
	// is ignored.
	Leases []Lease

	// The claim's k-th task has the share First + (k-1) × Step, and the lower
	// share wins a conflict for an offer. If no claim has either, a task's share
	// is the part of its target that the claim holds before it. Tasks above a target
	// make way for due ones whatever their shares.
	First, Step Share
	// Devices says where the tasks of Leases are, if each takes a part of a device.
	Devices []DeviceLease
	// Excluded has a bit set for each kind that the claim may not run on.
	Excluded uint64
	// Plan, unless nil, divides Target among the kinds in a way that leaves room
	// for the other claims' plans. It is advice.
	Plan []KindTasks
	// MinTasks makes the claim a gang, which holds at least so many tasks or none.
	// Each of those has the share of the last. Target is 0 or at least MinTasks.
	MinTasks uint64
	// MaxPerOffer caps the tasks on one offer; 0 means no cap.
	MaxPerOffer uint64
	// Budget bounds the sum of Problem.Cost over the claim's tasks.
	Budget uint64
	// Ceiling is 1 plus the index of the lowest ceiling above the claim, or 0.
	Ceiling int
}

// KindTasks is a number of one claim's tasks on the offers of one kind.
type KindTasks struct {
	Kind  uint8
	Tasks uint64
}

// DeviceLease is a number of one claim's tasks on one device of an offer.
type DeviceLease struct {
	Offer, Device int
	Tasks         uint64
}

// Lease is a number of one claim's tasks on one offer.
type Lease struct {
	// Offer is the index of the offer.
	Offer int
	Tasks uint64
}

// Result is a placement.
type Result struct {
	// Leases holds each claim's leases, ascending by offer.
	Leases [][]Lease
	// Incomplete reports that the bound on work or on leases was reached. No offer
	// is over capacity, and a further call carries on from these leases.
	Incomplete bool
	// Devices holds, for each claim that takes parts of devices, where its tasks
	// are, ascending by offer and device. It is nil in a problem without devices.
	Devices [][]DeviceLease
	// Hindrances says for each claim below its cap why it has no further task.
	Hindrances []Hindrance
	// Obstacles lists, ascending by Claim, the tasks of other owners that would
	// have had to make way for the tasks that claims lack of their targets.
	Obstacles []Obstacle
}

// Hindrance is what keeps a claim's next task off the offers.
type Hindrance uint8

const (
	// NoRoom means that no offer which the claim may use has room.
	NoRoom Hindrance = iota
	// NoDevice means that an offer has room in total, but not on single devices.
	NoDevice
	// NoRoomForGang means that there is room for some tasks, but not for MinTasks.
	NoRoomForGang
	// AtMaxPerOffer means that the offers with room hold MaxPerOffer tasks already.
	AtMaxPerOffer
	// OverBudget means that the offers with room cost more than the claim has left.
	OverBudget
	// AtCeiling means that there is room, but a ceiling forbids another task.
	AtCeiling
)

// Obstacle is a number of Holder's tasks on an offer that keep out Claim's.
type Obstacle struct {
	Claim, Holder, Offer int
	Tasks                uint64
	// Resources has a bit set for each resource that Claim lacked there.
	Resources uint16
}
