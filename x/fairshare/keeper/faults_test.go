package keeper_test

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"cosmossdk.io/collections"
	"cosmossdk.io/core/store"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/keeper"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var errInjected = errors.New("injected")

var faults = map[string]func() error{
	"error": func() error { return errInjected },
	"panic": func() error { panic(errInjected) },
}

// injectFaults gives the chain's EndBlocker a store that calls fault before each access. Messages and
// queries keep the real one.
func injectFaults(t *testing.T, c *mt.Chain, fault func(key []byte) error) {
	t.Helper()
	k, err := keeper.NewKeeper(c.App.AppCodec(), faultyService{c.Service(), fault}, c.App.AccountKeeper, c.App.BankKeeper, c.Admin.Address)
	require.NoError(t, err)
	c.App.ModuleManager.Modules[types.ModuleName] = fairshare.NewAppModule(k)
}

type faultyService struct {
	store.KVStoreService
	fault func(key []byte) error
}

func (s faultyService) OpenKVStore(ctx context.Context) store.KVStore {
	return faultyStore{s.KVStoreService.OpenKVStore(ctx), s.fault}
}

type faultyStore struct {
	store.KVStore
	fault func(key []byte) error
}

func (s faultyStore) Get(key []byte) ([]byte, error) {
	if err := s.fault(key); err != nil {
		return nil, err
	}
	return s.KVStore.Get(key)
}

func (s faultyStore) Set(key, value []byte) error {
	if err := s.fault(key); err != nil {
		return err
	}
	return s.KVStore.Set(key, value)
}

func (s faultyStore) Delete(key []byte) error {
	if err := s.fault(key); err != nil {
		return err
	}
	return s.KVStore.Delete(key)
}

func (s faultyStore) Iterator(start, end []byte) (store.Iterator, error) {
	if err := s.fault(start); err != nil {
		return nil, err
	}
	return s.KVStore.Iterator(start, end)
}

// countdown fails one store access of the EndBlocker. It spares the parameters and the heads of the queues,
// whose keys are their prefix alone: a node that cannot read those has lost its database, and has to stop.
type countdown struct {
	left  int
	fired bool
	fail  func() error
}

func (d *countdown) fault(key []byte) error {
	if len(key) <= 1 {
		return nil
	}
	if d.left--; d.left != 0 {
		return nil
	}
	d.fired = true
	return d.fail()
}

func TestFaultAtEachStepOfARound(t *testing.T) {
	for name, fail := range faults {
		t.Run(name, func(t *testing.T) {
			c := mt.New(t, mt.WithParams(func(p *types.Params) { p.RoundHistory = 1 }))
			c.AddClassic("one")
			c.AddClassic("two")
			c.Round()
			d := &countdown{}
			injectFaults(t, c, d.fault)

			step := 1
			for ; ; step++ {
				// Every round has changes to report and a bid that lapses.
				*d = countdown{}
				for _, pool := range []string{"one", "two"} {
					c.Send(mt.Bid(c.Alice, pool, "a", "cpu=1,memory=4", 100, 200), mt.Bid(c.Bob, pool, "b", "cpu=3,memory=1", 100, 200),
						mt.Bid(c.Bob, pool, "once", "cpu=1", 1000, 1000))
				}
				c.Round()
				before := c.Genesis()

				*d = countdown{left: step, fail: fail}
				events := c.Block(mt.RoundDuration).Events
				if !d.fired {
					break
				}
				failed := apptest.Events[*types.EventRoundFailed](t, events)
				require.Len(t, failed, 1, "step %d", step)
				require.Len(t, clearedPools(t, events), 1, "the other pool clears")
				for _, change := range apptest.Events[*types.EventAllocationChanged](t, events) {
					require.NotEqual(t, failed[0].Pool, change.Pool, "an event survived the rollback")
				}
				i := slices.Index([]string{"one", "two"}, failed[0].Pool)
				was, is := before.Pools[i], c.Genesis().Pools[i]
				is.Pool.Failures, is.Pool.NextRoundAt = was.Pool.Failures, was.Pool.NextRoundAt
				is.Quiet = was.Quiet
				require.Equal(t, was, is, "step %d", step)
				c.RequireSound()

				*d = countdown{}
				c.Round()
			}
			require.Greater(t, step, 50)
			requireAllReturns(t, c)
		})
	}
}

func TestFaultAtEachStepOfARemoval(t *testing.T) {
	for name, fail := range faults {
		t.Run(name, func(t *testing.T) {
			c := mt.New(t, apptest.Options{})
			d := &countdown{}
			injectFaults(t, c, d.fault)

			step := 1
			for ; ; step++ {
				*d = countdown{}
				expiry := c.Time().Add(time.Second)
				c.AddClassic("closes")
				c.Send(
					mt.Pool(c.Admin, "stays"),
					mt.With(mt.Offer(c.Provider, "stays", "node", "cpu=1"), func(m *types.MsgPlaceOffer) { m.ExpiresAt = &expiry }),
					mt.With(mt.Bid(c.Alice, "stays", "a", "cpu=1", 1, 9), func(m *types.MsgPlaceBid) { m.Terms.ExpiresAt = &expiry }),
				)

				*d = countdown{left: step, fail: fail}
				events := c.Block(time.Second, c.Admin.Tx(&types.MsgClosePool{Admin: c.Admin.String(), Pool: "closes"})).Events
				fired := d.fired
				*d = countdown{}
				requireAllReturns(t, c)
				if !fired {
					break
				}
				require.Len(t, apptest.Events[*types.EventRemovalFailed](t, events), 1, "step %d", step)
				require.Contains(t, moduleEvents(events), "BidRemoved", "other removals go on")
			}
			require.Greater(t, step, 40)
		})
	}
}

func TestPoolThatKeepsFailingBacksOff(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxBlockWork = round.BaseWork }))
	for _, name := range []string{"broken", "healthy"} {
		c.Send(
			mt.With(mt.Pool(c.Admin, name), func(m *types.MsgCreatePool) { m.Settings.RoundDuration = time.Second }),
			mt.Offer(c.Provider, name, "node", "cpu=1"), mt.Bid(c.Alice, name, "a", "cpu=1", 1, 1000),
		)
	}
	rounds := c.Store().Rounds
	summary, err := collections.EncodeKeyWithPrefix(rounds.GetPrefix(), rounds.KeyCodec(), collections.Join("broken", uint64(1)))
	require.NoError(t, err)
	injectFaults(t, c, func(key []byte) error {
		if bytes.Equal(key, summary) {
			panic(errInjected)
		}
		return nil
	})

	const blocks = 128
	for range blocks {
		c.Block(time.Second)
	}
	require.EqualValues(t, 7, c.Pool("broken").Failures, "each wait is twice the last")
	require.EqualValues(t, blocks-7, c.Pool("healthy").Round)
	require.Equal(t, mt.Coin(1000), c.Bid("broken", c.Alice, "a").Deposit)
	requireAllReturns(t, c)
}

// requireAllReturns closes every pool and collects, after which the module must hold nothing.
func requireAllReturns(t apptest.T, c *mt.Chain) {
	t.Helper()
	for _, p := range c.Genesis().Pools {
		if p.Pool.Status != types.POOL_STATUS_CLOSING {
			c.Send(&types.MsgClosePool{Admin: p.Pool.Admin, Pool: p.Pool.Name})
		}
	}
	for blocks := 0; len(c.Genesis().Pools) > 0; blocks++ {
		require.Less(t, blocks, 1_000, "a pool never closes")
		c.Block(types.MaxRoundDuration)
	}
	var collects []sdk.Msg
	for _, account := range c.Accounts {
		if owed := c.Earnings(account); len(owed.Earnings)+len(owed.Refunds) > 0 {
			collects = append(collects, &types.MsgCollect{Address: account.String()})
		}
	}
	c.Send(collects...)
	require.Empty(t, c.Coins(mt.ModuleAddress()))
	require.Empty(t, c.RequireSound().Liabilities)
}
