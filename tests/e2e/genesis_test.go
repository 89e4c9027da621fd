package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/devgenesis"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

// requireShort requires a refusal of one line, with no source path.
func requireShort(t *testing.T, result nodetest.Result, want string) {
	t.Helper()
	require.Equal(t, 1, result.ExitCode, result.Stderr)
	require.Regexp(t, want, result.Stderr)
	require.Regexp(t, `^Error: .{1,800}\n$`, result.Stderr)
	require.NotContains(t, result.Stderr, ".go:")
}

func TestValidatePassesOnlyWhatStarts(t *testing.T) {
	t.Parallel()
	node := nodetest.Start(t, nodetest.Options{})
	openClassicMarket(node)
	mustInclude(t, node, "tx upgrade cancel-software-upgrade --title Pending --summary Text --deposit 1000000stake --from alice")
	node.Stop()
	path, cdc := filepath.Join(node.Home, "config", "genesis.json"), node.Client.Codec
	first, err := os.ReadFile(path)
	require.NoError(t, err)
	exported := []byte(run(node, "export"))
	run(node, "comet unsafe-reset-all")

	type edit func(*genutiltypes.AppGenesis, devgenesis.State)
	rob := func(module string) edit {
		return func(_ *genutiltypes.AppGenesis, state devgenesis.State) {
			bank := banktypes.GetGenesisStateFromAppState(cdc, state)
			bank.Supply = nil
			bank.Balances = slices.DeleteFunc(bank.Balances, func(b banktypes.Balance) bool {
				return b.Address == authtypes.NewModuleAddress(module).String()
			})
			state["bank"] = cdc.MustMarshalJSON(bank)
		}
	}
	for _, c := range []struct {
		from []byte
		edit edit
		want string
	}{
		{exported, rob("gov"), `app_state.gov: .*1000000stake`},
		{exported, rob("fairshare"), `app_state.fairshare: .*holds 0stake and owes`},
		{exported, rob("bonded_tokens_pool"), `app_state.staking: bonded pool balance`},
		{exported, func(g *genutiltypes.AppGenesis, _ devgenesis.State) { g.Consensus.Validators[0].Power++ }, "consensus.validators are not"},
		{exported, func(g *genutiltypes.AppGenesis, _ devgenesis.State) { g.Consensus = nil }, "consensus genesis cannot be nil"},
		{exported, func(g *genutiltypes.AppGenesis, _ devgenesis.State) {
			g.Consensus.Params.Block.MaxBytes, g.Consensus.Params.Evidence.MaxBytes = 1000, 0
		}, `(?i)max_?bytes.*1,?000`},
		// A refund that is due by now, to an account that can receive nothing.
		{exported, func(g *genutiltypes.AppGenesis, state devgenesis.State) {
			var gov govv1.GenesisState
			cdc.MustUnmarshalJSON(state["gov"], &gov)
			g.GenesisTime, gov.Proposals[0].DepositEndTime = time.Now().Add(-time.Hour), new(time.Now())
			gov.Deposits[0].Depositor = authtypes.NewModuleAddress("distribution").String()
			state["gov"] = cdc.MustMarshalJSON(&gov)
		}, authtypes.NewModuleAddress("distribution").String()},
		{first, func(g *genutiltypes.AppGenesis, _ devgenesis.State) { g.ChainID = "another" }, `app_state.genutil: .*chain-id \(another\)`},
		{first, func(_ *genutiltypes.AppGenesis, state devgenesis.State) { state["genutil"] = []byte("{}") }, "no validator yet.*collect-gentxs"},
		{first, func(_ *genutiltypes.AppGenesis, state devgenesis.State) { delete(state, "staking") }, "app_state.staking is missing"},
		{first, func(_ *genutiltypes.AppGenesis, state devgenesis.State) {
			state["bank"] = bytes.Replace(state["bank"], []byte(`"1000000000000000"`), []byte(`"`+strings.Repeat("9", 5000)+`"`), 1)
		}, "app_state.bank: .* … "},
	} {
		genesis, err := genutiltypes.AppGenesisFromReader(bytes.NewReader(c.from))
		require.NoError(t, err)
		var state devgenesis.State
		require.NoError(t, json.Unmarshal(genesis.AppState, &state))
		c.edit(genesis, state)
		genesis.AppState, err = json.Marshal(state)
		require.NoError(t, err)
		require.NoError(t, genesis.SaveAs(path))

		validated := node.Run("genesis", "validate")
		requireShort(t, validated, c.want)
		require.Equal(t, validated, node.Run("start"))
	}

	t.Log("a sound file passes without a home, and the refused starts have left nothing in its way")
	require.NoError(t, os.WriteFile(path, exported, 0o600))
	home := filepath.Join(t.TempDir(), "home")
	require.Contains(t, run(node, "genesis validate "+path+" --home "+home), "is a valid genesis file")
	require.NoDirExists(t, home)
	node.Start()
	require.Equal(t, sdk.NewCoins(sdk.NewInt64Coin("stake", 1000000)), balances(node, authtypes.NewModuleAddress("gov").String()))
}

// An oversized file is a genesis whose app_state is head, then body so many times, then tail. With no body it is padded
// to 5 GiB.
type oversized struct {
	head, body string
	times      int
	tail, want string
}

func (o oversized) write(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "genesis.json")
	text := fmt.Appendf(nil, `{"chain_id":"x","consensus":{},"app_state":%s%s%s}`, o.head, strings.Repeat(o.body, o.times), o.tail)
	require.NoError(t, os.WriteFile(path, text, 0o600))
	if o.body == "" {
		require.NoError(t, os.Truncate(path, 5<<30)) // It takes no room.
	}
	return path
}

func TestOversizedGenesisFilesAreRefused(t *testing.T) {
	t.Parallel()
	validate := func(args ...string) nodetest.Result {
		return nodetest.Run(t, nodetest.Command(t, append([]string{"genesis", "validate"}, args...)...))
	}
	const amount, balances = `{"auth":{"params":{"max_memo_characters":"`, `{"auth":{"accounts":[`
	for _, file := range []oversized{
		{"{}", "", 0, "", "has 5368709120 bytes, and the limit is 512 MiB; .*--max-genesis-mib"},
		{amount, "9", 5_000_000, `"}}}`, "a value is longer than 1048576 bytes"},
		{amount, `\",`, 2_000_000, `"}}}`, "a value is longer than"},
		{"{", " ", 5_000_000, "}", "a value is longer than"},
		{"", "[", 5_000_000, "", "nested more than 64 deep"},
		{balances, "{},", 5_000_000, "{}]}}", "too many entries are empty"},
		{balances, "[" + strings.Repeat("null, ", 1000) + "0],", 5000, "{}]}}", "too many entries are empty"},
		{balances, `{"address":"fair1a"},`, 600_000, "{}]}}", "more than 524288 entries"},
	} {
		requireShort(t, validate(file.write(t)), file.want)
	}

	t.Log("the flag moves the limits, which hold for a pipe too")
	path := oversized{head: `{"auth":"`, body: "9", times: 3000, tail: `"}`}.write(t)
	requireShort(t, validate(path, "--max-genesis-mib", "1"), "a value is longer than 2048 bytes")
	requireShort(t, validate(path, "--max-genesis-mib", "2"), "app_state.auth: ")
	piped := nodetest.Command(t, "genesis", "validate", "/dev/stdin", "--max-genesis-mib", "1")
	piped.Stdin = strings.NewReader(strings.Repeat(`["`+strings.Repeat("a", 100)+`"]`, 11_000))
	requireShort(t, nodetest.Run(t, piped), "the file has more than 1 MiB")

	requireShort(t, validate(write(t, "genesis.json", "{\n\"chain_id\": x}")), "not a genesis file: line 2: invalid character 'x'")
}
