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
	s.settings.AddFlags(flags)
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
