package simfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/hierarchy"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

func (r *reader) readMembers() error {
	switch {
	case r.doc.Members == nil && len(r.doc.Groups) > 0:
		return errors.New(`"groups" are for a pool with assigned weights; give "members" too`)
	case r.doc.Members == nil:
		return nil
	}
	groups, err := r.readGroups()
	if err != nil {
		return err
	}
	r.Round.Members = []uint64{}
	for i, m := range r.doc.Members {
		weight, at, err := r.readMember(m, groups)
		if err = cmp.Or(r.members.add("id", m.ID), err); err != nil {
			return locate("", "member", i, m.ID, err)
		}
		r.Members, r.Round.Members, r.Round.Positions = append(r.Members, m.ID), append(r.Round.Members, weight), append(r.Round.Positions, at)
	}
	if !r.Round.History && !slices.ContainsFunc(r.Round.Positions, func(at market.Position) bool { return at.Group != 0 || at.Limit != nil }) {
		r.Round.Positions = nil
	}
	return nil
}

func (r *reader) readGroups() (index, error) {
	groups := index{}
	for i, g := range r.doc.Groups {
		if err := groups.add("id", g.ID); err != nil {
			return nil, locate("", "group", i, g.ID, err)
		}
		r.Groups = append(r.Groups, g.ID)
	}
	for i, g := range r.doc.Groups {
		weight, at, err := r.readMember(g, groups)
		if err != nil {
			return nil, locate("", "group", i, g.ID, err)
		}
		r.Round.Groups = append(r.Round.Groups, market.Group{Weight: weight, Position: at})
	}
	for i, name := range r.Groups {
		if err := r.checkDepth(i); err != nil {
			return nil, locate("", "group", i, name, err)
		}
	}
	return groups, nil
}

func (r *reader) checkDepth(group int) error {
	var path []string
	for at := group + 1; at != 0; at = r.Round.Groups[at-1].Group {
		name := fmt.Sprintf("%.80q", r.Groups[at-1])
		cycle := slices.Contains(path, name)
		switch path = append(path, name); {
		case cycle:
			return fmt.Errorf("the groups form a cycle, %s; take one of them out of its group", strings.Join(path, " in "))
		case len(path) > hierarchy.MaxDepth:
			return fmt.Errorf("it is too deep, %s; groups go at most %d levels deep, and form no cycle", strings.Join(path, " in "), hierarchy.MaxDepth)
		}
	}
	return nil
}

func (r *reader) readMember(m member, groups index) (weight uint64, at market.Position, err error) {
	if weight, err = m.Weight.count("weight", 1, allocate.MaxWeight); err != nil {
		return 0, at, err
	}
	if g, known := groups[m.Group]; known {
		at.Group = g + 1
	} else if m.Group != "" {
		return 0, at, fmt.Errorf(`unknown group %.80q; list it in "groups"`, m.Group)
	}
	if len(m.Limit) > 0 {
		if at.Limit, err = r.vector(m.Limit, quantity.Resource.RoundDown, allocate.MaxAmount, ""); err != nil {
			return 0, at, fmt.Errorf("limit: %w", err)
		}
		for k, name := range r.Resources {
			if _, limited := m.Limit[name]; !limited {
				at.Limit[k] = market.NoLimit
			}
		}
	}
	at.Past, err = r.readPast(m.Past)
	return weight, at, err
}

// Position returns where a member stands.
func (p *Problem) Position(member int) market.Position {
	if p.Round.Positions == nil {
		return market.Position{}
	}
	return p.Round.Positions[member]
}

// Held returns what each member and each group holds of each resource, after a round with assigned weights.
func (p *Problem) Held(outcome *market.Outcome) (members, groups [][]uint64) {
	n := len(p.Resources)
	members = slices.Collect(slices.Chunk(make([]uint64, n*len(p.Members)), n))
	groups = slices.Collect(slices.Chunk(make([]uint64, n*len(p.Groups)), n))
	for i := range p.Round.Bids {
		bid, tasks := &p.Round.Bids[i], outcome.Allocations[i].Tasks
		vector.Add(members[bid.Member], bid.Task, tasks)
		for g := p.Position(bid.Member).Group; g != 0; g = p.Round.Groups[g-1].Group {
			vector.Add(groups[g-1], bid.Task, tasks)
		}
	}
	return members, groups
}
