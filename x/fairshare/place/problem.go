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
	// Order decides who gets the room that no target can use. It returns a negative number if claim a, holding tasksA,
	// comes before claim b, holding tasksB, and must be a total order. If it is nil, no claim passes its target.
	Order func(a int, tasksA uint64, b int, tasksB uint64) int

	// Strict lets any difference in share settle a conflict. Otherwise a running task stays unless its share is higher
	// by a margin.
	Strict bool
	// Kinds holds each offer's kind, below MaxKinds. If it is nil, all are kind 0.
	Kinds []uint8
	// DeviceSize, unless 0, is the amount of DeviceResource in one device, such as a GPU. Each offer must then have a
	// whole number of devices, and each task must need a part of one or a whole number of them.
	DeviceSize     uint64
	DeviceResource int
	// Cost, unless nil, returns how much of a claim's Budget one task takes on an offer. Other things being equal, the
	// cheaper offer fills first.
	Cost func(claim, offer int) uint64
	// Tariffs, unless nil, gives each offer a number below len(Offers). Offers with the same number must have the same
	// Cost, which is then asked for only once.
	Tariffs []int
	// Floors, unless nil, holds a number for each tariff and resource. If none of one tariff's numbers is below
	// another's, no task may cost less on it. A claim that cannot pay for the other then skips it without asking.
	Floors [][]uint64
	// Ceilings bound what sets of claims hold together. The targets are within them.
	Ceilings []Ceiling
	// Owners, unless nil, holds a number for each claim's owner. Result.Obstacles is filled only if it is set.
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
	// Target is the number of tasks that the claim is due. All targets together should fit the sum of the offers.
	Target uint64
	// MaxTasks caps the tasks; 0 means no cap.
	MaxTasks uint64
	// Leases is what the claim holds now. Tasks that no longer fit, or whose offer does not exist, are ignored.
	Leases []Lease

	// The claim's k-th task has the share First + (k-1) × Step, and the lower share wins a conflict for an offer. If no
	// claim sets either, a task's share is the part of the target that its claim holds without it. Tasks above a target
	// make way for tasks within one, whatever their shares.
	First, Step Share
	// Devices says where the tasks of Leases are, if each takes a part of a device.
	Devices []DeviceLease
	// Excluded has a bit set for each kind that the claim may not run on.
	Excluded uint64
	// Plan, unless nil, advises how to divide Target among the kinds so as to leave room for the other claims' plans.
	Plan []KindTasks
	// MinTasks makes the claim a gang, which holds at least so many tasks or none. Those tasks all have the share of
	// the last of them. Target is 0 or at least MinTasks.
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
	// Incomplete reports that the bound on work or on leases was reached. Even so no offer is over capacity, and a
	// further call carries on from these leases.
	Incomplete bool
	// Devices holds, for each claim that takes parts of devices, where its tasks
	// are, ascending by offer and device. It is nil in a problem without devices.
	Devices [][]DeviceLease
	// Hindrances says for each claim below its cap why it has no further task.
	Hindrances []Hindrance
	// Obstacles lists, for each claim below its target, the tasks of other owners that would have to stop for it to get
	// the rest. It ascends by Claim.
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
