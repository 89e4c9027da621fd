package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

func TestTheAgentGoesOnWhenItCannotSaveItsState(t *testing.T) {
	t.Parallel()
	u := start(t)
	u.tx("create-pool lab --resources cpu --denom uweight --round 1s --from provider")
	folder, path := t.TempDir(), filepath.Join(t.TempDir(), "leases.json")
	state := filepath.Join(folder, "state")
	agent := launch(t, u.Command("provider", "run", "lab", "--from", "provider", "--leases-file", path, "--state-dir", state, "--listen", "0"))
	health := agentPage(t, agent, "/healthz")
	awaitText(t, health, `200 {"healthy":true`)

	// Not even root can write below a file. The agent may make the folder again between the two steps.
	nodetest.Await(t, func() error {
		_ = os.RemoveAll(folder)
		return os.WriteFile(folder, nil, 0o600)
	})
	awaitText(t, health, `503 {"healthy":false,"duties":{"renew offers":"ok","save state":"mkdir`)
	u.tx("offer lab a cpu=8 --expires 20m --from provider")
	u.tx("bid lab a cpu=1 --weight 1uweight --deposit 9999uweight --from alice")
	awaitText(t, &agent.stderr, "renewed offers=1")
	require.Greater(t, time.Until(u.expiry("a")), 30*time.Minute)
	awaitText(t, fileText(path), `"tasks": 8`)

	require.NoError(t, os.Remove(folder))
	awaitText(t, health, `200 {"healthy":true,"duties":{"renew offers":"ok","update files":"ok"}}`)
	require.Contains(t, fileText(filepath.Join(state, "snapshot.json"))(), nodetest.Address("alice"))
}

func TestAnAgentThatStartsInAnOutageTakesTheNodesPoolOverTheSavedOne(t *testing.T) {
	t.Parallel()
	u := start(t)
	u.tx("create-pool lab --resources cpu --denom uweight --round 1s --from provider")
	proxy, path := u.Proxy(), filepath.Join(t.TempDir(), "leases.json")
	args := []string{"provider", "run", "lab", "--provider", "provider", "--leases-file", path, "--node", proxy.RPC, "--listen", "0"}
	u.MustRun(append(args, "--once")...)
	require.NoError(t, os.Remove(path))

	u.tx("close-pool lab --from provider")
	nodetest.Await(t, func() error { // until the old pool has gone
		return u.Command(strings.Fields("tx fairshare create-pool lab --resources cpu:3,gpu --denom uweight --round 1s --from provider --yes")...).Run()
	})
	u.tx("offer lab a cpu=3,gpu=2 --from provider")
	u.tx("bid lab a cpu=1.5,gpu=1 --weight 1uweight --deposit 9999uweight --from alice")

	proxy.Set(nodetest.Fault{DropRequest: true})
	agent := launch(t, u.Command(args...))
	health := agentPage(t, agent, "/healthz")
	awaitText(t, &agent.stderr, "starting from the saved snapshot")
	awaitText(t, health, `"update files":"no answer from the node`)
	require.NoFileExists(t, path, "nothing is written from a snapshot that may be old")

	proxy.Set(nodetest.Fault{})
	awaitText(t, fileText(path), `"cpu": 1.5,`)
	awaitText(t, health, `200 {"healthy":true,"duties":{"update files":"ok"}}`)
}
