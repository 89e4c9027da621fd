package nodetest

import (
	"fmt"
	"io"
	"net/http"

	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txsigning "github.com/cosmos/cosmos-sdk/types/tx/signing"
	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/signing"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	baseGas       = 200_000
	gasPerMessage = 400_000
	// messagesPerTx keeps a transaction well inside a block's gas.
	messagesPerTx = 100
)

// Send signs messages for a named account and returns once they are all in blocks and have succeeded. It packs a
// hundred to a transaction, and returns the last one's result.
func (n *Node) Send(signer string, msgs ...sdk.Msg) *coretypes.ResultTx {
	n.tb.Helper()
	return n.Confirm(n.Broadcast(signer, msgs...))
}

// Broadcast is Send as far as the mempool. It returns the transactions' hashes, which Confirm must get before the
// same account sends again.
func (n *Node) Broadcast(signer string, msgs ...sdk.Msg) (hashes [][]byte) {
	n.tb.Helper()
	number, sequence, err := n.Client.AccountRetriever.GetAccountNumberSequence(n.Client, localnet.Address(signer))
	require.NoError(n.tb, err)
	config := n.Client.TxConfig
	for ; len(msgs) > 0; sequence++ {
		batch := msgs[:min(messagesPerTx, len(msgs))]
		msgs = msgs[len(batch):]
		builder := config.NewTxBuilder()
		require.NoError(n.tb, builder.SetMsgs(batch...))
		builder.SetGasLimit(baseGas + gasPerMessage*uint64(len(batch)))
		key := signing.Signer{Key: localnet.Key(signer), ChainID: n.Client.ChainID, AccountNumber: number, Sequence: sequence}
		require.NoError(n.tb, key.Sign(config, builder, txsigning.SignMode_SIGN_MODE_DIRECT))
		encoded, err := config.TxEncoder()(builder.GetTx())
		require.NoError(n.tb, err)

		accepted, err := n.Comet.BroadcastTxSync(n.tb.Context(), encoded)
		require.NoError(n.tb, err)
		require.Zero(n.tb, accepted.Code, accepted.Log)
		hashes = append(hashes, accepted.Hash)
	}
	return hashes
}

// Confirm waits for transactions, requires that they succeeded, and returns the last one's result.
func (n *Node) Confirm(hashes [][]byte) (result *coretypes.ResultTx) {
	n.tb.Helper()
	for _, hash := range hashes {
		n.Await(func() (err error) {
			result, err = n.Comet.Tx(n.tb.Context(), hash, false)
			return err
		})
		require.Zero(n.tb, result.TxResult.Code, result.TxResult.Log)
	}
	return result
}

// Await is the function Await, but gives up at once if the node's process ends.
func (n *Node) Await(try func() error) {
	n.tb.Helper()
	ctx := n.tb.Context()
	if process := n.state.process; process != nil {
		running, cancel := process.WhileRunning(ctx)
		defer cancel()
		ctx = running
	}
	await(ctx, n.tb, try)
}

// Height returns the last block that the node has applied.
func (n *Node) Height() int64 {
	n.tb.Helper()
	height, err := n.Node.Height(n.tb.Context())
	require.NoError(n.tb, err)
	return height
}

// AwaitHeight returns once the node has applied a block.
func (n *Node) AwaitHeight(height int64) {
	n.tb.Helper()
	n.Await(func() error {
		last, err := n.Node.Height(n.tb.Context())
		if err == nil && last < height {
			return fmt.Errorf("at height %d of %d", last, height)
		}
		return err
	})
}

// NextRound waits for a round that takes in everything committed so far, and returns the pool's latest summary.
func (n *Node) NextRound(pool string) (round types.Round) {
	n.tb.Helper()
	height := n.Height()
	n.Await(func() error {
		reply, err := n.Query.Round(n.tb.Context(), &types.QueryRoundRequest{Pool: pool})
		if err != nil {
			return err
		}
		if round = reply.Round; round.Height <= height {
			return fmt.Errorf("pool %s has cleared no round since height %d", pool, round.Height)
		}
		return nil
	})
	return round
}

// Fetch returns the body of a path on the API server, and requires status 200.
func (n *Node) Fetch(path string) []byte {
	n.tb.Helper()
	request, err := http.NewRequestWithContext(n.tb.Context(), http.MethodGet, n.API+path, nil)
	require.NoError(n.tb, err)
	response, err := http.DefaultClient.Do(request)
	require.NoError(n.tb, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(n.tb, err)
	require.Equal(n.tb, http.StatusOK, response.StatusCode, "%s: %s", path, body)
	return body
}

// Get reads a REST route into its reply.
func (n *Node) Get(path string, reply proto.Message) {
	n.tb.Helper()
	require.NoError(n.tb, n.Client.Codec.UnmarshalJSON(n.Fetch(path), reply))
}
