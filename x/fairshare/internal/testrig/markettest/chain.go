// Package markettest runs markets on the real app, for tests of the module.
package markettest

import (
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/devgenesis"
	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Chain is a test chain whose first four accounts have roles.
type Chain struct {
	*apptest.Chain
	Admin, Provider, Alice, Bob apptest.Account

	t apptest.T
}

// New starts a chain without pools.
func New(t apptest.T, options apptest.Options) *Chain {
	t.Helper()
	return On(t, apptest.New(t, options))
}

// On takes over a running chain.
func On(t apptest.T, chain *apptest.Chain) *Chain {
	a := chain.Accounts
	return &Chain{Chain: chain, Admin: a[0], Provider: a[1], Alice: a[2], Bob: a[3], t: t}
}

// Classic starts a chain with the example of the DRF paper in pool "lab", before its first round: the
// provider's "node" has 9 cpu and 18 memory, Alice's bid "a" asks for (1, 4) and Bob's "b" for (3, 1). Each
// bids 100 and deposits 1,000.
func Classic(t apptest.T) *Chain {
	t.Helper()
	c := New(t, apptest.Options{})
	c.AddClassic("lab")
	return c
}

// AddClassic creates a pool like Classic's.
func (c *Chain) AddClassic(pool string) {
	c.t.Helper()
	c.Send(
		Pool(c.Admin, pool),
		Offer(c.Provider, pool, "node", "cpu=9,memory=18"),
		Bid(c.Alice, pool, "a", "cpu=1,memory=4", 100, 1000),
		Bid(c.Bob, pool, "b", "cpu=3,memory=1", 100, 1000),
	)
}

// WithParams returns options for a chain that starts with edited parameters.
func WithParams(edit func(*types.Params)) apptest.Options {
	return apptest.Options{Genesis: func(cdc codec.Codec, state devgenesis.State) {
		genesis := types.DefaultGenesis()
		edit(&genesis.Params)
		state[types.ModuleName] = cdc.MustMarshalJSON(genesis)
	}}
}

// Signer returns the account that a message names as its signer.
func (c *Chain) Signer(msg sdk.Msg) apptest.Account {
	c.t.Helper()
	signers, _, err := c.App.AppCodec().GetMsgV1Signers(msg)
	require.NoError(c.t, err)
	i := slices.IndexFunc(c.Accounts, func(a apptest.Account) bool { return a.Address.Equals(sdk.AccAddress(signers[0])) })
	require.GreaterOrEqual(c.t, i, 0, "no account signs %s", msg)
	return c.Accounts[i]
}

// Send commits a block with a transaction for each message, and returns their events. All must succeed. Time
// stands still.
func (c *Chain) Send(msgs ...sdk.Msg) []abci.Event {
	c.t.Helper()
	txs := make([]apptest.Tx, len(msgs))
	for i, msg := range msgs {
		txs[i] = c.Signer(msg).Tx(msg)
	}
	var events []abci.Event
	for i, result := range c.Block(0, txs...).TxResults {
		require.NoError(c.t, apptest.Err(result), "%T %s", msgs[i], msgs[i])
		events = append(events, result.Events...)
	}
	return events
}

// Try is Send for one message that may be refused.
func (c *Chain) Try(msg sdk.Msg) error {
	c.t.Helper()
	_, err := c.Deliver(c.Signer(msg), msg)
	return err
}

// Round lets RoundDuration pass, and returns the EndBlocker's events. Nothing may fail, and the state must be sound.
func (c *Chain) Round() []abci.Event {
	c.t.Helper()
	events := c.Block(RoundDuration).Events
	require.Empty(c.t, apptest.Events[*types.EventRoundFailed](c.t, events))
	require.Empty(c.t, apptest.Events[*types.EventRemovalFailed](c.t, events))
	c.RequireSound()
	return events
}
