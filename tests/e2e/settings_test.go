package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	abci "github.com/cometbft/cometbft/abci/types"
	streaming "github.com/cosmos/cosmos-sdk/store/v2/streaming/abci"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	"github.com/hashicorp/go-plugin"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

// streamVariable names a file, and makes the test binary a streaming plugin that writes to it.
const streamVariable = "FAIRSHARE_TEST_STREAM"

func TestMain(m *testing.M) {
	if path := os.Getenv(streamVariable); path != "" {
		plugin.Serve(&plugin.ServeConfig{
			HandshakeConfig: streaming.Handshake,
			Plugins:         plugin.PluginSet{"abci": &streaming.ListenerGRPCPlugin{Impl: listener(path)}},
			GRPCServer:      plugin.DefaultGRPCServer,
		})
		return
	}
	m.Run()
}

// A listener keeps its process id and the store of the last change in a file.
type listener string

func (listener) ListenFinalizeBlock(context.Context, abci.RequestFinalizeBlock, abci.ResponseFinalizeBlock) error {
	return nil
}

func (l listener) ListenCommit(_ context.Context, _ abci.ResponseCommit, changes []*storetypes.StoreKVPair) error {
	if len(changes) == 0 {
		return nil
	}
	return os.WriteFile(string(l), fmt.Append(nil, os.Getpid(), " ", changes[len(changes)-1].StoreKey), 0o600)
}

// requireDocumentedSearches runs those of the guides and the CosmJS example, once the classic market has cleared.
func requireDocumentedSearches(t *testing.T, node *nodetest.Node) {
	t.Helper()
	const cleared, changed = "fairshare.v1.EventRoundCleared", "fairshare.v1.EventAllocationChanged"
	for _, query := range []string{
		cleared + `.pool='"lab"' AND block.height>=1`,
		cleared + `.pool='"lab"' AND ` + cleared + `.round='"2"'`,
		changed + `.pool='"lab"' AND ` + changed + `.owner='"` + bob + `"'`,
	} {
		require.NotEmpty(t, searchBlocks(t, node, query), query)
	}
	for query, count := range map[string]int{
		`fairshare.v1.EventBidPlaced.pool='"lab"'`:          2,
		`fairshare.v1.EventBidPlaced.owner='"` + bob + `"'`: 1,
		"message.action='/fairshare.v1.MsgPlaceBid'":        2,
		"message.module='fairshare'":                        4,
		"message.sender='" + bob + "'":                      1,
	} {
		require.Contains(t, node.MustRun("query", "txs", "--query", query), fmt.Sprintf(`total_count: "%d"`, count), query)
	}
}

func TestTheSettingsOfAppTomlHold(t *testing.T) {
	self, err := os.Executable()
	require.NoError(t, err)
	stream := filepath.Join(t.TempDir(), "stream")
	t.Setenv("COSMOS_SDK_ABCI", fmt.Sprintf("%s=%q exec %q", streamVariable, stream, self))
	guide, err := os.ReadFile(filepath.Join(nodetest.Root(t), "docs", "operators.md"))
	require.NoError(t, err)
	var indexed []string
	require.NoError(t, json.Unmarshal(regexp.MustCompile(`(?s)\nindex-events = (\[.*?\])`).FindSubmatch(guide)[1], &indexed))

	node := nodetest.Start(t, nodetest.Options{Configure: func(_ int, config nodeconfig.Config) {
		config.App.API.Swagger = true
		config.App.IndexEvents = indexed
		config.App.Streaming.ABCI.Plugin, config.App.Streaming.ABCI.Keys = "abci", []string{"fairshare"}
	}})

	t.Log("Swagger UI has every file that its page names")
	files := regexp.MustCompile(`(?:src=|href=|url: )"(.*?)"`).FindAllSubmatch(node.Fetch("/swagger"), -1)
	require.Len(t, files, 6)
	for _, file := range files {
		require.NotEmpty(t, node.Fetch("/swagger/"+string(file[1])))
	}

	t.Log("the guide's index-events keeps what the guides and the CosmJS example search for")
	openClassicMarket(node)
	node.NextRound("lab")
	node.NextRound("lab")
	node.AwaitHeight(node.Height() + 2)
	requireDocumentedSearches(t, node)
	require.Empty(t, searchBlocks(t, node, "fairshare.v1.EventRoundCleared.summary EXISTS"))

	t.Log("the plugin gets the store's changes, and stops with the node")
	node.Stop()
	written, err := os.ReadFile(stream)
	require.NoError(t, err)
	process, store, _ := strings.Cut(string(written), " ")
	require.Equal(t, "fairshare", store)
	id, err := strconv.Atoi(process)
	require.NoError(t, err)
	require.ErrorIs(t, syscall.Kill(id, 0), syscall.ESRCH)
}

func TestANodeAnswersQueriesWithoutCometBFT(t *testing.T) {
	t.Parallel()
	node := nodetest.Start(t, nodetest.Options{})
	node.Stop()
	node.Launch("--grpc-only")
	node.Await(func() error {
		return node.Command("query", "bank", "params", "--height", "1", "--grpc-insecure", "--grpc-addr", node.GRPC).Run()
	})
	require.Contains(t, refused(t, node, "status"), "connection refused")
}
