package genesis

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// groups returns the groups in key order, if they and the members form a tree.
func (d *poolDecoder) groups(given []types.Group, members []state.Entry[types.Member]) ([]types.Group, error) {
	parents := map[string]string{}
	for i, group := range given {
		if err := d.ValidateGroup(group); err != nil {
			return nil, fmt.Errorf("group %d: %w", i+1, err)
		}
		if _, twice := parents[group.Name]; twice {
			return nil, fmt.Errorf("group %s is listed twice", group.Name)
		}
		parents[group.Name] = group.Parent
	}
	climb := func(from string) error {
		for name, depth := from, 0; name != ""; depth++ {
			parent, found := parents[name]
			// Closing takes the groups apart in the order of their names.
			if !found && d.Status != types.POOL_STATUS_CLOSING {
				return fmt.Errorf("there is no group %s", name)
			}
			if depth == types.MaxGroupDepth {
				return fmt.Errorf("group %s is in a cycle, or more than %d levels deep", from, types.MaxGroupDepth)
			}
			name = parent
		}
		return nil
	}
	for _, group := range given {
		if err := climb(group.Name); err != nil {
			return nil, err
		}
	}
	for _, member := range members {
		if err := climb(state.ProfileOf(member.Value).Group); err != nil {
			return nil, fmt.Errorf("member %s: %w", member.Value.Address, err)
		}
	}
	return slices.SortedFunc(slices.Values(given), func(a, b types.Group) int { return strings.Compare(a.Name, b.Name) }), nil
}

// standings returns the standings in key order. Their members and groups may have left the pool.
func (d *poolDecoder) standings(given []types.GenesisStanding) ([]state.Standing, error) {
	if len(given) > 0 && !d.HasMembers() {
		return nil, errors.New("an auction has no standings")
	}
	return decodeSet("standing", given, d.standing,
		func(a, b state.Standing) int { return a.Ref().Compare(b.Ref()) },
		func(s state.Standing) string { return fmt.Sprintf("the standing of %s%s", s.Ref().Account, s.Name) })
}

func (d *poolDecoder) standing(given types.GenesisStanding) (s state.Standing, err error) {
	if (given.Address == "") == (given.Name == "") {
		return s, errors.New("it needs a member's address or a group's name, and not both")
	}
	s.Name, s.Parent = given.Name, given.Parent
	if s.Account, err = d.optionalAccount(given.Address); err != nil {
		return s, err
	}
	if s.Past, err = state.ParseWide(d.Pool, given.Past); err != nil {
		return s, err
	}
	s.Leased, err = state.ParseWide(d.Pool, given.Leased)
	return s, errors.Join(err, checkOptionalName(s.Name), checkOptionalName(s.Parent))
}

func (d *decoder) optionalAccount(address string) ([]byte, error) {
	if address == "" {
		return nil, nil
	}
	return d.addresses.Parse("address", address)
}

func checkOptionalName(name string) error {
	if name == "" {
		return nil
	}
	return types.ValidateName(name)
}
