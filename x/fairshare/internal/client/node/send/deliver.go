package send

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	rpctypes "github.com/cometbft/cometbft/rpc/jsonrpc/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
)

const (
	blockTimeout = 2 * time.Minute
	// Polls start this far apart, and slow down to maxPollInterval.
	pollInterval    = 100 * time.Millisecond
	maxPollInterval = time.Second
	// A node that has accepted a transaction is given it again this often, as a restart empties its mempool.
	resendInterval = 10 * time.Second
	// callTimeout leaves time to look for a transaction whose reply never comes.
	callTimeout = 20 * time.Second
	// doubtBlocks is how long to look for a transaction that is refused now, but may have been accepted before.
	doubtBlocks = 5

	// internalError is JSON-RPC's code for any failure after a request was understood.
	internalError = -32603
)

// A goal is how far a delivery follows its transaction.
type goal int

const (
	untilAccepted goal = iota
	untilInBlock
)

// A delivery hands one signed transaction to a node, as often as it takes, and learns what became of it.
type delivery struct {
	search
	// fresh is set if nobody has had these bytes before, and their sequence was read from the chain.
	fresh bool

	// exposed is set once a node may have accepted the transaction, and accepted once one has said so.
	exposed, accepted bool
	resendAt          time.Time
	// lastBlock, unless 0, is the height at which to give up.
	lastBlock int64
	// trouble is the node's last failure to take the transaction.
	trouble error
}

func newDelivery(clientCtx client.Context, tx sdk.Tx) (*delivery, error) {
	signed, ok := tx.(authsigning.Tx)
	if !ok {
		return nil, fmt.Errorf("a %T has no signatures", tx)
	}
	signers, err := signed.GetSigners()
	if err != nil {
		return nil, err
	}
	signatures, err := signed.GetSignaturesV2()
	if err != nil {
		return nil, err
	}
	if len(signers) == 0 || len(signatures) == 0 {
		return nil, errors.New(`the transaction is not signed; see "tx sign"`)
	}
	encoded, err := clientCtx.TxConfig.TxEncoder()(tx)
	return &delivery{search: search{
		client: clientCtx, tx: cmttypes.Tx(encoded), signer: signers[0], sequence: signatures[0].Sequence, ordered: !signed.GetUnordered(),
	}}, err
}

func (d *delivery) run(ctx context.Context, until goal) (*sdk.TxResponse, error) {
	if err := d.begin(ctx); err != nil {
		return nil, err
	}
	if !d.fresh { // It may be in a block already, and be refused now for what it spent there.
		if response := d.inIndex(ctx); response != nil {
			return response, d.verdict(ctx, response)
		}
	}
	// Whoever interrupts the wait still needs the hash.
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, blockTimeout)
	defer cancel()

	for pause := pollInterval; ; pause = min(pause+pause/8, maxPollInterval) {
		if time.Now().After(d.resendAt) {
			if response, final := d.submit(ctx); final || (response != nil && until == untilAccepted) {
				return response, d.verdict(ctx, response)
			}
		}
		if !node.Sleep(ctx, pause) {
			return nil, d.unconfirmed()
		}
		switch response, err := d.find(ctx); {
		case response != nil:
			return response, d.verdict(ctx, response)
		case errors.Is(err, errTaken) && d.fresh:
			return nil, takenError{d.sequence}
		case errors.Is(err, errTaken):
			return nil, d.spent()
		case errors.Is(err, ErrUnconfirmed):
			return nil, err
		case d.lastBlock != 0 && d.height >= d.lastBlock:
			return nil, d.unconfirmed()
		}
	}
}

// submit gives the node the transaction. It returns the node's acceptance, or a refusal that is final, or else nil.
func (d *delivery) submit(ctx context.Context) (response *sdk.TxResponse, final bool) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	response, err := d.client.WithCmdContext(ctx).BroadcastTx(d.tx)
	if unread, is := errors.AsType[*rpctypes.RPCError](err); is && unread.Code != internalError {
		response, err = sdkResponse(d.hash(), sdkerrors.ErrInvalidRequest, unread.Error()), nil
	}
	d.resendAt = time.Now().Add(maxPollInterval)
	switch {
	case err != nil:
		d.exposed, d.trouble = true, node.Explain(d.client, err)
		return nil, false
	case response.Code == 0 || hasCode(response, sdkerrors.ErrTxInMempoolCache):
		d.exposed, d.accepted, d.trouble, d.lastBlock, d.resendAt = true, true, nil, 0, time.Now().Add(resendInterval)
		return &sdk.TxResponse{TxHash: d.hash()}, false
	case hasCode(response, sdkerrors.ErrWrongSequence) && d.mayHaveSequence(response):
		d.trouble = errors.New(response.RawLog)
		return nil, false
	case d.exposed:
		if d.trouble = refusal(ctx, d.client, response); d.lastBlock == 0 {
			d.lastBlock = d.height + doubtBlocks
		}
		return nil, false
	default:
		return response, true
	}
}

// mayHaveSequence reports whether a refusal for the sequence settles nothing. The transaction that has the sequence
// may be this one, and a node that expects less than was read from the chain only lags.
func (d *delivery) mayHaveSequence(response *sdk.TxResponse) bool {
	expected, _ := expectedSequence(response.RawLog)
	return d.ordered && (d.fresh || expected > d.sequence)
}

func (d *delivery) verdict(ctx context.Context, response *sdk.TxResponse) error {
	switch {
	case response.Code == 0:
		return nil
	case response.Height == 0:
		return fmt.Errorf("the node refused transaction %s (%s code %d): %w", d.hash(), response.Codespace, response.Code, refusal(ctx, d.client, response))
	default:
		return fmt.Errorf("the chain refused the transaction (%s code %d): %w\nIt is %s in block %d, and cost only its fee",
			response.Codespace, response.Code, refusal(ctx, d.client, response), d.hash(), response.Height)
	}
}

func (d *delivery) unconfirmed() error {
	err := fmt.Errorf(`%w: transaction %s %s, and may yet be in a block; look for it with "query tx %[2]s" before you send it again`,
		ErrUnconfirmed, d.hash(), view.Choose(d.accepted, "was sent", "may have reached the node"))
	if d.unindexed {
		err = fmt.Errorf("%w, on a node that keeps an index", err)
	}
	if d.trouble != nil {
		err = fmt.Errorf("%w\nThe last try to hand it over: %s", err, d.trouble.Error())
	}
	return err
}

// spent is the error of a transaction, signed earlier, whose sequence is used.
func (d *delivery) spent() error {
	if d.unindexed {
		return fmt.Errorf("%w: sequence %d of %s is used, perhaps by transaction %s itself; look for it on a node that keeps an index",
			ErrUnconfirmed, d.sequence, d.signer, d.hash())
	}
	return fmt.Errorf("sequence %d of %s is used, and the node has no record of transaction %s; unless it is in a block that the node lacks, sign it again",
		d.sequence, d.signer, d.hash())
}
