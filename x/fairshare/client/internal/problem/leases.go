package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/input"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// Resume reads an earlier result, and makes its leases the ones that the claims hold now.
func (p *Problem) Resume(files input.Reader, path string) error {
	text, err := files.Text(path)
	if err != nil {
		return err
	}
	if err := p.resume([]byte(text)); err != nil {
		return fmt.Errorf("%s: %w", input.Name(path), err)
	}
	return nil
}

func (p *Problem) resume(text []byte) error {
	result, err := decode[struct {
		Claims []struct {
			ID     string  `json:"id"`
			Tasks  number  `json:"tasks"`
			Leases []lease `json:"leases"`
		} `json:"claims"`
	}](text, false)
	if err != nil {
		return err
	}
	notResult := errors.New(`this is not a result; save one with "sim allocate --output json"`)
	if result.Claims == nil {
		return notResult
	}

	for i := range p.Round.Bids {
		p.Round.Bids[i].Leases = nil
	}
	claims, offers, seen := indexOf(p.Claims), indexOf(p.Offers), index{}
	p.Lost.SetUint64(0)
	for i, c := range result.Claims {
		if c.Tasks == "" && c.Leases == nil {
			return notResult
		}
		hosts := offers
		bid, stands := claims[c.ID]
		if !stands {
			hosts = nil
		}
		leases, err := p.standingLeases(c.Leases, hosts)
		if err = cmp.Or(seen.add("id", c.ID), err); err != nil {
			return locate("", "claim", i, c.ID, err)
		}
		if stands {
			p.Round.Bids[bid].Leases = leases
		}
	}
	return nil
}

// standingLeases returns the leases on known offers, in their order, and counts the others as lost.
func (p *Problem) standingLeases(list []lease, offers index) ([]market.Lease, error) {
	var leases []market.Lease
	seen := index{}
	for i, l := range list {
		tasks, err := l.Tasks.count("tasks", 0, allocate.MaxAmount)
		if l.Tasks == "" {
			err = errors.New(`"tasks" is missing`)
		}
		if err = cmp.Or(seen.add("offer", l.Offer), err); err != nil {
			return nil, locate("", "lease", i, l.Offer, err)
		}
		if o, known := offers[l.Offer]; !known {
			p.Lost.Add(&p.Lost, new(big.Int).SetUint64(tasks))
		} else if tasks > 0 {
			leases = append(leases, market.Lease{Offer: o, Tasks: tasks})
		}
	}
	slices.SortFunc(leases, func(a, b market.Lease) int { return cmp.Compare(a.Offer, b.Offer) })
	return leases, nil
}

func indexOf(names []string) index {
	x := make(index, len(names))
	for i, name := range names {
		x[name] = i
	}
	return x
}
