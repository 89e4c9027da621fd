package simfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
)

// Settings are a pool's settings as flags give them. Each that is set takes the place of the file's.
type Settings struct {
	// pool has the texts of poolSettings.
	pool   document
	labels []string
	// devices names a resource. reserve is a list such as gpu=10, and members one such as ann=3,ben=1.
	devices, reserve, members string
}

// AddFlags adds the flags that fill the settings.
func (s *Settings) AddFlags(flags *pflag.FlagSet) {
	for _, setting := range poolSettings {
		if setting.flag != "" {
			flags.StringVar(setting.text(&s.pool), setting.flag, "", setting.help)
		}
	}
	flags.StringSliceVar(&s.labels, "labels", nil, "The pool's label `keys`, such as model,site (default: those of the offers)")
	flags.StringVar(&s.devices, "devices", "", "The `resource` that comes as single devices, such as gpu")
	flags.StringVar(&s.reserve, "reserve", "", "Least `prices` per unit and round, such as cpu=2,memory=0.5/Gi")
	flags.StringVar(&s.members, "members", "", "Assign `weights`, such as ann=3,ben=1, to the owners of the bids")
}

func (r *reader) applySettings() error {
	d, s := r.doc, r.settings
	if len(s.labels) > 0 {
		d.Labels = s.labels
	}
	if s.members == "" {
		return nil
	}
	listed := index{}
	for i, m := range d.Members {
		listed[m.ID] = i
	}
	for item := range strings.SplitSeq(s.members, ",") {
		name, weight, _ := strings.Cut(item, "=")
		if name = strings.TrimSpace(name); name == "" {
			return fmt.Errorf("--members is %.80q; write a list such as ann=3,ben=1", s.members)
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
	if r.settings.devices != "" {
		chosen, err := find("--devices", r.settings.devices)
		if err != nil {
			return err
		}
		for k := range all {
			all[k].Devices = &all[k] == chosen
		}
	}
	if r.settings.reserve == "" {
		return nil
	}
	prices, err := quantity.SplitList(r.settings.reserve)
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
