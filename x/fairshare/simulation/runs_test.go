package simulation_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"cosmossdk.io/log/v2"
	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/baseapp"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	simtestutil "github.com/cosmos/cosmos-sdk/testutil/sims"
	"github.com/cosmos/cosmos-sdk/testutil/simsx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/kv"
	authzkeeper "github.com/cosmos/cosmos-sdk/x/authz/keeper"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// eachSeed runs a test on one seed for so many blocks, or with FAIRSHARE_LONG=1 on five seeds for four times as many.
func eachSeed(t *testing.T, blocks int, test func(*testing.T, plan)) {
	t.Helper()
	seeds, p := int64(1), plan{blocks: blocks, accounts: 150}
	if os.Getenv("FAIRSHARE_LONG") == "1" {
		seeds, p.blocks = 5, 4*blocks
	}
	for p.seed = 1; p.seed <= seeds; p.seed++ {
		t.Run(fmt.Sprint("seed ", p.seed), func(t *testing.T) { test(t, p) })
	}
}

// requireMarket checks that a run had something to show: rounds with charges, and no step that was rolled back.
func requireMarket(t *testing.T, r *run) {
	t.Helper()
	require.Empty(t, apptest.Events[*types.EventRoundFailed](t, r.events))
	require.Empty(t, apptest.Events[*types.EventRemovalFailed](t, r.events))
	require.Empty(t, apptest.Events[*types.EventRefundOwed](t, r.events))
	cleared, charged := r.rounds(t)
	t.Logf("%d rounds, %d with charges", cleared, charged)
	require.Positive(t, charged)
}

func TestFullSimulation(t *testing.T) {
	eachSeed(t, 50, func(t *testing.T, p plan) {
		r := simulate(t, p)
		requireMarket(t, r)
		cleared, charged := r.rounds(t)
		require.Greater(t, charged, cleared/10, "nearly all rounds were empty, so the run shows little")

		var succeeded, skipped int
		for _, typeURL := range r.app.AppCodec().InterfaceRegistry().ListImplementations(sdk.MsgInterfaceProtoName) {
			if strings.HasPrefix(typeURL, "/fairshare.") {
				ok, unfit := r.delivered(typeURL)
				require.Positive(t, ok, typeURL)
				succeeded, skipped = succeeded+ok, skipped+unfit
			}
		}
		t.Logf("%d messages delivered, %d skipped", succeeded, skipped)
		require.Greater(t, succeeded, 2*skipped)

		reasons := map[types.Removal]bool{}
		for _, event := range apptest.Events[*types.EventBidRemoved](t, r.events) {
			reasons[event.Reason] = true
		}
		require.Equal(t, map[types.Removal]bool{types.REMOVAL_EXPIRED: true, types.REMOVAL_LAPSED: true, types.REMOVAL_POOL_CLOSED: true}, reasons)
	})
}

func TestSameSeedGivesTheSameHashes(t *testing.T) {
	eachSeed(t, 15, func(t *testing.T, p plan) {
		first, second := simulate(t, p), simulate(t, p)
		requireMarket(t, first)
		require.Equal(t, first.hashes, second.hashes)
		require.Equal(t, first.events, second.events)
	})
}

// notExported lists what the SDK's own modules drop or rebuild differently on import. x/fairshare has nothing here.
var notExported = map[string][][]byte{
	stakingtypes.StoreKey: {
		stakingtypes.UnbondingQueueKey, stakingtypes.RedelegationQueueKey, stakingtypes.ValidatorQueueKey,
		stakingtypes.HistoricalInfoKey, stakingtypes.UnbondingIDKey, stakingtypes.UnbondingIndexKey,
		stakingtypes.UnbondingTypeKey, stakingtypes.ValidatorUpdatesKey,
	},
	authzkeeper.StoreKey:   {authzkeeper.GrantQueuePrefix},
	feegrant.StoreKey:      {feegrant.FeeAllowanceQueueKeyPrefix},
	slashingtypes.StoreKey: {slashingtypes.ValidatorMissedBlockBitmapKeyPrefix},
}

func TestImportOfAnExportGivesTheSameStores(t *testing.T) {
	eachSeed(t, 20, func(t *testing.T, p plan) {
		p.then = func(r *run) {
			exported, err := r.app.ExportAppStateAndValidators(false, nil, nil)
			require.NoError(t, err)
			imported, err := app.New(log.NewNopLogger(), dbm.NewMemDB(), simtestutil.NewAppOptionsWithFlagHome(t.TempDir()),
				baseapp.SetChainID(simsx.SimAppChainID))
			require.NoError(t, err)
			defer imported.Close()
			_, err = imported.InitChain(&abci.RequestInitChain{
				ChainId:         simsx.SimAppChainID,
				Time:            r.time,
				InitialHeight:   exported.Height,
				ConsensusParams: &exported.ConsensusParams,
				AppStateBytes:   exported.AppState,
			})
			require.NoError(t, err)

			before, after := r.app.NewContextLegacy(true, cmtproto.Header{}), imported.NewContextLegacy(false, cmtproto.Header{})
			for _, key := range r.app.GetStoreKeys() {
				if _, stored := key.(*storetypes.KVStoreKey); !stored {
					continue
				}
				name := key.Name()
				was, is := simtestutil.DiffKVStores(before.KVStore(key), after.KVStore(imported.UnsafeFindStoreKey(name)), notExported[name])
				require.Empty(t, slices.Concat(was, is), "store %s", name)
			}
		}
		requireMarket(t, simulate(t, p))
	})
}

func TestSimulationAfterImport(t *testing.T) {
	eachSeed(t, 15, func(t *testing.T, p plan) {
		next := p
		p.then = func(r *run) {
			exported, err := r.app.ExportAppStateAndValidators(true, nil, nil)
			require.NoError(t, err)
			next.seed, next.from = -p.seed, &snapshot{state: exported.AppState, accounts: r.keys, time: r.time}
		}
		requireMarket(t, simulate(t, p))
		requireMarket(t, simulate(t, next))
	})
}

// The bank's random genesis disables the denom for about one seed in seven, so other chains' simulations meet this.
func TestDisabledDenomSkipsBids(t *testing.T) {
	r := simulate(t, plan{seed: 1, blocks: 5, accounts: 60, disabled: true})
	succeeded, skipped := r.delivered(sdk.MsgTypeURL(&types.MsgPlaceBid{}))
	require.Zero(t, succeeded)
	require.Positive(t, skipped)
}

func TestStoreDecoderReadsEveryEntry(t *testing.T) {
	simulate(t, plan{seed: 1, blocks: 10, accounts: 60, then: func(r *run) {
		decode := r.app.SimulationManager().StoreDecoders[types.StoreKey]
		entries := r.app.NewContextLegacy(true, cmtproto.Header{}).KVStore(r.app.UnsafeFindStoreKey(types.StoreKey)).Iterator(nil, nil)
		defer entries.Close()
		var text strings.Builder
		for ; entries.Valid(); entries.Next() {
			entry := kv.Pair{Key: entries.Key(), Value: entries.Value()}
			text.WriteString(decode(entry, entry))
		}
		for _, word := range []string{"max_bids", "pool-", "node-", "job-"} {
			require.Contains(t, text.String(), word)
		}
	}})
}
