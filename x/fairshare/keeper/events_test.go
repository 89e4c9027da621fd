package keeper_test

import (
	"fmt"
	"strings"
	"testing"

	abci "github.com/cometbft/cometbft/abci/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func clearedPools(t apptest.T, events []abci.Event) []string {
	var pools []string
	for _, event := range apptest.Events[*types.EventRoundCleared](t, events) {
		pools = append(pools, event.Pool)
	}
	return pools
}

// moduleEvents returns the names of the module's events, in order.
func moduleEvents(events []abci.Event) []string {
	var names []string
	for _, event := range events {
		if name, ours := strings.CutPrefix(event.Type, "fairshare.v1.Event"); ours {
			names = append(names, name)
		}
	}
	return names
}

func TestRoundEmitsEachEventOnce(t *testing.T) {
	c := mt.Classic(t)
	require.Equal(t, []string{"AllocationChanged", "AllocationChanged", "RoundCleared"}, moduleEvents(c.Round()))
	require.Equal(t, []string{"RoundCleared"}, moduleEvents(c.Round()))
	require.Empty(t, moduleEvents(c.Block(0).Events))
}

func TestAllocationEventsAreWhatTheSDKWouldWrite(t *testing.T) {
	c := mt.Classic(t)
	c.Send(mt.Offer(c.Admin, "lab", "Second_node.2", "cpu=9,memory=18"))
	events := c.Round()
	c.Send(&types.MsgCancelBid{Owner: c.Bob.String(), Pool: "lab", Name: "b"})
	events = append(events, c.Round()...)

	c.Send(mt.Bid(c.Bob, "lab", "low", "cpu=1", 100, 100))
	requireEventsAsTheSDKWrites(t, append(events, c.Round()...), 7)
}

// requireEventsAsTheSDKWrites compares the events that are encoded by hand, of which there must be so many.
func requireEventsAsTheSDKWrites(t *testing.T, events []abci.Event, count int) {
	t.Helper()
	compare := func(typed proto.Message, got abci.Event) {
		want, err := sdk.TypedEventToEvent(typed)
		require.NoError(t, err)
		want = want.AppendAttributes(sdk.NewAttribute("mode", "EndBlock"))
		require.Equal(t, sdk.MarkEventsToIndex([]abci.Event{abci.Event(want)}, nil)[0], got)
		count--
	}
	for _, got := range events {
		for _, typed := range apptest.Events[*types.EventAllocationChanged](t, []abci.Event{got}) {
			compare(typed, got)
		}
		for _, typed := range apptest.Events[*types.EventDepositLow](t, []abci.Event{got}) {
			compare(typed, got)
		}
	}
	require.Zero(t, count)
}

func TestEventListsSomeLeasesAndCountsAll(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	msgs := []sdk.Msg{mt.Pool(c.Admin, "lab"), mt.Bid(c.Admin, "lab", "all", "cpu=1", 100, 100)}
	for i := range 200 {
		msgs = append(msgs, mt.Offer(c.Admin, "lab", fmt.Sprint("n", i), "cpu=1"))
	}
	c.MustDeliver(c.Admin, msgs...)

	event := apptest.Events[*types.EventAllocationChanged](t, c.Round())[0]
	require.EqualValues(t, 200, event.LeaseCount)
	require.Equal(t, c.Allocation("lab", c.Admin, "all").Leases[:64], event.Leases)
}
