// Package web_test runs what needs Node.js against real nodes: the dashboard in Chromium, and the CosmJS example.
//
// The browser's scenarios are the *.test.js files. Each Go test gives one of them a node.
package web_test

import (
	"cmp"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

func TestDashboardTypes(t *testing.T) {
	needPackages(t, "tests/web")
	nodetest.MustRun(t, exec.CommandContext(t.Context(), "npm", "run", "check"))
}

func TestDashboardFollowsAChain(t *testing.T) { browse(t, "live.test.js", nodetest.Options{}) }

func TestDashboardShowsAMarket(t *testing.T) {
	browse(t, "market.test.js", nodetest.Options{Genesis: genesisOf(labPool(), extremePool())})
}

func TestDashboardShowsMembersKindsAndAccounts(t *testing.T) {
	browse(t, "members.test.js", nodetest.Options{Genesis: genesisOf(cardsPool(), teamPool())})
}

func TestDashboardAtTheLimitsOfAPool(t *testing.T) {
	browse(t, "scale.test.js", nodetest.Options{Genesis: genesisOf(fullPool(), widePool())})
}

// needPackages skips a test unless Node.js and a folder's npm packages are installed.
func needPackages(t *testing.T, folder string) {
	t.Helper()
	if _, err := exec.LookPath("node"); err != nil {
		nodetest.SkipOrFail(t, "needs Node.js")
	}
	dir := filepath.Join(nodetest.Root(t), folder)
	if _, err := os.Stat(filepath.Join(dir, "node_modules")); err != nil {
		nodetest.SkipOrFail(t, "needs npm ci --prefix "+folder)
	}
	// go test reuses a result until a folder that the test listed changes. It cannot see what Node.js reads.
	for _, sources := range []string{dir, filepath.Join(dir, "src")} {
		_, _ = os.ReadDir(sources)
	}
}

// browse runs a file of scenarios against a new node. They act on the node by writing requests to descriptor 3,
// and each is answered on their standard input.
func browse(t *testing.T, file string, options nodetest.Options) {
	t.Helper()
	needPackages(t, "tests/web")
	chromium, err := exec.LookPath(cmp.Or(os.Getenv("CHROMIUM"), "chromium"))
	if err != nil {
		nodetest.SkipOrFail(t, "needs chromium on PATH, or its path in CHROMIUM")
	}
	t.Parallel()
	node := nodetest.Start(t, options)

	requests, requestsEnd, err := os.Pipe()
	require.NoError(t, err)
	defer requests.Close()
	var output strings.Builder
	cmd := exec.CommandContext(t.Context(), "node", "--test-reporter=spec", file)
	cmd.Env = append(os.Environ(), "CHROMIUM="+chromium, "API="+node.API,
		"ALICE="+nodetest.Address("alice"), "BOB="+nodetest.Address("bob"), "PROVIDER="+nodetest.Address("provider"))
	cmd.Stdout, cmd.Stderr, cmd.ExtraFiles = &output, &output, []*os.File{requestsEnd}
	answers, err := cmd.StdinPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	require.NoError(t, requestsEnd.Close())

	for decoder := json.NewDecoder(requests); decoder.More(); {
		var request []string
		require.NoError(t, decoder.Decode(&request))
		var result nodetest.Result
		switch request[0] {
		case "stop":
			node.Stop()
		case "start":
			node.Start()
		default:
			result = node.Run(request...)
		}
		require.NoError(t, json.NewEncoder(answers).Encode(result))
	}
	err = cmd.Wait()
	t.Log(output.String())
	require.NoError(t, err)
}
