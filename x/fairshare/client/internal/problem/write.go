package problem

import (
	"encoding/json"
	"io"
	"strconv"
	"strings"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// Write writes the file that Read reads back as the same round.
func (p *Problem) Write(w io.Writer) error {
	round := &p.Round
	doc := document{Policy: round.Policy.String(), Claims: make([]claim, len(round.Bids))}
	unit := math.OneInt()
	if !round.WeightUnit.IsNil() && !round.WeightUnit.Equal(unit) {
		unit, doc.WeightUnit = round.WeightUnit, number(round.WeightUnit.String())
	}
	for k, terms := range round.Resources {
		entry := resource{Name: p.Resources[k], Decimals: numberOf(uint64(terms.Decimals))}
		if price := terms.ReservePrice; !price.IsNil() && price.IsPositive() {
			entry.ReservePrice = number(strings.TrimSuffix(strings.TrimRight(price.String(), "0"), "."))
		}
		doc.Resources = append(doc.Resources, entry)
	}
	if p.Placed() {
		doc.Offers = make([]offer, len(round.Offers))
	} else {
		doc.Capacity = p.amounts(round.Capacity)
	}
	for o, capacity := range round.Offers {
		doc.Offers[o] = offer{ID: p.Offers[o], Capacity: p.amounts(capacity)}
	}
	if round.Members != nil {
		doc.Members = make([]member, len(round.Members))
	}
	for m, weight := range round.Members {
		doc.Members[m] = member{ID: p.Members[m], Weight: numberOf(weight)}
	}
	for i := range round.Bids {
		doc.Claims[i] = p.claim(p.Claims[i], &round.Bids[i], unit)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(doc)
}

func (p *Problem) claim(id string, bid *market.Bid, weightUnit math.Int) claim {
	c := claim{ID: id, Task: p.amounts(bid.Task)}
	weight := bid.Weight
	if bid.Weights == nil {
		c.Weight = numberOf(weight)
	} else {
		c.Weights, weight = amounts{}, 0
	}
	for k, part := range bid.Weights {
		if weight += part; part != 0 {
			c.Weights[p.Resources[k]] = numberOf(part)
		}
	}
	if bid.MaxTasks != 0 {
		c.MaxTasks = numberOf(bid.MaxTasks)
	}
	if p.Round.Members != nil {
		c.Member = p.Members[bid.Member]
	}
	// Left out, the spend follows the weight when someone edits that.
	if c.Member != "" || !bid.Spend.Equal(weightUnit.Mul(math.NewIntFromUint64(weight))) {
		c.Spend = number(bid.Spend.String())
	}
	for _, l := range bid.Leases {
		c.Leases = append(c.Leases, lease{Offer: p.Offers[l.Offer], Tasks: numberOf(l.Tasks)})
	}
	return c
}

func (p *Problem) amounts(vector []uint64) amounts {
	list := amounts{}
	for k, stored := range vector {
		if stored != 0 {
			list[p.Resources[k]] = number(p.Resource(k).Format(stored))
		}
	}
	return list
}

func numberOf(n uint64) number { return number(strconv.FormatUint(n, 10)) }
