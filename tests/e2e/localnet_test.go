package e2e

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestLocalnetStartsEmptyResumesAndStopsCleanly(t *testing.T) {
	t.Parallel()
	home := filepath.Join(t.TempDir(), "a home's path")
	chain := startChain(t, inCheckout(t, home, "scripts/localnet.sh", "--free-ports"))
	node := nodetest.Open(t, home)
	var pools types.QueryPoolsResponse
	node.Get("/fairshare/v1/pools", &pools)
	require.Empty(t, pools.Pools)
	for _, name := range []string{"provider", "alice", "bob"} {
		address := strings.TrimSpace(run(node, "keys show --address --keyring-backend test "+name))
		require.True(t, balances(node, address).AmountOf("uweight").IsPositive(), name)
	}
	tx(node, "create-pool lab --resources cpu --denom uweight --round 1s --chain-id fairshare-local --from provider")

	second := nodetest.Run(t, inCheckout(t, home, "scripts/localnet.sh"))
	require.Equal(t, 1, second.ExitCode)
	require.Contains(t, second.Stderr, "If another local chain is running, stop it")
	chain.interrupt()

	more := nodetest.Run(t, inCheckout(t, home, "scripts/localnet.sh", "--validators", "4"))
	require.Contains(t, more.Stderr, "--validators is 4, but the chain in "+home+" has 1")

	chain = startChain(t, inCheckout(t, home, "make", "localnet"))
	require.Contains(t, chain.output(), "Resuming")
	node.NextRound("lab")
	hint := regexp.MustCompile(`CLI +(.*)`).FindStringSubmatch(chain.output())
	require.Contains(t, nodetest.MustRun(t, inCheckout(t, home, "sh", "-c", hint[1])), "lab")
	chain.interrupt()
}

func TestTheDemoShowsItsMarketOnEveryRun(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	for _, command := range [][]string{{"scripts/localnet.sh", "--demo", "--free-ports"}, {"make", "demo"}} {
		chain := startChain(t, inCheckout(t, home, command[0], command[1:]...))
		node, out := nodetest.Open(t, home), chain.output()
		// The notebooks' cap leaves 18 of 20 GPUs to bids of 600 and 400, and etl's spend buys 96 CPUs at the reserve price.
		for bid, tasks := range map[string]string{"train": "5", "serve": "8", "notebook": "8", "etl": "12"} {
			require.Regexp(t, `fair1\w+… \(\w+\) +`+bid+` +\S+ +`+tasks+` `, out)
		}
		var reply types.QueryAllocationsResponse
		node.Get(after(t, out, "curl "+node.API), &reply)
		require.Len(t, reply.Allocations, 4)
		require.Contains(t, string(node.Fetch(after(t, out, "Dashboard  "+node.API))), "<html")
		chain.interrupt()
	}
}

// after returns the rest of the line.
func after(t *testing.T, text, start string) string {
	t.Helper()
	_, rest, found := strings.Cut(text, start)
	require.True(t, found, "no %q in:\n%s", start, text)
	line, _, _ := strings.Cut(rest, "\n")
	return line
}

func TestNodesDoNotOutliveAKilledLocalnet(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	chain := startChain(t, nodetest.Command(t, "localnet", "--free-ports", "--home", home))
	node := nodetest.Open(t, home)
	require.NoError(t, chain.cmd.Process.Kill())
	nodetest.Await(t, func() error {
		connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(node.RPC, "tcp://"))
		if err != nil {
			return nil //nolint:nilerr // Nothing listens any more.
		}
		return errors.Join(errors.New("the node still listens"), connection.Close())
	})
}

func TestLocalnetLeavesAnotherChainsHomeAlone(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	nodetest.MustRun(t, nodetest.Command(t, "init", "mine", "--chain-id", "real-1", "--home", home))
	settings := filepath.Join(home, "config", "config.toml")
	before, err := os.ReadFile(settings)
	require.NoError(t, err)

	result := nodetest.Run(t, nodetest.Command(t, "localnet", "--free-ports", "--home", home))
	require.Equal(t, 1, result.ExitCode)
	require.Contains(t, result.Stderr, `belongs to the chain "real-1"`)
	now, err := os.ReadFile(settings)
	require.NoError(t, err)
	require.Equal(t, before, now)
}

func TestLocalnetUsesTheUsualPorts(t *testing.T) {
	t.Parallel()
	config, err := localnet.Settings(t.TempDir(), 0, false)
	require.NoError(t, err)
	require.Equal(t,
		[]string{"tcp://127.0.0.1:26656", "tcp://127.0.0.1:26657", "tcp://127.0.0.1:1317", "127.0.0.1:9090"},
		[]string{config.Comet.P2P.ListenAddress, config.Comet.RPC.ListenAddress, config.App.API.Address, config.App.GRPC.Address})
}
