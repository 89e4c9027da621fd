package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/reconcile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A loading is one run of a load command. It may take several attempts, each with a plan of what is left to do.
type loading struct {
	signer
	noun           string
	preview, prune bool
	expiresAt      *time.Time

	pool types.Pool
	// plan is that of the present attempt.
	plan reconcile.Plan
	// agreedPlan is the one that was asked about, of which the transactions have carried out a part.
	agreedPlan   reconcile.Plan
	agreed       bool
	transactions []loadTransaction
}

type loadReport struct {
	Entries      []reconcile.Step  `json:"entries"`
	Bonds        sdk.Coins         `json:"bonds"`
	Deposits     sdk.Coins         `json:"deposits"`
	Transactions []loadTransaction `json:"transactions"`
}

type loadTransaction struct {
	Hash     string `json:"txhash"`
	Height   int64  `json:"height,string"`
	Messages int    `json:"messages"`
}

func loadCommand(h command.Help, noun string, plan planner) *cobra.Command {
	l := loading{noun: noun, transactions: []loadTransaction{}}
	cmd := signingCommand(h, func(r *command.Run, args []string) (err error) {
		if r.Client.Offline || r.Client.IsAux {
			return errors.New("a file is compared with the chain, which needs a node; use --generate-only, then sign offline")
		}
		if r.Changed(flags.FlagBroadcastMode) {
			r.Notice("--broadcast-mode has no effect here: each transaction must be in a block before the next is sent")
		}
		if l.expiresAt, err = terms.Expiry(r.Flag("expires"), r.Start); err != nil {
			return err
		}
		return l.withProgress(try(r, !l.preview, func(s signer) error {
			l.signer = s
			series, err := s.attempt.Series(s.Ctx)
			if err != nil {
				return err
			}
			if err := l.compare(plan, args[0], args[1]); err != nil {
				return err
			}
			return l.run(series)
		}))
	})
	cmd.Flags().BoolVar(&l.preview, "preview", false, "Show what would change, and send nothing")
	cmd.Flags().BoolVar(&l.prune, "prune", false, "Also remove your "+noun+"s in the pool that are not in the file")
	return takesExpiry(cmd)
}

// compare plans from the state at the height of the sequence that the plan will be signed with. A plan from an
// older state, as a lagging node has it, is thus refused by the chain instead of depositing twice.
func (l *loading) compare(plan planner, pool, path string) (err error) {
	loader := reconcile.Loader{Account: l.Signer(), ExpiresAt: l.expiresAt, Prune: l.prune, Notify: l.Notice}
	if l.agreed {
		loader.Notify = func(string) {}
	}
	if loader.Pool, err = l.node.GetPool(l.Ctx, pool); err != nil {
		return err
	}
	if loader.Params, err = l.node.GetParams(l.Ctx); err != nil {
		return err
	}
	l.pool = loader.Pool
	if l.plan, err = plan(l.author, loader, path); err != nil && !l.agreed {
		return fmt.Errorf("nothing was sent:\n%w", err)
	}
	if len(l.transactions) == 0 {
		l.agreedPlan = l.plan
	}
	return err
}

func (l *loading) run(series *send.Series) error {
	if kept := l.plan.Count(reconcile.Kept); kept > 0 {
		l.Notice(fmt.Sprintf("the file leaves out %s of yours in the pool; --prune would remove what it leaves out", view.Count(kept, l.noun)))
	}
	if err := cmp.Or(l.checkSparesGovernance(l.plan.Msgs()), l.checkFunds(l.plan.Cost(), nil)); err != nil {
		return err
	}
	d := draft{msgs: l.plan.Msgs(), words: l.plan.Words(l.pool, l.noun), pool: l.pool.Name}
	d.mayStop = len(l.transactions) == 0 && (l.plan.Count(reconcile.Removed) > 0 || (l.noun == "offer" && l.plan.Count(reconcile.Updated) > 0))
	l.forecast(&d)
	switch {
	case l.preview || l.Client.Simulate:
		return l.PrintReport(l.report(), l.steps(), l.totals())
	case l.Client.GenerateOnly:
		return l.locate(series.Generate(l.Ctx, d.msgs, l.printUnsigned))
	case len(d.msgs) > 0:
		if err := l.commit(series, d); err != nil {
			return err
		}
	}
	totals := l.totals()
	if count := len(l.transactions); count > 0 {
		l.addNextRound(totals, l.pool.Name, l.transactions[count-1].Height)
	}
	return l.PrintReport(l.report(), totals)
}

func (l *loading) commit(series *send.Series, d draft) error {
	// What is left of a plan that has begun needs no second yes, unless it has grown.
	if len(l.transactions) == 0 || len(d.msgs) > len(l.agreedPlan.Msgs())-l.sent() {
		if err := l.ask(append(d.words, l.feeWords()...)); err != nil {
			return err
		}
		l.agreed = true
	}
	total := l.sent() + len(d.msgs)
	return l.locate(series.Commit(l.Ctx, d.msgs, func(response *sdk.TxResponse, count int) {
		l.transactions = append(l.transactions, loadTransaction{response.TxHash, response.Height, count})
		l.Cmd.PrintErrf("Sent %d of %d: transaction %s, at height %d\n", l.sent(), total, response.TxHash, response.Height)
	}))
}

func (l *loading) feeWords() []string {
	if fees := l.Flag(flags.FlagFees); fees != "" {
		return []string{"The fee is " + fees + " for each transaction."}
	}
	if prices := l.Flag(flags.FlagGasPrices); prices != "" {
		return []string{"The fee is " + prices + " for each unit of gas."}
	}
	return nil
}

// sent returns how many changes are known to be in a block.
func (l *loading) sent() (count int) {
	for _, t := range l.transactions {
		count += t.Messages
	}
	return count
}

// withProgress adds to an error how far the sending got.
func (l *loading) withProgress(err error) error {
	switch total := max(l.sent(), len(l.agreedPlan.Msgs())); {
	case err == nil || !l.agreed:
		return err
	case errors.Is(err, send.ErrUnconfirmed):
		return fmt.Errorf("%w\n%d of %d changes are confirmed, and more may have landed; the same command sends the rest, and nothing twice", err, l.sent(), total)
	default:
		return fmt.Errorf("%w\n%d of %d changes are confirmed; the same command sends the rest", err, l.sent(), total)
	}
}

// locate puts the file's line before the chain's refusal of a message.
func (l *loading) locate(err error) error {
	if refused, is := errors.AsType[send.MessageError](err); is {
		return fmt.Errorf("%s: %w", l.plan.Source(refused.Index), err)
	}
	return err
}

func (l *loading) report() loadReport {
	return loadReport{Entries: l.agreedPlan.Steps, Bonds: l.agreedPlan.Bonds, Deposits: l.agreedPlan.Deposits, Transactions: l.transactions}
}

// steps has the columns for what machines differ in only if some step fills them.
func (l *loading) steps() *table.Table {
	type column struct {
		heading string
		cell    func(reconcile.Step) string
		always  bool
	}
	count := func(n uint64) string { return strings.TrimPrefix(fmt.Sprint(n), "0") }
	bids := l.noun == "bid"
	columns := slices.DeleteFunc([]column{
		{strings.ToUpper(l.noun), func(s reconcile.Step) string { return s.Name }, true},
		{"ACTION", func(s reconcile.Step) string { return string(s.Action) }, true},
		{map[string]string{"bid": "TASK", "offer": "CAPACITY"}[l.noun], func(s reconcile.Step) string { return s.Amounts }, true},
		{"WEIGHT", func(s reconcile.Step) string { return s.Weight }, bids},
		{"DEPOSITS", func(s reconcile.Step) string { return s.Deposit }, bids},
		{"SELECTOR", func(s reconcile.Step) string { return s.Selector }, false},
		{"MIN TASKS", func(s reconcile.Step) string { return count(s.MinTasks) }, false},
		{"MAX PER OFFER", func(s reconcile.Step) string { return count(s.MaxPerOffer) }, false},
		{"LABELS", func(s reconcile.Step) string { return s.Labels }, false},
		{"FLOOR", func(s reconcile.Step) string { return s.Floor }, false},
	}, func(c column) bool {
		return !c.always && !slices.ContainsFunc(l.plan.Steps, func(s reconcile.Step) bool { return c.cell(s) != "" })
	})
	row := func(cell func(column) string) (cells []string) {
		for _, c := range columns {
			cells = append(cells, cell(c))
		}
		return cells
	}
	t := table.New(row(func(c column) string { return c.heading })...)
	for _, step := range l.plan.Steps {
		t.Row(row(func(c column) string { return c.cell(step) })...)
	}
	return t
}

func (l *loading) totals() *table.Table {
	t := table.New()
	for _, action := range []reconcile.Action{reconcile.New, reconcile.Updated, reconcile.Unchanged, reconcile.Removed} {
		t.Row(string(action)+":", fmt.Sprint(l.agreedPlan.Count(action)))
	}
	t.Row("bonds:", l.agreedPlan.Bonds.String())
	if l.noun == "bid" {
		t.Row("deposits:", l.agreedPlan.Deposits.String())
	}
	return t
}
