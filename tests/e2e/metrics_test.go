package e2e

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

// scrape returns the module's series as Prometheus would get them.
func scrape(t *testing.T, node *nodetest.Node) map[string]float64 {
	t.Helper()
	series := map[string]float64{}
	for line := range strings.Lines(string(node.Fetch("/metrics?format=prometheus"))) {
		if name, text, _ := strings.Cut(strings.TrimSpace(line), " "); strings.HasPrefix(name, "fairshare_") {
			value, err := strconv.ParseFloat(text, 64)
			require.NoError(t, err, line)
			series[name] = value
		}
	}
	return series
}

func TestMetricsAreServed(t *testing.T) {
	t.Parallel()
	node := nodetest.Start(t, nodetest.Options{})
	openClassicMarket(node)
	round := node.NextRound("lab")

	series := scrape(t, node)
	for name, want := range map[string]float64{
		`fairshare_bids{pool="lab"}`:                  2,
		`fairshare_offers{pool="lab"}`:                1,
		`fairshare_use{pool="lab",resource="cpu"}`:    1,
		`fairshare_use{pool="lab",resource="memory"}`: 14.0 / 18,
		`fairshare_pools_waiting`:                     0,
	} {
		require.Contains(t, series, name)
		require.InDelta(t, want, series[name], 1e-6, name)
	}
	require.GreaterOrEqual(t, series[`fairshare_rounds_cleared{pool="lab"}`], float64(round.Number))
	require.Positive(t, series["fairshare_clear_time_sum"])
}
