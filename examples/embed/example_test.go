package example

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"time"

	runtimev1alpha1 "cosmossdk.io/api/cosmos/app/runtime/v1alpha1"
	appv1alpha1 "cosmossdk.io/api/cosmos/app/v1alpha1"
	authmodulev1 "cosmossdk.io/api/cosmos/auth/module/v1"
	"cosmossdk.io/depinject"
	"cosmossdk.io/depinject/appconfig"
	"cosmossdk.io/log/v2"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/runtime"
	"github.com/cosmos/cosmos-sdk/server/api"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	simtestutil "github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"
	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	fairsharetypes "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var moduleAddress = authtypes.NewModuleAddress(fairsharetypes.ModuleName)

// bothWays runs a test on each wiring. Every call of open is over the same database and home.
func bothWays(t *testing.T, test func(t *testing.T, open func(wiring) *App, current wiring)) {
	t.Helper()
	for name, current := range map[string]wiring{"depinject": NewWithDepinject, "by hand": NewByHand} {
		t.Run(name, func(t *testing.T) {
			db, settings := dbm.NewMemDB(), simtestutil.NewAppOptionsWithFlagHome(t.TempDir())
			test(t, func(wire wiring) *App {
				app, err := wire(log.NewNopLogger(), db, settings)
				require.NoError(t, err)
				return app
			}, current)
		})
	}
}

type wiring func(log.Logger, dbm.DB, servertypes.AppOptions) (*App, error)

func TestNewChain(t *testing.T) {
	bothWays(t, func(t *testing.T, open func(wiring) *App, current wiring) {
		runMarket(t, start(t, open(current)))
	})
}

func TestUpgradeOfALiveChain(t *testing.T) {
	bothWays(t, func(t *testing.T, open func(wiring) *App, current wiring) {
		n := start(t, open(previousRelease))
		// Nothing blocks the module's address yet, and this leaves an ordinary account there.
		n.send(alice, banktypes.NewMsgSend(alice.address(), moduleAddress, sdk.NewCoins(coin(1))))
		require.NoError(t, n.UpgradeKeeper.ScheduleUpgrade(n.context(), upgradetypes.Plan{Name: upgradeName, Height: n.LastBlockHeight() + 2}))
		n.block(time.Second)
		_, err := n.finalize()
		require.ErrorContains(t, err, `UPGRADE "add-fairshare" NEEDED`)

		n.App = open(current)
		n.block(time.Second)
		runMarket(t, n)

		n.App = open(current)
		n.block(time.Hour)
		round, err := n.FairshareKeeper.GetLastRound(n.context(), "lab")
		require.NoError(t, err)
		require.EqualValues(t, 3, round.Number, "the chain goes on after a restart")
	})
}

// runMarket shares 9 CPUs and 18 GiB between tasks of (1, 4) and (3, 1), for two rounds.
func runMarket(t *testing.T, n *node) {
	t.Helper()
	amounts := func(cpu, memory uint64) []fairsharetypes.Amount {
		return []fairsharetypes.Amount{{Resource: "cpu", Amount: cpu}, {Resource: "memory", Amount: memory << 30}}
	}
	bid := func(owner account, task []fairsharetypes.Amount) {
		n.send(owner, &fairsharetypes.MsgPlaceBid{
			Owner: owner.String(), Pool: "lab", Name: "job", Deposit: coin(1000), MinRoundDuration: new(time.Hour),
			Terms: fairsharetypes.BidTerms{Task: task, Spend: coin(100)},
		})
	}
	n.send(provider,
		&fairsharetypes.MsgCreatePool{
			Admin: provider.String(), Name: "lab", Denom: denom,
			Resources: []fairsharetypes.Resource{{Name: "cpu"}, {Name: "memory"}},
			Settings:  fairsharetypes.PoolSettings{RoundDuration: time.Hour},
		},
		&fairsharetypes.MsgPlaceOffer{Provider: provider.String(), Pool: "lab", Name: "node", Capacity: amounts(9, 18)})
	require.EqualValues(t, funds-10_100_000, n.balance(provider), "the bonds are in the chain's token")
	bid(alice, amounts(1, 4))
	bid(bob, amounts(3, 1))
	n.block(time.Hour)
	n.block(time.Hour)

	var market fairsharetypes.Reader = n.FairshareKeeper
	for owner, tasks := range map[account]uint64{alice: 3, bob: 2} {
		allocation, err := market.GetAllocation(n.context(), "lab", owner.address(), "job")
		require.NoError(t, err)
		require.Equal(t, []fairsharetypes.Lease{{Provider: provider.String(), Offer: "node", Tasks: tasks}}, allocation.Leases)
	}
	_, err := market.GetAllocation(n.context(), "lab", provider.address(), "job")
	require.ErrorIs(t, err, fairsharetypes.ErrNotFound)

	tasks, err := n.Usage.Tasks.Get(n.context(), provider.String())
	require.NoError(t, err)
	require.EqualValues(t, 2*5, tasks.Int64(), "the hook saw both rounds")

	before := n.balance(provider)
	n.send(provider, &fairsharetypes.MsgCollect{Address: provider.String()})
	require.EqualValues(t, 2*200, n.balance(provider)-before)
	require.Contains(t, n.try(bob, banktypes.NewMsgSend(bob.address(), moduleAddress, sdk.NewCoins(coin(1)))).Log, "not allowed to receive")
}

func TestCommandsAndRoutes(t *testing.T) {
	bothWays(t, func(t *testing.T, open func(wiring) *App, current wiring) {
		basics := open(current).basics()
		root, tx, query := &cobra.Command{}, &cobra.Command{Use: "tx"}, &cobra.Command{Use: "query"}
		root.AddCommand(tx, query)
		AddCommands(basics, root, tx, query)
		for _, words := range [][]string{{"tx", "fairshare", "create-pool"}, {"query", "fairshare", "allocations"}, {"provider", "run"}} {
			found, _, err := root.Find(words)
			require.NoError(t, err)
			require.Equal(t, words[len(words)-1], found.Name())
		}

		server := api.New(client.Context{}, log.NewNopLogger(), nil)
		AddRoutes(basics, server)
		for _, path := range []string{"/fairshare/ui/", "/fairshare/openapi.json"} {
			reply := httptest.NewRecorder()
			server.Router.ServeHTTP(reply, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
			require.Equal(t, http.StatusOK, reply.Code, path)
		}
	})
}

// previousRelease is the chain with every mention of x/fairshare taken out.
func previousRelease(logger log.Logger, db dbm.DB, settings servertypes.AppOptions) (*App, error) {
	ours := func(name string) bool { return name == fairsharetypes.ModuleName }
	config := appConfig()
	config.Modules = slices.DeleteFunc(config.Modules, func(m *appv1alpha1.ModuleConfig) bool { return ours(m.Name) })
	for _, m := range config.Modules {
		settings, err := m.Config.UnmarshalNew()
		if err != nil {
			return nil, err
		}
		switch s := settings.(type) {
		case *runtimev1alpha1.Module:
			s.InitGenesis, s.EndBlockers = slices.DeleteFunc(s.InitGenesis, ours), slices.DeleteFunc(s.EndBlockers, ours)
			m.Config = appconfig.WrapAny(s)
		case *authmodulev1.Module:
			s.ModuleAccountPermissions = slices.DeleteFunc(s.ModuleAccountPermissions,
				func(p *authmodulev1.ModuleAccountPermission) bool { return ours(p.Account) })
			m.Config = appconfig.WrapAny(s)
		}
	}

	var (
		app     App
		builder *runtime.AppBuilder
	)
	err := depinject.Inject(depinject.Configs(appconfig.Compose(config), depinject.Supply(logger, settings)),
		&builder, &app.cdc, &app.txConfig, &app.AccountKeeper, &app.BankKeeper, &app.UpgradeKeeper)
	if err != nil {
		return nil, err
	}
	built := builder.Build(db, baseapp.SetChainID(chainID))
	app.BaseApp, app.modules = built.BaseApp, built.ModuleManager
	return &app, built.Load(true)
}
