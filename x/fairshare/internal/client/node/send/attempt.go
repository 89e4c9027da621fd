package send

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
)

// An Attempt is an account as of one block.
type Attempt struct {
	// Node answers from that block.
	Node *node.Node

	sender  Sender
	factory tx.Factory
	// read is set once the node was asked for the account, and missing if it has none.
	read, missing bool
}

func (a *Attempt) readAccount(ctx context.Context) error {
	if a.read {
		return nil
	}
	account, err := getAccount(ctx, a.sender.client, a.Node, a.sender.client.FromAddress)
	if a.read, a.missing = true, node.IsNotFound(err); a.missing {
		return nil // It matters only once there is something to sign.
	}
	if err != nil {
		return err
	}
	a.factory = a.factory.WithAccountNumber(account.GetAccountNumber())
	if !a.factory.Unordered() {
		a.factory = a.factory.WithSequence(account.GetSequence())
	}
	return nil
}

func getAccount(ctx context.Context, clientCtx client.Context, n *node.Node, address sdk.AccAddress) (account sdk.AccountI, err error) {
	reply, err := authtypes.NewQueryClient(n).Account(ctx, &authtypes.QueryAccountRequest{Address: address.String()})
	if err != nil {
		return nil, err
	}
	err = clientCtx.InterfaceRegistry.UnpackAny(reply.Account, &account)
	return account, err
}

// Prepare builds a transaction. Estimating its gas runs it, so most refusals come here and cost no fee.
func (a *Attempt) Prepare(ctx context.Context, msgs ...sdk.Msg) (Tx, error) {
	if !a.factory.SimulateAndExecute() && !a.sender.client.Simulate {
		factory, err := a.start(ctx)
		if err != nil {
			return Tx{}, err
		}
		return a.build(factory, msgs)
	}
	if a.sender.client.Offline {
		return Tx{}, errors.New("offline, the gas cannot be estimated; give --gas a number")
	}
	if err := a.readAccount(ctx); err != nil {
		return Tx{}, err
	}
	factory, err := a.estimate(ctx, msgs)
	if err != nil {
		return Tx{}, err
	}
	return a.buildEstimated(ctx, factory, msgs)
}

// start returns the factory of one more transaction.
func (a *Attempt) start(ctx context.Context) (tx.Factory, error) {
	switch c := a.sender.client; {
	case a.missing:
		return a.factory, noAccount(ctx, c)
	case c.ChainID == "" && (!c.Offline || !c.GenerateOnly):
		return a.factory, errors.New("no chain id is set; pass --chain-id")
	case c.Offline || c.GenerateOnly:
		return a.factory, nil
	default:
		return unique(a.factory), nil
	}
}

// unique gives a transaction a random timeout that is never reached. Signatures are deterministic, so two equal
// commands would otherwise send the same bytes, and each take the one result for its own.
func unique(factory tx.Factory) tx.Factory {
	const far = 1 << 52 // Twice this still fits a JavaScript number.
	if factory.TimeoutHeight() != 0 {
		return factory.WithTimeoutTimestamp(time.Date(2200, time.January, 1, 0, 0, 0, 0, time.UTC).Add(rand.N[time.Duration](far)))
	}
	return factory.WithTimeoutHeight(far + rand.Uint64N(far))
}

// estimate returns a factory with the gas that the messages need.
func (a *Attempt) estimate(ctx context.Context, msgs []sdk.Msg) (tx.Factory, error) {
	factory, err := a.start(ctx)
	if err != nil {
		return factory, err
	}
	gas, err := a.simulate(ctx, factory.WithGas(0), msgs) // At any price, no gas costs nothing.
	return factory.WithGas(gas + a.sender.headroom), err
}

// buildEstimated runs the messages again if the estimate has set a fee, which the account must have as well.
func (a *Attempt) buildEstimated(ctx context.Context, factory tx.Factory, msgs []sdk.Msg) (Tx, error) {
	if !factory.GasPrices().IsZero() {
		gas, err := a.simulate(ctx, factory, msgs)
		if err != nil {
			return Tx{}, err
		}
		factory = factory.WithGas(max(gas, factory.Gas()))
	}
	return a.build(factory, msgs)
}

// simulate returns the gas that the messages use, times the adjustment. A node runs them on its latest state,
// with the sequences of its waiting transactions counted, whatever height is asked for.
func (a *Attempt) simulate(ctx context.Context, factory tx.Factory, msgs []sdk.Msg) (uint64, error) {
	c := a.sender.client
	// Told to simulate, the factory looks for the public key in the keyring, which an address alone is not in.
	encoded, err := factory.WithSimulateAndExecute(c.FromName != "").BuildSimTx(msgs...)
	if err != nil {
		return 0, err
	}
	for deadline := time.Now().Add(pendingTimeout); ; {
		reply, err := txtypes.NewServiceClient(node.Conn{Context: c}).Simulate(ctx, &txtypes.SimulateRequest{TxBytes: encoded})
		if err == nil {
			return uint64(factory.GasAdjustment() * float64(reply.GasInfo.GasUsed)), nil
		}
		switch expected, wrong := expectedSequence(err.Error()); {
		case !wrong:
			return 0, reword(ctx, c, err)
		case expected > factory.Sequence():
			return 0, takenError{factory.Sequence()}
		case time.Now().After(deadline) || !node.Sleep(ctx, pollInterval):
			return 0, fmt.Errorf("the node lags, and lacks this account's last transaction: %w", err)
		}
	}
}

func (a *Attempt) build(factory tx.Factory, msgs []sdk.Msg) (Tx, error) {
	builder, err := factory.BuildUnsignedTx(msgs...)
	return Tx{client: a.sender.client, factory: factory, builder: builder}, err
}
