package trace_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
)

func TestLoadMatchesThePublishedTrace(t *testing.T) {
	cluster := trace.Load(t)
	require.Len(t, cluster.Offers, 1523)
	require.Len(t, cluster.Shapes, 151)

	var gpus, tasks uint64
	for _, offer := range cluster.Offers {
		gpus += offer.Capacity[trace.GPU]
	}
	for _, bid := range cluster.Bids(1, 2) {
		tasks += bid.MaxTasks
		require.GreaterOrEqual(t, bid.Weight, uint64(1_000))
		require.LessOrEqual(t, bid.Weight, uint64(10_000))
	}
	require.Equal(t, uint64(6212*1000), gpus)
	require.Equal(t, uint64(2*8152), tasks)
	require.Equal(t, cluster.Bids(1, 2), trace.Load(t).Bids(1, 2))
	require.NotEqual(t, cluster.Bids(1, 2), cluster.Bids(2, 2))
}
