package cli_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

// declined runs a line of "tx fairshare", answers no, and returns what it said.
func (u terminal) declined(line string, more ...string) string {
	u.t.Helper()
	cmd := u.Command(append(strings.Fields("tx fairshare "+line), more...)...)
	cmd.Stdin = strings.NewReader("n\n")
	result := nodetest.Run(u.t, cmd)
	require.Contains(u.t, result.Stderr, "nothing was sent; answer y", line)
	require.Empty(u.t, result.Stdout)
	require.NotContains(u.t, result.Stderr, "@type", "the question is in words")
	return result.Stderr
}

func TestCommandsSayWhatWillHappen(t *testing.T) {
	t.Parallel()
	node := start(t)
	node.tx("create-pool team --resources gpu --labels model --denom uweight --round 1s --weighting assigned --from provider")
	node.tx("set-group team physics --from provider")
	node.tx("set-member team alice --tenant --group physics --from provider")
	node.tx("set-member team bob --tenant --provider --from provider")
	node.tx("offer team big gpu=8 --labels model=h100 --from provider")
	node.tx("offer team small gpu=4 --labels model=t4 --from bob")
	node.tx("bid team train gpu=1 --selector model=h100 --spend 50uweight --deposit 5000uweight --from alice")
	node.tx("bid team serve gpu=1 --selector model=t4 --from bob")
	node.NextRound("team")

	t.Run("the tasks that would stop", func(t *testing.T) {
		u := node.in(t)
		for line, want := range map[string]string{
			"update-pool team --payout pooled --from provider":     "No running task would stop.",
			"update-pool team --reserve gpu=10 --from provider":    "would stop 7 running tasks of 2 bids",
			"update-pool team --labels site --from provider":       "would stop 12 running tasks of 2 bids",
			"pause-pool team --from provider":                      "would stop 12 running tasks of 2 bids",
			"close-pool team --from provider":                      "would stop 12 running tasks of 2 bids",
			"transfer-pool team alice --from provider":             "would stop 8 running tasks of 1 bid",
			"set-member team bob --tenant --from provider":         "would stop 4 running tasks of 1 bid",
			"set-member team alice --limit gpu=7 --from provider":  "would stop 1 running task of 1 bid",
			"set-group team physics --limit gpu=2 --from provider": "would stop 6 running tasks of 1 bid",
			"remove-member team alice --from provider":             "would stop 8 running tasks of 1 bid",
			"remove-bid team bob serve --from provider":            "would stop 4 running tasks of 1 bid",
			"remove-offer team bob small --from provider":          "would stop 4 running tasks of 1 bid",
			"withdraw-offer team big --from provider":              "would stop 8 running tasks of 1 bid",

			"offer team big gpu=8 --labels model=h100 --floor gpu=10 --from provider": "would stop 3 running tasks of 1 bid",
		} {
			require.Contains(t, u.declined(line), want, line)
		}
		require.Contains(t, u.declined("load-offers team --prune --from provider", file(t, "offers.csv", "name,gpu,model\nnew,6,h100")),
			"would stop 8 running tasks of 1 bid at the next round; of those, 6 would start again on other machines")
	})

	t.Run("a forecast that cannot be had stops nothing", func(t *testing.T) {
		u := node.in(t)
		proxy := u.Proxy()
		proxy.Choose(func(call string) nodetest.Fault {
			return nodetest.Fault{DropRequest: strings.HasSuffix(call, "/Records")}
		})
		require.Contains(t, u.tx("update-pool team --payout pooled --from provider --node "+proxy.RPC).Stderr, "cannot say whether this stops any tasks")
	})

	t.Run("every other command asks in words", func(t *testing.T) {
		u := node.in(t)
		for line, want := range map[string]string{
			"fund-bid team train 1000uweight --from alice":                  "making 6000uweight, which lasts at least 120 rounds (2m).",
			"cancel-bid team train --from alice":                            "its deposit, now 5000uweight, and its bond of 100000stake",
			"set-demand team train 0 --from alice":                          "to want 0 tasks",
			"renew-offer team small --expires 30s --from bob":               "still bound to serve",
			"update-params --max-bids 5 --deposit 10000000stake --from bob": "Propose to governance to set max-bids to 5.",
		} {
			require.Contains(t, u.declined(line), want, line)
		}
		require.Equal(t, `Notice: no offer matches the selector model in (a100,v100), so the bid gets no tasks until one does; "query fairshare offers team" shows their labels
Place bid ring in pool team, for up to 4 tasks of gpu=2 each.
Its tasks run only on offers with model in (a100,v100).
It gets at least 2 tasks, or none.
It gets at most 1 task on one offer.
Its priority among your bids is 1.
It pays at most 10uweight for each round of 1s.
You deposit 905uweight, which lasts at least 90 rounds (1m30s).
You pay a bond of 100000stake, which comes back when the bid goes.
The fee is 7stake.
`, strings.Split(u.declined("bid team ring gpu=2 --max-tasks 4 --min-tasks 2 --max-per-offer 1 --spend 10uweight --deposit 905uweight --fees 7stake --from alice",
			"--selector", "model in (v100, a100)"), "Sign as ")[0])
	})

	t.Run("the forecast comes true", func(t *testing.T) {
		u := node.in(t)
		require.EqualValues(t, 12, u.NextRound("team").Tasks.Int64())
		sent := u.tx("update-pool team --reserve gpu=10 --from provider")
		require.Contains(t, sent.Stderr, "would stop 7 running tasks")
		require.Regexp(t, `next round: +(now|in 1s, at 20)`, sent.Stdout)
		require.EqualValues(t, 12-7, u.NextRound("team").Tasks.Int64())
	})
}
