package sim

import (
	"math/big"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
)

// A memberWorking is the weighted share that a member or a group ends a round with, by which it is ranked among
// its siblings. Past and Held are parts of the resource's capacity.
type memberWorking struct {
	ID       string   `json:"id"`
	Resource string   `json:"dominant_resource,omitempty"`
	Past     *big.Rat `json:"past"`
	Held     *big.Rat `json:"held"`
	Weight   uint64   `json:"weight,string"`
	Share    *big.Rat `json:"weighted_share"`

	depth int
}

func explainMembers(r *result) (working []memberWorking) {
	p := r.problem
	nodes, depths := r.tree()
	for i, m := range nodes {
		w := memberWorking{ID: m.ID, Past: new(big.Rat), Held: new(big.Rat), Weight: m.Weight, Share: new(big.Rat), depth: depths[i]}
		pasts := p.Past(m.position)
		for k, use := range r.outcome.Resources {
			if use.Capacity == 0 {
				continue
			}
			past, held := new(big.Rat), big.NewRat(int64(m.held[k]), int64(use.Capacity))
			if text, has := pasts[p.Resources[k]]; has {
				past.SetString(text)
				past.Quo(past, p.Resource(k).Whole(use.Capacity))
			}
			share := new(big.Rat).Add(past, held)
			if share.Quo(share, big.NewRat(int64(m.Weight), 1)).Cmp(w.Share) > 0 {
				w.Resource, w.Past, w.Held, w.Share = p.Resources[k], past, held, share
			}
		}
		working = append(working, w)
	}
	return working
}

func memberWorkingTables(working []memberWorking) []*table.Table {
	if len(working) == 0 {
		return nil
	}
	t := table.New("MEMBER", "DOMINANT", "PAST", "HELD", "WEIGHT", "WEIGHTED SHARE")
	for _, w := range working {
		t.Row(strings.Repeat("  ", w.depth)+w.ID, w.Resource, fraction(w.Past), fraction(w.Held), number(w.Weight), fraction(w.Share))
	}
	key := table.New()
	key.Row("Past", "its faded use in earlier turns, in turns of the whole resource")
	key.Row("Held", "its part of the resource in this round")
	key.Row("Weighted share", "(past + held) / weight; among siblings the lowest is served first, counting the resources still wanted")
	return []*table.Table{t, key}
}
