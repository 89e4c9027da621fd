package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

// requireTheNewClientWorks runs the commands that name fields against a node whose messages have no names.
func requireTheNewClientWorks(t *testing.T, node *nodetest.Node) {
	t.Helper()
	tx(node, "create-pool team --resources cpu,gpu --labels model --reserve cpu=2 --denom uweight --round 1h --weighting assigned --half-life 7d --from provider")
	for _, line := range []string{
		"update-pool team --reserve gpu=10 --half-life 0", "set-group team physics --weight 3", "set-group team physics --limit gpu=4",
		"admit team alice --weight 2 --name Alice", "set-member team alice --group physics", "update-params --max-bids 20000 --deposit 10000000stake",
	} {
		result := node.Run(strings.Fields("tx fairshare " + line + " --from provider --yes")...)
		require.Zero(t, result.ExitCode, result.Stderr)
		require.Contains(t, result.Stderr, "takes only whole records", line)
	}
	pool := run(node, "query fairshare pool team")
	require.Regexp(t, `(?s)Labels +model\n.*Reserve prices +cpu=2uweight,gpu=10uweight\n`, pool)
	require.NotContains(t, pool, "Half-life")
	require.Regexp(t, `physics +3 +- +gpu=4\n`, run(node, "query fairshare groups team"))
	require.Regexp(t, `\(Alice\) +no +yes +2 +physics`, run(node, "query fairshare members team"))

	t.Log("offline, the command cannot know the release")
	saved := write(t, "pool.json", run(node, "query fairshare pool team --output json"))
	unsigned := write(t, "unsigned.json", run(node, "tx fairshare update-pool team --open --generate-only --from provider --pool-file "+saved))
	signed := write(t, "signed.json", run(node, "tx sign --from provider "+unsigned))
	require.Contains(t, refused(t, node, "tx broadcast "+signed), "the node runs an earlier release")
}
