package market_test

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"
	"k8s.io/apimachinery/pkg/api/resource"
	"k8s.io/apimachinery/pkg/labels"

	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// problem is a vector's round, in the simulator's format.
type problem struct {
	Pricing, Payout string
	HalfLife        uint64 `json:"half_life"`
	Resources       []struct {
		Name         string
		Decimals     uint32
		Devices      bool
		ReservePrice number `json:"reserve_price"`
	}
	Capacity amounts
	Offers   []struct {
		ID              string
		Capacity, Floor amounts
		Labels          labels.Set
	}
	Groups, Members []problemNode
	Claims          []problemClaim
}

type problemNode struct {
	ID, Group string
	Weight    number
	Limit     amounts
}

type problemClaim struct {
	ID, Owner, Member, Selector string
	Task, Weights               amounts
	Weight                      number
	MaxTasks                    number `json:"max_tasks"`
	MinTasks                    number `json:"min_tasks"`
	MaxPerOffer                 number `json:"max_per_offer"`
	Leases                      []struct {
		Offer string
		Tasks number
	}
}

// number is a JSON number, or a quantity in a string.
type number string

type amounts map[string]number

func (n *number) UnmarshalJSON(text []byte) error {
	*n = number(strings.Trim(string(text), `"`))
	return nil
}

func (n number) scaled(decimals uint32) uint64 {
	quantity := resource.MustParse(cmp.Or(string(n), "0"))
	return uint64(quantity.ScaledValue(resource.Scale(-int32(decimals))))
}

func (n number) whole() uint64 { return n.scaled(0) }

func (n number) price() math.LegacyDec { return math.LegacyMustNewDecFromStr(cmp.Or(string(n), "0")) }

func decode[T any](tb testing.TB, data []byte) (value T) {
	tb.Helper()
	require.NoError(tb, json.Unmarshal(data, &value))
	return value
}

// builder turns a problem into a round.
type builder struct {
	problem
	market.Round
	names []string
	kinds []labels.Set
}

func (p problem) round(tb testing.TB) market.Round {
	tb.Helper()
	b := builder{problem: p}
	b.addResources()
	b.addOffers()
	b.addMembers()
	for _, claim := range p.Claims {
		b.addBid(tb, claim)
	}
	if p.Pricing == "second-price" {
		b.Round.Pricing = market.SecondPrice
	}
	if p.Payout == "pooled" {
		b.Round.Payout = market.Pooled
	}
	b.History = p.HalfLife > 0
	return b.Round
}

func (b *builder) addResources() {
	named := b.problem.Capacity
	if named == nil {
		named = b.problem.Offers[0].Capacity
	}
	b.names = slices.Sorted(maps.Keys(named))
	b.Round.Resources = make([]market.Resource, len(b.names))
	for _, r := range b.problem.Resources {
		b.Round.Resources[slices.Index(b.names, r.Name)] = market.Resource{Decimals: r.Decimals, Devices: r.Devices, ReservePrice: r.ReservePrice.price()}
	}
}

func (b *builder) vector(named amounts, absent uint64) []uint64 {
	if named == nil {
		return nil
	}
	v := slices.Repeat([]uint64{absent}, len(b.names))
	for name, amount := range named {
		r := slices.Index(b.names, name)
		v[r] = amount.scaled(b.Round.Resources[r].Decimals)
	}
	return v
}

func (b *builder) addOffers() {
	b.Round.Capacity = b.vector(b.problem.Capacity, 0)
	for _, offer := range b.problem.Offers {
		kind := slices.IndexFunc(b.kinds, func(kind labels.Set) bool { return maps.Equal(kind, offer.Labels) })
		if kind < 0 {
			kind, b.kinds = len(b.kinds), append(b.kinds, offer.Labels)
		}
		machine := market.Traits{Kind: uint8(kind)}
		for _, name := range b.names {
			machine.Floor = append(machine.Floor, offer.Floor[name].price())
		}
		b.Round.Offers, b.Traits = append(b.Round.Offers, b.vector(offer.Capacity, 0)), append(b.Traits, machine)
	}
}

func indexOf(nodes []problemNode, id string) int {
	return slices.IndexFunc(nodes, func(n problemNode) bool { return n.ID == id })
}

func (b *builder) addMembers() {
	position := func(n problemNode) market.Position {
		return market.Position{Group: indexOf(b.problem.Groups, n.Group) + 1, Limit: b.vector(n.Limit, market.NoLimit)}
	}
	for _, g := range b.problem.Groups {
		b.Round.Groups = append(b.Round.Groups, market.Group{Weight: g.Weight.whole(), Position: position(g)})
	}
	for _, m := range b.problem.Members {
		b.Round.Members, b.Positions = append(b.Round.Members, m.Weight.whole()), append(b.Positions, position(m))
	}
}

func (b *builder) addBid(tb testing.TB, claim problemClaim) {
	tb.Helper()
	out := capped(bid(claim.Weight.whole(), b.vector(claim.Task, 0)...), claim.MaxTasks.whole())
	out.MinTasks, out.MaxPerOffer = claim.MinTasks.whole(), claim.MaxPerOffer.whole()
	out.Member = max(0, indexOf(b.problem.Members, claim.Member))
	if claim.Owner != "" {
		out.Owner = 1 + slices.IndexFunc(b.Claims, func(c problemClaim) bool { return c.Owner == claim.Owner })
	}
	if claim.Weights != nil {
		for _, name := range b.names {
			weight := claim.Weights[name].whole()
			out.Weights, out.Spend = append(out.Weights, weight), out.Spend.Add(math.NewIntFromUint64(weight))
		}
	}
	selector, err := labels.Parse(claim.Selector)
	require.NoError(tb, err)
	for kind, set := range b.kinds {
		if !selector.Matches(set) {
			out.Excluded |= 1 << kind
		}
	}
	for _, lease := range claim.Leases {
		for o, offer := range b.problem.Offers {
			if offer.ID == lease.Offer {
				out.Leases = append(out.Leases, market.Lease{Offer: o, Tasks: lease.Tasks.whole()})
			}
		}
	}
	b.Bids = append(b.Bids, out)
}
