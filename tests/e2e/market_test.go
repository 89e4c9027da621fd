package e2e

import (
	"fmt"
	"strings"
	"testing"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var (
	provider = nodetest.Address("provider")
	alice    = nodetest.Address("alice")
	bob      = nodetest.Address("bob")
)

// run runs a line of arguments, which has to succeed.
func run(node *nodetest.Node, line string) string { return node.MustRun(strings.Fields(line)...) }

// refused runs a line of arguments that has to fail, and returns what it said.
func refused(t *testing.T, node *nodetest.Node, line string) string {
	t.Helper()
	result := node.Run(strings.Fields(line)...)
	require.Equal(t, 1, result.ExitCode, "%s\n%s%s", line, result.Stdout, result.Stderr)
	return result.Stderr
}

func tx(node *nodetest.Node, line string) { run(node, "tx fairshare "+line+" --yes") }

// openClassicMarket sends the example of the DRF paper, whose answer is 3 tasks for alice and 2 for bob.
func openClassicMarket(node *nodetest.Node) {
	tx(node, "create-pool lab --resources cpu:3,memory --denom uweight --round 1s --from provider")
	tx(node, "offer lab node-1 cpu=9,memory=18Gi --from provider")
	tx(node, "bid lab a cpu=1,memory=4Gi --weight 100uweight --deposit 1000000uweight --from alice")
	tx(node, "bid lab b cpu=3,memory=1Gi --weight 100uweight --deposit 1000000uweight --from bob")
}

// nextAllocations returns the allocations of the pool lab over REST, by owner, once another round has cleared.
func nextAllocations(node *nodetest.Node) map[string]types.Allocation {
	node.NextRound("lab")
	var reply types.QueryAllocationsResponse
	node.Get("/fairshare/v1/pools/lab/allocations", &reply)
	byOwner := map[string]types.Allocation{}
	for _, allocation := range reply.Allocations {
		byOwner[allocation.Owner] = allocation
	}
	return byOwner
}

func requireTasks(t *testing.T, node *nodetest.Node, forAlice, forBob uint64) {
	t.Helper()
	got := nextAllocations(node)
	require.Equal(t, []uint64{forAlice, forBob}, []uint64{got[alice].Tasks, got[bob].Tasks})
}

func balances(node *nodetest.Node, address string) sdk.Coins {
	var reply banktypes.QueryAllBalancesResponse
	node.Get("/cosmos/bank/v1beta1/balances/"+address, &reply)
	return reply.Balances
}

func TestAMarketFromFirstOfferToLastRefund(t *testing.T) {
	t.Parallel()
	node := nodetest.Start(t, nodetest.Options{})
	start := map[string]sdk.Coins{alice: balances(node, alice), bob: balances(node, bob)}

	openClassicMarket(node)
	requireTasks(t, node, 3, 2)

	t.Log("the events are found by pool and by owner")
	const changed = "fairshare.v1.EventAllocationChanged"
	require.EqualValues(t, 3, lastChange(t, node, changed+`.pool='"lab"'`, alice).Tasks)
	require.EqualValues(t, 2, lastChange(t, node, fmt.Sprintf(`%s.owner='"%s"'`, changed, bob), bob).Tasks)
	require.Empty(t, searchBlocks(t, node, changed+`.pool='"other"'`))
	require.Empty(t, searchBlocks(t, node, fmt.Sprintf(`%s.owner='"%s"'`, changed, provider)))

	t.Log("raising a bid moves the allocation")
	tx(node, "bid lab a cpu=1,memory=4Gi --weight 300uweight --from alice")
	requireTasks(t, node, 4, 1)

	t.Log("the node restarts and goes on")
	before := node.NextRound("lab")
	node.Stop()
	node.Start()
	requireTasks(t, node, 4, 1)
	require.Greater(t, node.NextRound("lab").Number, before.Number)

	t.Log("cancelling refunds all that was not charged")
	tx(node, "pause-pool lab --from provider")
	node.Await(func() error {
		reply, err := node.Query.Pool(t.Context(), &types.QueryPoolRequest{Pool: "lab"})
		if err == nil && reply.Pool.NextRoundAt != nil {
			return fmt.Errorf("a round is still due at %s", reply.Pool.NextRoundAt)
		}
		return err
	})
	var last types.QueryAllocationsResponse
	node.Get("/fairshare/v1/pools/lab/allocations", &last)
	require.Len(t, last.Allocations, 2)
	tx(node, "cancel-bid lab a --from alice")
	tx(node, "cancel-bid lab b --from bob")
	charged := sdk.NewCoin("uweight", math.ZeroInt())
	for _, allocation := range last.Allocations {
		require.True(t, allocation.TotalCharged.IsPositive())
		require.Equal(t, start[allocation.Owner].Sub(allocation.TotalCharged), balances(node, allocation.Owner))
		charged = charged.Add(allocation.TotalCharged)
	}

	t.Log("the provider collects exactly what was charged")
	held := balances(node, provider)
	tx(node, "collect --from provider")
	require.Equal(t, held.Add(charged), balances(node, provider))
}

// searchBlocks returns the heights that match, newest first.
func searchBlocks(t *testing.T, node *nodetest.Node, query string) (heights []int64) {
	t.Helper()
	var found sdk.SearchBlocksResult
	out := node.MustRun("query", "blocks", "--query", query, "--order_by", "desc", "--output", "json")
	require.NoError(t, node.Client.Codec.UnmarshalJSON([]byte(out), &found))
	for _, block := range found.Blocks {
		heights = append(heights, block.Header.Height)
	}
	return heights
}

// lastChange returns an owner's event from the newest block that matches.
func lastChange(t *testing.T, node *nodetest.Node, query, owner string) *types.EventAllocationChanged {
	t.Helper()
	heights := searchBlocks(t, node, query)
	require.NotEmpty(t, heights, query)
	for _, change := range changesAt(t, node, heights[0]) {
		if change.Owner == owner {
			return change
		}
	}
	require.FailNow(t, "no event", "block %d matches %s, but has no event for %s", heights[0], query, owner)
	return nil
}

func changesAt(t *testing.T, node *nodetest.Node, height int64) (changes []*types.EventAllocationChanged) {
	t.Helper()
	results, err := node.Comet.BlockResults(t.Context(), &height)
	require.NoError(t, err)
	for _, event := range results.FinalizeBlockEvents {
		if event.Type != "fairshare.v1.EventAllocationChanged" {
			continue
		}
		// The SDK appends "mode" to the events of a block, and it is the one value that is not JSON.
		event.Attributes = event.Attributes[:len(event.Attributes)-1]
		typed, err := sdk.ParseTypedEvent(event)
		require.NoError(t, err)
		change, ok := typed.(*types.EventAllocationChanged)
		require.True(t, ok)
		changes = append(changes, change)
	}
	return changes
}
