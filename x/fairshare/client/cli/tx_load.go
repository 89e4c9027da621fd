package cli

import (
	"errors"
	"fmt"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/load"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const loadHelp = `

Nothing is sent unless the whole file is sound. Only what differs from the chain is sent, in as few transactions
as fit a block (or --gas), so a run that was cut short can be repeated. With --generate-only, the transactions
are printed one to a line, for "tx sign-batch".`

func loadOffersCommand() *cobra.Command {
	return loadCommand(help{
		use:   "load-offers POOL FILE",
		short: "Offer the machines of a file",
		long: `FILE is CSV, JSON or YAML with a name, an amount of each resource and optionally an endpoint, or the output of
"kubectl get nodes -o json". It is "-" for standard input.` + loadHelp,
		examples: []string{
			"tx fairshare load-offers lab examples/offers.csv --preview --from provider",
			"tx fairshare load-offers lab nodes.json --expires 24h --prune --from provider",
		},
	}, "offer", func(s *session, loader load.Loader, path string) (load.Plan, error) {
		file, err := s.files(loader.Pool.Resources).Offers(path)
		if err != nil {
			return load.Plan{}, err
		}
		standing, err := s.node.ListOffers(s.ctx, loader.Pool.Name, loader.Account, node.Range{})
		if err != nil {
			return load.Plan{}, err
		}
		return loader.Offers(file, standing.Offers)
	})
}

func loadBidsCommand() *cobra.Command {
	var funding load.Funding
	cmd := loadCommand(help{
		use:   "load-bids POOL FILE",
		short: "Place the bids of a file",
		long: `FILE is CSV, JSON or YAML with a name, a task's amount of each resource, a weight, and optionally max_tasks,
deposit and spend. It is "-" for standard input. A bid that stands already deposits nothing, unless with --top-up.` + loadHelp,
		examples: []string{
			"tx fairshare load-bids lab examples/bids.csv --preview --from alice",
			"tx fairshare load-bids lab examples/bids.yaml --top-up --from alice",
		},
	}, "bid", func(s *session, loader load.Loader, path string) (load.Plan, error) {
		if funding.Default != "" {
			if _, err := s.terms(loader.Pool).Payment("--deposit", funding.Default); err != nil {
				return load.Plan{}, err
			}
		}
		file, err := s.files(loader.Pool.Resources).Bids(path)
		if err != nil {
			return load.Plan{}, err
		}
		standing, err := s.node.ListBids(s.ctx, loader.Pool.Name, loader.Account, node.Range{})
		if err != nil {
			return load.Plan{}, err
		}
		return loader.Bids(file, standing.Bids, funding)
	})
	cmd.Flags().StringVar(&funding.Default, "deposit", "", "Deposit of each bid that has none in the file")
	cmd.Flags().BoolVar(&funding.TopUp, "top-up", false, "Bring the escrow of each standing bid back up to its deposit")
	return cmd
}

// A loading is one run of a load command.
type loading struct {
	*session
	noun, expires  string
	preview, prune bool
	plan           load.Plan
}

func loadCommand(h help, noun string, plan func(s *session, loader load.Loader, path string) (load.Plan, error)) *cobra.Command {
	l := loading{noun: noun}
	cmd := signingCommand(h, func(s *session, args []string) error {
		if l.session = s; s.client.Offline || s.client.IsAux {
			return errors.New("a file is compared with the chain, which needs a node; use --generate-only, then sign offline")
		}
		sender, err := send.New(s.client, s.cmd.Flags())
		if err != nil {
			return err
		}
		series, err := sender.Series(s.ctx) // before the first query: see Series
		if err != nil {
			return err
		}
		loader, err := l.loader(args[0])
		if err != nil {
			return err
		}
		if l.plan, err = plan(s, loader, args[1]); err != nil {
			return fmt.Errorf("nothing was sent:\n%w", err)
		}
		return l.run(series)
	})
	cmd.Flags().BoolVar(&l.preview, "preview", false, "Show what would change, and send nothing")
	cmd.Flags().BoolVar(&l.prune, "prune", false, "Also remove your "+noun+"s in the pool that are not in the file")
	cmd.Flags().StringVar(&l.expires, "expires", "", expiresUsage)
	return cmd
}

func (l *loading) loader(pool string) (loader load.Loader, err error) {
	loader = load.Loader{Account: l.signer(), Prune: l.prune, Notify: l.notice}
	if loader.ExpiresAt, err = terms.Expiry(l.expires, time.Now()); err != nil {
		return loader, err
	}
	if loader.Pool, err = l.node.GetPool(l.ctx, pool); err != nil {
		return loader, err
	}
	reply, err := l.node.Params(l.ctx, &types.QueryParamsRequest{})
	if err != nil {
		return loader, err
	}
	loader.Params = reply.Params
	return loader, nil
}

type loadReport struct {
	Entries      []load.Step       `json:"entries"`
	Bonds        sdk.Coins         `json:"bonds"`
	Deposits     sdk.Coins         `json:"deposits"`
	Transactions []loadTransaction `json:"transactions"`
}

type loadTransaction struct {
	Hash     string `json:"txhash"`
	Height   int64  `json:"height,string"`
	Messages int    `json:"messages"`
}

func (l *loading) run(series *send.Series) error {
	if kept := l.plan.Count(load.Kept); kept > 0 {
		l.notice(fmt.Sprintf("the file leaves out %s of yours in the pool; --prune would remove what it leaves out", view.Count(kept, l.noun)))
	}
	if err := l.plan.CheckFunds(l.spendable); err != nil {
		return err
	}
	msgs := l.plan.Msgs()
	report := loadReport{Entries: l.plan.Steps, Bonds: l.plan.Bonds, Deposits: l.plan.Deposits, Transactions: []loadTransaction{}}
	switch {
	case l.preview || l.client.Simulate:
		return l.printReport(report, l.steps(), l.totals())
	case l.client.GenerateOnly:
		return l.locate(series.Generate(l.ctx, msgs, func(t send.Tx) error {
			text, err := t.JSON()
			return errors.Join(err, l.println(string(text)))
		}))
	case len(msgs) == 0:
		return l.printReport(report, l.totals())
	}

	var question strings.Builder
	if err := l.totals().Write(&question); err != nil {
		return err
	}
	if err := l.confirm(question.String() + "Sign and send these?"); err != nil {
		return err
	}
	sent := 0
	err := series.Commit(l.ctx, msgs, func(response *sdk.TxResponse, count int) {
		sent += count
		report.Transactions = append(report.Transactions, loadTransaction{response.TxHash, response.Height, count})
		l.cmd.PrintErrf("Sent %d of %d: transaction %s, at height %d\n", sent, len(msgs), response.TxHash, response.Height)
	})
	if err != nil {
		return fmt.Errorf("%w\n%d of %d changes are confirmed; the same command sends the rest", l.locate(err), sent, len(msgs))
	}
	return l.printReport(report, l.totals())
}

// locate puts the file's line before the chain's refusal of a message.
func (l *loading) locate(err error) error {
	if refused, is := errors.AsType[send.MessageError](err); is {
		return fmt.Errorf("%s: %w", l.plan.Source(refused.Index), err)
	}
	return err
}

func (l *loading) spendable(denom string) (sdk.Coin, error) {
	request := &banktypes.QuerySpendableBalanceByDenomRequest{Address: l.signer(), Denom: denom}
	reply, err := banktypes.NewQueryClient(l.node).SpendableBalanceByDenom(l.ctx, request)
	if err != nil {
		return sdk.Coin{}, err
	}
	return *reply.Balance, nil
}

func (l *loading) steps() *table.Table {
	header := []string{"OFFER", "ACTION", "CAPACITY"}
	if l.noun == "bid" {
		header = []string{"BID", "ACTION", "TASK", "WEIGHT", "DEPOSITS"}
	}
	t := table.New(header...)
	for _, step := range l.plan.Steps {
		t.Row([]string{step.Name, string(step.Action), step.Amounts, step.Weight, step.Deposit}[:len(header)]...)
	}
	return t
}

func (l *loading) totals() *table.Table {
	t := table.New()
	for _, action := range []load.Action{load.New, load.Updated, load.Unchanged, load.Removed} {
		t.Row(string(action)+":", fmt.Sprint(l.plan.Count(action)))
	}
	t.Row("bonds:", l.plan.Bonds.String())
	if l.noun == "bid" {
		t.Row("deposits:", l.plan.Deposits.String())
	}
	return t
}
