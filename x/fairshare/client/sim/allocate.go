package sim

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

const allocateHelp = `Clear one round: share the resources among the claims, place their tasks and price them.

FILE is JSON, or - for standard input:

  {"capacity": {"cpu": 9, "memory": "18Gi"},
   "claims": [{"id": "a", "task": {"cpu": 1, "memory": "4Gi"}, "weight": 1, "max_tasks": 5}]}

"offers": [{"id": "n1", "capacity": {...}}] in place of "capacity" places tasks on machines.
"weights": {"cpu": 3, "memory": 1} in place of "weight" bids on each resource.
A weight is 1 unless given, and a max_tasks of 0 is no cap. Amounts are Kubernetes quantities.

"query fairshare export" writes a live pool as such a file. It adds "policy", "weight_unit",
"resources" (name, decimals, reserve_price), "members" (id, weight), and for each claim
"spend", "member" and "leases" (offer, tasks).`

func allocateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "allocate [FILE]",
		Short: "Show the tasks, leases and charge that each claim gets",
		Long:  allocateHelp,
		Example: `  fairshared sim allocate examples/classic.json --explain
  fairshared sim allocate examples/cluster.json --output json > before.json
  fairshared sim allocate examples/cluster.json --previous before.json
  fairshared sim allocate --offers examples/offers.csv --bids examples/bids.csv --policy minmax`,
		Args: cobra.MaximumNArgs(1),
	}
	files, output := addSourceFlags(cmd), addOutputFlag(cmd)
	policy := cmd.Flags().String("policy", "",
		"One of pdrf, minmax, drf, paper-pdrf, paper-heuristic and paper-drf (default: the file's, or pdrf)")
	previous := cmd.Flags().String("previous", "", "An earlier result in JSON, whose tasks stay where they are if they can")
	explained := cmd.Flags().Bool("explain", false, fmt.Sprintf("Show the working, for up to %d claims", maxExplained))

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		p, err := files.load(cmd, args)
		if err != nil {
			return err
		}
		if cmd.Flags().Changed("policy") {
			if p.Round.Policy, err = allocate.ParsePolicy(*policy); err != nil {
				return err
			}
		}
		if cmd.Flags().Changed("previous") {
			if err := p.Resume(reader(cmd), *previous); err != nil {
				return err
			}
		}
		var working *explanation
		if *explained {
			if working, err = explain(p); err != nil {
				return err
			}
		}
		outcome, err := market.Clear(p.Round)
		if err != nil {
			return err
		}
		if outcome.Incomplete {
			notify(cmd, "the round reached its bound on work; the result fits, but some claims could have more")
		}
		r := newResult(p, outcome)
		r.Explanation = working
		return output.print(cmd.OutOrStdout(), r)
	}
	return cmd
}
