package cli

import (
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/audit"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/replica"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
)

type auditReport struct {
	Height      int64     `json:"height,string"`
	Sound       bool      `json:"sound"`
	Breach      string    `json:"breach,omitempty"`
	Pools       int       `json:"pools"`
	Offers      int       `json:"offers"`
	Bids        int       `json:"bids"`
	Records     int       `json:"records"`
	Liabilities sdk.Coins `json:"liabilities"`
	Balance     sdk.Coins `json:"balance"`
	// RecomputedRound is 0 if none was.
	RecomputedRound uint64 `json:"recomputed_round,string,omitempty"`
}

func auditCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:   "audit [POOL [ROUND]]",
		Short: "Check the module's money and records, and recompute a round",
		Long: `It downloads the module's state at one height, and checks that the module's account covers all deposits, bonds
and earnings, that charges equal earnings, that no charge passes its spend, that no offer or device is overfilled,
that no lease breaks a selector, a gang, a cap for each offer or a floor, and that every index agrees. With POOL it
also recomputes a round, by default the last, from the states that the node keeps of its block and the one before.
It fails if it finds a breach.`,
		Examples: []string{"query fairshare audit", "query fairshare audit lab 7"},
	}, func(q querier, args []string) error {
		number, err := roundNumber(args[1])
		if err != nil {
			return err
		}
		chain, err := replica.Open(q.Ctx, q.Client)
		if err != nil {
			return err
		}
		found, err := chain.Audit(q.Ctx)
		report := auditReport{
			Height: chain.Height, Pools: found.Pools, Offers: found.Offers, Bids: found.Bids, Records: found.Records,
			Liabilities: found.Liabilities, Balance: found.Balance,
		}
		if err == nil && args[0] != "" {
			report.RecomputedRound, err = recompute(q, chain, args[0], number)
		}
		switch {
		case errors.Is(err, audit.ErrBreach):
			report.Breach = command.Plain(err).Error()
			return errors.Join(fmt.Errorf("at height %d: %w", chain.Height, err), q.PrintReport(report))
		case err != nil:
			return err
		}
		report.Sound = true
		return q.PrintReport(report, report.table(args[0]))
	})
}

// recompute returns the number of the round that it checked.
func recompute(q querier, chain replica.State, name string, number uint64) (uint64, error) {
	pool, err := node.At(q.Client, chain.Height).GetPool(q.Ctx, name)
	if err != nil {
		return 0, err
	}
	if pool.Round == 0 && number == 0 {
		q.Notice("pool " + name + " has cleared no round yet, so none is recomputed")
		return 0, nil
	}
	summary, err := chain.AuditRound(q.Ctx, name, number)
	return summary.Number, err
}

func (r auditReport) table(pool string) *table.Table {
	t := table.New()
	t.Row("Height", fmt.Sprint(r.Height))
	t.Row("Checked", fmt.Sprintf("%s, %s and %s, in %s",
		view.Count(r.Pools, "pool"), view.Count(r.Offers, "offer"), view.Count(r.Bids, "bid"), view.Count(r.Records, "record")))
	t.Row("Owed", r.Liabilities.String())
	t.Row("Held", r.Balance.String())
	t.Row("Leases", "keep to their offers, devices, selectors, gangs, floors and spends")
	if r.RecomputedRound > 0 {
		t.Row("Recomputed", fmt.Sprintf("round %d of pool %s, with the same result", r.RecomputedRound, pool))
	}
	t.Row("Result", "no breach")
	return t
}
