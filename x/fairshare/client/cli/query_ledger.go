package cli

import (
	"fmt"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/ledger"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const ledgerHelp = `Days are in UTC. Sizes such as memory are in Gi-hours. The chain keeps the last usage-days days (see
"params") in its state, so a pruned node has them too.`

type ledgerReport interface {
	Kept() string
	Tables() []*table.Table
	Records() [][]string
}

// ledgerCommand returns a query over a span of days, which can also print CSV.
func ledgerCommand(h command.Help, period ledger.Period, run func(q querier, args []string, span ledger.Span) (ledgerReport, error)) *cobra.Command {
	var (
		span ledger.Span
		csv  bool
	)
	read := func(cmd *cobra.Command) (client.Context, error) {
		clientCtx, err := client.GetClientQueryContext(cmd)
		switch format := clientCtx.OutputFormat; {
		case err != nil, format == flags.OutputFormatText, format == flags.OutputFormatJSON:
			return clientCtx, err
		case format == "csv":
			csv = true
			return clientCtx.WithOutputFormat(flags.OutputFormatText), nil
		default:
			return clientCtx, fmt.Errorf("unknown output format %.80q; use text, json or csv", format)
		}
	}
	cmd := withQueryFlags(command.New(h, read, func(r *command.Run, args []string) error {
		q := newQuerier(r)
		if err := span.Validate(); err != nil {
			return err
		}
		var report ledgerReport
		err := noticingStops(r, func() (err error) {
			report, err = run(q, args, span)
			return err
		})
		if err != nil {
			return err
		}
		if span.From != "" && span.From < report.Kept() {
			q.Notice(fmt.Sprintf("the chain keeps nothing before %s, so the days from %s until then are left out", report.Kept(), span.From))
		} else if !q.WantsJSON() {
			defer q.Notice("the chain keeps these accounts back to " + report.Kept())
		}
		if csv {
			return table.WriteCSV(q.Cmd.OutOrStdout(), report.Records())
		}
		return q.PrintReport(report, report.Tables()...)
	}))
	cmd.Flags().StringVar(&span.From, "from", "", "The first day, such as 2026-01-31 (default: the first that is kept)")
	cmd.Flags().StringVar(&span.To, "to", "", "The last day, which is included (default: today)")
	cmd.Flags().StringVar((*string)(&span.Period), "period", string(period), "What one line covers: day, month or all")
	cmd.Flags().Lookup(flags.FlagOutput).Usage = "Output format (text|json|csv)"
	return cmd
}

func usageCommand() *cobra.Command {
	var owner string
	cmd := ledgerCommand(command.Help{
		Use:   "usage POOL",
		Short: "Show resource-hours and charges by member and by group",
		Long: ledgerHelp + ` A group's line includes the groups in it. In CSV, the
column "type" tells members from groups: add up only one of the two.`,
		Examples: []string{"query fairshare usage lab", "query fairshare usage lab --from 2026-01-01 --to 2026-03-31 --period month --output csv > usage.csv"},
	}, ledger.All, func(q querier, args []string, span ledger.Span) (ledgerReport, error) {
		r, address, err := q.rosterAndAccount(args[0], owner)
		if err != nil {
			return nil, err
		}
		groups, err := q.node.ListGroups(q.Ctx, args[0], node.Range{})
		if err != nil {
			return nil, err
		}
		reply, err := q.node.ListUsage(q.Ctx, types.QueryUsageRequest{Pool: args[0], Owner: address, From: span.From, To: span.To}, node.Range{})
		if err != nil {
			return nil, err
		}
		return ledger.SumUsage(r, groups.Groups, span, reply), nil
	})
	cmd.Flags().StringVar(&owner, "owner", "", "Only this tenant's, by address or key name")
	return cmd
}

func statementCommand() *cobra.Command {
	return ledgerCommand(command.Help{
		Use:      "statement POOL [PROVIDER]",
		Short:    "Show what each machine let and earned, by period",
		Long:     ledgerHelp,
		Examples: []string{"query fairshare statement lab provider", "query fairshare statement lab provider --from 2026-01-01 --period day --output csv > statement.csv"},
	}, ledger.Month, func(q querier, args []string, span ledger.Span) (ledgerReport, error) {
		r, address, err := q.rosterAndAccount(args[0], args[1])
		if err != nil {
			return nil, err
		}
		reply, err := q.node.ListStatement(q.Ctx, types.QueryStatementRequest{Pool: args[0], Provider: address, From: span.From, To: span.To}, node.Range{})
		if err != nil {
			return nil, err
		}
		return ledger.SumStatement(r, span, reply), nil
	})
}
