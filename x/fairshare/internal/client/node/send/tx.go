package send

import (
	"context"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
)

// A Tx is a transaction with its sequence and gas, ready to be signed.
type Tx struct {
	client  client.Context
	factory tx.Factory
	builder client.TxBuilder
}

// Gas returns the transaction's gas limit.
func (t Tx) Gas() uint64 { return t.factory.Gas() }

// Fee returns what the transaction costs, whether or not its messages succeed.
func (t Tx) Fee() sdk.Coins { return t.builder.GetTx().GetFee() }

// JSON returns the transaction for its signer to read.
func (t Tx) JSON() ([]byte, error) { return t.client.TxConfig.TxJSONEncoder()(t.builder.GetTx()) }

// Broadcast signs the transaction and hands it to the node, which has not run its messages when it answers.
// A refusal gives both a response and an error.
func (t Tx) Broadcast(ctx context.Context) (*sdk.TxResponse, error) {
	return t.send(ctx, untilAccepted)
}

// Commit is Broadcast, and then waits for the transaction's block.
func (t Tx) Commit(ctx context.Context) (*sdk.TxResponse, error) { return t.send(ctx, untilInBlock) }

func (t Tx) send(ctx context.Context, until goal) (*sdk.TxResponse, error) {
	if ctx.Err() != nil { // as it may after a long question
		return nil, context.Cause(ctx)
	}
	if err := tx.Sign(ctx, t.factory, t.client.FromName, t.builder, true); err != nil {
		return nil, err
	}
	d, err := newDelivery(t.client, t.builder.GetTx())
	if err != nil {
		return nil, err
	}
	d.fresh = !t.client.Offline
	return d.run(ctx, until)
}

// CommitSigned is Commit for a transaction that was signed elsewhere. If it is in a block already, that is its result.
func CommitSigned(ctx context.Context, clientCtx client.Context, signed sdk.Tx) (*sdk.TxResponse, error) {
	d, err := newDelivery(clientCtx, signed)
	if err != nil {
		return nil, err
	}
	return d.run(ctx, untilInBlock)
}
