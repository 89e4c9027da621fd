package sim

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/input"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/problem"
)

// A source is the flags that name a problem's files, in place of FILE.
type source struct{ offers, bids string }

func addSourceFlags(cmd *cobra.Command) *source {
	var s source
	cmd.Flags().StringVar(&s.offers, "offers", "", `Offers in CSV, JSON or YAML, or from "kubectl get nodes -o json"`)
	cmd.Flags().StringVar(&s.bids, "bids", "", "Bids in CSV, JSON or YAML")
	return &s
}

func (s *source) load(cmd *cobra.Command, args []string) (*problem.Problem, error) {
	switch {
	case len(args) == 1 && s.offers == "" && s.bids == "":
		return problem.Read(reader(cmd), args[0])
	case len(args) == 0 && s.offers != "" && s.bids != "":
		return problem.ReadLists(reader(cmd), s.offers, s.bids)
	default:
		return nil, errors.New("give either a problem FILE, or both --offers and --bids")
	}
}

func reader(cmd *cobra.Command) input.Reader {
	return input.Reader{Stdin: cmd.InOrStdin(), Notify: func(notice string) { notify(cmd, notice) }}
}
