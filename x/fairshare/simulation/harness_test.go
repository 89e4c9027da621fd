package simulation_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"cosmossdk.io/log/v2"
	abci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	simtestutil "github.com/cosmos/cosmos-sdk/testutil/sims"
	"github.com/cosmos/cosmos-sdk/testutil/simsx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	simtypes "github.com/cosmos/cosmos-sdk/types/simulation"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	evidencetypes "github.com/cosmos/cosmos-sdk/x/evidence/types"
	sdksimulation "github.com/cosmos/cosmos-sdk/x/simulation"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/audit"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// plan says what to simulate.
type plan struct {
	seed             int64
	blocks, accounts int
	// disabled turns transfers of the chain's denom off. Left to chance, that would leave some runs without bids.
	disabled bool
	// from is an earlier run to go on from, in place of a random genesis.
	from *snapshot
	// then sees the app after the last block, before it closes.
	then func(*run)
}

// snapshot is an export, with what the simulator needs to go on from it.
type snapshot struct {
	state    json.RawMessage
	accounts []simtypes.Account
	time     time.Time
}

// run is the SDK's simulator at work on the whole app, with every module's operations. It audits x/fairshare
// after each block.
type run struct {
	plan
	app      *app.App
	keys     []simtypes.Account
	time     time.Time
	hashes   [][]byte
	events   []abci.Event // of the EndBlockers
	stats    sdksimulation.EventStats
	breaches error
}

func simulate(t *testing.T, p plan) *run {
	t.Helper()
	t.Cleanup(func() {
		if t.Skipped() {
			t.Error("the simulator gave up, as it does when no validator is left")
		}
	})
	dir := t.TempDir()
	config := simtypes.Config{
		ChainID:            simsx.SimAppChainID,
		GenesisTime:        time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC).Unix(),
		InitialBlockHeight: 1,
		NumBlocks:          p.blocks,
		BlockSize:          60,
		Commit:             true,
		DBBackend:          string(dbm.MemDBBackend),
		ParamsFile:         filepath.Join(dir, "params.json"),
		ExportStatsPath:    filepath.Join(dir, "stats.json"),
	}
	// The simulator jails validators for downtime, so a run needs enough of them to last.
	params := map[string]int{"initially_bonded_validators": p.accounts / 3, "max_validators": 50}
	// The standard modules propose parameters at random, and the simulator fails if the app refuses any.
	params["op_weight_msg_update_params"] = 0
	if p.from != nil {
		// Staking's factory would pick an unbonding that the export moved to height 0, which staking refuses.
		params["op_weight_msg_cancel_unbonding_delegation"] = 0
	}
	encoded, err := json.Marshal(params)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(config.ParamsFile, encoded, 0o600))

	r := &run{plan: p}
	simsx.RunWithSeedAndRandAcc(t, config, r.open, r.stateFactory, p.seed, nil,
		func(random *rand.Rand, _ int) []simtypes.Account { return simtypes.RandomAccounts(random, p.accounts) },
		func(_ testing.TB, _ simsx.TestInstance[*app.App], accounts []simtypes.Account) {
			require.NoError(t, r.breaches)
			require.Len(t, r.hashes, p.blocks)
			if r.keys = accounts; p.then != nil {
				p.then(r)
			}
		})
	stats, err := os.ReadFile(config.ExportStatsPath)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(stats, &r.stats))
	return r
}

func (r *run) open(logger log.Logger, db dbm.DB, _ bool, settings servertypes.AppOptions, options ...func(*baseapp.BaseApp)) *app.App {
	var err error
	if r.app, err = app.New(logger, db, settings, options...); err != nil {
		panic(err)
	}
	r.app.SetStreamingManager(storetypes.StreamingManager{ABCIListeners: []storetypes.ABCIListener{r}})
	// The simulator makes up double signs at a random rate, which for many seeds soon bans every validator.
	modules := r.app.ModuleManager
	modules.OrderBeginBlockers = slices.DeleteFunc(slices.Clone(modules.OrderBeginBlockers),
		func(name string) bool { return name == evidencetypes.ModuleName })
	manager := r.app.SimulationManager()
	manager.Modules = append(manager.Modules, decree{r.app})
	return r.app
}

func (r *run) stateFactory(a *app.App) simsx.SimStateFactory {
	genesis := simtestutil.AppStateFnWithExtendedCbs(a.AppCodec(), a.SimulationManager(), a.DefaultGenesis(),
		func(_ string, state any) {
			if bank, ok := state.(*banktypes.GenesisState); ok {
				bank.SendEnabled = []banktypes.SendEnabled{{Denom: sdk.DefaultBondDenom, Enabled: !r.disabled}}
			}
		}, nil)
	if from := r.from; from != nil {
		genesis = func(*rand.Rand, []simtypes.Account, simtypes.Config) (json.RawMessage, []simtypes.Account, string, time.Time) {
			return from.state, from.accounts, simsx.SimAppChainID, from.time
		}
	}
	return simsx.SimStateFactory{
		Codec:         a.AppCodec(),
		AppStateFn:    genesis,
		BlockedAddr:   a.BankKeeper.GetBlockedAddresses(),
		AccountSource: a.AccountKeeper,
		BalanceSource: a.BankKeeper,
	}
}

// ListenFinalizeBlock implements storetypes.ABCIListener.
func (r *run) ListenFinalizeBlock(_ context.Context, request abci.RequestFinalizeBlock, response abci.ResponseFinalizeBlock) error {
	r.time, r.events = request.Time, append(r.events, response.Events...)
	return nil
}

// ListenCommit implements storetypes.ABCIListener. The app would only log an error, so breaches are kept.
func (r *run) ListenCommit(ctx context.Context, _ abci.ResponseCommit, _ []*storetypes.StoreKVPair) error {
	r.hashes = append(r.hashes, r.app.LastCommitID().Hash)
	key, _ := r.app.UnsafeFindStoreKey(types.StoreKey).(*storetypes.KVStoreKey)
	auditor := audit.Auditor{Codec: r.app.AppCodec(), Addresses: state.Addresses{Codec: r.app.AccountKeeper.AddressCodec()}}
	_, err := auditor.State(ctx, runtime.NewKVStoreService(key), func(denom string) (sdk.Coin, error) {
		return r.app.BankKeeper.GetBalance(ctx, authtypes.NewModuleAddress(types.ModuleName), denom), nil
	})
	if err != nil {
		r.breaches = errors.Join(r.breaches, fmt.Errorf("block %d: %w", len(r.hashes), err))
	}
	return nil
}

// delivered counts the messages of one type that succeeded. One that fails ends the run, so the rest were skipped.
func (r *run) delivered(typeURL string) (succeeded, skipped int) {
	results := r.stats[sdk.GetModuleNameFromTypeURL(typeURL)][typeURL]
	return results["ok"], results["failure"]
}

func (r *run) rounds(t *testing.T) (cleared, charged int) {
	t.Helper()
	for _, event := range apptest.Events[*types.EventRoundCleared](t, r.events) {
		if cleared++; event.Summary.Charged.IsPositive() {
			charged++
		}
	}
	return cleared, charged
}

// decree runs the module's proposal messages as governance would once they pass, which the simulator's random
// voters hardly ever bring about.
type decree struct{ app *app.App }

func (decree) GenerateGenesisState(*module.SimulationState)       {}
func (decree) RegisterStoreDecoder(simtypes.StoreDecoderRegistry) {}

func (d decree) WeightedOperations(module.SimulationState) (operations []simtypes.WeightedOperation) {
	proposals := simsx.NewUniqueTypeRegistry()
	fairshare.NewAppModule(d.app.FairshareKeeper).ProposalMsgsX(simsx.ParamWeightSource(nil), proposals)
	for _, propose := range proposals.Iterator() {
		operations = append(operations, sdksimulation.NewWeightedOperation(15,
			func(r *rand.Rand, _ *baseapp.BaseApp, ctx sdk.Context, accounts []simtypes.Account, _ string) (simtypes.OperationMsg, []simtypes.FutureOperation, error) {
				data := simsx.NewChainDataSource(ctx, r, d.app.AccountKeeper, d.app.BankKeeper, d.app.AccountKeeper.AddressCodec(), accounts...)
				_, msg := propose(ctx, data, simsx.NewBasicSimulationReporter())
				_, err := d.app.MsgServiceRouter().Handler(msg)(ctx, msg)
				return simtypes.NewOperationMsg(msg, err == nil, ""), nil, err
			}))
	}
	return operations
}
