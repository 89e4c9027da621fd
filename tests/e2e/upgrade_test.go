package e2e

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/nodetest"
)

func TestAMarketOutlivesAGovernanceUpgrade(t *testing.T) {
	skipUnlessLong(t)
	next := filepath.Join(t.TempDir(), "fairshared")
	sh(t, nodetest.Root(t), `go build -ldflags "-s -w -X `+modulePath+`/app.upgradeName=next" -o "$NEXT" ./cmd/fairshared`, "NEXT="+next)
	const voting = 15 * time.Second
	node := nodetest.Start(t, nodetest.Options{VotingPeriod: voting})
	openClassicMarket(node)

	// Blocks take at least a quarter of a second, so the vote ends first.
	height := node.Height() + 4*int64(voting.Seconds()) + 30
	mustInclude(t, node, fmt.Sprint("tx upgrade software-upgrade next --upgrade-height ", height,
		" --no-validate --title Next --summary Next --deposit 10000000stake --gas 400000 --from alice"))
	mustInclude(t, node, "tx gov vote 1 yes --from validator-1")
	node.Await(func() error {
		if !strings.Contains(sh(t, node.Home, "cat node.log"), `UPGRADE \"next\" NEEDED`) {
			return errors.New("the node has not halted")
		}
		return nil
	})
	require.Equal(t, height-1, node.Height())
	require.FileExists(t, filepath.Join(node.Home, "data", "upgrade-info.json"))
	node.Stop()

	process, err := node.Node.Launch(next)
	require.NoError(t, err)
	t.Cleanup(process.Kill)
	require.NoError(t, process.AwaitLive(t.Context()))
	require.Contains(t, run(node, "query upgrade applied next"), fmt.Sprintf(`height: "%d"`, height))
	requireTasks(t, node, 3, 2)
}
