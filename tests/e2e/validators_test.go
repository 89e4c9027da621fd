package e2e

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Five nodes need both cores of a small machine, so this is not parallel.
func TestFourValidatorsAgreeThroughAKillAndAStateSync(t *testing.T) {
	steps, victims := 3, []int{3}
	if long() {
		steps, victims = 20, []int{1, 2, 3}
	}
	market := busyMarket{random: rand.New(rand.NewPCG(1, 2)), traders: []string{"t1", "t2", "t3", "t4", "t5", "t6"}}
	chain, nodes := startFourValidators(t, market.traders)
	requireMixedNodes(t, nodes)
	market.node = nodes[0]
	market.open()
	market.trade(steps)

	processes := regexp.MustCompile(`process (\d+)`).FindAllStringSubmatch(chain.output(), -1)
	for _, victim := range victims {
		pid, err := strconv.Atoi(processes[victim][1])
		require.NoError(t, err)
		inFlight := market.broadcast()
		require.NoError(t, syscall.Kill(pid, syscall.SIGKILL))
		chain.await("start --home " + nodes[victim].Home)
		market.node.Confirm(inFlight)
		market.trade(steps)
		nodes[victim].Start()
	}
	market.trade(steps)

	nodes = append(nodes, joinByStateSync(t, nodes))
	market.trade(steps)
	last := market.node.NextRound("lab")
	require.True(t, last.Charged.IsPositive())
	for _, node := range nodes[1:] {
		requireSameResults(t, nodes[0], node, last.Height)
	}
	run(nodes[4], fmt.Sprint("query fairshare audit lab ", last.Number))
}

func TestFourValidatorsStartFromNothingAndStopCleanly(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	chain := startChain(t, inCheckout(t, home, "scripts/localnet.sh", "--validators", "4", "--free-ports"))
	validators, err := nodetest.Open(t, home).Comet.Validators(t.Context(), nil, nil, nil)
	require.NoError(t, err)
	require.Equal(t, 4, validators.Total)
	chain.interrupt()
}

// startFourValidators runs "make localnet-4" in a home that has free ports, snapshots and more accounts.
func startFourValidators(t *testing.T, accounts []string) (*foreground, []*nodetest.Node) {
	t.Helper()
	home := t.TempDir()
	cmd := inCheckout(t, home, "make", "localnet-4")
	encoding, err := app.NewEncoding()
	require.NoError(t, err)
	require.NoError(t, localnet.Create(home, encoding, localnet.Spec{
		Validators: 4, FreePorts: true, VotingPeriod: time.Minute, Accounts: accounts,
		Configure: func(_ int, config nodeconfig.Config) {
			config.App.StateSync.SnapshotInterval, config.App.StateSync.SnapshotKeepRecent = 10, 100
		},
	}))
	validators, err := localnet.Open(home)
	require.NoError(t, err)
	nodes := make([]*nodetest.Node, len(validators))
	for i, validator := range validators {
		nodes[i] = nodetest.Open(t, validator.Home)
	}
	return startChain(t, cmd), nodes
}

func requireMixedNodes(t *testing.T, nodes []*nodetest.Node) {
	t.Helper()
	var executors, backends []string
	for _, node := range nodes {
		config, err := nodeconfig.Read(node.Home)
		require.NoError(t, err)
		pebbleFiles, err := filepath.Glob(filepath.Join(node.Home, "data", "application.db", "OPTIONS-*"))
		require.NoError(t, err)
		backend := "goleveldb"
		if len(pebbleFiles) > 0 {
			backend = "pebble"
		}
		executors, backends = append(executors, config.App.BlockExecutor), append(backends, backend)
	}
	require.Equal(t, []string{"sequential", "block-stm", "sequential", "sequential"}, executors)
	require.Equal(t, []string{"goleveldb", "goleveldb", "pebble", "goleveldb"}, backends)
}

func joinByStateSync(t *testing.T, validators []*nodetest.Node) *nodetest.Node {
	t.Helper()
	first := validators[0]
	first.AwaitHeight(15)
	trusted, err := first.Comet.Block(t.Context(), new(int64(2)))
	require.NoError(t, err)
	var peers []string
	for _, validator := range validators {
		status, err := validator.Comet.Status(t.Context())
		require.NoError(t, err)
		peers = append(peers, fmt.Sprint(status.NodeInfo.ID(), "@", validator.P2P))
	}

	config, err := localnet.Settings(t.TempDir(), len(validators), true)
	require.NoError(t, err)
	config.Comet.P2P.PersistentPeers = strings.Join(peers, ",")
	sync := config.Comet.StateSync
	sync.Enable, sync.DiscoveryTime = true, 5*time.Second
	sync.RPCServers = []string{first.RPC, validators[1].RPC}
	sync.TrustHeight, sync.TrustHash = trusted.Block.Height, trusted.BlockID.Hash.String()
	genesis, err := genutiltypes.AppGenesisFromFile(filepath.Join(first.Home, "config", "genesis.json"))
	require.NoError(t, err)
	require.NoError(t, localnet.WriteNode(config, genesis))

	node := nodetest.Open(t, config.Comet.RootDir)
	node.Start()
	require.Greater(t, earliestHeight(t, node), int64(10), "it began at a snapshot")
	return node
}

func earliestHeight(t *testing.T, node *nodetest.Node) int64 {
	t.Helper()
	status, err := node.Comet.Status(t.Context())
	require.NoError(t, err)
	return status.SyncInfo.EarliestBlockHeight
}

// requireSameResults compares what each node itself computed for every block, not the headers that they share.
func requireSameResults(t *testing.T, want, got *nodetest.Node, last int64) {
	t.Helper()
	got.AwaitHeight(last)
	first := earliestHeight(t, got)
	require.Less(t, first, last)
	for height := first; height <= last; height++ {
		wanted, err := want.Comet.BlockResults(t.Context(), &height)
		require.NoError(t, err)
		results, err := got.Comet.BlockResults(t.Context(), &height)
		require.NoError(t, err)
		require.NotEmpty(t, results.AppHash)
		require.Equal(t, wanted.AppHash, results.AppHash, "app hash of %s at height %d", got.Home, height)
		require.Equal(t, wanted, results, "gas and events of %s at height %d", got.Home, height)
	}
}

// busyMarket has every trader change offers and bids at once, so that transactions of one block contend for a pool.
type busyMarket struct {
	node    *nodetest.Node
	random  *rand.Rand
	traders []string
}

func (m *busyMarket) open() {
	tx(m.node, "create-pool lab --resources cpu:3,memory,gpu --denom uweight --round 1s --open --from provider")
}

func (m *busyMarket) trade(steps int) {
	for range steps {
		m.node.Confirm(m.broadcast())
	}
}

func (m *busyMarket) broadcast() (hashes [][]byte) {
	for _, trader := range m.traders {
		hashes = append(hashes, m.node.Broadcast(trader, m.moves(nodetest.Address(trader))...)...)
	}
	return hashes
}

// moves are valid whatever has expired or lapsed since the last ones.
func (m *busyMarket) moves(trader string) []sdk.Msg {
	name := func() string { return fmt.Sprint("n", m.random.IntN(8)) }
	amounts := func(scale uint64) []types.Amount {
		return []types.Amount{
			{Resource: "cpu", Amount: scale * (250 + m.random.Uint64N(4000))},
			{Resource: "memory", Amount: scale * (1 + m.random.Uint64N(16)) << 30},
			{Resource: "gpu", Amount: 1 + m.random.Uint64N(scale)},
		}[:2+m.random.IntN(2)]
	}
	var msgs []sdk.Msg
	for range 3 {
		offer := &types.MsgPlaceOffer{Provider: trader, Pool: "lab", Name: name(), Capacity: amounts(8)}
		spend := 1 + m.random.Int64N(1000)
		bid := &types.MsgPlaceBid{
			Owner: trader, Pool: "lab", Name: name(), Deposit: sdk.NewInt64Coin("uweight", spend*(1+m.random.Int64N(8))),
			MinRoundDuration: new(time.Second),
			Terms:            types.BidTerms{Task: amounts(1), Spend: sdk.NewInt64Coin("uweight", spend), MaxTasks: m.random.Uint64N(20)},
		}
		msgs = append(msgs, offer, bid)
		switch m.random.IntN(5) {
		case 0:
			msgs = append(msgs, &types.MsgWithdrawOffer{Provider: trader, Pool: "lab", Name: offer.Name})
		case 1:
			msgs = append(msgs, &types.MsgCancelBid{Owner: trader, Pool: "lab", Name: bid.Name})
		case 2:
			msgs = append(msgs, &types.MsgFundBid{Owner: trader, Pool: "lab", Name: bid.Name, Amount: bid.Deposit})
		}
	}
	return msgs
}
