package cli

import (
	"fmt"
	"strconv"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// bidFlags are the terms that bid and quote share.
type bidFlags struct {
	weight, spend, selector         string
	maxTasks, minTasks, maxPerOffer uint64
}

func (f *bidFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.weight, "weight", "", "In an auction, the most to pay for a round (100uweight, or per resource cpu=3uweight,memory=1uweight); "+
		"under assigned weighting, the bid's priority among your own")
	cmd.Flags().StringVar(&f.spend, "spend", "", "Under assigned weighting, the most to pay for a round at reserve prices and floors")
	cmd.Flags().Uint64Var(&f.maxTasks, "max-tasks", 0, "Cap on the number of tasks; 0 for none")
	cmd.Flags().StringVar(&f.selector, "selector", "", "Run only on offers with these labels, such as 'model in (a100,h100),site!=north'")
	cmd.Flags().Uint64Var(&f.minTasks, "min-tasks", 0, "Take at least this many tasks or none, as a gang")
	cmd.Flags().Uint64Var(&f.maxPerOffer, "max-per-offer", 0, "The most tasks on one machine; 0 for no limit")
}

// unweighed returns terms that say what the bid wants, and not yet what it pays.
func (f *bidFlags) unweighed(reader terms.Reader, task string) (types.BidTerms, error) {
	wanted := types.BidTerms{MaxTasks: f.maxTasks, MinTasks: f.minTasks, MaxPerOffer: f.maxPerOffer}
	entries, err := quantity.ParseList(task)
	if err != nil {
		return wanted, err
	}
	if wanted.Task, err = reader.Task(entries); err != nil {
		return wanted, err
	}
	wanted.Selector, err = terms.ParseSelector(f.selector)
	return wanted, err
}

func bidCommand() *cobra.Command {
	var (
		bid     bidFlags
		deposit string
	)
	cmd := txCommand(command.Help{
		Use:   "bid POOL NAME TASK",
		Short: "Bid for tasks of one shape, or replace the terms of your bid of that name",
		Long: `TASK is what one task needs, in Kubernetes quantities, rounded up to what the pool counts. The bid takes part
in every round until you cancel it, it expires, or its deposit is below one round's spend; the rest is then
refunded. An update replaces all terms, keeps the bid's age and demand, and adds --deposit to what is in escrow.`,
		Examples: []string{
			"tx fairshare bid lab train cpu=4,memory=16Gi,gpu=1 --weight 100uweight --deposit 10000uweight --max-tasks 8 --from alice",
			"tx fairshare bid lab ring gpu=8 --selector 'model in (a100,h100)' --min-tasks 4 --max-per-offer 1 --weight 900uweight --deposit 90000uweight --from alice",
			"tx fairshare bid split etl cpu=2,memory=8Gi --weight cpu=3uweight,memory=1uweight --deposit 400uweight --from alice",
			"tx fairshare bid team ci cpu=1,memory=2Gi --weight 2 --spend 50uweight --deposit 5000uweight --from alice",
		},
	}, func(a author, args []string) (d draft, _ error) {
		if err := types.ValidateName(args[1]); err != nil {
			return d, err
		}
		pool, err := a.pool(args[0])
		if err != nil {
			return d, err
		}
		reader := a.Terms(pool)
		msg := &types.MsgPlaceBid{
			Owner: a.Signer(), Pool: pool.Name, Name: args[1], Deposit: sdk.NewInt64Coin(pool.Denom, 0),
			// The spend is per round, so it is signed together with the length of a round.
			MinRoundDuration: &pool.Settings.RoundDuration,
		}
		if msg.Terms, err = bid.unweighed(reader, args[2]); err != nil {
			return d, err
		}
		if msg.Terms.ExpiresAt, err = a.expiry(); err != nil {
			return d, err
		}
		if msg.Terms, err = reader.Weigh(msg.Terms, bid.weight, bid.spend); err != nil {
			return d, err
		}
		if deposit != "" {
			if msg.Deposit, err = reader.Payment("the deposit", deposit); err != nil {
				return d, err
			}
		}
		return draftBid(a, pool, msg)
	})
	bid.addTo(cmd)
	cmd.Flags().StringVar(&deposit, "deposit", "", "Tokens to add to the escrow; a new bid needs at least one round's spend")
	return takesExpiry(readsPool(cmd))
}

// draftBid holds a bid against the one that it updates and against the pool's machines.
func draftBid(a author, pool types.Pool, msg *types.MsgPlaceBid) (draft, error) {
	if !a.online() {
		a.notices(review.BidNotices(pool, msg.Name, msg.Terms, nil))
		return newDraft(pool.Name, msg, review.BidWords(pool, msg, nil)...), nil
	}
	old, err := a.node.FindBid(a.Ctx, pool.Name, msg.Owner, msg.Name)
	if err != nil {
		return draft{}, err
	}
	if old == nil && !a.Changed("deposit") && msg.Terms.Spend.IsPositive() {
		return draft{}, types.ErrDepositTooLow.Wrapf("bid %s is new; pass a --deposit of at least one round's spend, %s", msg.Name, msg.Terms.Spend)
	}
	offers, err := a.node.ListOffers(a.Ctx, pool.Name, "", node.Range{})
	if err != nil {
		return draft{}, err
	}
	a.notices(review.BidNotices(pool, msg.Name, msg.Terms, old))
	a.notices(review.NewSupply(pool, offers.Offers).Notices(msg.Terms))

	d := newDraft(pool.Name, msg, review.BidWords(pool, msg, old)...)
	if d.cost = sdk.NewCoins(msg.Deposit); old == nil {
		params, err := a.node.GetParams(a.Ctx)
		if err != nil {
			return d, err
		}
		d.holdBond(params.BidBond, "bid")
		if pool.BidCount >= params.MaxBids && pool.IsAuction() {
			a.Notice(fmt.Sprintf("pool %s is full: the bid must replace the lowest, and then cannot be changed or cancelled before the next round", pool.Name))
		}
	}
	return d, nil
}

// liveBid finds a bid for a command that needs the bid only for its words. The chain refuses what is not there.
func liveBid(a author, pool, owner, name string) (*types.Bid, error) {
	if !a.live() {
		return nil, nil
	}
	return a.node.FindBid(a.Ctx, pool, owner, name)
}

func fundBidCommand() *cobra.Command {
	return txCommand(command.Help{
		Use:      "fund-bid POOL NAME AMOUNT",
		Short:    "Add to the deposit of your bid",
		Examples: []string{"tx fairshare fund-bid lab train 5000uweight --from alice"},
	}, func(a author, args []string) (draft, error) {
		amount, err := terms.Coin("the amount", args[2], "uweight")
		if err != nil {
			return draft{}, err
		}
		d := newDraft(args[0], &types.MsgFundBid{Owner: a.Signer(), Pool: args[0], Name: args[1], Amount: amount},
			fmt.Sprintf("Fund bid %s in pool %s with %s.", args[1], args[0], amount))
		bid, err := liveBid(a, args[0], a.Signer(), args[1])
		if bid == nil {
			return d, err
		}
		pool, err := a.pool(args[0])
		if err != nil {
			return d, err
		}
		if err := pool.ValidatePayment("the amount", amount); err != nil {
			return d, err
		}
		d.cost, d.words = sdk.NewCoins(amount), append(d.words, review.Deposit(pool, bid.Terms.Spend, bid.Deposit, amount))
		return d, nil
	})
}

func setDemandCommand() *cobra.Command {
	var owner string
	cmd := txCommand(command.Help{
		Use:   "set-demand POOL BID TASKS|all",
		Short: "Set how many tasks a bid wants now, and nothing else",
		Long: `TASKS is from 0 up to the bid's cap, and "all" is as many as its terms allow. A bid that wants 0 keeps its age
and its deposit, and pays nothing. A queue can call this whenever its jobs change, with a key that may do nothing
else: see "grant".`,
		Examples: []string{
			"tx fairshare set-demand lab train 2 --from alice",
			"tx fairshare set-demand lab train all --owner alice --from agent",
		},
	}, func(a author, args []string) (d draft, err error) {
		msg, wanted := &types.MsgSetDemand{Pool: args[0], Name: args[1]}, "all the tasks that its terms allow"
		if args[2] != "all" {
			tasks, err := strconv.ParseUint(args[2], 10, 63)
			if err != nil {
				return d, fmt.Errorf(`the demand is %.80q; give a whole number of tasks, or "all"`, args[2])
			}
			msg.Demand, wanted = &types.Demand{Tasks: tasks}, view.Count(tasks, "task")
		}
		if msg.Owner, err = a.principal(owner); err != nil {
			return d, err
		}
		bid, err := liveBid(a, msg.Pool, msg.Owner, msg.Name)
		if demand := msg.Demand; bid != nil && demand != nil && demand.Tasks > 0 && demand.Tasks < bid.Terms.MinTasks {
			a.Notice(fmt.Sprintf("bid %s is a gang of %d tasks, so with a demand of %d it gets none", bid.Name, bid.Terms.MinTasks, demand.Tasks))
		}
		return a.onBehalf(msg.Owner, newDraft(msg.Pool, msg, fmt.Sprintf("Set bid %s in pool %s to want %s.", msg.Name, msg.Pool, wanted))), err
	})
	cmd.Flags().StringVar(&owner, "owner", "", "Whose bid, if not that of --from, which then needs the owner's grant")
	return cmd
}

func cancelBidCommand() *cobra.Command {
	return txCommand(command.Help{
		Use:      "cancel-bid POOL NAME",
		Short:    "Cancel your bid, and get back its bond and the rest of its deposit",
		Long:     "Its leases were paid for, and hold until the next round.",
		Examples: []string{"tx fairshare cancel-bid lab train --from alice"},
	}, func(a author, args []string) (draft, error) {
		d := newDraft(args[0], &types.MsgCancelBid{Owner: a.Signer(), Pool: args[0], Name: args[1]},
			fmt.Sprintf("Cancel bid %s in pool %s. Any tasks that it has stop at the next round.", args[1], args[0]))
		bid, err := liveBid(a, args[0], a.Signer(), args[1])
		if bid != nil {
			d.words = append(d.words, fmt.Sprintf("You get back its deposit, now %s, and its bond of %s.", bid.Deposit, bid.Bond))
		}
		return d, err
	})
}
