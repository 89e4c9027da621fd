package sim

import (
	"math/big"
	"slices"
	"strings"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/simfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// A memberResult is how a member or a group fared. Part and Share are fractions of the pool.
type memberResult struct {
	ID     string `json:"id"`
	Group  string `json:"group,omitempty"`
	Weight uint64 `json:"weight,string"`
	// Part is its part by weight, and Share its largest part of any one resource.
	Part      math.LegacyDec    `json:"part"`
	Share     math.LegacyDec    `json:"share"`
	MeanShare *math.LegacyDec   `json:"mean_share,omitempty"`
	Held      map[string]string `json:"held"`
	// Past is what the next turn would begin with.
	Past map[string]string `json:"past,omitempty"`

	position market.Position
	held     []uint64
}

func (r *result) addMembers() {
	p := r.problem
	if p.Round.Members == nil {
		return
	}
	siblings := make([]int64, 1+len(p.Groups)) // the sum of the weights in each group, and first of those in none
	for _, group := range p.Round.Groups {
		siblings[group.Group] += int64(group.Weight)
	}
	for m, weight := range p.Round.Members {
		siblings[p.Position(m).Group] += int64(weight)
	}
	newMember := func(id string, weight uint64, at market.Position, held []uint64) memberResult {
		part := big.NewRat(int64(weight), siblings[at.Group])
		for g := at.Group; g != 0; g = p.Round.Groups[g-1].Group {
			part.Mul(part, big.NewRat(int64(p.Round.Groups[g-1].Weight), siblings[p.Round.Groups[g-1].Group]))
		}
		m := memberResult{
			ID: id, Weight: weight, Part: decimal(part), Share: decimal(dominantShare(held, r.outcome.Resources)),
			Held: wholeUnits(p, held), position: at, held: held,
		}
		if at.Group != 0 {
			m.Group = p.Groups[at.Group-1]
		}
		return m
	}
	members, groups := p.Held(r.outcome)
	for g, group := range p.Round.Groups {
		r.Groups = append(r.Groups, newMember(p.Groups[g], group.Weight, group.Position, groups[g]))
	}
	for m, weight := range p.Round.Members {
		r.Members = append(r.Members, newMember(p.Members[m], weight, p.Position(m), members[m]))
	}
}

// addPasts is for when the problem's turn has ended.
func (r *result) addPasts() {
	for g := range r.Groups {
		r.Groups[g].Past = r.problem.Past(r.problem.Round.Groups[g].Position)
	}
	for m := range r.Members {
		r.Members[m].Past = r.problem.Past(r.problem.Position(m))
	}
}

func wholeUnits(p *simfile.Problem, vector []uint64) map[string]string {
	amounts := map[string]string{}
	for k, stored := range vector {
		if stored != 0 {
			amounts[p.Resources[k]] = quantity.Resource{Decimals: p.Resource(k).Decimals}.Format(stored)
		}
	}
	return amounts
}

// dominantShare returns the largest part that some amounts are of a capacity.
func dominantShare(amounts []uint64, uses []market.ResourceUse) *big.Rat {
	share := new(big.Rat)
	for k, amount := range amounts {
		if amount != 0 && uses[k].Capacity != 0 {
			if part := big.NewRat(int64(amount), int64(uses[k].Capacity)); part.Cmp(share) > 0 {
				share = part
			}
		}
	}
	return share
}

// decimal rounds a fraction to the nearest of nine decimals.
func decimal(x *big.Rat) math.LegacyDec { return math.LegacyMustNewDecFromStr(x.FloatString(9)) }

// tree returns the groups and members, each group before what is in it, and their depths.
func (r *result) tree() (nodes []*memberResult, depths []int) {
	children := make([][]int, 1+len(r.Groups))
	all := slices.Concat(r.Groups, r.Members)
	for i, m := range all {
		children[m.position.Group] = append(children[m.position.Group], i)
	}
	var walk func(group, depth int)
	walk = func(group, depth int) {
		for _, i := range children[group] {
			if nodes, depths = append(nodes, &all[i]), append(depths, depth); i < len(r.Groups) {
				walk(1+i, depth+1)
			}
		}
	}
	walk(0, 0)
	return nodes, depths
}

func (r *result) memberTable() *table.Table {
	nodes, depths := r.tree()
	if len(nodes) == 0 {
		return nil
	}
	t := table.New("MEMBER", "WEIGHT", "PART", "SHARE", "MEAN", "HOLDS", "LIMIT").Optional("MEAN", "LIMIT")
	for i, m := range nodes {
		t.Row(strings.Repeat("  ", depths[i])+m.ID, number(m.Weight), percentOf(&m.Part), percentOf(&m.Share), percentOf(m.MeanShare),
			r.amounts(m.held, 0), r.amounts(m.position.Limit, market.NoLimit))
	}
	return t
}

func percentOf(fraction *math.LegacyDec) string {
	if fraction == nil {
		return ""
	}
	return strings.TrimSuffix(view.Rat(fraction.MulInt64(100)).FloatString(1), ".0") + "%"
}
