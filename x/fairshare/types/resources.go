package types

import (
	"slices"
	"strings"

	"cosmossdk.io/math"
)

// Vector returns the amounts as one number for each of the pool's resources, in the pool's order.
// It refuses a resource that is unknown or given twice.
func (p Pool) Vector(amounts []Amount) ([]uint64, error) {
	indexes, err := resourceIndexes(p, amounts, func(a Amount) string { return a.Resource })
	if err != nil {
		return nil, err
	}
	vector := make([]uint64, len(p.Resources))
	for i, r := range indexes {
		vector[r] = amounts[i].Amount
	}
	return vector, nil
}

// Amounts is the inverse of Vector. It leaves out zeros.
func (p Pool) Amounts(vector []uint64) []Amount {
	amounts := make([]Amount, 0, len(vector))
	for r, amount := range vector {
		if amount > 0 {
			amounts = append(amounts, Amount{Resource: p.Resources[r].Name, Amount: amount})
		}
	}
	return amounts
}

// ResourceIndex returns the position of a resource in the pool's order.
func (p Pool) ResourceIndex(name string) (int, error) {
	if r := slices.IndexFunc(p.Resources, func(r Resource) bool { return r.Name == name }); r >= 0 {
		return r, nil
	}
	names := make([]string, len(p.Resources))
	for r, resource := range p.Resources {
		names[r] = resource.Name
	}
	return 0, ErrInvalidResource.Wrapf("pool %s has no resource %.80q; it has %s", p.Name, name, strings.Join(names, ", "))
}

// text spells an amount in whole units.
func (r Resource) text(amount uint64) string {
	whole := math.LegacyNewDecFromIntWithPrec(math.NewIntFromUint64(amount), int64(r.Decimals))
	return strings.TrimSuffix(strings.TrimRight(whole.String(), "0"), ".")
}

// resourceIndexes returns the position of the resource that each item names, and refuses repeats.
func resourceIndexes[T any](p Pool, items []T, resource func(T) string) ([]int, error) {
	var indexes []int
	for _, item := range items {
		r, err := p.ResourceIndex(resource(item))
		if err != nil {
			return nil, err
		}
		if slices.Contains(indexes, r) {
			return nil, ErrInvalidResource.Wrapf("%s is given twice; give each resource once", resource(item))
		}
		indexes = append(indexes, r)
	}
	return indexes, nil
}

func (p Pool) validateResources() error {
	if len(p.Resources) == 0 || len(p.Resources) > MaxResources {
		return ErrInvalidResource.Wrapf("the pool has %d resources; give 1 to %d", len(p.Resources), MaxResources)
	}
	for _, resource := range p.Resources {
		if err := ValidateResourceName(resource.Name); err != nil {
			return err
		}
		if resource.Decimals > MaxDecimals {
			return ErrInvalidResource.Wrapf("%s has %d decimals; give at most %d", resource.Name, resource.Decimals, MaxDecimals)
		}
	}
	_, err := resourceIndexes(p, p.Resources, func(r Resource) string { return r.Name })
	return err
}
