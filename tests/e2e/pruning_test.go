package e2e

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	dbm "github.com/cosmos/cosmos-db"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

// prunable returns a stopped node with the default settings, of a chain whose evidence expires at once. Nothing else
// lets a node prune its first 100,000 blocks.
func prunable(tb testing.TB) *nodetest.Node {
	tb.Helper()
	encoding, err := app.NewEncoding()
	require.NoError(tb, err)
	nodetest.Binary(tb)
	home := tb.TempDir()
	require.NoError(tb, localnet.Create(home, encoding, localnet.Spec{Validators: 1, FreePorts: true, VotingPeriod: time.Minute}))
	path := filepath.Join(home, "config", "genesis.json")
	genesis, err := genutiltypes.AppGenesisFromFile(path)
	require.NoError(tb, err)
	genesis.Consensus.Params.Evidence.MaxAgeNumBlocks, genesis.Consensus.Params.Evidence.MaxAgeDuration = 1, time.Millisecond
	require.NoError(tb, genesis.SaveAs(path))
	return nodetest.Open(tb, home)
}

// configure sets the pause between blocks, and how many blocks and states are kept, with 0 for the defaults.
func configure(tb testing.TB, node *nodetest.Node, pause time.Duration, kept uint64) {
	tb.Helper()
	config, err := nodeconfig.Read(node.Home)
	require.NoError(tb, err)
	config.Comet.Consensus.TimeoutCommit = pause
	if kept > 0 {
		config.App.Pruning, config.App.PruningKeepRecent, config.App.PruningInterval = "custom", fmt.Sprint(kept), "10"
		config.App.MinRetainBlocks, config.App.StateSync.SnapshotInterval = kept, kept/10
	}
	require.NoError(tb, config.Write())
}

func TestANodeThatPrunesServesWhatIsRecent(t *testing.T) {
	t.Parallel()
	const kept = 400
	node := prunable(t)
	configure(t, node, time.Millisecond, 0)
	node.Start()
	node.AwaitHeight(kept / 4)
	old := node.Send("alice", gift(1))
	oldEvents := []string{"message.sender='" + alice + "'", "message.action='/cosmos.bank.v1beta1.MsgSend'", fmt.Sprint("tx.height=", old.Height)}
	for _, query := range oldEvents {
		require.Contains(t, node.MustRun("query", "txs", "--query", query), old.Hash.String())
	}
	node.AwaitHeight(old.Height + kept + kept/4)
	node.Stop()

	t.Log("the old block goes, with its state, its results and its entries in the index")
	configure(t, node, 250*time.Millisecond, kept)
	node.Start()
	openClassicMarket(node)
	node.Await(func() error {
		if _, err := node.Comet.Tx(t.Context(), old.Hash, false); err == nil {
			return errors.New("the old transaction is still indexed")
		}
		return nil
	})
	require.Greater(t, earliestHeight(t, node), old.Height)
	_, err := node.Comet.BlockResults(t.Context(), &old.Height)
	require.ErrorContains(t, err, "is not available")
	for _, query := range oldEvents {
		require.NotContains(t, node.MustRun("query", "txs", "--query", query), old.Hash.String())
	}
	blocks, err := node.Comet.BlockSearch(t.Context(), fmt.Sprint("block.height<=", old.Height), nil, nil, "asc")
	require.NoError(t, err)
	require.Zero(t, blocks.TotalCount)
	node.Await(func() error { // The snapshots began late, and must not hold the states back.
		if code, body := rest(t, node, http.MethodGet, "/fairshare/v1/params", fmt.Sprint(old.Height), ""); code != http.StatusBadRequest {
			return fmt.Errorf("status %d: %s", code, body)
		}
		return nil
	})

	t.Log("what is recent is still audited and found")
	node.NextRound("lab")
	round := node.NextRound("lab")
	node.AwaitHeight(round.Height + 10)
	require.Regexp(t, fmt.Sprintf(`"recomputed_round": ?"%d"`, round.Number), run(node, fmt.Sprint("query fairshare audit lab ", round.Number, " --output json")))
	requireDocumentedSearches(t, node)

	node.Stop()
	db, err := nodeconfig.OpenDB(node.Home, dbm.GoLevelDBBackend)
	require.NoError(t, err)
	defer db.Close()
	for height, want := range map[int64]bool{old.Height: false, round.Height: true} {
		has, err := db.Has(fmt.Append(nil, "s/", height))
		require.NoError(t, err)
		require.Equal(t, want, has, "the summary of state %d", height)
	}
}

// BenchmarkIdleNode logs the memory and the disk of a real node over 50,000 empty blocks. The default settings prune
// nothing so early, so a second node keeps 5,000 blocks. With TMPDIR=/dev/shm no block waits for a disk.
func BenchmarkIdleNode(b *testing.B) {
	for name, kept := range map[string]uint64{"defaults": 0, "pruning": 5000} {
		b.Run(name, func(b *testing.B) {
			node := prunable(b)
			configure(b, node, time.Millisecond, kept)
			node.Start()
			for height := int64(10_000); height <= 50_000; height += 10_000 {
				for node.Height() < height {
					time.Sleep(time.Second)
				}
				b.Logf("block %d: %.0f MiB of memory; KiB on disk: %v", node.Height(), residentMiB(b, node), diskKiB(b, node))
			}
			b.ReportMetric(residentMiB(b, node), "resident-MiB")
		})
	}
}

func residentMiB(b *testing.B, node *nodetest.Node) float64 {
	found := regexp.MustCompile(`\nprocess_resident_memory_bytes (\S+)`).FindSubmatch(node.Fetch("/metrics?format=prometheus"))
	require.NotNil(b, found)
	size, err := strconv.ParseFloat(string(found[1]), 64)
	require.NoError(b, err)
	return size / (1 << 20)
}

// diskKiB returns the size of each folder under data. It leaves out the databases' journals, which come and go.
func diskKiB(b *testing.B, node *nodetest.Node) map[string]int64 {
	sizes := map[string]int64{}
	data := os.DirFS(filepath.Join(node.Home, "data"))
	paths, err := fs.Glob(data, "*/*")
	require.NoError(b, err)
	for _, path := range paths {
		if info, err := fs.Stat(data, path); err == nil && filepath.Ext(path) != ".log" { // Compaction may have taken it.
			sizes[filepath.Dir(path)] += info.Size() >> 10
		}
	}
	return sizes
}
