package cli

import (
	"fmt"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// bidFlags are the terms that bid and quote share.
type bidFlags struct {
	weight, spend string
	maxTasks      uint64
}

func (f *bidFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.weight, "weight", "",
		"Tokens per round (100uweight), tokens per resource (cpu=3uweight,memory=1uweight), or under assigned weighting a plain number")
	cmd.Flags().StringVar(&f.spend, "spend", "", "Under assigned weighting, the most to pay for a round at reserve prices")
	cmd.Flags().Uint64Var(&f.maxTasks, "max-tasks", 0, "Cap on the number of tasks; 0 for none")
}

// unweighed returns terms that have only the task and the cap.
func (f *bidFlags) unweighed(reader terms.Reader, task string) (types.BidTerms, error) {
	entries, err := quantity.ParseList(task)
	if err != nil {
		return types.BidTerms{}, err
	}
	amounts, err := reader.Task(entries)
	return types.BidTerms{Task: amounts, MaxTasks: f.maxTasks}, err
}

func bidCommand() *cobra.Command {
	var (
		bid              bidFlags
		deposit, expires string
	)
	cmd := txCommand(help{
		use:   "bid POOL NAME TASK",
		short: "Bid for tasks of one shape, or replace the terms of your bid of that name",
		long: `TASK is what one task needs, in Kubernetes quantities, rounded up to what the pool counts. The bid takes part
in every round until you cancel it, it expires, or its deposit is below one round's spend; the rest is then
refunded. An update replaces all terms, keeps the bid's age, and adds --deposit to what is in escrow.`,
		examples: []string{
			"tx fairshare bid lab train cpu=4,memory=16Gi,gpu=1 --weight 100uweight --deposit 10000uweight --max-tasks 8 --from alice",
			"tx fairshare bid split etl cpu=2,memory=8Gi --weight cpu=3uweight,memory=1uweight --deposit 400uweight --from alice",
			"tx fairshare bid team ci cpu=1,memory=2Gi --weight 2 --spend 50uweight --deposit 5000uweight --from alice",
		},
	}, func(s *session, args []string) (sdk.Msg, error) {
		if err := types.ValidateName(args[1]); err != nil {
			return nil, err
		}
		pool, err := s.pool(args[0])
		if err != nil {
			return nil, err
		}
		reader := s.terms(pool)
		msg := &types.MsgPlaceBid{
			Owner: s.signer(), Pool: pool.Name, Name: args[1], Deposit: sdk.NewInt64Coin(pool.Denom, 0),
			// The spend is per round, so it is signed together with the length of a round.
			MinRoundDuration: &pool.Settings.RoundDuration,
		}
		if msg.Terms, err = bid.unweighed(reader, args[2]); err != nil {
			return nil, err
		}
		if msg.Terms.ExpiresAt, err = terms.Expiry(expires, time.Now()); err != nil {
			return nil, err
		}
		if msg.Terms, err = reader.Weigh(msg.Terms, bid.weight, bid.spend); err != nil {
			return nil, err
		}
		if deposit != "" {
			if msg.Deposit, err = reader.Payment("the deposit", deposit); err != nil {
				return nil, err
			}
		}
		return msg, s.reviewBid(msg)
	})
	bid.addTo(cmd)
	cmd.Flags().StringVar(&deposit, "deposit", "", "Tokens to add to the escrow; a new bid needs at least one round's spend")
	cmd.Flags().StringVar(&expires, "expires", "", expiresUsage)
	return readsPool(cmd)
}

// reviewBid refuses a new bid without a deposit, and says what an update drops by leaving out a flag.
func (s *session) reviewBid(msg *types.MsgPlaceBid) error {
	if !s.online() {
		return nil
	}
	old, err := s.node.Bid(s.ctx, &types.QueryBidRequest{Pool: msg.Pool, Owner: msg.Owner, Name: msg.Name})
	switch {
	case node.IsNotFound(err) && !s.changed("deposit") && msg.Terms.Spend.IsPositive():
		return types.ErrDepositTooLow.Wrapf("bid %s is new; pass a --deposit of at least one round's spend, %s", msg.Name, msg.Terms.Spend)
	case node.IsNotFound(err):
		return nil
	case err != nil:
		return err
	}
	if dropped := terms.Dropped(old.Bid.Terms, msg.Terms); len(dropped) > 0 {
		s.notice(fmt.Sprintf("this update of bid %s drops %s; an update keeps only the --max-tasks and --expires that it repeats",
			msg.Name, strings.Join(dropped, " and ")))
	}
	return nil
}

func fundBidCommand() *cobra.Command {
	return txCommand(help{
		use:      "fund-bid POOL NAME AMOUNT",
		short:    "Add to the deposit of your bid",
		examples: []string{"tx fairshare fund-bid lab train 5000uweight --from alice"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		amount, err := terms.Coin("the amount", args[2], "uweight")
		return &types.MsgFundBid{Owner: s.signer(), Pool: args[0], Name: args[1], Amount: amount}, err
	})
}

func cancelBidCommand() *cobra.Command {
	return txCommand(help{
		use:      "cancel-bid POOL NAME",
		short:    "Cancel your bid, and get back its bond and the rest of its deposit",
		long:     "Its leases were paid for, and hold until the next round.",
		examples: []string{"tx fairshare cancel-bid lab train --from alice"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		return &types.MsgCancelBid{Owner: s.signer(), Pool: args[0], Name: args[1]}, nil
	})
}
