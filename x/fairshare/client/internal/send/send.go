// Package send signs transactions, broadcasts them and waits for their block, so that a refusal is an error.
package send

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
)

const (
	// A round that clears between the estimate and the block changes what a message reads.
	defaultGasAdjustment = 1.3
	gasHeadroom          = 100_000

	blockTimeout = 2 * time.Minute
	pollInterval = 100 * time.Millisecond
)

// ErrUnconfirmed marks a transaction that the node took, but whose result is unknown.
var ErrUnconfirmed = errors.New("the transaction was sent, but its result is unknown")

// A Sender sends transactions as the SDK's transaction flags say. Without --gas it estimates the gas.
type Sender struct {
	client   client.Context
	factory  tx.Factory
	headroom uint64
}

// New returns a sender for the account of clientCtx.
func New(clientCtx client.Context, flagSet *pflag.FlagSet) (Sender, error) {
	factory, err := tx.NewFactoryCLI(clientCtx, flagSet)
	if err != nil {
		return Sender{}, err
	}
	s := Sender{client: clientCtx, factory: factory}
	if !flagSet.Changed(flags.FlagGas) && !clientCtx.Offline {
		s.factory = s.factory.WithSimulateAndExecute(true)
	}
	if !flagSet.Changed(flags.FlagGasAdjustment) {
		s.factory, s.headroom = s.factory.WithGasAdjustment(defaultGasAdjustment), gasHeadroom
	}
	return s, nil
}

// A Tx is a transaction with its sequence and gas, ready to be signed.
type Tx struct {
	client  client.Context
	factory tx.Factory
	builder client.TxBuilder
}

// Prepare builds a transaction. Estimating its gas runs it, so most refusals come here and cost no fee.
func (s Sender) Prepare(ctx context.Context, msgs ...sdk.Msg) (Tx, error) {
	factory, err := s.estimate(ctx, msgs)
	if err != nil {
		return Tx{}, err
	}
	return s.build(factory, msgs)
}

func (s Sender) estimate(ctx context.Context, msgs []sdk.Msg) (tx.Factory, error) {
	ctx, cancel := context.WithTimeout(ctx, node.Timeout)
	defer cancel()
	clientCtx := s.client.WithCmdContext(ctx)
	factory, err := s.factory.Prepare(clientCtx)
	if node.IsNotFound(err) {
		return factory, fmt.Errorf("account %s is not on the chain yet; send it some tokens first", s.client.FromAddress)
	}
	if err != nil {
		return factory, node.Explain(clientCtx, err)
	}
	if !factory.SimulateAndExecute() {
		return factory, nil
	}
	_, gas, err := tx.CalculateGas(clientCtx, factory, msgs...)
	if err != nil {
		return factory, node.Explain(clientCtx, err)
	}
	return factory.WithGas(gas + s.headroom), nil
}

func (s Sender) build(factory tx.Factory, msgs []sdk.Msg) (Tx, error) {
	builder, err := factory.BuildUnsignedTx(msgs...)
	return Tx{client: s.client, factory: factory, builder: builder}, err
}

// JSON returns the transaction for its signer to read.
func (t Tx) JSON() ([]byte, error) { return t.client.TxConfig.TxJSONEncoder()(t.builder.GetTx()) }

// Broadcast signs the transaction and hands it to the node. The response's code is only the mempool's verdict.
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
	return response, nil
}

// Commit broadcasts the transaction and waits for its block. A refusal gives both a response and an error.
func (t Tx) Commit(ctx context.Context) (*sdk.TxResponse, error) {
	response, err := t.Broadcast(ctx)
	if err == nil && response.Code == 0 {
		response, err = t.await(ctx, response)
	}
	if err == nil && response.Code != 0 {
		err = fmt.Errorf("the chain refused the transaction (%s code %d): %s", response.Codespace, response.Code, response.RawLog)
	}
	return response, err
}

func (t Tx) await(ctx context.Context, sent *sdk.TxResponse) (*sdk.TxResponse, error) {
	hash, err := hex.DecodeString(sent.TxHash)
	if err != nil {
		return sent, err
	}
	ctx, cancel := context.WithTimeout(ctx, blockTimeout)
	defer cancel()
	for {
		result, err := t.client.Client.Tx(ctx, hash, false)
		if err == nil {
			return sdk.NewResponseResultTx(result, nil, ""), nil
		}
		if strings.Contains(err.Error(), "indexing is disabled") {
			return sent, fmt.Errorf("%w, as this node does not index transactions; use another node, or --broadcast-mode sync", ErrUnconfirmed)
		}
		select {
		case <-ctx.Done():
			return sent, fmt.Errorf("%w: it is in no block yet; look for it with \"query tx %s\" before you send it again", ErrUnconfirmed, sent.TxHash)
		case <-time.After(pollInterval):
		}
	}
}
