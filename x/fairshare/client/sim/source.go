package sim

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/simfile"
)

// A source is the flags that name a problem's files, in place of FILE, and those that set its pool.
type source struct {
	offers, bids string
	mapping      *listfile.Mapping
	settings     simfile.Settings
}

func addSourceFlags(cmd *cobra.Command) *source {
	flags := cmd.Flags()
	s := &source{mapping: listfile.AddFlags(flags)}
	flags.StringVar(&s.offers, "offers", "", "Offers in CSV, JSON or YAML, or a cluster's nodes from kubectl, scontrol or sinfo")
	flags.StringVar(&s.bids, "bids", "", "Bids in CSV, JSON or YAML")
	flags.StringVar(&s.settings.Pricing, "pricing", "", "proportional or second-price (default: the file's, or proportional)")
	flags.StringVar(&s.settings.Payout, "payout", "", "hosted or pooled (default: the file's, or hosted)")
	flags.StringSliceVar(&s.settings.Labels, "labels", nil, "The pool's label `keys`, such as model,site (default: those of the offers)")
	flags.StringVar(&s.settings.Devices, "devices", "", "The `resource` that comes as single devices, such as gpu")
	flags.StringVar(&s.settings.Reserve, "reserve", "", "Least `prices` per unit and round, such as cpu=2,memory=0.5/Gi")
	flags.StringVar(&s.settings.Members, "members", "", "Assign `weights`, such as ann=3,ben=1, to the owners of the bids")
	flags.StringVar(&s.settings.HalfLife, "half-life", "", "With members, the `turns` in which past use loses half its effect; 0 for no history")
	flags.StringVar(&s.settings.Guarantee, "guarantee", "", "With members, the `percent` of its part by weight that each gets first")
	return s
}

func (s *source) load(cmd *cobra.Command, args []string) (*simfile.Problem, error) {
	switch {
	case len(args) == 1 && s.offers == "" && s.bids == "":
		for _, name := range []string{"column", "node-label", "tolerate"} {
			if cmd.Flags().Changed(name) {
				return nil, fmt.Errorf("--%s is for the files of --offers and --bids, not for a problem FILE", name)
			}
		}
		return simfile.Read(s.reader(cmd), args[0], s.settings)
	case s.offers == "-" && s.bids == "-":
		return nil, errors.New("standard input can be read only once; give --offers or --bids a file")
	case len(args) == 0 && s.offers != "" && s.bids != "":
		return simfile.ReadLists(s.reader(cmd), s.offers, s.bids, s.settings)
	default:
		return nil, errors.New("give either a problem FILE, or both --offers and --bids")
	}
}

func (s *source) reader(cmd *cobra.Command) listfile.Reader {
	return listfile.Reader{Stdin: cmd.InOrStdin(), Mapping: *s.mapping, Notify: func(notice string) { notify(cmd, notice) }}
}
