// Package apptest runs the real app inside a test, with no consensus engine: the test makes the blocks.
//
// Keys, times and blocks are the same in every run, and so are app hashes.
package apptest

import (
	"encoding/json"
	"maps"
	"os"
	"time"

	"cosmossdk.io/log/v2"
	abci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/codec"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	simtestutil "github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/devgenesis"
	_ "github.com/fairshare-chain/fairshare/internal/nodbus" // Tests leave no daemon behind.
	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
)

const (
	// ChainID is the id of every test chain.
	ChainID = "fairshare-test"
	// VotingPeriod is how long governance proposals stay open.
	VotingPeriod = time.Minute
)

// T is the part of testing.TB that rapid.T has too.
type T interface {
	require.TestingT
	Helper()
	Cleanup(f func())
}

// Options set a chain up. The zero value gives one validator and four funded accounts, in memory.
type Options struct {
	// Accounts is how many funded accounts there are.
	Accounts int
	// Coins are given to each account, on top of 10^15 stake and 10^15 uweight.
	Coins sdk.Coins
	// Validators is how many validators there are.
	Validators int
	// Backend puts the state on disk, as dbm.GoLevelDBBackend or dbm.PebbleDBBackend.
	Backend dbm.BackendType
	// Genesis edits the modules' genesis before the chain starts.
	Genesis func(cdc codec.Codec, state devgenesis.State)
	// Settings are entries of app.toml that the app itself reads, such as "block-executor".
	Settings map[string]any
	// BaseApp options are applied each time the app opens.
	BaseApp []func(*baseapp.BaseApp)
}

// Chain is a running app. Its methods fail the test on anything but the refusal of a transaction.
type Chain struct {
	// App is replaced by Reopen.
	App *app.App
	// Accounts are funded, and own nothing else.
	Accounts []Account
	// Validators are the validators' operators, which are funded too.
	Validators []Account
	// Absent are the consensus addresses of validators that sign no blocks.
	Absent []cmttypes.Address

	t        T
	options  Options
	home     string
	db       dbm.DB
	treasury Account
	comet    comet
	height   int64
	time     time.Time
}

// New starts a chain and commits its first block. The chain closes with the test.
func New(t T, options Options) *Chain {
	t.Helper()
	c := open(t, options)
	c.time = time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)
	state := c.App.DefaultGenesis()
	require.NoError(t, c.genesisSpec().Apply(c.App.AppCodec(), c.App.TxConfig(), state))
	c.start(state, servertypes.ExportedApp{ConsensusParams: app.DefaultConsensusParams().ToProto()})
	return c
}

// Import starts a chain from an export and commits one empty block at the given time. With the options of the
// chain that was exported, it has the same accounts.
func Import(t T, exported servertypes.ExportedApp, at time.Time, options Options) *Chain {
	t.Helper()
	c := open(t, options)
	c.time = at
	var state devgenesis.State
	require.NoError(t, json.Unmarshal(exported.AppState, &state))
	c.start(state, exported)
	return c
}

// Export returns the state after the last block.
func (c *Chain) Export() servertypes.ExportedApp {
	c.t.Helper()
	exported, err := c.App.ExportAppStateAndValidators(false, nil, nil)
	require.NoError(c.t, err)
	return exported
}

// Reopen replaces the app with a new one over the same database, as a restart does. What was written to Context
// since the last block is lost.
func (c *Chain) Reopen() {
	c.t.Helper()
	require.NoError(c.t, c.App.Close())
	c.openApp()
}

func open(t T, options Options) *Chain {
	t.Helper()
	home, err := os.MkdirTemp("", "fairshare-apptest")
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, os.RemoveAll(home)) })

	c := &Chain{t: t, options: options, home: home, db: dbm.NewMemDB()}
	c.makeAccounts()
	c.openApp()
	t.Cleanup(func() { require.NoError(t, c.App.Close()) })
	return c
}

func (c *Chain) openApp() {
	c.t.Helper()
	if c.options.Backend != "" {
		db, err := nodeconfig.OpenDB(c.home, c.options.Backend)
		require.NoError(c.t, err)
		c.db = db
	}
	settings := simtestutil.AppOptionsMap{flags.FlagHome: c.home}
	maps.Copy(settings, c.options.Settings)
	// Pruning in the background leaves a goroutine that keeps a closed app's whole store in memory.
	options := append([]func(*baseapp.BaseApp){baseapp.SetChainID(ChainID), baseapp.SetIAVLSyncPruning(true)}, c.options.BaseApp...)
	opened, err := app.New(log.NewNopLogger(), c.db, settings, options...)
	require.NoError(c.t, err)
	c.App = opened
}

// start runs genesis with the given state, and the height, validators and consensus parameters of from.
func (c *Chain) start(state devgenesis.State, from servertypes.ExportedApp) {
	c.t.Helper()
	if c.options.Genesis != nil {
		c.options.Genesis(c.App.AppCodec(), state)
	}
	encoded, err := json.Marshal(state)
	require.NoError(c.t, err)
	request := &abci.RequestInitChain{
		ChainId:         ChainID,
		Time:            c.time,
		InitialHeight:   max(from.Height, 1),
		ConsensusParams: &from.ConsensusParams,
		AppStateBytes:   encoded,
	}
	for _, validator := range from.Validators {
		request.Validators = append(request.Validators, cmttypes.TM2PB.NewValidatorUpdate(validator.PubKey, validator.Power))
	}
	response, err := c.App.InitChain(request)
	require.NoError(c.t, err)
	c.comet, err = newComet(from.ConsensusParams, response.Validators)
	require.NoError(c.t, err)

	c.height = request.InitialHeight - 1
	c.Block(0)
}
