package simfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
)

// Settings are a pool's settings as flags give them. Each that is set takes the place of the file's.
type Settings struct {
	Pricing, Payout     string
	HalfLife, Guarantee string
	Labels              []string
	// Devices names a resource. Reserve is a list such as gpu=10, and Members one such as ann=3,ben=1.
	Devices, Reserve, Members string
}

func (r *reader) applySettings() error {
	d, s := r.doc, r.settings
	d.Pricing, d.Payout = cmp.Or(s.Pricing, d.Pricing), cmp.Or(s.Payout, d.Payout)
	d.HalfLife, d.Guarantee = cmp.Or(number(s.HalfLife), d.HalfLife), cmp.Or(number(s.Guarantee), d.Guarantee)
	if len(s.Labels) > 0 {
		d.Labels = s.Labels
	}
	if s.Members == "" {
		return nil
	}
	listed := index{}
	for i, m := range d.Members {
		listed[m.ID] = i
	}
	for item := range strings.SplitSeq(s.Members, ",") {
		name, weight, _ := strings.Cut(item, "=")
		if name = strings.TrimSpace(name); name == "" {
			return fmt.Errorf("--members is %.80q; write a list such as ann=3,ben=1", s.Members)
		}
		if i, has := listed[name]; has {
			d.Members[i].Weight = cmp.Or(number(weight), d.Members[i].Weight)
		} else {
			d.Members = append(d.Members, member{ID: name, Weight: number(weight)})
		}
	}
	return nil
}

func (r *reader) applyToResources(all []resource) error {
	find := func(flag, name string) (*resource, error) {
		names := make([]string, len(all))
		for k := range all {
			names[k] = all[k].Name
		}
		if k := slices.Index(names, name); k >= 0 {
			return &all[k], nil
		}
		return nil, fmt.Errorf("%s names %.80q, which is not on offer; use one of %.400q", flag, name, names)
	}
	if r.settings.Devices != "" {
		chosen, err := find("--devices", r.settings.Devices)
		if err != nil {
			return err
		}
		for k := range all {
			all[k].Devices = &all[k] == chosen
		}
	}
	if r.settings.Reserve == "" {
		return nil
	}
	prices, err := quantity.SplitList(r.settings.Reserve)
	if err != nil {
		return fmt.Errorf("--reserve: %w", err)
	}
	for _, price := range prices {
		priced, err := find("--reserve", price.Resource)
		if err != nil {
			return err
		}
		price.Value, _ = cutDenom(price.Value)
		r.notice(perByte("reserve price", price), "")
		priced.ReservePrice = number(price.Value)
	}
	return nil
}
