package sim

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

func compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare [FILE]",
		Short: "Show the tasks that each claim gets under every policy",
		Long: `Clear the same round under all six policies, side by side. It reads the same files as "sim allocate",
and in JSON it lists that command's result for each policy.`,
		Example: `  fairshared sim compare examples/pareto.json`,
		Args:    cobra.MaximumNArgs(1),
	}
	files, output := addSourceFlags(cmd), addOutputFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		p, err := files.load(cmd, args)
		if err != nil {
			return err
		}
		var c comparison
		for _, p.Round.Policy = range allocate.Policies() {
			outcome, err := market.Clear(p.Round)
			if err != nil {
				return err
			}
			if outcome.Incomplete {
				notify(cmd, p.Round.Policy.String()+" reached its bound on work; its result fits, but some claims could have more")
			}
			c.Results = append(c.Results, newResult(p, outcome))
		}
		return output.print(cmd.OutOrStdout(), c)
	}
	return cmd
}

// A comparison has a result for each policy.
type comparison struct {
	Results []*result `json:"results"`
}

func (c comparison) tables() []*table.Table {
	row := func(cell func(*result) string, labels ...string) []string {
		for _, r := range c.Results {
			labels = append(labels, cell(r))
		}
		return labels
	}
	policy := func(r *result) string { return strings.ToUpper(r.Policy) }

	claims := table.New(row(policy, "CLAIM", "ENTITLEMENT")...)
	for i, claim := range c.Results[0].Claims {
		claims.Row(row(func(r *result) string { return number(r.Claims[i].Tasks) }, claim.ID, view.Entitlement(claim.Entitlement))...)
	}
	totals := table.New(row(policy, "TOTAL")...)
	totals.Row(row(func(r *result) string { return r.Tasks.String() }, "tasks")...)
	totals.Row(row(func(r *result) string { return r.Charged.String() }, "charged")...)
	for k, resource := range c.Results[0].Resources {
		used := func(r *result) string {
			return view.PercentUsed(r.outcome.Resources[k].Used, r.outcome.Resources[k].Capacity)
		}
		totals.Row(row(used, resource.Name+" used")...)
	}
	return []*table.Table{claims, totals}
}
