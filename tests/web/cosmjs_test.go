package web_test

import (
	"context"
	"encoding/hex"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/devgenesis"
	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

func TestCosmJSExample(t *testing.T) {
	const folder = "examples/cosmjs"
	needPackages(t, folder)
	dir := filepath.Join(nodetest.Root(t), folder)
	nodetest.MustRun(t, exec.CommandContext(t.Context(), "npm", "run", "build", "--prefix", dir)) // It checks the types.

	lab := newMarket("lab", devgenesis.WeightDenom, time.Second, "cpu", "memory")
	lab.offer("node-1", "", 3*cpu/2, 8*gi)
	bare := newMarket("bare", devgenesis.WeightDenom, time.Second, "cpu", "memory")
	node := nodetest.Start(t, nodetest.Options{Genesis: genesisOf(lab, bare)})

	// An account that is made after genesis has a number that a JavaScript number cannot hold.
	const late = "late"
	node.Send("alice", banktypes.NewMsgSend(localnet.Address("alice"), localnet.Address(late),
		sdk.NewCoins(sdk.NewInt64Coin(sdk.DefaultBondDenom, 1e9), sdk.NewInt64Coin(devgenesis.WeightDenom, 1e9))))
	number, _, err := node.Client.AccountRetriever.GetAccountNumberSequence(node.Client, localnet.Address(late))
	require.NoError(t, err)
	require.Greater(t, number, uint64(1<<53))

	example := func(pool string) *exec.Cmd {
		ctx, cancel := context.WithTimeout(t.Context(), nodetest.Patience)
		t.Cleanup(cancel)
		cmd := exec.CommandContext(ctx, "node", "build/bid.js", pool, "hello")
		cmd.Dir = dir
		cmd.Env = append(os.Environ(), "RPC="+strings.Replace(node.RPC, "tcp", "http", 1), "API="+node.API,
			"PRIVATE_KEY="+hex.EncodeToString(localnet.Key(late).Bytes()))
		return cmd
	}

	require.Regexp(t, `event: 3 tasks in round \d+\nallocation: 3 tasks for 100uweight, LIMIT_RESOURCE\n  3 on node-1\n`,
		nodetest.MustRun(t, example("lab")))
	require.Regexp(t, `no event: .*\nallocation: 0 tasks for 0uweight, LIMIT_NO_OFFER_FITS\n`, nodetest.MustRun(t, example("bare")))
}
