// Package update merges the fields that a message names into a record as it stands, so that two messages which were
// written apart do not undo each other.
//
// Each function takes names with commas between, and returns the whole record that a message without names would have
// to carry for the same effect. Given no names, it returns what it was given. The caller validates the result.
package update

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// reservePrice begins the name of one resource's reserve price.
const reservePrice = "reserve_prices."

// Params merges parameters.
func Params(old, given types.Params, names string) (types.Params, error) {
	if names == "" {
		return given, nil
	}
	fields := strings.Split(names, ",")
	return merge(old, given, fields)
}

// Settings merges a pool's settings. Parts of its history that are not named follow those that are: they end with the
// half-life, a turn that was one round grows with the round, and a history without a turn gets one of a round.
func Settings(pool types.Pool, given types.PoolSettings, names string) (types.PoolSettings, error) {
	if names == "" {
		return given, nil
	}
	fields := strings.Split(names, ",")
	given, fields, err := spellOutPrices(pool, given, fields)
	if err != nil {
		return given, err
	}
	s, err := merge(pool.Settings, given, fields)
	if err != nil || s.History == nil {
		return s, err
	}
	history := *s.History
	if !slices.Contains(fields, "history.turn") {
		if history.HalfLife == 0 {
			history.Turn = 0
		} else if history.Turn == pool.Settings.RoundDuration {
			history.Turn = max(history.Turn, s.RoundDuration)
		}
	}
	if history.HalfLife > 0 {
		history.Turn = cmp.Or(history.Turn, s.RoundDuration)
	} else if !slices.Contains(fields, "history.guarantee") {
		history.Guarantee = 0
	}
	s.History = &history
	return s, nil
}

// spellOutPrices turns a change of single reserve prices into one of the whole list. A price that is named and not
// given is removed.
func spellOutPrices(pool types.Pool, given types.PoolSettings, fields []string) (types.PoolSettings, []string, error) {
	var others, resources []string
	for _, field := range fields {
		resource, isPrice := strings.CutPrefix(field, reservePrice)
		if !isPrice {
			others = append(others, field)
			continue
		}
		if _, err := pool.ResourceIndex(resource); err != nil {
			return given, nil, err
		}
		if slices.Contains(resources, resource) {
			return given, nil, namedTwice(field)
		}
		resources = append(resources, resource)
	}
	if len(resources) == 0 {
		return given, fields, nil
	}
	named := func(p types.Price) bool { return slices.Contains(resources, p.Resource) }
	for _, price := range given.ReservePrices {
		if !named(price) {
			return given, nil, notNamed(reservePrice + price.Resource)
		}
	}
	given.ReservePrices = append(slices.DeleteFunc(slices.Clone(pool.Settings.ReservePrices), named), given.ReservePrices...)
	return given, append(others, "reserve_prices"), nil
}

// Member merges a member, whose record is zero if it has none. The admin then starts with both roles. A weight that is
// not named follows the roles: at least 1 for a tenant under assigned weighting, and otherwise 0.
func Member(pool types.Pool, old, given types.Member, names string) (types.Member, error) {
	if names == "" {
		return given, nil
	}
	fields := strings.Split(names, ",")
	if given.Address == pool.Admin && !old.Provider && !old.Tenant {
		old.Provider, old.Tenant = true, true
	}
	member, err := merge(old, given, withKey(fields, "address"))
	if !slices.Contains(fields, "weight") {
		member.Weight = 0
		if member.Tenant && pool.HasMembers() {
			member.Weight = max(old.Weight, 1)
		}
	}
	return member, err
}

// Group merges a group, whose record is zero if it is new. It then starts with a weight of 1.
func Group(old, given types.Group, names string) (types.Group, error) {
	if names == "" {
		return given, nil
	}
	fields := strings.Split(names, ",")
	old.Weight = max(old.Weight, 1)
	return merge(old, given, withKey(fields, "name"))
}

// withKey adds the field that says which record is meant, and that every message therefore carries.
func withKey(fields []string, key string) []string {
	if slices.Contains(fields, key) {
		return fields
	}
	return append(slices.Clip(fields), key)
}
