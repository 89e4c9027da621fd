package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/replica"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// adviceTimeout bounds a request that a command can do without.
const adviceTimeout = 20 * time.Second

// A signer takes drafts to the chain, in one attempt. It reads the state at the height of the sequence that it signs with.
type signer struct {
	author
	attempt *send.Attempt
}

// try runs attempts until no other transaction of the account comes first. waits says whether the command, if it
// sends anything, waits for a block.
func try(r *command.Run, waits bool, run func(signer) error) error {
	sender, err := send.New(r.Client, r.Cmd.Flags())
	if err != nil {
		return err
	}
	attempts := func() error {
		return sender.Try(r.Ctx, func(attempt *send.Attempt) error { return run(signer{author{r, attempt.Node}, attempt}) })
	}
	switch {
	case waits && !r.Client.GenerateOnly && !r.Client.Simulate && !r.Client.IsAux:
		return whileBlocksGoOn(r, attempts)
	case asksNode(r):
		return noticingStops(r, attempts)
	default:
		return attempts()
	}
}

// send takes a draft to the chain: it checks the funds, forecasts, asks, sends and reports.
func (s signer) send(d draft) error {
	if err := s.checkSparesGovernance(d.msgs); err != nil {
		return err
	}
	if s.Client.IsAux {
		return tx.GenerateOrBroadcastTxCLI(s.Client, s.Cmd.Flags(), d.msgs...)
	}
	if !s.live() { // The funds may come before it is signed.
		d.cost = nil
	}
	if err := s.checkFunds(d.cost, nil); err != nil {
		return err
	}
	prepared, err := s.attempt.Prepare(s.Ctx, d.msgs...)
	if err != nil {
		return err
	}
	if err := s.checkFunds(d.cost, prepared.Fee()); err != nil {
		return err
	}
	s.forecast(&d)
	switch {
	case s.Client.GenerateOnly:
		return s.printUnsigned(prepared)
	case s.Client.Simulate && s.WantsJSON():
		return s.Println(fmt.Sprintf(`{"gas_estimate":"%d"}`, prepared.Gas()))
	case s.Client.Simulate:
		return s.Println(tx.GasEstimateResponse{GasEstimate: prepared.Gas()}.String())
	}
	if fee := prepared.Fee(); !fee.IsZero() {
		d.words = append(d.words, fmt.Sprintf("The fee is %s.", fee))
	}
	if err := s.ask(d.words); err != nil {
		return err
	}
	deliver := prepared.Commit
	if s.Changed(flags.FlagBroadcastMode) {
		deliver = prepared.Broadcast
	}
	response, err := deliver(s.Ctx)
	if response == nil {
		return err
	}
	t := receipt(response)
	if err == nil {
		s.addNextRound(t, d.pool, response.Height)
	}
	return errors.Join(err, s.Print(response, t))
}

func (s signer) printUnsigned(t send.Tx) error {
	text, err := t.JSON()
	if err != nil {
		return err
	}
	return s.Println(string(text))
}

func (s signer) ask(words []string) error {
	var question strings.Builder
	for _, line := range words {
		question.WriteString(table.Text(line) + "\n")
	}
	return s.Confirm(question.String() + "Sign as " + table.Text(withKey(s.Signer(), s.Client.FromName)) + ", and send?")
}

// withKey writes an account as its address, with the name of its key if that is what was typed.
func withKey(address, typed string) string {
	if typed == "" || strings.EqualFold(typed, address) {
		return address
	}
	return fmt.Sprintf("%s (%s)", address, typed)
}

// checkFunds names every denom that the signer lacks. The chain would name them one refusal at a time.
func (s signer) checkFunds(cost, fee sdk.Coins) error {
	if cost.IsZero() {
		return nil
	}
	if s.Client.FeeGranter.Empty() && s.Client.FeePayer.Empty() {
		cost = cost.Add(fee...)
	}
	held, err := s.node.Spendable(s.Ctx, s.Signer(), cost.Denoms()...)
	if lack := lacking(cost, held); err == nil && !lack.IsZero() {
		err = fmt.Errorf(`this takes %s, and the account can spend %s; send %s to %s, or have a pool's admin "admit" it`,
			cost, cmp.Or(held.String(), "none of that"), lack, s.Signer())
	}
	return err
}

// lacking returns how much of what is needed is not held.
func lacking(needed, held sdk.Coins) sdk.Coins { return needed.Sub(needed.Min(held)...) }

// forecast says how many running tasks a draft would stop. Nothing that goes wrong here stops the command.
func (s signer) forecast(d *draft) {
	if !d.mayStop || !s.online() {
		return
	}
	ctx, cancel := context.WithTimeout(s.Ctx, adviceTimeout)
	defer cancel()
	var stops replica.Stops
	chain, book, err := replica.OpenPool(ctx, s.Client, d.pool)
	if err == nil {
		stops, err = chain.Stops(book, d.msgs...)
	}
	switch {
	case err != nil:
		s.Notice("cannot say whether this stops any tasks: " + err.Error())
	case stops.Tasks.IsZero():
		d.words = append(d.words, "No running task would stop.")
	default:
		s.Notice(review.Stops(stops))
	}
}

// addNextRound adds to a receipt when the change counts. The transaction has succeeded, so a failure to ask is
// no error.
func (s signer) addNextRound(t *table.Table, name string, height int64) {
	if name == "" || height == 0 || s.WantsJSON() {
		return
	}
	ctx, cancel := context.WithTimeout(s.Ctx, adviceTimeout)
	defer cancel()
	if pool, err := node.At(s.Client, height).GetPool(ctx, name); err == nil {
		t.Row("next round:", review.NextRound(pool, time.Now()))
	}
}

// receipt keeps the SDK's names for the fields that people look for, and adds the tokens that came back.
func receipt(response *sdk.TxResponse) *table.Table {
	t := table.New()
	t.Row("code:", fmt.Sprint(response.Code))
	if response.Height > 0 {
		t.Row("height:", fmt.Sprint(response.Height))
	}
	t.Row("txhash:", response.TxHash)
	for _, event := range response.Events {
		typed, _ := sdk.ParseTypedEvent(event) // other modules' events are not typed
		switch e := typed.(type) {
		case *types.EventBidPlaced:
			t.Row("deposit:", e.Deposit.String())
		case *types.EventBidFunded:
			t.Row("deposit:", e.Deposit.String())
		case *types.EventBidRemoved:
			if e.Reason != types.REMOVAL_OUTBID {
				t.Row("refund:", e.Refund.String())
			}
		case *types.EventCollected:
			t.Row("collected:", e.Amount.String())
		}
		for _, attribute := range event.Attributes {
			if event.Type == "submit_proposal" && attribute.Key == "proposal_id" {
				t.Row("proposal:", attribute.Value)
			}
		}
	}
	return t
}
