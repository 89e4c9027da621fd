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

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/devgenesis"
	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/nodetest"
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
	example := func(pool string) *exec.Cmd {
		ctx, cancel := context.WithTimeout(t.Context(), nodetest.Patience)
		t.Cleanup(cancel)
		cmd := exec.CommandContext(ctx, "node", "build/bid.js", pool, "hello")
		cmd.Dir = dir
		cmd.Env = append(os.Environ(), "RPC="+strings.Replace(node.RPC, "tcp", "http", 1), "API="+node.API,
			"PRIVATE_KEY="+hex.EncodeToString(localnet.Key("alice").Bytes()))
		return cmd
	}

	require.Regexp(t, `event: 3 tasks in round \d+\nallocation: 3 tasks for 100uweight, LIMIT_RESOURCE\n  3 on node-1\n`,
		nodetest.MustRun(t, example("lab")))
	require.Regexp(t, `no event: .*\nallocation: 0 tasks for 0uweight, LIMIT_NO_OFFER_FITS\n`, nodetest.MustRun(t, example("bare")))
}
