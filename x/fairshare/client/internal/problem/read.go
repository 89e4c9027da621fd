package problem

import (
	"cmp"
	"errors"
	"fmt"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// A reader turns a document into a problem.
type reader struct {
	*Problem
	doc                        *document
	resources, offers, members index
	notify                     func(notice string)
	noticed                    map[string]bool
}

func (d *document) problem(notify func(notice string)) (*Problem, error) {
	r := &reader{
		Problem: &Problem{}, doc: d, notify: notify,
		resources: index{}, offers: index{}, members: index{}, noticed: map[string]bool{},
	}
	for _, read := range []func() error{d.checkOutline, r.readPool, r.readResources, r.readSupply, r.readMembers, r.readClaims} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return r.Problem, nil
}

func (d *document) checkOutline() error {
	switch {
	case d.Capacity == nil && d.Offers == nil:
		return errors.New(`there is nothing to share; give "capacity" or "offers"`)
	case d.Capacity != nil && d.Offers != nil:
		return errors.New(`there are both "capacity" and "offers"; give one of them`)
	case d.Claims == nil:
		return errors.New(`"claims" is missing; list who asks for what`)
	case len(d.Offers) > place.MaxOffers:
		return fmt.Errorf("there are %d offers; the limit is %d", len(d.Offers), place.MaxOffers)
	case len(d.Claims) > allocate.MaxClaims:
		return fmt.Errorf("there are %d claims; the limit is %d", len(d.Claims), allocate.MaxClaims)
	}
	return nil
}

func (r *reader) readPool() (err error) {
	if r.doc.Policy != "" {
		if r.Round.Policy, err = allocate.ParsePolicy(r.doc.Policy); err != nil {
			return err
		}
	}
	r.Round.WeightUnit, err = cmp.Or(r.doc.WeightUnit, "1").money("weight_unit", 1)
	return err
}

func (r *reader) readSupply() (err error) {
	if r.doc.Capacity != nil {
		if r.Round.Capacity, err = r.vector(r.doc.Capacity, quantity.Resource.RoundDown, allocate.MaxAmount); err != nil {
			return fmt.Errorf("capacity: %w", err)
		}
	}
	for i, o := range r.doc.Offers {
		capacity, err := r.vector(o.Capacity, quantity.Resource.RoundDown, place.MaxOfferAmount)
		if o.Capacity == nil {
			err = errors.New(`"capacity" is missing`)
		}
		if err = cmp.Or(r.offers.add("id", o.ID), err); err != nil {
			return locate(o.origin, "offer", i, o.ID, err)
		}
		r.Offers, r.Round.Offers = append(r.Offers, o.ID), append(r.Round.Offers, capacity)
	}
	return nil
}

func (r *reader) readMembers() error {
	if r.doc.Members != nil {
		r.Round.Members = []uint64{}
	}
	for i, m := range r.doc.Members {
		weight, err := m.Weight.count("weight", 1, allocate.MaxWeight)
		if err = cmp.Or(r.members.add("id", m.ID), err); err != nil {
			return locate("", "member", i, m.ID, err)
		}
		r.Members, r.Round.Members = append(r.Members, m.ID), append(r.Round.Members, weight)
	}
	return nil
}

// defaultSpend is the bid's weight in tokens. With assigned weights no spend means no limit.
func (r *reader) defaultSpend(weight uint64) (math.Int, error) {
	if r.Round.Members != nil {
		return math.NewIntFromBigInt(maxMoney), nil
	}
	spend := r.Round.WeightUnit.Mul(math.NewIntFromUint64(weight))
	if spend.BigIntMut().Cmp(maxMoney) > 0 {
		return math.Int{}, fmt.Errorf("its weight times weight_unit is %s; keep that below 2^128", spend)
	}
	return spend, nil
}

// An index numbers names in the order that they come.
type index map[string]int

func (x index) add(field, name string) error {
	if name == "" {
		return fmt.Errorf("%q is missing", field)
	}
	if earlier, repeated := x[name]; repeated {
		return fmt.Errorf("duplicate %s: number %d has it too; give each its own", field, earlier+1)
	}
	x[name] = len(x)
	return nil
}

// locate says which entry of a list is at fault.
func locate(origin, kind string, i int, name string, err error) error {
	if origin != "" {
		return fmt.Errorf("%s: %w", origin, err)
	}
	if name == "" {
		return fmt.Errorf("%s number %d: %w", kind, i+1, err)
	}
	return fmt.Errorf("%s number %d, %.80q: %w", kind, i+1, name, err)
}
