package round

import (
	"cmp"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// underKeys returns the labels whose keys the pool still has.
func underKeys(labels []types.Label, keys []string) []types.Label {
	dropped := func(l types.Label) bool { return !slices.Contains(keys, l.Key) }
	if !slices.ContainsFunc(labels, dropped) {
		return labels
	}
	return slices.DeleteFunc(slices.Clone(labels), dropped)
}

// addMachines tells the market how the hosts differ, if any has a label or a floor.
func (in *Input) addMachines(pool types.Pool) error {
	hosts := in.result.Hosts
	kinds, err := state.KindsOf(hosts)
	if err != nil {
		return err
	}
	in.Kinds = kinds.Labels
	if !kinds.Labelled() && !slices.ContainsFunc(hosts, func(h state.Host) bool { return len(h.Floor) > 0 }) {
		return nil
	}
	in.Market.Traits = make([]market.Traits, len(hosts))
	for h, host := range hosts {
		in.Market.Traits[h].Kind = kinds.Of[h]
		if len(host.Floor) > 0 {
			if in.Market.Traits[h].Floor, err = priceVector(pool, host.Floor); err != nil {
				return err
			}
		}
	}
	return nil
}

// matcher does what types.Matches does, for all kinds at once. Each set has a bit for each kind.
type matcher struct {
	keys      []string
	all       uint64
	withKey   map[string]uint64
	withLabel map[types.Label]uint64
}

func newMatcher(keys []string, kinds [][]types.Label) matcher {
	m := matcher{keys: keys, withKey: map[string]uint64{}, withLabel: map[types.Label]uint64{}}
	for kind, labels := range kinds {
		m.all |= 1 << kind
		for _, label := range labels {
			m.withKey[label.Key] |= 1 << kind
			m.withLabel[label] |= 1 << kind
		}
	}
	return m
}

// excluded returns the kinds that a selector rules out. If the pool has dropped one of its keys, that is all of
// them: the kinds no longer say which offers the owner meant to avoid.
func (m matcher) excluded(selector []types.Requirement) (excluded uint64) {
	for _, r := range selector {
		if !slices.Contains(m.keys, r.Key) {
			return m.all
		}
		var found uint64
		for _, value := range r.Values {
			found |= m.withLabel[types.Label{Key: r.Key, Value: value}]
		}
		if len(r.Values) == 0 {
			found = m.withKey[r.Key]
		}
		if r.Operator == types.OPERATOR_IN || r.Operator == types.OPERATOR_EXISTS {
			excluded |= m.all &^ found
		} else {
			excluded |= found
		}
	}
	return excluded
}

// carrier brings the last round's leases into the next, where their hosts have other numbers.
type carrier struct {
	moved []int
	// deviceSize is 0 unless the same resource comes as devices in both rounds.
	device     int
	deviceSize uint64
	// spare is room for the leases of all bids.
	spare []market.Lease
}

func newCarrier(book *state.Book, next state.Result) *carrier {
	c := &carrier{moved: matchHosts(book.Last.Hosts, next.Hosts)}
	if book.Last.Header.Devices == next.Header.Devices {
		c.device, c.deviceSize = book.Pool.Devices()
	}
	count := 0
	for _, leases := range book.Last.Leases {
		count += len(leases)
	}
	c.spare = make([]market.Lease, count)
	return c
}

// carry returns the leases whose hosts take part again, and their devices if the task still takes a part of one.
func (c *carrier) carry(held []state.Lease, task []uint64) (leases []market.Lease, devices []market.DeviceLease) {
	leases, c.spare = c.spare[:0:len(held)], c.spare[len(held):]
	takesPart := task[c.device] > 0 && task[c.device] < c.deviceSize
	for _, lease := range held {
		h := c.moved[lease.Host]
		if h == absent {
			continue
		}
		leases = append(leases, market.Lease{Offer: h, Tasks: lease.Tasks})
		if takesPart {
			for _, on := range lease.OnDevices() {
				devices = append(devices, market.DeviceLease{Offer: h, Device: int(on.Device), Tasks: on.Tasks})
			}
		}
	}
	// An offer that was withdrawn and made again is now the youngest.
	slices.SortFunc(leases, func(a, b market.Lease) int { return cmp.Compare(a.Offer, b.Offer) })
	slices.SortStableFunc(devices, func(a, b market.DeviceLease) int { return cmp.Compare(a.Offer, b.Offer) })
	return leases, devices
}

// appendLeases appends an allocation's leases in their stored form.
func appendLeases(leases []state.Lease, got *market.Allocation) []state.Lease {
	devices := got.Devices
	for _, lease := range got.Leases {
		stored := state.Lease{Host: uint32(lease.Offer), Tasks: lease.Tasks}
		for ; len(devices) > 0 && devices[0].Offer == lease.Offer; devices = devices[1:] {
			if stored.Devices == nil {
				stored.Devices = &types.Devices{}
			}
			stored.Devices.On = append(stored.Devices.On, types.DeviceTasks{Device: uint32(devices[0].Device), Tasks: devices[0].Tasks})
		}
		leases = append(leases, stored)
	}
	return leases
}
