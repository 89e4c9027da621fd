package cli_test

import (
	"fmt"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestWatchSurvivesARestart(t *testing.T) {
	t.Parallel()
	u := start(t)
	u.tx("create-pool lab --resources cpu --denom uweight --round 1s --from provider")
	watch := launch(t, u.Command("query", "fairshare", "watch", "lab", "--from-round", "1", "--output", "json"))
	awaitText(t, &watch.stdout, `"number":"1"`)

	u.Kill()
	awaitText(t, &watch.stderr, "waiting for the node")
	// Frozen, it misses rounds as it would behind a broken network.
	require.NoError(t, watch.cmd.Process.Signal(syscall.SIGSTOP))
	u.Start()
	u.NextRound("lab")
	last := u.NextRound("lab").Number
	require.NoError(t, watch.cmd.Process.Signal(syscall.SIGCONT))
	awaitText(t, &watch.stdout, fmt.Sprintf(`"number":"%d"`, last))

	u.tx("close-pool lab --from provider")
	require.NoError(t, watch.cmd.Wait())
	require.Contains(t, watch.stderr.String(), "pool lab is gone")
	for i, line := range strings.Split(strings.TrimSpace(watch.stdout.String()), "\n") {
		require.Equal(t, fmt.Sprint(i+1), decode[struct{ Number string }](t, line).Number)
	}
}

func TestWatchReportsRoundsThatAreNoLongerKept(t *testing.T) {
	s := serve(t, func(p *types.Params) { p.RoundHistory = 2 })
	s.market("lab", types.WEIGHTING_AUCTION)
	for range 5 {
		s.Block(time.Hour)
	}
	require.Regexp(t, `^missed rounds 2 to 4, which the chain no longer keeps\nROUND .*\n +5 .*\n +6 .*\n$`, s.query("watch lab --from-round 2 --count 2"))
	require.Regexp(t, `^\{"missed":\{"first":"1","last":"4"\}\}\n\{"pool":"lab","number":"5".*\n$`, s.query("watch lab --from-round 1 --count 1 -o json"))
}

func TestWatchNoticesANewPoolOfTheSameName(t *testing.T) {
	s := serve(t, nil)
	s.market("lab", types.WEIGHTING_AUCTION)
	s.Block(time.Hour)
	watch := launch(t, s.command("watch lab --count 2 --output json"))
	awaitText(t, &watch.stdout, `"number":"2"`)

	require.NoError(t, watch.cmd.Process.Signal(syscall.SIGSTOP))
	s.MustDeliver(s.provider, &types.MsgClosePool{Admin: s.provider.String(), Pool: "lab"})
	for range 3 {
		s.Block(time.Hour)
	}
	s.market("lab", types.WEIGHTING_AUCTION)
	require.NoError(t, watch.cmd.Process.Signal(syscall.SIGCONT))
	require.NoError(t, watch.cmd.Wait())
	require.Contains(t, watch.stderr.String(), "pool lab was created anew after round 2")
	require.Contains(t, watch.stdout.String(), `"number":"1"`)
}
