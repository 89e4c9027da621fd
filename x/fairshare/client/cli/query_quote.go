package cli

import (
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/quote"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/replica"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/explain"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

type quoteFlags struct {
	bidFlags
	owner, name string
	tasks       uint64
}

func quoteCommand() *cobra.Command {
	var f quoteFlags
	cmd := queryCommand(command.Help{
		Use:   "quote POOL TASK",
		Short: "Show what a bid would get and pay, or find the weight for a number of tasks",
		Long: `It downloads the pool at one height and runs the chain's own round on it, so the quote is the next round's
result unless something changes before then. Nothing is sent. Under assigned weighting, --tasks without --spend
also finds the spend that reserve prices and floors ask for.`,
		Examples: []string{
			"query fairshare quote lab cpu=4,memory=16Gi,gpu=1 --weight 100uweight",
			"query fairshare quote lab cpu=4,memory=16Gi,gpu=1 --tasks 3",
			"query fairshare quote lab cpu=4,memory=16Gi,gpu=1 --weight 200uweight --owner alice --name train",
			"query fairshare quote lab cpu=4,memory=16Gi,gpu=1 --tasks 4 --min-tasks 4 --selector 'model in (a100,h100)'",
		},
	}, func(q querier, args []string) error {
		chain, book, err := replica.OpenPool(q.Ctx, q.Client, args[0])
		if err != nil {
			return err
		}
		quoted, err := f.quote(q, chain, book, args[1])
		if err != nil {
			return err
		}
		r, err := q.roster(args[0], f.owner)
		if err != nil {
			return err
		}
		r.Pool = book.Pool // as of the height that was quoted
		return printQuote(q.Printer, r, chain.Height, quoted)
	})
	f.addTo(cmd)
	cmd.Flags().Uint64Var(&f.tasks, "tasks", 0, "Find a weight that gets this many tasks, in place of --weight")
	cmd.Flags().StringVar(&f.owner, "owner", "", "Who would bid, by address or key name; needed where only members may")
	cmd.Flags().StringVar(&f.name, "name", "", "The owner's standing bid that this one would replace")
	cmd.MarkFlagsMutuallyExclusive("tasks", "weight")
	return cmd
}

func (f *quoteFlags) quote(q querier, chain replica.State, book state.Book, task string) (quote.Quote, error) {
	owner, err := q.Address(f.owner)
	if err != nil {
		return quote.Quote{}, err
	}
	desk, err := quote.NewDesk(chain, book, owner, f.name)
	if err != nil {
		return quote.Quote{}, err
	}
	reader, assigned := q.Terms(book.Pool), !book.Pool.IsAuction()
	terms, err := f.unweighed(reader, task)
	switch {
	case err != nil:
	case f.tasks == 0 && f.weight == "" && !assigned:
		err = errors.New("give the --weight to price, or a number of --tasks, 1 or more, to find a weight for")
	case f.tasks == 0, f.spend != "" && !assigned: // Weigh refuses the latter
		terms, err = reader.Weigh(terms, f.weight, f.spend)
	case f.spend != "":
		terms.Spend, err = reader.Payment("the spend", f.spend)
	}
	switch {
	case err != nil:
		return quote.Quote{}, err
	case f.tasks == 0:
		return desk.Price(terms)
	default:
		return desk.Find(terms, f.tasks)
	}
}

type quoteReport struct {
	Height        int64    `json:"height,string"`
	Round         uint64   `json:"round,string"`
	Weight        string   `json:"weight"`
	Spend         sdk.Coin `json:"spend"`
	Tasks         uint64   `json:"tasks,string"`
	Charge        sdk.Coin `json:"charge"`
	Entitlement   string   `json:"entitlement"`
	Limit         string   `json:"limit"`
	LimitResource string   `json:"limit_resource"`
	LimitGroup    string   `json:"limit_group,omitempty"`
	// LostTo is a bid, as OWNER/NAME.
	LostTo  string           `json:"lost_to,omitempty"`
	Working *explain.Working `json:"working,omitempty"`
	Leases  []quoteLease     `json:"leases"`
}

type quoteLease struct {
	Provider string        `json:"provider"`
	Offer    string        `json:"offer"`
	Tasks    uint64        `json:"tasks,string"`
	Devices  []quoteDevice `json:"devices,omitempty"`
}

type quoteDevice struct {
	Device uint32 `json:"device"`
	Tasks  uint64 `json:"tasks,string"`
}

func printQuote(p command.Printer, r view.Roster, height int64, q quote.Quote) error {
	a, report := q.Allocation, newQuoteReport(height, q)
	t := table.New()
	t.Row("Task", view.ExactAmounts(r.Pool, a.Task))
	view.AddPlacement(t, q.Terms)
	t.Row("Weight", view.Weight(q.Terms))
	t.Row("Tasks", fmt.Sprint(a.Tasks))
	t.Row("Charge", fmt.Sprintf("%s of at most %s, for a round of %s", a.Charge, a.Spend, view.Duration(r.Pool.Settings.RoundDuration)))
	if a.Tasks > 0 {
		facts := explain.Facts{Roster: r, Bid: &types.Bid{Terms: q.Terms}, Allocation: &a, Round: q.Round, TasksByKind: q.TasksByKind}
		report.Working = new(facts.Work())
		for _, step := range report.Working.Steps {
			t.Row(" ", step)
		}
	}
	t.Row("Entitlement", view.Entitlement(a.Entitlement))
	t.Row("Limit", view.Limit(a))
	t.OptionalRow("Lost to", r.LostTo(a))
	t.Row("Leases", fmt.Sprint(a.LeaseCount))
	t.Row("Round", fmt.Sprintf("%d, due at %s, as of height %d", q.Round.Number, view.Time(r.Pool.NextRoundAt), height))
	if a.LeaseCount == 0 || a.LeaseCount > quotedLeases {
		return p.PrintReport(report, t)
	}
	return p.PrintReport(report, t, view.BidLeases(r, a.Leases, q.Offers))
}

// quotedLeases is the most leases that a quote's table lists. JSON has more.
const quotedLeases = 20

func newQuoteReport(height int64, q quote.Quote) quoteReport {
	a := q.Allocation
	report := quoteReport{
		Height: height, Round: q.Round.Number, Weight: view.Weight(q.Terms), Spend: a.Spend, Tasks: a.Tasks, Charge: a.Charge,
		Entitlement: a.Entitlement.String(), Limit: a.Limit.String(), LimitResource: a.LimitResource, LimitGroup: a.LimitGroup,
		Leases: []quoteLease{},
	}
	if a.LostTo != nil {
		report.LostTo = a.LostTo.Owner + "/" + a.LostTo.Name
	}
	for _, l := range a.Leases {
		lease := quoteLease{Provider: l.Provider, Offer: l.Offer, Tasks: l.Tasks}
		if l.Devices != nil {
			for _, on := range l.Devices.On {
				lease.Devices = append(lease.Devices, quoteDevice(on))
			}
		}
		report.Leases = append(report.Leases, lease)
	}
	return report
}
