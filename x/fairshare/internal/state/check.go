package state

import (
	"cmp"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Check confirms what every result promises: no charge passes its spend, nobody pays for no tasks, leases add up to
// the tasks granted, no host or device is overfilled, and no lease breaks a selector, a gang, a cap for each offer or
// a floor. It returns the sum of the charges.
func (r Result) Check(pool types.Pool) (math.Int, error) {
	kinds, err := KindsOf(r.Hosts)
	if err != nil {
		return math.Int{}, err
	}
	c := checker{Result: r, kinds: kinds.Of, rooms: make([]room, len(r.Hosts))}
	if r.Header.Devices > 0 {
		c.device, c.deviceSize = int(r.Header.Devices-1), pool.Resources[r.Header.Devices-1].Unit()
	}
	for h, host := range r.Hosts {
		c.rooms[h].free = slices.Clone(host.Capacity)
		if c.rooms[h].floor, err = scaledPrices(pool, host.Floor); err != nil {
			return math.Int{}, err
		}
		if c.deviceSize > 0 {
			c.rooms[h].devices = min(host.Capacity[c.device]/c.deviceSize, types.MaxDevices)
		}
	}
	charged := new(big.Int)
	for i := range r.Allocations {
		a := &r.Allocations[i]
		if err := cmp.Or(checkCharge(a), c.takeLeases(a, r.Leases[i])); err != nil {
			return math.Int{}, err
		}
		charged.Add(charged, a.Charge.BigIntMut())
	}
	return math.NewIntFromBigIntMut(charged), nil
}

// CheckEarnings confirms that the hosts earn what was charged, to the last unit.
func (r Result) CheckEarnings(charged math.Int) error {
	earned := new(big.Int)
	for _, host := range r.Hosts {
		amount := host.Earned.OrZero()
		if amount.IsNegative() {
			return fmt.Errorf("offer %s earns %s", host.Name, amount)
		}
		earned.Add(earned, amount.BigIntMut())
	}
	if earned.Cmp(charged.BigIntMut()) != 0 {
		return fmt.Errorf("bids pay %s and offers earn %s", charged, earned)
	}
	return nil
}

type checker struct {
	Result
	kinds      []uint8
	rooms      []room
	device     int
	deviceSize uint64

	owed, cost, term, factor big.Int // scratch
}

// room is what is left of a host.
type room struct {
	free  []uint64
	floor []*big.Int // of a stored unit, in floorScale; nil without a floor
	// Of the devices, busy are taken whole or hold parts. parts has what each holds, once any does.
	devices, busy uint64
	parts         []uint64
}

func checkCharge(a *Allocation) error {
	if a.Charge.IsNegative() || a.Charge.GT(a.Spend.Int) || (a.Tasks == 0 && !a.Charge.IsZero()) {
		return fmt.Errorf("bid %s is charged %s for %d tasks on a spend of %s", a.Name, a.Charge, a.Tasks, a.Spend)
	}
	for _, part := range []*Tokens{a.MachineCharge, a.FloorCharge} {
		if part != nil && (!part.IsPositive() || part.GT(a.Charge.Int)) {
			return fmt.Errorf("bid %s is charged %s, of which one part is %s", a.Name, a.Charge, part.Int)
		}
	}
	if a.Tasks > 0 && a.Tasks < a.MinTasks {
		return fmt.Errorf("bid %s has %d tasks of a gang of %d", a.Name, a.Tasks, a.MinTasks)
	}
	return nil
}

func (c *checker) takeLeases(a *Allocation, leases []Lease) error {
	unplaced := a.Tasks
	c.owed.SetUint64(0)
	for i, lease := range leases {
		if int(lease.Host) >= len(c.Hosts) || (i > 0 && lease.Host <= leases[i-1].Host) {
			return fmt.Errorf("the leases of bid %s are not on distinct hosts in order", a.Name)
		}
		if lease.Tasks == 0 || lease.Tasks > unplaced {
			return fmt.Errorf("the leases of bid %s do not add up to its %d tasks", a.Name, a.Tasks)
		}
		unplaced -= lease.Tasks
		if err := c.takeLease(a, lease); err != nil {
			return err
		}
	}
	if unplaced != 0 {
		return fmt.Errorf("the leases of bid %s do not add up to its %d tasks", a.Name, a.Tasks)
	}
	if c.owed.Sign() > 0 && c.cost.Quo(&c.owed, floorScale).Cmp(a.Charge.BigIntMut()) > 0 {
		return fmt.Errorf("bid %s is charged %s, and the floors of its offers come to %s", a.Name, a.Charge, &c.cost)
	}
	return nil
}

func (c *checker) takeLease(a *Allocation, lease Lease) error {
	room, name := &c.rooms[lease.Host], c.Hosts[lease.Host].Name
	if a.ExcludedKinds>>c.kinds[lease.Host]&1 == 1 {
		return fmt.Errorf("bid %s runs on offer %s, which its selector excludes", a.Name, name)
	}
	if a.MaxPerOffer > 0 && lease.Tasks > a.MaxPerOffer {
		return fmt.Errorf("bid %s has %d tasks on offer %s, and allows %d", a.Name, lease.Tasks, name, a.MaxPerOffer)
	}
	for r, amount := range a.Task {
		overflow, used := bits.Mul64(amount, lease.Tasks)
		if overflow != 0 || used > room.free[r] {
			return fmt.Errorf("offer %s is overfilled by bid %s", name, a.Name)
		}
		room.free[r] -= used
		if room.floor != nil && room.floor[r] != nil {
			c.owed.Add(&c.owed, c.term.Mul(room.floor[r], c.factor.SetUint64(used)))
		}
	}
	if !c.takeDevices(room, a.Task[c.device], lease) {
		return fmt.Errorf("the tasks of bid %s do not fit the devices of offer %s", a.Name, name)
	}
	return nil
}

// takeDevices follows takeLease's check of the totals, so no product overflows.
func (c *checker) takeDevices(room *room, amount uint64, lease Lease) bool {
	if c.deviceSize == 0 || amount == 0 {
		return lease.Devices == nil
	}
	if amount >= c.deviceSize {
		room.busy += amount / c.deviceSize * lease.Tasks
		return lease.Devices == nil && amount%c.deviceSize == 0 && room.busy <= room.devices
	}
	if room.parts == nil {
		room.parts = make([]uint64, room.devices)
	}
	unplaced, on := lease.Tasks, lease.OnDevices()
	for i, d := range on {
		if uint64(d.Device) >= room.devices || (i > 0 && d.Device <= on[i-1].Device) || d.Tasks == 0 || d.Tasks > unplaced {
			return false
		}
		if room.parts[d.Device] == 0 {
			room.busy++
		}
		unplaced -= d.Tasks
		if room.parts[d.Device] += amount * d.Tasks; room.parts[d.Device] > c.deviceSize {
			return false
		}
	}
	return unplaced == 0 && room.busy <= room.devices
}

// floorScale is the fraction of a base unit in which the price of any stored unit is whole.
var floorScale = math.NewIntWithDecimal(1, math.LegacyPrecision+types.MaxDecimals).BigInt()

func scaledPrices(pool types.Pool, prices []types.Price) ([]*big.Int, error) {
	if len(prices) == 0 {
		return nil, nil
	}
	scaled := make([]*big.Int, len(pool.Resources))
	for _, price := range prices {
		r, err := pool.ResourceIndex(price.Resource)
		if err != nil {
			return nil, err
		}
		scaled[r] = new(big.Int).SetUint64(types.Resource{Decimals: types.MaxDecimals - pool.Resources[r].Decimals}.Unit())
		scaled[r].Mul(scaled[r], price.Price.BigIntMut())
	}
	return scaled, nil
}
