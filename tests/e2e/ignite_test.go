package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"
	"sigs.k8s.io/yaml"

	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

type igniteConfig struct {
	Version  int
	Build    struct{ Main, Binary string }
	Accounts []struct {
		Name  string
		Coins []string
	}
	Genesis struct {
		ChainID string `json:"chain_id"`
	}
	Validators []struct {
		Name, Bonded, Home string
		App, Config        map[string]map[string]string
	}
}

func readIgniteConfig(t *testing.T) (config igniteConfig) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(nodetest.Root(t), "config.yml"))
	require.NoError(t, err)
	require.NoError(t, yaml.UnmarshalStrict(text, &config))
	return config
}

func TestIgniteIsPointedAtTheBinaryAndAtLoopback(t *testing.T) {
	t.Parallel()
	config := readIgniteConfig(t)
	require.Equal(t, 1, config.Version)
	require.Equal(t, "fairshared", config.Build.Binary)
	require.FileExists(t, filepath.Join(nodetest.Root(t), config.Build.Main, "main.go"))
	require.FileExists(t, filepath.Join(nodetest.Root(t), "proto", "buf.gen.gogo.yaml"))
	v := config.Validators[0]
	for _, address := range []string{
		v.App["api"]["address"], v.App["grpc"]["address"], v.App["grpc-web"]["address"],
		v.Config["p2p"]["laddr"], v.Config["rpc"]["laddr"], v.Config["rpc"]["pprof_laddr"],
	} {
		require.Regexp(t, `^127\.0\.0\.1:\d+$`, address)
	}
}

// These are the calls of "chain serve": a first start, and then the restart that follows a change to the code.
func TestTheCommandsThatIgniteCalls(t *testing.T) {
	t.Parallel()
	config, home := readIgniteConfig(t), t.TempDir()
	call := func(line string) string {
		return nodetest.MustRun(t, nodetest.Command(t, append(strings.Fields(line), "--home", home)...))
	}
	const keyring = " --keyring-backend test"
	chain, validator := " --chain-id "+config.Genesis.ChainID, config.Validators[0]
	bonded, err := sdk.ParseCoinNormalized(validator.Bonded)
	require.NoError(t, err)

	call("init mynode --default-denom " + bonded.Denom + chain)
	configureAsIgnite(t, home)
	for i, account := range config.Accounts {
		var keys []struct{ Name string }
		require.NoError(t, json.Unmarshal([]byte(call("keys list --output json"+keyring)), &keys))
		require.Len(t, keys, i)
		var added struct{ Address, Mnemonic string }
		require.NoError(t, json.Unmarshal([]byte(call("keys add "+account.Name+" --output json"+keyring)), &added))
		require.NotEmpty(t, added.Mnemonic)
		require.Equal(t, added.Address+"\n", call("keys show "+account.Name+" --address"+keyring))
		call("genesis add-genesis-account " + added.Address + " " + strings.Join(account.Coins, ","))
	}
	call("genesis gentx " + validator.Name + " " + validator.Bonded + " --ip 127.0.0.1" + chain + keyring)
	call("genesis collect-gentxs")

	node := nodetest.Open(t, home)
	node.Start("--pruning", "nothing", "--grpc.address", node.GRPC)
	require.Contains(t, run(node, "query consensus params"), `max_gas: "100000000"`)
	openClassicMarket(node)
	before := node.NextRound("lab")
	require.Contains(t, node.Run("export").Stderr, "Stop the node first")
	node.Stop()

	exported := call("export")
	require.True(t, json.Valid([]byte(exported)), "standard output is the genesis alone")
	call("tendermint unsafe-reset-all")
	require.NoDirExists(t, filepath.Join(home, "data", "application.db"))
	require.NoError(t, os.WriteFile(filepath.Join(home, "config", "genesis.json"), []byte(exported), 0o600))
	call("genesis validate")
	node.Start("--pruning", "nothing", "--grpc.address", node.GRPC)
	now := node.NextRound("lab")
	require.Greater(t, now.Number, before.Number)
	require.EqualValues(t, 5, now.Tasks.Int64())
}

// configureAsIgnite makes Ignite's edits to the settings, but with free ports and quicker blocks.
func configureAsIgnite(t *testing.T, home string) {
	t.Helper()
	config, err := nodeconfig.Read(home)
	require.NoError(t, err)
	local, err := localnet.Settings(home, 0, true)
	require.NoError(t, err)
	config.App.API.Enable, config.App.API.Address, config.App.GRPC.Address = true, local.App.API.Address, local.App.GRPC.Address
	config.Comet.P2P.ListenAddress, config.Comet.RPC.ListenAddress = local.Comet.P2P.ListenAddress, local.Comet.RPC.ListenAddress
	config.Comet.Consensus.TimeoutCommit = local.Comet.Consensus.TimeoutCommit
	require.NoError(t, config.Write())

	path := filepath.Join(home, "config", "client.toml")
	client, err := os.ReadFile(path)
	require.NoError(t, err)
	edits := strings.NewReplacer(`"os"`, `"test"`, "tcp://localhost:26657", local.Comet.RPC.ListenAddress)
	require.NoError(t, os.WriteFile(path, []byte(edits.Replace(string(client))), 0o600))
}
