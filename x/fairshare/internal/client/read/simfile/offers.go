package simfile

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (r *reader) readSupply() (err error) {
	r.supply = make([]uint64, len(r.Resources))
	if r.doc.Capacity != nil {
		if r.Round.Capacity, err = r.vector(r.doc.Capacity, quantity.Resource.RoundDown, allocate.MaxAmount, ""); err != nil {
			return fmt.Errorf("capacity: %w", err)
		}
		if _, has := r.Devices(); has {
			r.notice(`tasks are not fitted to single devices in one "capacity"; give "offers"`, "")
		}
		r.supply = r.Round.Capacity
	}
	for i, o := range r.doc.Offers {
		if err := cmp.Or(r.offers.add("id", o.ID), r.readOffer(o)); err != nil {
			return locate(o.origin, "offer", i, o.ID, err)
		}
	}
	differs := func(o offer) bool { return len(o.Labels) > 0 || len(o.Floor) > 0 }
	if !slices.ContainsFunc(r.doc.Offers, differs) && !slices.ContainsFunc(r.doc.Claims, func(c claim) bool { return c.Selector != "" }) {
		r.Round.Traits, r.Kinds = nil, nil
	}
	return nil
}

func (r *reader) readOffer(o offer) error {
	if o.Capacity == nil {
		return errors.New(`"capacity" is missing`)
	}
	capacity, err := r.vector(o.Capacity, quantity.Resource.RoundDown, place.MaxOfferAmount, o.origin)
	if err != nil {
		return err
	}
	if k, _ := r.Devices(); !r.wholeDevices(capacity) && !o.PredatesDevices {
		return fmt.Errorf("%s=%s is not a number of devices; give a whole number up to %d", r.Resources[k], r.Resource(k).Format(capacity[k]), place.MaxDevices)
	}
	var machine market.Traits
	if machine.Kind, err = r.kind(o.Labels); err != nil {
		return err
	}
	if len(o.Floor) > 0 {
		if machine.Floor, err = r.floor(o.Floor); err != nil {
			return fmt.Errorf("floor: %w", err)
		}
	}
	vector.Add(r.supply, capacity, 1)
	r.Offers, r.Round.Offers, r.Round.Traits = append(r.Offers, o.ID), append(r.Round.Offers, capacity), append(r.Round.Traits, machine)
	return nil
}

func (r *reader) floor(list amounts) ([]math.LegacyDec, error) {
	floor, err := byResource(r.Resources, list, func(k int, price number) (math.LegacyDec, error) { return price.price(r.Resources[k]) })
	for k := range floor {
		if floor[k].IsNil() {
			floor[k] = math.LegacyZeroDec()
		}
	}
	return floor, err
}

// Devices returns the index of the resource that comes as devices.
func (p *Problem) Devices() (k int, has bool) {
	k = slices.IndexFunc(p.Round.Resources, func(r market.Resource) bool { return r.Devices })
	return k, k >= 0
}

// unit returns the stored units in a whole unit of a resource.
func (p *Problem) unit(k int) uint64 { return types.Resource(p.Resource(k)).Unit() }

// wholeDevices reports whether a pool takes an offer's amount of devices, if it has any.
func (p *Problem) wholeDevices(capacity []uint64) bool {
	k, has := p.Devices()
	return !has || (capacity[k]%p.unit(k) == 0 && capacity[k]/p.unit(k) <= place.MaxDevices)
}

// fitsDevices reports whether a pool takes a task's amount of devices, if it has any.
func (p *Problem) fitsDevices(task []uint64) bool {
	k, has := p.Devices()
	return !has || task[k] < p.unit(k) || task[k]%p.unit(k) == 0
}

// DevicesOf yields each lease with the devices that its tasks share. Both lists ascend by offer.
func DevicesOf(leases []market.Lease, devices []market.DeviceLease) iter.Seq2[market.Lease, []market.DeviceLease] {
	return func(yield func(market.Lease, []market.DeviceLease) bool) {
		byOffer := func(d market.DeviceLease, offer int) int { return cmp.Compare(d.Offer, offer) }
		for _, l := range leases {
			first, _ := slices.BinarySearchFunc(devices, l.Offer, byOffer)
			end, _ := slices.BinarySearchFunc(devices, l.Offer+1, byOffer)
			if !yield(l, devices[first:end]) {
				return
			}
		}
	}
}
