package keeper_test

import (
	"reflect"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/genesis"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// FuzzMessage runs any bytes that decode as a message, with no signature check and nothing to catch a panic.
func FuzzMessage(f *testing.F) {
	seeded, steps := tour(f)
	for kind, s := range steps {
		f.Add(uint8(kind), seeded.App.AppCodec().MustMarshal(s.msg))
	}
	seeded.Send(steps[0].msg)
	f.Fuzz(func(t *testing.T, kind uint8, data []byte) {
		c := mt.On(t, seeded.Chain)
		msg, ok := reflect.TypeAssert[sdk.Msg](reflect.New(reflect.TypeOf(steps[int(kind)%len(steps)].msg).Elem()))
		require.True(t, ok)
		if c.App.AppCodec().Unmarshal(data, msg) != nil {
			return
		}
		ctx, _ := c.Context().CacheContext()
		if _, err := c.App.MsgServiceRouter().Handler(msg)(ctx, msg); err == nil {
			requireRuns(t, c, ctx)
		}
	})
}

// FuzzGenesis imports and runs any genesis that validation accepts.
func FuzzGenesis(f *testing.F) {
	seeded, steps := tour(f)
	for _, s := range steps {
		seeded.Send(s.msg)
		seeded.Block(7 * time.Minute)
		f.Add(seeded.App.AppCodec().MustMarshal(seeded.Genesis()))
	}
	empty := apptest.New(f, apptest.Options{})
	f.Fuzz(func(t *testing.T, data []byte) {
		c := mt.On(t, empty)
		var gs types.GenesisState
		if gs.Unmarshal(data) != nil {
			return
		}
		contents, err := genesis.Decode(&gs, c.Auditor().Addresses)
		if err != nil {
			return
		}
		ctx, _ := c.Context().CacheContext()
		for _, owed := range contents.Liabilities() {
			require.NoError(t, c.App.BankKeeper.UncheckedSetBalance(ctx, mt.ModuleAddress(), owed))
		}
		require.NoError(t, c.App.FairshareKeeper.InitGenesis(ctx, &gs))
		requireRuns(t, c, ctx)
	})
}

// requireRuns ends a few blocks on a branch of the state, and audits each.
func requireRuns(t *testing.T, c *mt.Chain, ctx sdk.Context) {
	t.Helper()
	for _, elapsed := range []time.Duration{0, mt.RoundDuration, mt.RoundDuration, types.MaxRoundDuration} {
		ctx = ctx.WithBlockTime(ctx.BlockTime().Add(elapsed)).WithEventManager(sdk.NewEventManager())
		require.NoError(t, c.App.FairshareKeeper.EndBlocker(ctx))
		events := ctx.EventManager().ABCIEvents()
		require.Empty(t, apptest.Events[*types.EventRoundFailed](t, events))
		require.Empty(t, apptest.Events[*types.EventRemovalFailed](t, events))
		_, err := c.Auditor().State(ctx, c.Service(), func(denom string) (sdk.Coin, error) {
			return c.App.BankKeeper.GetBalance(ctx, mt.ModuleAddress(), denom), nil
		})
		require.NoError(t, err)
	}
}
