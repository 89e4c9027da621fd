// Package nodetest runs the built binary in tests: real nodes of a local chain, on free loopback ports and in
// temporary homes, and commands against them.
//
// Methods fail the test that started the node, so a subtest takes its own view with For.
package nodetest

import (
	"cmp"
	"context"
	"sync"
	"testing"
	"time"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/devgenesis"
	"github.com/fairshare-chain/fairshare/internal/localnet"
	_ "github.com/fairshare-chain/fairshare/internal/nodbus" // Tests leave no daemon behind.
	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Patience bounds every wait. It is long because it only matters on a loaded machine.
const Patience = 3 * time.Minute

var encoding = sync.OnceValues(app.NewEncoding)

// Options set a chain up. The zero value gives the chain of "fairshared localnet", with a short voting period.
type Options struct {
	// Binary runs the nodes and the commands, in place of the checkout's.
	Binary string
	// Accounts are funded and in the keyring, as provider, alice, bob and validator-1 are.
	Accounts []string
	// VotingPeriod defaults to ten seconds.
	VotingPeriod time.Duration
	// Genesis edits the modules' genesis.
	Genesis func(cdc codec.Codec, state devgenesis.State)
	// Configure edits the settings of each validator. They count from 0.
	Configure func(validator int, config nodeconfig.Config)
}

// Node is a node that stops with its test. It keeps its ports through restarts.
type Node struct {
	localnet.Node
	// Client encodes, and queries any module through the node.
	Client client.Context
	// Query reads x/fairshare.
	Query types.QueryClient

	tb    testing.TB
	state *state
	// binary is empty for the checkout's.
	binary string
}

type state struct{ process *localnet.Process }

// Start runs a chain of one validator, and returns once it commits blocks.
func Start(tb testing.TB, options Options) *Node {
	tb.Helper()
	return StartValidators(tb, 1, options)[0]
}

// StartValidators runs a chain of several validators. The keyring is in the home of the first.
func StartValidators(tb testing.TB, count int, options Options) []*Node {
	tb.Helper()
	enc, err := encoding()
	require.NoError(tb, err)
	Binary(tb) // Ports are chosen after the build, so that they are still free.
	home := tb.TempDir()
	require.NoError(tb, localnet.Create(home, enc, localnet.Spec{
		Validators:   count,
		FreePorts:    true,
		VotingPeriod: cmp.Or(options.VotingPeriod, 10*time.Second),
		Accounts:     options.Accounts,
		Genesis:      options.Genesis,
		Configure:    options.Configure,
	}))
	validators, err := localnet.Open(home)
	require.NoError(tb, err)

	nodes := make([]*Node, count)
	for i, validator := range validators {
		nodes[i] = Open(tb, validator.Home).Using(options.Binary)
		nodes[i].Launch()
	}
	for _, node := range nodes {
		node.awaitLive()
	}
	return nodes
}

// Open returns the node of a home that is set up, without starting it.
func Open(tb testing.TB, home string) *Node {
	tb.Helper()
	enc, err := encoding()
	require.NoError(tb, err)
	opened, err := localnet.OpenNode(home)
	require.NoError(tb, err)
	clientCtx := enc.ClientContext().WithClient(opened.Comet).WithNodeURI(opened.RPC).WithChainID(localnet.ChainID)
	n := &Node{Node: opened, Client: clientCtx, Query: types.NewQueryClient(clientCtx), tb: tb, state: &state{}}
	tb.Cleanup(func() {
		if n.state.process != nil {
			n.Kill()
		}
		if tb.Failed() {
			tb.Logf("%s ends:\n%s", n.LogFile(), n.LogTail())
		}
	})
	return n
}

// For returns the same node, with methods that fail tb.
func (n *Node) For(tb testing.TB) *Node {
	tb.Helper()
	view := *n
	view.tb = tb
	return &view
}

// Using returns the same node, with methods that run another binary. The empty path is the checkout's.
func (n *Node) Using(binary string) *Node {
	view := *n
	view.binary = binary
	return &view
}

// Start starts a stopped node, with any further flags of "fairshared start", and returns once it commits blocks.
func (n *Node) Start(flags ...string) {
	n.tb.Helper()
	n.Launch(flags...)
	n.awaitLive()
}

// Launch is Start without the wait.
func (n *Node) Launch(flags ...string) {
	n.tb.Helper()
	require.Nil(n.tb, n.state.process, "the node is running")
	process, err := n.Node.Launch(cmp.Or(n.binary, Binary(n.tb)), flags...)
	require.NoError(n.tb, err)
	n.state.process = process
}

func (n *Node) awaitLive() {
	n.tb.Helper()
	ctx, cancel := context.WithTimeout(n.tb.Context(), Patience)
	defer cancel()
	require.NoError(n.tb, n.state.process.AwaitLive(ctx))
}

// Stop stops the node with SIGTERM, and requires a clean exit.
func (n *Node) Stop() {
	n.tb.Helper()
	process := n.state.process
	n.state.process = nil
	require.NoError(n.tb, process.Stop())
}

// Kill stops the node with SIGKILL.
func (n *Node) Kill() {
	n.state.process.Kill()
	n.state.process = nil
}

// Address returns the address of a funded account, by its name in the keyring.
func Address(name string) string { return localnet.Address(name).String() }
