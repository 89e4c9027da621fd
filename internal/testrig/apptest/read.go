package apptest

import (
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"
	gogogrpc "github.com/cosmos/gogoproto/grpc"
	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"
)

// Conn serves generated query clients from the state as it is now: types.NewQueryClient(chain.Conn()). Take a new
// one after each block.
func (c *Chain) Conn() gogogrpc.ClientConn {
	return &baseapp.QueryServiceTestHelper{GRPCQueryRouter: c.App.GRPCQueryRouter(), Ctx: c.Context()}
}

// Events decodes the typed events of one kind, in order: Events[*types.EventRoundCleared](t, block.Events).
func Events[E proto.Message](t T, events []abci.Event) []E {
	t.Helper()
	var (
		kind  E
		found []E
	)
	for _, event := range events {
		if event.Type != proto.MessageName(kind) {
			continue
		}
		// The SDK adds these two, and their values are not JSON.
		event.Attributes = slices.DeleteFunc(slices.Clone(event.Attributes), func(a abci.EventAttribute) bool {
			return a.Key == "mode" || a.Key == "msg_index"
		})
		message, err := sdk.ParseTypedEvent(event)
		require.NoError(t, err)
		typed, ok := message.(E)
		require.True(t, ok, "%s decodes as %T", event.Type, message)
		found = append(found, typed)
	}
	return found
}
