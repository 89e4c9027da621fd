package keeper_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"cosmossdk.io/math"
	cmttypes "github.com/cometbft/cometbft/types"
	dbm "github.com/cosmos/cosmos-db"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// pins holds, for each consensus version, the app hash after the history and a digest of its transactions'
// results. If the test fails, a node of the last release would fork from this one. Either undo the change, or
// raise types.ConsensusVersion with a migration and add a line. Never edit a line that was released.
var pins = map[int]struct{ app, results string }{
	1: {
		app:     "63778AF4DD46E30DDE4AAAF77B2E20FCB8B12797816DEE8D76CC4F4045665214",
		results: "0567DD9ED9D53E86F43B719EF4ABC75BB9B8549052DAD5F377564908A400C618",
	},
}

// history is a fixed run of blocks that leaves every kind of record in the store.
type history struct {
	*mt.Chain
	t       *testing.T
	restart bool
	results []byte
}

func (h *history) block(elapsed time.Duration, msgs ...sdk.Msg) {
	txs := make([]apptest.Tx, len(msgs))
	for i, msg := range msgs {
		txs[i] = h.Signer(msg).Tx(msg)
	}
	results := h.Block(elapsed, txs...).TxResults
	for i, result := range results {
		require.NoError(h.t, apptest.Err(result), "%s", msgs[i])
	}
	h.results = append(h.results, cmttypes.NewResults(results).Hash()...)
	if h.restart {
		h.Reopen()
	}
}

func (h *history) run() {
	admin, random := h.Admin.String(), rand.New(rand.NewPCG(1, 1))
	for _, weighting := range []types.Weighting{types.WEIGHTING_AUCTION, types.WEIGHTING_AUCTION_PER_RESOURCE, types.WEIGHTING_ASSIGNED} {
		h.block(time.Minute, h.pool(weighting)...)
	}
	for _, name := range []string{"paused", "closing"} {
		h.block(time.Minute, mt.Pool(h.Admin, name), mt.Offer(h.Provider, name, "node", "cpu=9"), mt.Bid(h.Alice, name, "a", "cpu=2", 7, 700))
	}
	for round := range 8 {
		var changes []sdk.Msg
		for range 6 {
			bid := mt.Bid(h.Accounts[2+random.IntN(2)], "auction", fmt.Sprint("job-", random.IntN(20)), "cpu=1", 0, 2_500)
			bid.Terms = mt.Terms(random)
			changes = append(changes, bid)
		}
		offer := mt.Offer(h.Provider, "auction", fmt.Sprint("spot-", round), "cpu=16000,memory=137438953472,gpu=2000")
		offer.ExpiresAt = new(h.Time().Add(150 * time.Minute))
		h.block(mt.RoundDuration, append(changes, offer)...)
	}
	h.block(time.Minute,
		&types.MsgCollect{Address: admin},
		&types.MsgCancelBid{Owner: h.Bob.String(), Pool: "assigned", Name: "first-2"},
		&types.MsgPausePool{Admin: admin, Pool: "paused"},
		&types.MsgClosePool{Admin: admin, Pool: "closing"},
	)
}

// pool returns the messages that fill a pool of one weighting.
func (h *history) pool(weighting types.Weighting) []sdk.Msg {
	name := []string{"", "auction", "per-resource", "assigned"}[weighting]
	msgs := []sdk.Msg{mt.With(mt.Pool(h.Admin, name), func(m *types.MsgCreatePool) {
		m.Weighting, m.Settings.Policy, m.Settings.ReservePrices = weighting, types.Policy(weighting), reserve("gpu", "12.5")
		m.Resources[0].Decimals, m.Resources[2].Decimals = 3, 3
	})}
	for i, offer := range h.Cluster(name, 5, 0).Offers {
		msgs = append(msgs, &types.MsgPlaceOffer{Provider: h.Accounts[i%2].String(), Pool: name, Name: offer.Name, Capacity: offer.Capacity})
	}
	for i, task := range []string{"cpu=8000,gpu=2000", "cpu=500,memory=4294967296", "cpu=3000,gpu=250", "gpu=8000"} {
		owner := h.Accounts[2+(i+1)%2]
		bid := mt.Bid(owner, name, fmt.Sprint("first-", i), task, 0, 100_000)
		bid.Terms.Spend, bid.Terms.ExpiresAt = mt.Coin(600), new(h.Time().Add(1000*time.Hour))
		switch weighting {
		case types.WEIGHTING_ASSIGNED:
			member := types.Member{Address: owner.String(), Tenant: true, Weight: uint64(1 + i)}
			msgs, bid.Terms.Weight = append(msgs, &types.MsgSetMember{Admin: h.Admin.String(), Pool: name, Member: member}), uint64(5-i)
		case types.WEIGHTING_AUCTION_PER_RESOURCE:
			for _, a := range bid.Terms.Task {
				spend := types.ResourceSpend{Resource: a.Resource, Amount: math.NewInt(int64(600 / len(bid.Terms.Task)))}
				bid.Terms.ResourceSpends = append(bid.Terms.ResourceSpends, spend)
			}
		default:
		}
		msgs = append(msgs, bid)
	}
	return msgs
}

func TestHistoryHasItsPinnedHash(t *testing.T) {
	for name, node := range map[string]struct {
		options apptest.Options
		restart bool
	}{
		"in memory":                 {},
		"restarted, with goleveldb": {apptest.Options{Backend: dbm.GoLevelDBBackend}, true},
		"with Block-STM and Pebble": {apptest.Options{Backend: dbm.PebbleDBBackend, Settings: map[string]any{"block-executor": "block-stm"}}, false},
	} {
		t.Run(name, func(t *testing.T) {
			h := history{Chain: mt.New(t, node.options), t: t, restart: node.restart}
			h.run()
			pin := pins[types.ConsensusVersion]
			require.Equal(t, []string{pin.app, pin.results}, []string{fmt.Sprintf("%X", h.AppHash()), fmt.Sprintf("%X", sha256.Sum256(h.results))})
			requireFixture(t, h.Chain)
		})
	}
}

// requireFixture writes the history's export, if this consensus version has none yet.
func requireFixture(t *testing.T, c *mt.Chain) {
	t.Helper()
	path := fmt.Sprintf("testdata/genesis-v%d.json", types.ConsensusVersion)
	if _, err := os.Stat(path); err == nil {
		return
	}
	exported := c.Export()
	genesis := genutiltypes.AppGenesis{
		AppName: "fairshared", ChainID: apptest.ChainID, GenesisTime: c.Time(), InitialHeight: exported.Height, AppState: exported.AppState,
		Consensus: genutiltypes.NewConsensusGenesis(exported.ConsensusParams, exported.Validators),
	}
	require.NoError(t, genesis.SaveAs(path))
	t.Fatalf("wrote %s; commit it", path)
}

func TestEveryReleasedGenesisOpensWhole(t *testing.T) {
	paths, err := filepath.Glob("testdata/genesis-v*.json")
	require.NoError(t, err)
	require.Len(t, paths, len(pins))
	for _, path := range paths {
		file, err := genutiltypes.AppGenesisFromFile(path)
		require.NoError(t, err)
		c := mt.On(t, apptest.Import(t, servertypes.ExportedApp{
			AppState: file.AppState, Height: file.InitialHeight,
			Validators: file.Consensus.Validators, ConsensusParams: file.Consensus.Params.ToProto(),
		}, file.GenesisTime, apptest.Options{}))

		var modules map[string]json.RawMessage
		require.NoError(t, json.Unmarshal(file.AppState, &modules))
		require.JSONEq(t, string(modules[types.ModuleName]), string(c.App.AppCodec().MustMarshalJSON(c.Genesis())))
		require.Len(t, clearedPools(t, c.Round()), 5)
		requireAllReturns(t, c)
	}
}
