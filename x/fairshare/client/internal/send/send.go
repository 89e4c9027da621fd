// Package send signs transactions, broadcasts them and waits for their block, so that a refusal is an error.
package send

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
)

const (
	// UnestimatedGas covers any one of the module's messages.
	UnestimatedGas = 500_000

	// A round that clears between the estimate and the block changes what a message reads.
	defaultGasAdjustment = 1.3
	gasHeadroom          = 50_000

	// pendingTimeout is how long to wait for an earlier transaction of the same account.
	pendingTimeout = 30 * time.Second
)

// A Sender sends transactions as the SDK's transaction flags say. Without --gas it estimates the gas.
type Sender struct {
	client   client.Context
	factory  tx.Factory
	headroom uint64
	// givenGas is the number that --gas was given, or 0.
	givenGas uint64
}

// New returns a sender for the account of clientCtx.
func New(clientCtx client.Context, flagSet *pflag.FlagSet) (Sender, error) {
	if err := checkFlags(flagSet); err != nil {
		return Sender{}, err
	}
	factory, err := tx.NewFactoryCLI(clientCtx, flagSet)
	if err != nil {
		return Sender{}, err
	}
	s := Sender{client: clientCtx, factory: factory}
	switch {
	case flagSet.Changed(flags.FlagGas) && !factory.SimulateAndExecute():
		s.givenGas = factory.Gas()
	case flagSet.Changed(flags.FlagGas):
	case clientCtx.Offline || clientCtx.GenerateOnly:
		s.factory = s.factory.WithGas(UnestimatedGas)
	default:
		s.factory = s.factory.WithSimulateAndExecute(true)
	}
	if !flagSet.Changed(flags.FlagGasAdjustment) {
		s.factory, s.headroom = s.factory.WithGasAdjustment(defaultGasAdjustment), gasHeadroom
	}
	if clientCtx.Offline && clientCtx.GenerateOnly {
		s.factory = s.factory.WithChainID("") // the SDK refuses one here, even from client.toml
	}
	return s, nil
}

// checkFlags refuses what the SDK would panic on, or read as 0.
func checkFlags(flagSet *pflag.FlagSet) error {
	value := func(name string) string { return flagSet.Lookup(name).Value.String() }
	if _, err := sdk.ParseCoinsNormalized(value(flags.FlagFees)); err != nil {
		return fmt.Errorf("--fees is %.80q; give coins such as 500stake", value(flags.FlagFees))
	}
	if _, err := sdk.ParseDecCoins(value(flags.FlagGasPrices)); err != nil {
		return fmt.Errorf("--gas-prices is %.80q; give prices such as 0.025stake", value(flags.FlagGasPrices))
	}
	if _, err := flags.ParseGasSetting(value(flags.FlagGas)); err != nil {
		return fmt.Errorf("--gas is %.80q; give a number, or auto", value(flags.FlagGas))
	}
	return nil
}

// Prepare builds a transaction. Estimating its gas runs it, so most refusals come here and cost no fee.
func (s Sender) Prepare(ctx context.Context, msgs ...sdk.Msg) (Tx, error) {
	estimates := s.factory.SimulateAndExecute() || s.client.Simulate
	if estimates && s.client.Offline {
		return Tx{}, errors.New("offline, the gas cannot be estimated; give --gas a number")
	}
	if !estimates && s.client.GenerateOnly {
		return s.build(s.factory, msgs)
	}
	for deadline := time.Now().Add(pendingTimeout); ; {
		factory, err := s.withAccount(ctx)
		if err == nil && estimates {
			factory, err = s.estimate(ctx, factory, msgs)
		}
		if err == nil {
			return s.build(factory, msgs)
		}
		if !outOfSequence(err) || time.Now().After(deadline) || !node.Sleep(ctx, pollInterval) {
			return Tx{}, err
		}
	}
}

// withAccount returns the factory with the account's number and its sequence as of the last block.
func (s Sender) withAccount(ctx context.Context) (tx.Factory, error) {
	ctx, cancel := context.WithTimeout(ctx, node.Timeout)
	defer cancel()
	factory, err := s.factory.Prepare(s.client.WithCmdContext(ctx))
	if node.IsNotFound(err) {
		return factory, fmt.Errorf("account %s is not on the chain yet; send it some tokens first", s.client.FromAddress)
	}
	return factory, node.Explain(s.client, err)
}

func (s Sender) estimate(ctx context.Context, factory tx.Factory, msgs []sdk.Msg) (tx.Factory, error) {
	ctx, cancel := context.WithTimeout(ctx, node.Timeout)
	defer cancel()
	// Told to simulate, the factory looks for the public key in the keyring, which an address alone is not in.
	_, gas, err := tx.CalculateGas(s.client.WithCmdContext(ctx), factory.WithSimulateAndExecute(s.client.FromName != ""), msgs...)
	if err != nil {
		return factory, reword(node.Explain(s.client, err))
	}
	return factory.WithGas(gas + s.headroom), nil
}

func (s Sender) build(factory tx.Factory, msgs []sdk.Msg) (Tx, error) {
	builder, err := factory.BuildUnsignedTx(msgs...)
	return Tx{client: s.client, factory: factory, builder: builder}, err
}
