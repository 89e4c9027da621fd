package e2e

import (
	"errors"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func traceAmounts(amounts []uint64) []types.Amount {
	var listed []types.Amount
	for _, amount := range []types.Amount{
		{Resource: "cpu", Amount: amounts[trace.CPU]},
		{Resource: "memory", Amount: amounts[trace.Memory] << 20},
		{Resource: "gpu", Amount: amounts[trace.GPU]},
	} {
		if amount.Amount > 0 {
			listed = append(listed, amount)
		}
	}
	return listed
}

// With -v it prints the result. It is not parallel, so that the times mean something.
func TestAProductionGPUClusterClearsOnALiveChain(t *testing.T) {
	cluster := trace.Load(t)
	node := nodetest.Start(t, nodetest.Options{})
	tx(node, "create-pool lab --resources cpu:3,memory,gpu:3 --denom uweight --round 1s --from provider")

	var offers, bids []sdk.Msg
	free := map[string]map[string]uint64{}
	for _, offer := range cluster.Offers {
		capacity := traceAmounts(offer.Capacity)
		offers = append(offers, &types.MsgPlaceOffer{Provider: provider, Pool: "lab", Name: offer.Name, Capacity: capacity})
		free[offer.Name] = map[string]uint64{}
		for _, amount := range capacity {
			free[offer.Name][amount.Resource] = amount.Amount
		}
	}
	for _, bid := range cluster.Bids(1, 2) {
		bids = append(bids, &types.MsgPlaceBid{
			Owner: alice, Pool: "lab", Name: bid.Name, Deposit: sdk.NewInt64Coin("uweight", 1e9), MinRoundDuration: new(time.Second),
			Terms: types.BidTerms{Task: traceAmounts(bid.Task), Spend: sdk.NewInt64Coin("uweight", int64(bid.Weight)), MaxTasks: bid.MaxTasks},
		})
	}

	// The pool is paused while it fills, so that one round places everything.
	node.Send("provider", &types.MsgPausePool{Admin: provider, Pool: "lab"})
	began := time.Now()
	node.Send("provider", offers...)
	node.Send("alice", bids...)
	loading := time.Since(began)
	const clearTime = "fairshare_clear_time_sum"
	idle := scrape(t, node)[clearTime]
	node.Send("provider", &types.MsgResumePool{Admin: provider, Pool: "lab"})
	var round types.Round
	node.Await(func() error {
		reply, err := node.Query.Round(t.Context(), &types.QueryRoundRequest{Pool: "lab"})
		if err != nil {
			return err
		}
		if round = reply.Round; round.Bids == 0 {
			return errors.New("no round with bids yet")
		}
		return nil
	})
	placing := scrape(t, node)[clearTime] - idle
	require.EqualValues(t, 1523, round.Offers)
	require.EqualValues(t, 151, round.Bids)
	require.False(t, round.Incomplete)

	var tasks uint64
	for page := (&query.PageRequest{Limit: 1000}); page != nil; {
		reply, err := node.Query.Leases(t.Context(), &types.QueryLeasesRequest{Pool: "lab", Pagination: page})
		require.NoError(t, err)
		for _, lease := range reply.Leases {
			tasks += lease.Tasks
			for _, amount := range lease.Task {
				require.GreaterOrEqual(t, free[lease.Offer][amount.Resource], lease.Tasks*amount.Amount, "%s of %s", amount.Resource, lease.Offer)
				free[lease.Offer][amount.Resource] -= lease.Tasks * amount.Amount
			}
		}
		if page.Key = reply.Pagination.NextKey; len(page.Key) == 0 {
			page = nil
		}
	}
	require.Equal(t, round.Tasks.Uint64(), tasks)
	require.Empty(t, changesAt(t, node, node.NextRound("lab").Height), "the next round moves nothing")

	use := map[string]float64{}
	for _, resource := range round.Resources {
		use[resource.Resource] = float64(resource.Used) / float64(resource.Capacity)
	}
	require.GreaterOrEqual(t, use["gpu"], 0.92)
	t.Logf("loaded in %s; %d tasks placed, %s charged; used: CPUs %.3f, memory %.3f, GPUs %.3f; first round %.0f ms",
		loading.Round(100*time.Millisecond), tasks, round.Charged, use["cpu"], use["memory"], use["gpu"], placing)
}
