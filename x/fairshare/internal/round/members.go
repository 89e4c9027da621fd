package round

import (
	"fmt"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// addMembers gives the market the owners of the bids that take part, and the groups above them. Each is as old as
// the oldest of its bids.
func (in *Input) addMembers() error {
	t := tree{Input: in, groups: map[string]int{}}
	in.Market.Members = []uint64{}
	numbers := make([]int, len(in.book.Bids)+1) // by Owner, counted from 1
	for m, i := range in.Bids {
		bid := &in.Market.Bids[m]
		if numbers[bid.Owner] == 0 {
			account := in.book.Bids[i].Account
			member := in.admission(account)
			profile := state.ProfileOf(member)
			position, err := t.position(state.Ref{Account: account}, profile.Group, profile.Limit)
			if err != nil {
				return err
			}
			in.Market.Members, in.Market.Positions = append(in.Market.Members, member.Weight), append(in.Market.Positions, position)
			numbers[bid.Owner] = len(in.Market.Members)
		}
		bid.Member, bid.Owner = numbers[bid.Owner]-1, 0
	}
	if !slices.ContainsFunc(in.Market.Positions, func(p market.Position) bool { return p.Group > 0 || p.Limit != nil || p.Past != nil }) {
		in.Market.Positions = nil
	}
	return nil
}

// tree adds groups to an Input as their members come.
type tree struct {
	*Input
	// groups holds 1 plus each group's index in the market.
	groups map[string]int
}

func (t tree) position(ref state.Ref, parent string, limit []types.Amount) (p market.Position, err error) {
	if i, found := state.FindStanding(t.result.Standings, ref); found {
		p.Past = t.result.Standings[i].Pasts()
	}
	if len(limit) > 0 {
		p.Limit = slices.Repeat([]uint64{market.NoLimit}, len(t.book.Pool.Resources))
	}
	for _, most := range limit {
		r, err := t.book.Pool.ResourceIndex(most.Resource)
		if err != nil {
			return p, err
		}
		p.Limit[r] = most.Amount
	}
	if parent != "" {
		p.Group, err = t.group(parent)
	}
	return p, err
}

func (t tree) group(name string) (int, error) {
	if number, known := t.groups[name]; known {
		return number, nil
	}
	i, found := t.book.SearchGroup(name)
	if !found {
		return 0, types.ErrNotFound.Wrapf("pool %s has no group %s", t.book.Pool.Name, name)
	}
	group := t.book.Groups[i]
	t.Groups, t.Market.Groups = append(t.Groups, i), append(t.Market.Groups, market.Group{Weight: group.Weight})
	number := len(t.Groups)
	t.groups[name] = number
	position, err := t.position(state.Ref{Name: name}, group.Parent, group.Limit)
	t.Market.Groups[number-1].Position = position
	return number, err
}

// checkLimits confirms that no member or group holds more than its limit.
func (in *Input) checkLimits(result state.Result) error {
	if in.Market.Positions == nil {
		return nil
	}
	members, groups := make([][]uint64, len(in.Market.Members)), make([][]uint64, len(in.Market.Groups))
	for m, i := range in.Bids {
		a, member := &result.Allocations[i], in.Market.Bids[m].Member
		position, held := in.Market.Positions[member], &members[member]
		for range types.MaxGroupDepth + 1 {
			if !takeWithin(position.Limit, held, a) {
				return fmt.Errorf("bid %s passes the limit of its owner, or of a group above it", a.Name)
			}
			if position.Group == 0 {
				break
			}
			position, held = in.Market.Groups[position.Group-1].Position, &groups[position.Group-1]
		}
	}
	return nil
}

// takeWithin adds an allocation to what is held under a limit, and reports whether that is still within it.
func takeWithin(limit []uint64, held *[]uint64, a *state.Allocation) bool {
	if limit == nil || a.Tasks == 0 {
		return true
	}
	if *held == nil {
		*held = make([]uint64, len(limit))
	}
	vector.Add(*held, a.Task, a.Tasks)
	return vector.Fits(*held, limit)
}
