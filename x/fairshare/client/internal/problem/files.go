package problem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/input"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
)

// Read reads a problem from a JSON file.
func Read(files input.Reader, path string) (*Problem, error) {
	text, err := files.Text(path)
	if err != nil {
		return nil, err
	}
	doc, err := decode[document]([]byte(text), true)
	var p *Problem
	if err == nil {
		p, err = doc.problem(files.Notify)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", input.Name(path), err)
	}
	return p, nil
}

// ReadLists reads a problem from the files that load offers and bids onto a chain. Their deposits
// and endpoints do not bear on a round.
func ReadLists(files input.Reader, offersPath, bidsPath string) (*Problem, error) {
	offers, err := files.Offers(offersPath)
	if err != nil {
		return nil, err
	}
	doc, offered := document{Offers: make([]offer, len(offers))}, amounts{}
	for i, o := range offers {
		doc.Offers[i] = offer{ID: o.Name, Capacity: amountsOf(o.Capacity), origin: o.Place.String()}
		maps.Copy(offered, doc.Offers[i].Capacity)
	}

	files.Resources = slices.Sorted(maps.Keys(offered))
	bids, err := files.Bids(bidsPath)
	if err != nil {
		return nil, err
	}
	doc.Claims = make([]claim, len(bids))
	var money oneDenom
	for i, b := range bids {
		c := claim{
			ID: b.Name, Task: amountsOf(b.Task), Weight: money.number(b.Weight), MaxTasks: numberOf(b.MaxTasks),
			Spend: money.number(b.Spend), origin: b.Place.String(),
		}
		if len(b.Weights) > 0 {
			c.Weights = amounts{}
		}
		for _, w := range b.Weights {
			c.Weights[w.Resource] = money.number(w.Weight)
		}
		if money.other != "" {
			return nil, fmt.Errorf("%s: there are tokens in both %.80q and %.80q; a pool has one denom", b.Place, money.denom, money.other)
		}
		doc.Claims[i] = c
	}
	return doc.problem(files.Notify)
}

func amountsOf(list []quantity.Amount) amounts {
	byName := make(amounts, len(list))
	for _, a := range list {
		byName[a.Resource] = number(a.Quantity.String())
	}
	return byName
}

// oneDenom drops the denom from tokens, and notes if there is more than one.
type oneDenom struct{ denom, other string }

func (d *oneDenom) number(t input.Tokens) number {
	if t.Amount == nil {
		return ""
	}
	if d.denom = cmp.Or(d.denom, t.Denom); t.Denom != "" && t.Denom != d.denom {
		d.other = t.Denom
	}
	return number(t.Amount.String())
}
