package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

// mustInclude sends one of the standard modules' transactions, which has to succeed in a block.
func mustInclude(t *testing.T, node *nodetest.Node, line string) {
	t.Helper()
	require.Regexp(t, `(?s)^code: 0\n.*\nheight: "[1-9]`, run(node, line+" --yes"))
}

func TestTheStandardModulesHaveCommands(t *testing.T) {
	t.Parallel()
	node := nodetest.Start(t, nodetest.Options{})
	early := node.Height()
	mustInclude(t, node, "tx bank send provider bob 7stake")
	mustInclude(t, node, "tx feegrant grant alice bob --spend-limit 55stake")
	mustInclude(t, node, "tx authz grant bob generic --msg-type /fairshare.v1.MsgRenewOffer --from alice")
	mustInclude(t, node, "tx upgrade cancel-software-upgrade --title Listed --summary Text --deposit 1000000stake --from alice")
	operator := strings.TrimSpace(run(node, "keys show validator-1 --address --bech val"))
	overGRPC := " --grpc-insecure --grpc-addr " + node.GRPC

	for line, want := range map[string]string{
		"bank balances bob":                                             `"1000000000000007"`,
		"bank balance " + bob + " stake" + overGRPC:                     `"1000000000000007"`,
		fmt.Sprint("bank balance bob stake --height ", early):           `"1000000000000000"`,
		fmt.Sprint("bank balance bob stake --height ", early, overGRPC): `"1000000000000000"`,
		"bank send-enabled stake uweight":                               "send_enabled: []",
		"auth account alice":                                            "address: " + alice,
		"auth module-account fairshare" + overGRPC:                      "name: fairshare",
		"staking validators --status BOND_STATUS_BONDED --output json":  `"moniker":"validator-1"`,
		"staking validator " + operator + overGRPC:                      "moniker: validator-1",
		"staking validator validator-1":                                 operator,
		"distribution commission " + operator:                           "commission:",
		"slashing signing-info " + run(node, "comet show-validator"):    "tombstoned: false",
		"gov proposals --proposal-status deposit-period":                "title: Listed",
		"gov proposals --proposal-status PROPOSAL_STATUS_PASSED":        "proposals: []",
		"gov proposal 1":                                    "title: Listed",
		"gov params":                                        "voting_period: 10s",
		"authz grants alice bob":                            "/fairshare.v1.MsgRenewOffer",
		"feegrant grant alice bob":                          `"55"`,
		"consensus params":                                  `max_gas: "100000000"`,
		"upgrade module-versions fairshare":                 "name: fairshare",
		"bank denom-metadata uweight":                       "display: weight",
		"runtime config":                                    "bech32_prefix: fair",
		"runtime config --output json" + overGRPC:           "/fairshare.module.v1.Module",
		"runtime autocli app-options":                       "cosmos.bank.v1beta1.Query",
		"runtime reflection file-descriptors --output json": "fairshare/v1/tx.proto",
		"consensus comet node-info":                         "network: fairshare-local",
		"consensus comet syncing" + overGRPC:                "syncing: false",
		"consensus comet block-latest":                      "chain_id: fairshare-local",
		"consensus comet block-by-height 1":                 `height: "1"`,
		"consensus comet block-results 1":                   `height: "1"`,
		"consensus comet block-results-latest":              "app_hash:",
		"consensus comet validator-set":                     "voting_power:",
		"consensus comet validator-set-by-height 1":         "voting_power:",
		"evidence list":                                     "evidence: []",
	} {
		require.Contains(t, run(node, "query "+line), want, line)
	}

	page := run(node, "query bank balances alice --limit 1")
	require.NotContains(t, page, "uweight")
	require.Contains(t, run(node, "query bank balances alice --page-key "+after(t, page, "next_key: ")), "uweight")

	mustInclude(t, node, "tx feegrant revoke alice bob")
	require.Contains(t, run(node, "query feegrant grants-by-granter alice"), "allowances: []")
	require.Contains(t, refused(t, node, "tx slashing unjail --from validator-1 --yes"), "validator not jailed")
}

func TestMistakesAreNamed(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]string{
		"query bank balances":                        `wrong number of arguments (0); use "fairshared query bank balances [address]`,
		"query bank balances nobody":                 `"nobody" is neither a key in the keyring nor an address`,
		"query gov proposal one":                     `proposal-id: "one" is not a whole number`,
		"query gov proposals --proposal-status open": `"open" is not one of unspecified, deposit-period, voting-period, passed`,
		"query bank balanse":                         "Did you mean this?",
		"query bank params --colour":                 `unknown flag: --colour; see "fairshared query bank params --help"`,
		"tx slashing unjail":                         "name a key with --from",
		"tx bank send " + alice + " nobody 1stake":   `"nobody" is neither a key in the keyring nor an address`,
		"connect":                 "name one node",
		"start":                   `set a node up with "fairshared init"`,
		"localnet --validators 0": "--validators is 0; it must be from 1 to 16",
	} {
		cmd := nodetest.Command(t, strings.Fields(line)...)
		cmd.Env = append(cmd.Env, "FAIRSHARED_KEYRING_BACKEND=test")
		result := nodetest.Run(t, cmd)
		require.Equal(t, 1, result.ExitCode, line)
		require.Contains(t, result.Stderr, want, line)
		require.Empty(t, result.Stdout, line)
	}
}

func TestANewNodeIsPrivateAndBounded(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	nodetest.MustRun(t, nodetest.Command(t, "init", "new", "--home", home))
	for _, file := range []string{"config.toml", "app.toml"} {
		text, err := os.ReadFile(filepath.Join(home, "config", file))
		require.NoError(t, err)
		require.NotRegexp(t, `(?m)^\w[^=]*= "(tcp://)?(0\.0\.0\.0)?:\d+"`, string(text), "%s has an address for all interfaces", file)
	}
	config, err := nodeconfig.Read(home)
	require.NoError(t, err)
	require.Empty(t, config.Comet.RPC.PprofListenAddress)
	require.EqualValues(t, 100_000_000, config.App.QueryGasLimit)
	require.EqualValues(t, 2_000_000, config.App.MinRetainBlocks)
	require.Positive(t, config.App.StateSync.SnapshotInterval, "or nobody could join once the first blocks are gone")
	genesis, err := genutiltypes.AppGenesisFromFile(config.Comet.GenesisFile())
	require.NoError(t, err)
	require.EqualValues(t, 100_000_000, genesis.Consensus.Params.Block.MaxGas)
	require.NotContains(t, nodetest.MustRun(t, nodetest.Command(t, "start", "--help")), `(default "tcp://0.0.0.0`)
}

func TestCommandsThatNeedNoHomeCreateNone(t *testing.T) {
	t.Parallel()
	home := filepath.Join(t.TempDir(), "home")
	example := filepath.Join(nodetest.Root(t), "examples", "classic.json")
	for _, args := range [][]string{{"version"}, {"--help"}, {"completion", "bash"}, {"sim", "allocate", example}} {
		require.NotEmpty(t, strings.TrimSpace(nodetest.MustRun(t, nodetest.Command(t, append(args, "--home", home)...))))
		require.NoDirExists(t, home)
	}
}
