package simfile

import (
	"encoding/json"
	"io"
	"slices"
	"strconv"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Write writes the file that Read reads back as the same round.
func (p *Problem) Write(w io.Writer) error {
	round := &p.Round
	doc, unit := document{Claims: make([]claim, len(round.Bids))}, p.weightUnit()
	p.writeSettings(&doc)
	if p.Placed() {
		doc.Offers = make([]offer, len(round.Offers))
	} else {
		doc.Capacity = p.amounts(round.Capacity)
	}
	for o := range round.Offers {
		doc.Offers[o] = p.offer(o)
	}
	for g, group := range round.Groups {
		doc.Groups = append(doc.Groups, p.member(p.Groups[g], group.Weight, group.Position))
	}
	if round.Members != nil {
		doc.Members = make([]member, len(round.Members))
	}
	for m, weight := range round.Members {
		doc.Members[m] = p.member(p.Members[m], weight, p.Position(m))
	}
	for i := range round.Bids {
		doc.Claims[i] = p.claim(i, unit)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(doc)
}

func (p *Problem) writeSettings(doc *document) {
	for _, s := range poolSettings {
		*s.text(doc) = s.write(p)
	}
	// A bid keeps its selector when its pool drops a key, and a file that lists its keys admits no other.
	if !slices.ContainsFunc(p.Selectors, func(selector []types.Requirement) bool { return p.unknownKey(selector) != "" }) {
		doc.Labels = p.LabelKeys
	}
	for k, terms := range p.Round.Resources {
		doc.Resources = append(doc.Resources, resource{
			Name: p.Resources[k], Decimals: numberOf(uint64(terms.Decimals)), ReservePrice: priceOf(terms.ReservePrice), Devices: terms.Devices,
		})
	}
}

func (p *Problem) offer(o int) offer {
	capacity := p.Round.Offers[o]
	entry := offer{ID: p.Offers[o], Capacity: p.amounts(capacity), Floor: amounts{}, PredatesDevices: !p.wholeDevices(capacity)}
	if p.Round.Traits == nil {
		return entry
	}
	machine := p.Round.Traits[o]
	if int(machine.Kind) < len(p.Kinds) {
		entry.Labels = LabelMap(p.Kinds[machine.Kind])
	}
	for k, price := range machine.Floor {
		if text := priceOf(price); text != "" {
			entry.Floor[p.Resources[k]] = text
		}
	}
	return entry
}

func (p *Problem) member(id string, weight uint64, at market.Position) member {
	m := member{ID: id, Weight: numberOf(weight), Limit: amounts{}, Past: amounts{}}
	if at.Group != 0 {
		m.Group = p.Groups[at.Group-1]
	}
	for k, most := range at.Limit {
		if most != market.NoLimit {
			m.Limit[p.Resources[k]] = number(p.Resource(k).Format(most))
		}
	}
	for name, past := range p.Past(at) {
		m.Past[name] = number(past)
	}
	return m
}

func (p *Problem) claim(i int, weightUnit math.Int) claim {
	bid := &p.Round.Bids[i]
	c := claim{
		ID: p.Claims[i], Task: p.amounts(bid.Task), Leases: p.leases(bid), PredatesDevices: !p.fitsDevices(bid.Task),
		MaxTasks: optional(bid.MaxTasks), MinTasks: optional(bid.MinTasks), MaxPerOffer: optional(bid.MaxPerOffer),
	}
	if slices.Contains(p.Resources, listfile.Pods) && c.Task[listfile.Pods] == "" { // left out, it would be one
		c.Task[listfile.Pods] = "0"
	}
	if p.Selectors != nil {
		c.Selector = selectorText(p.Selectors[i])
		// On a chain, a selector with a key that the pool has dropped matches nothing, even with "notin".
		if key := p.unknownKey(p.Selectors[i]); key != "" {
			c.Selector += "," + key
		}
	}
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
	if p.Round.Members != nil {
		c.Member = p.Members[bid.Member]
	} else if bid.Owner != 0 {
		c.Owner = p.owner(bid.Owner)
	}
	// Left out, the spend follows the weight when someone edits that.
	if c.Member != "" || !bid.Spend.Equal(weightUnit.Mul(math.NewIntFromUint64(weight))) {
		c.Spend = number(bid.Spend.String())
	}
	return c
}

func (p *Problem) owner(owner int) string {
	if owner <= len(p.Owners) {
		return p.Owners[owner-1]
	}
	return "owner " + strconv.Itoa(owner)
}

func (p *Problem) leases(bid *market.Bid) (leases []lease) {
	for l, devices := range DevicesOf(bid.Leases, bid.Devices) {
		entry := lease{Offer: p.Offers[l.Offer], Tasks: numberOf(l.Tasks)}
		for _, d := range devices {
			entry.Devices = append(entry.Devices, deviceTasks{Device: numberOf(uint64(d.Device)), Tasks: numberOf(d.Tasks)})
		}
		leases = append(leases, entry)
	}
	return leases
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

// optional writes a number for which 0 means none.
func optional(n uint64) number {
	if n == 0 {
		return ""
	}
	return numberOf(n)
}
