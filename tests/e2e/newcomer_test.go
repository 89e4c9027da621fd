package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

func TestANewcomerGetsIn(t *testing.T) {
	t.Parallel()
	node := nodetest.Start(t, nodetest.Options{
		Configure: func(_ int, config nodeconfig.Config) { config.App.MinGasPrices = "0.025stake" },
	})
	const prices = " --gas-prices 0.025stake"
	require.Contains(t, refused(t, node, "tx bank send alice bob 1stake --yes"), "pass"+prices)
	tx(node, "create-pool lab --resources cpu --denom uweight --round 1h --from provider"+prices)

	folder, hostPort := t.TempDir(), strings.TrimPrefix(node.RPC, "tcp://")
	home := " --home " + folder
	require.Contains(t, refused(t, node, "connect "+strings.TrimPrefix(node.API, "http://")+home), "give its RPC port")
	require.Contains(t, refused(t, node, "connect "+hostPort+" --chain-id other"+home), `is on chain fairshare-local, not "other"`)
	require.NoDirExists(t, filepath.Join(folder, "config"))
	require.Contains(t, run(node, "connect "+hostPort+" --keyring-backend test"+home), "Gas prices  0.025stake\n")
	run(node, "keys add dana"+home)
	dana := strings.TrimSpace(run(node, "keys show dana --address"+home))

	t.Log("each want is named with its amount")
	pay := "tx bank send dana " + bob + " 5uweight --yes" + home
	require.Regexp(t, `(?s)not on the chain yet.*up to 12500stake`, refused(t, node, pay))
	const bid = "bid lab first cpu=1 --weight 1uweight --deposit 100uweight --from dana"
	said := refused(t, node, "tx fairshare "+bid+" --yes"+home)
	t.Log(said)
	require.Regexp(t, `(?s)100000stake.*100uweight`, said)
	mustInclude(t, node, "tx bank send alice "+dana+" 1000uweight"+prices)
	require.Regexp(t, `pay the fee: insufficient funds: it takes \d{4}stake, and the account can spend 0stake`, refused(t, node, pay))
	mustInclude(t, node, "tx bank send alice "+dana+" 100000000stake"+prices)
	tx(node, bid+home)

	t.Log("--fees takes the place of the saved price")
	before := balances(node, dana).AmountOf("stake")
	mustInclude(t, node, pay+" --fees 9000stake")
	require.Equal(t, before.SubRaw(9000), balances(node, dana).AmountOf("stake"))

	t.Log("a home of another chain is moved only when that is asked for")
	settings := filepath.Join(folder, "config", "client.toml")
	require.NoError(t, os.WriteFile(settings, []byte("# mine\nchain-id = 'other'\nkeyring-backend = 'test'"), 0o600))
	require.Contains(t, refused(t, node, "connect "+hostPort+home), "pass --chain-id fairshare-local to move it")
	run(node, "connect "+hostPort+" --chain-id fairshare-local"+home)
	saved, err := os.ReadFile(settings)
	require.NoError(t, err)
	require.Equal(t, "# mine\nchain-id = \"fairshare-local\"\nkeyring-backend = 'test'\nnode = \""+node.RPC+"\"\ngas-prices = \"0.025stake\"\n", string(saved))

	t.Log("a host and port will do in the file, the flag and the environment")
	require.NoError(t, os.WriteFile(settings, []byte("keyring-backend = 'test'\nnode = '"+hostPort+"'"), 0o600))
	require.Contains(t, refused(t, node, pay), `run "fairshared connect`)
	proxy := node.Proxy()
	other := strings.TrimPrefix(proxy.RPC, "tcp://")
	for _, line := range []string{"status", "query fairshare pools", "query bank balances dana", "query block --type height 1"} {
		run(node, line+home+" --node "+other)
	}
	cmd := node.Command(strings.Fields("status" + home)...)
	cmd.Env = append(cmd.Env, "FAIRSHARED_NODE="+other)
	asked := proxy.Calls("status") // Fairshare's query asks too, to see that blocks go on.
	require.GreaterOrEqual(t, asked, 2)
	nodetest.MustRun(t, cmd)
	require.Equal(t, asked+1, proxy.Calls("status"))
}
