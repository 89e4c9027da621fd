package apptest

import (
	"time"

	"cosmossdk.io/core/header"
	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"
)

// Height returns the height of the last block.
func (c *Chain) Height() int64 { return c.height }

// Time returns the time of the last block.
func (c *Chain) Time() time.Time { return c.time }

// AppHash returns the app hash after the last block.
func (c *Chain) AppHash() []byte { return c.App.LastCommitID().Hash }

// Context returns the current state, at the height and time of the last block, with infinite gas. What is written
// to it is committed with the next block.
func (c *Chain) Context() sdk.Context {
	ctx := sdk.NewContext(c.App.CommitMultiStore(),
		cmtproto.Header{ChainID: ChainID, Height: c.height, Time: c.time}, false, c.App.Logger())
	return ctx.
		WithHeaderInfo(header.Info{ChainID: ChainID, Height: c.height, Time: c.time}).
		WithConsensusParams(c.App.GetConsensusParams(ctx))
}

// Block commits a block of the given transactions, elapsed after the last block. Its events include those of the
// EndBlockers.
func (c *Chain) Block(elapsed time.Duration, txs ...Tx) *abci.ResponseFinalizeBlock {
	c.t.Helper()
	response, err := c.TryBlock(elapsed, c.Sign(txs...)...)
	require.NoError(c.t, err, "the chain halted")
	return response
}

// TryBlock is Block for transactions that are signed already. An error is one that would halt a real chain, in the app
// or in CometBFT.
func (c *Chain) TryBlock(elapsed time.Duration, txs ...[]byte) (*abci.ResponseFinalizeBlock, error) {
	c.t.Helper()
	if err := c.comet.checkRoom(txs); err != nil {
		return nil, err
	}
	response, err := c.App.FinalizeBlock(&abci.RequestFinalizeBlock{
		Height:            c.height + 1,
		Time:              c.time.Add(elapsed),
		Txs:               txs,
		DecidedLastCommit: c.comet.commit(c.Absent),
	})
	if err != nil {
		return nil, err
	}
	next, err := c.comet.after(c.height+1, response)
	if err != nil {
		return nil, err
	}
	if _, err := c.App.Commit(); err != nil {
		return nil, err
	}
	c.height, c.time, c.comet = c.height+1, c.time.Add(elapsed), next
	return response, nil
}
