package simfile

import (
	"errors"
	"fmt"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
)

// A reader turns a document into a problem.
type reader struct {
	*Problem
	doc                                *document
	settings                           Settings
	resources, offers, members, owners index
	kinds                              index // by their labels, as text
	selectors                          map[string]selection
	supply                             []uint64 // of the whole pool
	// sized holds the resources of which some amount has a suffix, or is in a file meant for a chain.
	sized map[string]bool
	notices
}

func (d *document) problem(settings Settings, notify func(notice string)) (*Problem, error) {
	r := &reader{
		Problem: &Problem{}, doc: d, settings: settings, notices: newNotices(notify),
		resources: index{}, offers: index{}, members: index{}, owners: index{}, kinds: index{},
		selectors: map[string]selection{}, sized: map[string]bool{},
	}
	for _, read := range []func() error{
		r.applySettings, d.checkOutline, r.readPool, r.readResources, r.readLabelKeys, r.readSupply, r.readMembers, r.readClaims,
	} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return r.Problem, nil
}

const maxNotices = 10

// notices gives each notice once, and only the first few of a sort.
type notices struct {
	notify func(notice string)
	given  map[string]map[string]bool // by what is said in place of the rest
}

func newNotices(notify func(notice string)) notices {
	return notices{notify: notify, given: map[string]map[string]bool{}}
}

func (n notices) notice(notice, rest string) {
	if notice == "" || n.given[rest][notice] || len(n.given[rest]) > maxNotices {
		return
	}
	if n.given[rest] == nil {
		n.given[rest] = map[string]bool{}
	}
	if n.given[rest][notice] = true; len(n.given[rest]) > maxNotices {
		notice = rest
	}
	n.notify(bound.Message(notice))
}

func (d *document) checkOutline() error {
	switch {
	case d.Capacity == nil && d.Offers == nil:
		return errors.New(`there is nothing to share; give "capacity" or "offers"`)
	case d.Capacity != nil && d.Offers != nil:
		return errors.New(`there are both "capacity" and "offers"; give one of them`)
	case d.Claims == nil:
		return errors.New(`"claims" is missing; list who asks for what`)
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
