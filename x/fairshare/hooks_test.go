package fairshare_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

type hook func(sdk.Context, types.Round) error

func (h hook) AfterRound(ctx context.Context, round types.Round) error {
	return h(sdk.UnwrapSDKContext(ctx), round)
}

// marking returns a hook that sends a token to the account of the given name, which is a write and some events,
// and then ends as told.
func marking(c *mt.Chain, name string, end hook) hook {
	return func(ctx sdk.Context, round types.Round) error {
		if err := c.App.BankKeeper.SendCoins(ctx, c.Admin.Address, apptest.NewAccount(name).Address, sdk.Coins{mt.Coin(1)}); err != nil {
			return err
		}
		return end(ctx, round)
	}
}

func succeed(sdk.Context, types.Round) error { return nil }

func TestFailingHookIsRolledBackAlone(t *testing.T) {
	for name, failure := range map[string]struct {
		end    hook
		reason string
	}{
		"error": {func(sdk.Context, types.Round) error { return errors.New("no quota") }, "no quota"},
		"panic": {func(sdk.Context, types.Round) error { panic("no quota") }, "panic"},
		"endless loop": {func(ctx sdk.Context, _ types.Round) error {
			for {
				ctx.GasMeter().ConsumeGas(1000, "a turn")
			}
		}, "out of gas"},
		"out of gas, recovered": {func(ctx sdk.Context, _ types.Round) error {
			defer func() { _ = recover() }()
			ctx.GasMeter().ConsumeGas(types.DefaultParams().HookGasLimit, "all of it")
			return nil
		}, "out of gas"},
		"spoils its argument": {func(_ sdk.Context, round types.Round) error {
			round.Resources[0].Used = 0
			round.Tasks.BigIntMut().SetInt64(0)
			return errors.New("spoilt")
		}, "spoilt"},
	} {
		t.Run(name, func(t *testing.T) {
			c := mt.Classic(t)
			c.AddClassic("other")
			var seen []types.Round
			c.App.FairshareKeeper.AddHooks(
				marking(c, "before", succeed),
				marking(c, "failing", failure.end),
				marking(c, "after", func(_ sdk.Context, round types.Round) error {
					seen = append(seen, round)
					return nil
				}))
			events := c.Round()

			failed := apptest.Events[*types.EventHookFailed](t, events)
			require.Len(t, failed, 2)
			require.Len(t, seen, 2)
			for i, pool := range []string{"lab", "other"} {
				require.Equal(t, pool, failed[i].Pool)
				require.Contains(t, failed[i].Error, failure.reason)
				require.EqualValues(t, 3, c.Allocation(pool, c.Alice, "a").Tasks, "the round stands")
				stored, err := c.App.FairshareKeeper.GetLastRound(c.Context(), pool)
				require.NoError(t, err)
				require.Equal(t, stored.String(), seen[i].String())
			}
			for name, marks := range map[string]int64{"before": 2, "failing": 0, "after": 2} {
				account := apptest.NewAccount(name)
				require.Equal(t, marks, c.Balance(account.Address, mt.Denom).Int64(), name)
				require.Equal(t, marks > 0, strings.Contains(fmt.Sprint(events), account.String()), "the events of %s", name)
			}
		})
	}
}

func TestHookReadsTheRoundThatCalledIt(t *testing.T) {
	c := mt.Classic(t)
	var (
		market types.Reader = c.App.FairshareKeeper
		paid   []int64
	)
	c.App.FairshareKeeper.AddHooks(hook(func(ctx sdk.Context, round types.Round) error {
		allocation, err := market.GetAllocation(ctx, round.Pool, c.Alice.Address, "a")
		paid = append(paid, allocation.TotalCharged.Amount.Int64())
		return err
	}))
	c.Round()
	c.Round()
	require.Equal(t, []int64{100, 200}, paid)
}

func TestHookGasCountsAgainstTheBlock(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxBlockWork = 400 }))
	c.AddClassic("first")
	c.AddClassic("second")
	require.Len(t, apptest.Events[*types.EventRoundCleared](t, c.Round()), 2)

	c.App.FairshareKeeper.AddHooks(hook(func(ctx sdk.Context, _ types.Round) error {
		ctx.GasMeter().ConsumeGas(ctx.GasMeter().GasRemaining(), "all of it")
		return nil
	}))
	require.Len(t, apptest.Events[*types.EventRoundCleared](t, c.Round()), 1)
	require.Equal(t, "second", apptest.Events[*types.EventRoundCleared](t, c.Block(0).Events)[0].Pool)
}

func TestProvidedHooksRunInTheOrderOfTheirModules(t *testing.T) {
	c := mt.Classic(t)
	var called []string
	modules, provided := []string{"a", "b", "c", "d", "e", "f"}, map[string]types.RoundHookWrapper{}
	for _, name := range modules {
		provided[name] = types.RoundHookWrapper{RoundHook: hook(func(sdk.Context, types.Round) error {
			called = append(called, name)
			return nil
		})}
	}
	fairshare.InvokeAddHooks(c.App.FairshareKeeper, provided)
	c.Round()
	require.Equal(t, modules, called)
}
