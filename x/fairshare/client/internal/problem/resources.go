package problem

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// readResources takes the declared resources in their order, and then the others that are on offer
// by name, since the keys of a JSON object have no order.
func (r *reader) readResources() error {
	decimals, offered := map[string]uint32{}, map[string]bool{}
	noSupply := r.doc.Capacity == nil && len(r.doc.Offers) == 0
	for list, isSupply := range r.doc.allAmounts() {
		for name, amount := range list {
			decimals[name] = max(decimals[name], amount.decimals())
			if isSupply || noSupply {
				offered[name] = true
			}
		}
	}
	all := slices.Clone(r.doc.Resources)
	for _, declared := range all {
		delete(offered, declared.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(offered)) {
		all = append(all, resource{Name: name})
	}
	if len(all) == 0 || len(all) > allocate.MaxResources {
		return fmt.Errorf("there are %d resources; give 1 to %d", len(all), allocate.MaxResources)
	}

	for i, entry := range all {
		terms, err := entry.terms(decimals[entry.Name])
		if err = cmp.Or(r.resources.add("name", entry.Name), err); err != nil {
			return locate("", "resource", i, entry.Name, err)
		}
		r.Resources, r.Round.Resources = append(r.Resources, entry.Name), append(r.Round.Resources, terms)
	}
	return nil
}

// allAmounts yields every capacity and task, and whether it is a capacity.
func (d *document) allAmounts() iter.Seq2[amounts, bool] {
	return func(yield func(amounts, bool) bool) {
		more := yield(d.Capacity, true)
		for i := 0; more && i < len(d.Offers); i++ {
			more = yield(d.Offers[i].Capacity, true)
		}
		for i := 0; more && i < len(d.Claims); i++ {
			more = yield(d.Claims[i].Task, false)
		}
	}
}

func (e resource) terms(decimalsInUse uint32) (terms market.Resource, err error) {
	// Errors and notices quote the name as it stands.
	if table.Text(e.Name) != e.Name {
		return terms, fmt.Errorf("the name %.80q has a character that cannot be shown; remove it", e.Name)
	}
	terms.Decimals = decimalsInUse
	if e.Decimals != "" {
		decimals, err := e.Decimals.count("decimals", 0, quantity.MaxDecimals)
		if err != nil {
			return terms, err
		}
		terms.Decimals = uint32(decimals)
	}
	if e.ReservePrice != "" {
		terms.ReservePrice, err = e.ReservePrice.price()
	}
	return terms, err
}

const maxNotices = 10

type rounding func(r quantity.Resource, q quantity.Quantity, limit uint64) (stored uint64, notice string, err error)

// vector returns amounts in stored units, by resource.
func (r *reader) vector(list amounts, round rounding, limit uint64) ([]uint64, error) {
	return r.byResource(list, func(k int, amount number) (uint64, error) {
		if amount == "" {
			return 0, fmt.Errorf("%s is null; give an amount, or leave it out", r.Resources[k])
		}
		// Most amounts in a large file are already stored units, and need no big arithmetic.
		if stored, err := strconv.ParseUint(string(amount), 10, 64); err == nil && stored <= limit && r.Resource(k).Decimals == 0 {
			return stored, nil
		}
		q, err := quantity.Parse(string(amount))
		if err != nil {
			return 0, fmt.Errorf("%s: %w", r.Resources[k], err)
		}
		stored, notice, err := round(r.Resource(k), q, limit)
		if notice != "" && !r.noticed[notice] && len(r.noticed) <= maxNotices {
			if r.noticed[notice] = true; len(r.noticed) > maxNotices {
				notice = "more amounts are rounded: tasks up, and capacities down"
			}
			r.notify(notice)
		}
		return stored, err
	})
}

// byResource reads each of the numbers into its resource's place. It goes by resource, and not by
// the map, so that a file always gives the same error.
func (r *reader) byResource(list amounts, read func(k int, n number) (uint64, error)) (_ []uint64, err error) {
	vector, known := make([]uint64, len(r.Resources)), 0
	for k, name := range r.Resources {
		if n, ok := list[name]; ok {
			if vector[k], err = read(k, n); err != nil {
				return nil, err
			}
			known++
		}
	}
	if known == len(list) {
		return vector, nil
	}
	unknown := slices.DeleteFunc(slices.Collect(maps.Keys(list)), func(name string) bool { return slices.Contains(r.Resources, name) })
	return nil, fmt.Errorf("unknown resource %.80q; use %s, or give it a capacity, which may be 0",
		slices.Min(unknown), strings.Join(r.Resources, ", "))
}
