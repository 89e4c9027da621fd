package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/reconcile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const loadHelp = `

Nothing is sent unless the whole file is sound. Only what differs from the chain is sent, in as few transactions
as fit a block (or --gas), so a run that was cut short can be repeated. With --generate-only, the transactions
are printed one to a line, for "tx sign-batch".`

// A planner compares a file with the chain as the author's node has it.
type planner func(a author, loader reconcile.Loader, path string) (reconcile.Plan, error)

func loadOffersCommand() *cobra.Command {
	var (
		labels, floor string
		mapping       *listfile.Mapping
		file          []listfile.Offer // A pipe can be read only once, however many attempts there are.
	)
	cmd := loadCommand(command.Help{
		Use:   "load-offers POOL FILE",
		Short: "Offer the machines of a file",
		Long: `FILE is CSV, JSON or YAML with a name, an amount of each resource and optionally labels, a floor and an endpoint,
or the output of "kubectl get nodes -o json", "scontrol show node" or "sinfo". It is "-" for standard input.
A standing offer keeps the labels, floor, endpoint and expiry that neither the file nor a flag gives.` + loadHelp,
		Examples: []string{
			"tx fairshare load-offers lab examples/offers.csv --preview --from provider",
			"tx fairshare load-offers lab nodes.json --labels site=north --floor gpu=50 --expires 24h --prune --from provider",
		},
	}, "offer", func(a author, loader reconcile.Loader, path string) (plan reconcile.Plan, err error) {
		if loader.Labels, err = terms.ParseLabels(labels); err != nil {
			return plan, err
		}
		if loader.Floor, err = a.Terms(loader.Pool).Floor(floor); err != nil {
			return plan, err
		}
		if a.Changed("floor") && loader.Floor == nil {
			loader.Floor = []types.Price{}
		}
		if err := cmp.Or(loader.Pool.ValidateLabels(loader.Labels), loader.Pool.ValidateFloor(loader.Floor)); err != nil {
			return plan, err
		}
		if file == nil {
			if file, err = a.Files(loader.Pool, *mapping).Offers(path); err != nil {
				return plan, err
			}
		}
		standing, err := a.node.ListOffers(a.Ctx, loader.Pool.Name, loader.Account, node.Range{})
		if err != nil {
			return plan, err
		}
		return loader.Offers(file, standing.Offers)
	})
	mapping = listfile.AddFlags(cmd.Flags())
	cmd.Flags().StringVar(&labels, "labels", "", "Labels of each offer that has no value for them in the file, such as site=north")
	cmd.Flags().StringVar(&floor, "floor", "", `Floor of each offer that has none in the file, such as gpu=50; "" for none`)
	return cmd
}

func loadBidsCommand() *cobra.Command {
	var (
		funding reconcile.Funding
		mapping *listfile.Mapping
		file    []listfile.Bid // See loadOffersCommand.
	)
	cmd := loadCommand(command.Help{
		Use:   "load-bids POOL FILE",
		Short: "Place the bids of a file",
		Long: `FILE is CSV, JSON or YAML with a name, a task's amount of each resource, a weight, and optionally max_tasks,
min_tasks, max_per_offer, selector, deposit and spend. It is "-" for standard input. A bid that stands already
deposits nothing, unless with --top-up.` + loadHelp,
		Examples: []string{
			"tx fairshare load-bids lab examples/bids.csv --preview --from alice",
			"tx fairshare load-bids lab examples/bids.yaml --top-up --from alice",
		},
	}, "bid", func(a author, loader reconcile.Loader, path string) (plan reconcile.Plan, err error) {
		if funding.Default != "" {
			if _, err := a.Terms(loader.Pool).Payment("--deposit", funding.Default); err != nil {
				return plan, err
			}
		}
		if file == nil {
			if file, err = a.Files(loader.Pool, *mapping).Bids(path); err != nil {
				return plan, err
			}
		}
		standing, err := a.node.ListBids(a.Ctx, loader.Pool.Name, loader.Account, node.Range{})
		if err != nil {
			return plan, err
		}
		offers, err := a.node.ListOffers(a.Ctx, loader.Pool.Name, "", node.Range{})
		if err != nil {
			return plan, err
		}
		loader.Supply = new(review.NewSupply(loader.Pool, offers.Offers))
		return loader.Bids(file, standing.Bids, funding)
	})
	mapping = listfile.AddBidFlags(cmd.Flags())
	cmd.Flags().StringVar(&funding.Default, "deposit", "", "Deposit of each bid that has none in the file")
	cmd.Flags().BoolVar(&funding.TopUp, "top-up", false, "Bring the escrow of each standing bid back up to its deposit")
	return cmd
}
