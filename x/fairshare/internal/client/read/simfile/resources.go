package simfile

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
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
			if r.doc.fromLists || strings.ContainsAny(string(amount), "kKMGTP") {
				r.sized[name] = true
			}
			if isSupply || noSupply {
				offered[name] = true
			}
		}
	}
	all := slices.Clone(r.doc.Resources)
	for _, declared := range all {
		if _, named := decimals[declared.Name]; !named && (declared.Devices || declared.ReservePrice != "") && len(r.doc.Claims) > 0 {
			r.notice(fmt.Sprintf("no offer or task names the resource %.80q, so its settings have no effect", declared.Name), "more resources are not named")
		}
		delete(offered, declared.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(offered)) {
		all = append(all, resource{Name: name})
	}
	if err := checkResources(len(all)); err != nil {
		return err
	}
	if err := r.applyToResources(all); err != nil {
		return err
	}

	for i, entry := range all {
		terms, err := entry.terms(decimals[entry.Name])
		if _, has := r.Devices(); has && entry.Devices {
			err = errors.New("an earlier resource has devices too; a pool has at most one that does")
		}
		if err = cmp.Or(r.resources.add("name", entry.Name), err); err != nil {
			return locate("", "resource", i, entry.Name, err)
		}
		r.Resources, r.Round.Resources = append(r.Resources, entry.Name), append(r.Round.Resources, terms)
	}
	return nil
}

func checkResources(count int) error {
	if count == 0 || count > allocate.MaxResources {
		return fmt.Errorf("there are %d resources; give 1 to %d", count, allocate.MaxResources)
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
	terms.Decimals, terms.Devices = decimalsInUse, e.Devices
	if e.Decimals != "" {
		decimals, err := e.Decimals.count("decimals", 0, quantity.MaxDecimals)
		if err != nil {
			return terms, err
		}
		terms.Decimals = uint32(decimals)
	}
	if e.ReservePrice != "" {
		terms.ReservePrice, err = e.ReservePrice.price("reserve_price")
	}
	return terms, err
}

type rounding func(r quantity.Resource, q quantity.Quantity, limit uint64) (stored uint64, notice string, err error)

// vector returns amounts in stored units, by resource. Its notices begin with the origin, if there is one.
func (r *reader) vector(list amounts, round rounding, limit uint64, origin string) ([]uint64, error) {
	if origin != "" {
		origin += ": "
	}
	return byResource(r.Resources, list, func(k int, amount number) (uint64, error) {
		if amount == "" {
			return 0, fmt.Errorf("%s is null; give an amount, or leave it out", r.Resources[k])
		}
		// Most amounts in a large file are already stored units, and need no big arithmetic.
		doubted := r.sized[r.Resources[k]] && r.Resource(k).InBytes()
		if stored, err := strconv.ParseUint(string(amount), 10, 64); err == nil && stored <= limit && r.Resource(k).Decimals == 0 && !doubted {
			return stored, nil
		}
		q, err := quantity.Parse(string(amount))
		if err != nil {
			return 0, fmt.Errorf("%s: %w", r.Resources[k], err)
		}
		stored, notice, err := round(r.Resource(k), q, limit)
		r.notice(notice, "more amounts are rounded: tasks up, and capacities down")
		if notice := r.Resource(k).MissingSuffix(q); notice != "" && doubted {
			r.notice(origin+notice, "more sizes have no suffix, and count as bytes")
		}
		return stored, err
	})
}

// byResource reads each of the numbers into its resource's place. It goes by resource, and not by
// the map, so that a file always gives the same error.
func byResource[T uint64 | market.Past | math.LegacyDec](resources []string, list amounts, read func(k int, n number) (T, error)) (_ []T, err error) {
	vector, known := make([]T, len(resources)), 0
	for k, name := range resources {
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
	unknown := slices.DeleteFunc(slices.Collect(maps.Keys(list)), func(name string) bool { return slices.Contains(resources, name) })
	return nil, fmt.Errorf("unknown resource %.80q; use %s, or give it a capacity, which may be 0",
		slices.Min(unknown), strings.Join(resources, ", "))
}
