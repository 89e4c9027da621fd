package send

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	errorsmod "cosmossdk.io/errors"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
)

const (
	blockTimeout = 2 * time.Minute
	pollInterval = 100 * time.Millisecond
)

// A Tx is a transaction with its sequence and gas, ready to be signed.
type Tx struct {
	client  client.Context
	factory tx.Factory
	builder client.TxBuilder
}

// Gas returns the transaction's gas limit.
func (t Tx) Gas() uint64 { return t.factory.Gas() }

// JSON returns the transaction for its signer to read.
func (t Tx) JSON() ([]byte, error) { return t.client.TxConfig.TxJSONEncoder()(t.builder.GetTx()) }

// Broadcast signs the transaction and hands it to the node, which has not run its messages when it answers.
// A refusal gives both a response and an error.
func (t Tx) Broadcast(ctx context.Context) (*sdk.TxResponse, error) {
	if err := tx.Sign(ctx, t.factory, t.client.FromName, t.builder, true); err != nil {
		return nil, err
	}
	signed, err := t.client.TxConfig.TxEncoder()(t.builder.GetTx())
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, node.Timeout)
	defer cancel()
	response, err := t.client.WithCmdContext(ctx).BroadcastTx(signed)
	if err != nil {
		return nil, node.Explain(t.client, err)
	}
	return response, verdict(response)
}

// Commit is Broadcast, and then waits for the transaction's block.
func (t Tx) Commit(ctx context.Context) (*sdk.TxResponse, error) {
	sent, err := t.Broadcast(ctx)
	if err != nil {
		return sent, err
	}
	hash, err := hex.DecodeString(sent.TxHash)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, blockTimeout)
	defer cancel()
	for {
		result, err := t.client.Client.Tx(ctx, hash, false)
		switch {
		case err == nil:
			response := sdk.NewResponseResultTx(result, nil, "")
			return response, verdict(response)
		case strings.Contains(err.Error(), "indexing is disabled"):
			return nil, fmt.Errorf("transaction %s was sent, but this node keeps no index to find its result in; "+
				"use another node, or --broadcast-mode sync", sent.TxHash)
		case !node.Sleep(ctx, pollInterval):
			return nil, fmt.Errorf(`the transaction was sent, but is in no block yet; look for it with "query tx %s" before you send it again`, sent.TxHash)
		}
	}
}

func verdict(response *sdk.TxResponse) error {
	if response.Code == 0 {
		return nil
	}
	if response.RawLog == "" { // the mempool's own refusals have only a code
		return errorsmod.ABCIError(response.Codespace, response.Code, "the node refused the transaction")
	}
	return fmt.Errorf("the chain refused the transaction (%s code %d): %w", response.Codespace, response.Code, reword(errors.New(response.RawLog)))
}

// A MessageError is the chain's refusal of one message.
type MessageError struct {
	Index  int
	Reason string
}

func (e MessageError) Error() string { return e.Reason }

// The SDK reports these only as text.
var (
	failedMessage = regexp.MustCompile(`(?s)^failed to execute message; message index: (\d+): (.*)`)
	hints         = map[*errorsmod.Error]string{
		sdkerrors.ErrOutOfGas:        "raise --gas, or leave it out to have it estimated",
		sdkerrors.ErrInsufficientFee: "pass --gas-prices or --fees",
		sdkerrors.ErrWrongSequence:   "another transaction of this account came between, so run this again",
	}
)

func reword(err error) error {
	if match := failedMessage.FindStringSubmatch(err.Error()); match != nil {
		index, _ := strconv.Atoi(match[1])
		return MessageError{Index: index, Reason: match[2]}
	}
	for cause, hint := range hints {
		if text, found := strings.CutSuffix(err.Error(), cause.Error()); found {
			return fmt.Errorf("%s%w; %s", text, cause, hint)
		}
	}
	return err
}

func outOfSequence(err error) bool { return errors.Is(err, sdkerrors.ErrWrongSequence) }
