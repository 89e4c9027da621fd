package send

import (
	"context"
	"errors"
	"fmt"
	"strings"

	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
)

// errTaken says that the sequence is used, and not by this transaction in any block since the search began.
var errTaken = errors.New("the sequence is used")

// A search looks for a transaction in the node's index, and in the blocks themselves. Only those can show that it is
// absent: an index may be off, be late, or belong to a node that lags.
type search struct {
	client   client.Context
	tx       cmttypes.Tx
	signer   sdk.AccAddress
	sequence uint64
	ordered  bool

	unindexed bool
	// height is the newest block heard of, and next the first that has not been searched.
	height, next int64
}

func (s *search) hash() string { return fmt.Sprintf("%X", s.tx.Hash()) }

// begin notes the last block from before the transaction is sent.
func (s *search) begin(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, node.Timeout)
	defer cancel()
	comet, err := s.client.GetNode()
	if err != nil {
		return err
	}
	status, err := comet.Status(ctx)
	if err != nil {
		return node.Explain(s.client, err)
	}
	s.height, s.next = status.SyncInfo.LatestBlockHeight, status.SyncInfo.LatestBlockHeight+1
	if status.SyncInfo.CatchingUp {
		return fmt.Errorf("the node is still catching up, at block %d, so the transaction was not sent; wait, or name another with --node", s.height)
	}
	return nil
}

// find returns the transaction's result, or nil if it has none yet. Any error but errTaken and ErrUnconfirmed may pass.
func (s *search) find(ctx context.Context) (*sdk.TxResponse, error) {
	if response := s.inIndex(ctx); response != nil {
		return response, nil
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	latest := node.At(s.client, 0)
	account, err := getAccount(ctx, s.client, latest, s.signer)
	if err != nil {
		return nil, err
	}
	s.height = max(s.height, latest.Height())
	if s.ordered && account.GetSequence() <= s.sequence {
		s.next = max(s.next, latest.Height()+1)
		return nil, nil
	}
	for ; s.next <= latest.Height(); s.next++ {
		if response, err := s.inBlock(ctx, s.next); err != nil || (response != nil && s.counts(response)) {
			return response, err
		}
	}
	if s.ordered {
		return nil, errTaken
	}
	return nil, nil
}

// counts reports whether a result in a block is the last word. One for the wrong sequence has changed nothing.
func (s *search) counts(response *sdk.TxResponse) bool {
	return !s.ordered || !hasCode(response, sdkerrors.ErrWrongSequence)
}

func (s *search) inIndex(ctx context.Context) *sdk.TxResponse {
	if s.unindexed {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	result, err := s.client.Client.Tx(ctx, s.tx.Hash(), false)
	if err != nil {
		s.unindexed = strings.Contains(err.Error(), "indexing is disabled")
		return nil
	}
	if response := sdk.NewResponseResultTx(result, nil, ""); s.counts(response) {
		return response
	}
	return nil
}

func (s *search) inBlock(ctx context.Context, height int64) (*sdk.TxResponse, error) {
	block, err := s.client.Client.Block(ctx, &height)
	if err != nil {
		return nil, err
	}
	if block.Block == nil {
		return nil, fmt.Errorf("the node has no block %d", height)
	}
	at := block.Block.Txs.Index(s.tx)
	if at < 0 {
		return nil, nil
	}
	results, err := s.client.Client.BlockResults(ctx, &height)
	switch {
	case err != nil && s.unindexed && strings.Contains(err.Error(), "not persisting"):
		return nil, fmt.Errorf(`%w: transaction %s is in block %d, but this node keeps no results; ask another with "query tx %[2]s"`,
			ErrUnconfirmed, s.hash(), height)
	case err != nil:
		return nil, err
	case at >= len(results.TxsResults):
		return nil, fmt.Errorf("the node has no result for transaction %d of block %d", at, height)
	}
	return sdk.NewResponseResultTx(&coretypes.ResultTx{Hash: s.tx.Hash(), Height: height, TxResult: *results.TxsResults[at]}, nil, ""), nil
}
