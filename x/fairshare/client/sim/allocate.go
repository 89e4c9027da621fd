package sim

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/simfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
)

const allocateHelp = `Clear one round: share the resources among the claims, place their tasks and price them.

FILE is JSON, or - for standard input:

  {"capacity": {"cpu": 9, "memory": "18Gi"},
   "claims": [{"id": "a", "task": {"cpu": 1, "memory": "4Gi"}, "weight": 1, "max_tasks": 5}]}

"offers": [{"id": "n1", "capacity": {...}}] in place of "capacity" places tasks on machines.
"weights": {"cpu": 3, "memory": 1} in place of "weight" bids on each resource.
A weight is 1 unless given, and a max_tasks of 0 is no cap. Amounts are Kubernetes quantities.

The other fields, all of which "query fairshare export" writes for a live pool:

  at the top         policy, pricing, payout, half_life (in turns), guarantee, weight_unit,
                     labels (the keys), resources, members, groups
  a resource         name, decimals, reserve_price, devices
  an offer           labels, floor
  a member or group  id, weight, group, limit, past
  a claim            owner, member, spend, selector, min_tasks, max_per_offer, leases
  a lease            offer, tasks, devices (device, tasks)

In place of FILE, --offers and --bids take the files that load a pool. A flag for one of the
pool's settings overrides the file.`

func allocateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "allocate [FILE]",
		Short: "Show the tasks, leases and charge that each claim gets",
		Long:  allocateHelp,
		Example: `  fairshared sim allocate examples/classic.json --explain
  fairshared sim allocate examples/lab.json --rounds 500 --svg shares.svg
  fairshared sim allocate examples/cluster.json --output json > before.json
  fairshared sim allocate examples/cluster.json --previous before.json
  fairshared sim allocate --offers examples/offers.csv --bids examples/bids.csv --pricing second-price --devices gpu`,
		Args: cobra.MaximumNArgs(1),
	}
	a := allocation{cmd: cmd, source: addSourceFlags(cmd), output: addOutputFlag(cmd)}
	cmd.Flags().StringVar(&a.policy, "policy", "",
		"One of pdrf, minmax, drf, paper-pdrf, paper-heuristic and paper-drf (default: the file's, or pdrf)")
	cmd.Flags().StringVar(&a.previous, "previous", "", "An earlier result in JSON, whose leases and history carry over")
	cmd.Flags().BoolVar(&a.explain, "explain", false, fmt.Sprintf("Show the working, for up to %d claims", maxExplained))
	cmd.Flags().Uint64Var(&a.rounds, "rounds", 1, "Run so many rounds, each a turn, and show the last one with the means")
	cmd.Flags().StringVar(&a.svg, "svg", "", "With --rounds, draw each member's share over time in this file")
	cmd.RunE = func(_ *cobra.Command, args []string) error { return a.run(args) }
	return cmd
}

// An allocation is one run of the allocate command.
type allocation struct {
	cmd                   *cobra.Command
	source                *source
	output                *format
	policy, previous, svg string
	explain               bool
	rounds                uint64
}

func (a *allocation) run(args []string) error {
	if err := a.checkFlags(); err != nil {
		return err
	}
	p, err := a.load(args)
	if err != nil {
		return err
	}
	s := newSeries(p, a.rounds)
	r, err := s.run(a.cmd.Context(), a.explain)
	if err != nil {
		return err
	}
	switch {
	case s.incomplete > 0 && a.rounds == 1:
		notify(a.cmd, "the round reached its bound on work; the result fits, but some claims could have more")
	case s.incomplete > 0:
		notify(a.cmd, view.Count(s.incomplete, "round")+" reached the bound on work; the results fit, but some claims could have had more")
	}
	if a.cmd.Flags().Changed("rounds") {
		s.addMeans(r)
	}
	if err := a.output.print(a.cmd.OutOrStdout(), r); err != nil || a.svg == "" {
		return err
	}
	if len(s.names) > maxDrawn {
		notify(a.cmd, fmt.Sprintf("the drawing has the %d largest mean shares of %d", maxDrawn, len(s.names)))
	}
	return os.WriteFile(a.svg, s.draw(), 0o644)
}

func (a *allocation) checkFlags() error {
	switch {
	case a.rounds == 0 || a.rounds > maxRounds:
		return fmt.Errorf("--rounds is %d; give 1 to %d", a.rounds, maxRounds)
	case a.svg != "" && !a.cmd.Flags().Changed("rounds"):
		return errors.New("--svg draws shares over time; give --rounds too")
	default:
		return checkSVG(a.svg)
	}
}

func (a *allocation) load(args []string) (*simfile.Problem, error) {
	p, err := a.source.load(a.cmd, args)
	if err != nil {
		return nil, err
	}
	if a.explain && len(p.Claims) > maxExplained {
		return nil, fmt.Errorf("--explain takes up to %d claims, and there are %d; leave it out, or explain a part of the problem",
			maxExplained, len(p.Claims))
	}
	if a.cmd.Flags().Changed("policy") {
		if p.Round.Policy, err = allocate.ParsePolicy(a.policy); err != nil {
			return nil, err
		}
	}
	if a.cmd.Flags().Changed("previous") {
		err = p.Resume(a.source.reader(a.cmd), a.previous)
	}
	return p, err
}
