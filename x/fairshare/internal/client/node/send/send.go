// Package send signs transactions, broadcasts them and waits for their block, so that a refusal is an error.
//
// It never applies a message twice. A transaction is signed with the sequence that its account had in the state that
// its messages were derived from, so it cannot land on top of one that they missed. Sending the same bytes again is
// always safe. Signing anew is safe only once the chain has given that sequence to another transaction.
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

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
)

const (
	// UnestimatedGas covers any one of the module's messages.
	UnestimatedGas = 500_000

	// A round that clears between the estimate and the block changes what a message reads.
	defaultGasAdjustment = 1.3
	gasHeadroom          = 50_000

	// pendingTimeout is how long to wait for an earlier transaction of the same account, or for a node that lags.
	pendingTimeout = time.Minute
	// maxAttempts bounds how often other transactions of the account may come first.
	maxAttempts = 100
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
	if err := CheckFlags(flagSet); err != nil {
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

// CheckFlags refuses what the SDK would panic on, or read as 0.
func CheckFlags(flagSet *pflag.FlagSet) error {
	value := func(name string) string { return flagSet.Lookup(name).Value.String() }
	if _, err := sdk.ParseCoinsNormalized(value(flags.FlagFees)); err != nil {
		return fmt.Errorf("--fees is %.80q; give coins such as 500stake", value(flags.FlagFees))
	}
	if _, err := sdk.ParseDecCoins(value(flags.FlagGasPrices)); err != nil {
		return fmt.Errorf("--gas-prices is %.80q; give prices such as 0.025stake", value(flags.FlagGasPrices))
	}
	if mode := value(flags.FlagBroadcastMode); mode != flags.BroadcastSync && mode != flags.BroadcastAsync {
		return fmt.Errorf("--broadcast-mode is %.80q; give sync or async, or leave it out to wait for the block", mode)
	}
	if _, err := flags.ParseGasSetting(value(flags.FlagGas)); err != nil {
		return fmt.Errorf("--gas is %.80q; give a number, or auto", value(flags.FlagGas))
	}
	return nil
}

// Try calls do with the account as of the node's latest block. If another transaction of the account comes first, or
// that block proves to be an old one, it calls do again with a later block. Nothing that the earlier call signed can
// land by then, so do should derive its messages afresh from the attempt's node.
func (s Sender) Try(ctx context.Context, do func(*Attempt) error) error {
	var least uint64
	for attempts := 1; ; attempts++ {
		attempt, err := s.begin(ctx, least)
		if err != nil {
			return err
		}
		err = do(attempt)
		taken, again := errors.AsType[takenError](err)
		if !again || attempts == maxAttempts {
			return err
		}
		least = taken.sequence + 1
	}
}

// begin waits for a block in which the account's sequence is at least the one given.
func (s Sender) begin(ctx context.Context, least uint64) (*Attempt, error) {
	for deadline := time.Now().Add(pendingTimeout); ; {
		a := &Attempt{Node: node.At(s.client, 0), sender: s, factory: s.factory}
		if s.client.Offline || (s.client.GenerateOnly && !s.factory.SimulateAndExecute()) {
			return a, nil
		}
		if err := a.readAccount(ctx); err != nil || a.factory.Sequence() >= least {
			return a, err
		}
		if time.Now().After(deadline) || !node.Sleep(ctx, pollInterval) {
			return nil, fmt.Errorf("the node's block %d lacks an earlier transaction of this account, so this one was not sent; "+
				"the earlier one is still waiting, or the node lags", a.Node.Height())
		}
	}
}
