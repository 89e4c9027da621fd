package cli_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

func TestCommandsSayWhenBlocksHaveStopped(t *testing.T) {
	t.Parallel()
	const noBlock = "there has been no block since "
	nodes := nodetest.StartValidators(t, 2, nodetest.Options{})
	u, other := terminal{nodes[0], t}, nodes[1]
	proxy := u.Proxy()
	through := " --node " + proxy.RPC
	run := func(line string) nodetest.Result { return u.Run(strings.Fields(line)...) }
	u.tx("create-pool lab --resources gpu --denom uweight --round 1s --from provider")
	u.tx("bid lab a gpu=1 --weight 1uweight --deposit 100uweight --from alice")
	signed := file(t, "signed.json", u.MustRun("tx", "sign", "--from", "bob",
		file(t, "unsigned.json", u.MustRun("tx", "bank", "send", "bob", "alice", "1stake", "--generate-only"))))

	t.Log("a clock that is wrong stops nothing")
	proxy.Set(nodetest.Fault{Ahead: time.Hour})
	require.Empty(t, u.tx("fund-bid lab a 1uweight --from alice"+through).Stderr)
	require.Empty(t, run("query fairshare pool lab"+through).Stderr)
	proxy.Set(nodetest.Fault{CatchingUp: true})
	require.Contains(t, run("query fairshare pool lab"+through).Stderr, "Notice: the node is still catching up, at block ")

	t.Log("blocks stop just as a transaction is sent")
	watch := launch(t, u.Command("query", "fairshare", "watch", "lab"))
	sending, stopped := make(chan struct{}, 100), make(chan struct{})
	proxy.Choose(func(call string) nodetest.Fault {
		if call == nodetest.Broadcast {
			sending <- struct{}{}
			<-stopped
		}
		return nodetest.Fault{}
	})
	late := launch(t, u.Command(strings.Fields("tx fairshare fund-bid lab a 5uweight --from alice --yes"+through)...))
	select {
	case <-sending:
	case <-time.After(nodetest.Patience):
		t.Error("nothing was sent")
	}
	other.Kill()
	close(stopped)
	require.Error(t, late.cmd.Wait())
	sent := regexp.MustCompile(noBlock + `.*\nthe result is unknown: transaction (\w+) was sent`).FindStringSubmatch(late.stderr.String())
	require.NotNil(t, sent)
	awaitText(t, &watch.stderr, noBlock)

	t.Log("what reads gives its result, and a notice")
	status, err := u.Comet.Status(t.Context())
	require.NoError(t, err)
	since := noBlock + status.SyncInfo.LatestBlockTime.UTC().Format(time.RFC3339)
	for _, line := range []string{
		"query fairshare pool lab", "query fairshare usage lab", "query fairshare bids lab --output json --grpc-insecure --grpc-addr " + u.GRPC,
		"tx fairshare cancel-bid lab a --generate-only --from alice",
	} {
		result := run(line)
		require.Zero(t, result.ExitCode, result.Stderr)
		require.NotEmpty(t, result.Stdout, line)
		require.Contains(t, result.Stderr, "Notice: "+since, line)
	}
	proxy.Set(nodetest.Fault{Ahead: time.Hour})
	require.Contains(t, run("query fairshare pools"+through).Stderr, since+", 1h", "the age is by the node's clock")

	t.Log("nothing is sent, and nothing waits for an application that hangs")
	proxy.Choose(func(call string) nodetest.Fault {
		return nodetest.Fault{Hang: call != "status" && call != "blockchain"}
	})
	broadcasts := proxy.Calls(nodetest.Broadcast)
	for line, want := range map[string]string{
		"tx fairshare cancel-bid lab a --from alice --yes": "The transaction was not sent",
		"tx bank send alice bob 1stake --yes":              "The transaction was not sent",
		"tx broadcast " + signed:                           "The transaction was not sent",
		"query fairshare pool lab":                         "the node answers no queries either",
	} {
		result := run(line + through)
		require.Equal(t, 1, result.ExitCode, line)
		require.Regexp(t, "(?s)"+since+".*"+want, result.Stderr, line)
	}
	require.Equal(t, broadcasts, proxy.Calls(nodetest.Broadcast))

	t.Log("the transaction that was sent runs once blocks go on")
	other.Start()
	awaitText(t, &watch.stderr, "blocks go on again")
	u.Await(func() error {
		if result := run("query tx " + sent[1]); !strings.Contains(result.Stdout, "code: 0\n") {
			return errors.New(result.Stderr)
		}
		return nil
	})
	require.Empty(t, u.tx("cancel-bid lab a --from alice").Stderr)
}
