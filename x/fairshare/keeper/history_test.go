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

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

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
	h.block(time.Minute, h.mixedPool()...)
	h.block(time.Minute, h.poolWithHistory()...)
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

// mixedPool returns the messages that fill a second-price auction whose machines differ.
func (h *history) mixedPool() []sdk.Msg {
	offer := func(name, labels, floor string) sdk.Msg {
		return mt.With(mt.Offer(h.Provider, "mixed", name, "cpu=32,gpu=40"), func(m *types.MsgPlaceOffer) {
			m.Labels, m.Floor = mt.Labels(labels), reserve("gpu", floor)
		})
	}
	return []sdk.Msg{
		mt.With(mt.Pool(h.Admin, "mixed"), func(m *types.MsgCreatePool) {
			m.Resources[2].Decimals, m.Settings.Hardware = 1, labHardware()
			m.Settings.Pricing, m.Settings.Payout = types.PRICING_SECOND_PRICE, types.PAYOUT_POOLED
		}),
		offer("a", "model=a100", "0"), offer("b", "model=a100", "3"), offer("c", "model=h100,site=north", "20"),
		withTerms(mt.Bid(h.Alice, "mixed", "gang", "cpu=4,gpu=20", 900, 90_000), func(t *types.BidTerms) { t.MinTasks, t.MaxPerOffer = 2, 1 }),
		withTerms(mt.Bid(h.Bob, "mixed", "picky", "gpu=10", 700, 90_000), func(t *types.BidTerms) {
			t.Selector = mt.Selector("model", types.OPERATOR_IN, "h100")
		}),
		mt.Bid(h.Bob, "mixed", "parts", "cpu=1,gpu=3", 400, 90_000), mt.Demand(h.Bob, "mixed", "parts", 9),
	}
}

// poolWithHistory returns the messages that fill a pool whose members take turns.
func (h *history) poolWithHistory() []sdk.Msg {
	return []sdk.Msg{
		mt.Assigned(h.Admin, "turns", 3*time.Hour, day), mt.Offer(h.Provider, "turns", "node", "cpu=16,gpu=8"),
		mt.Group(h.Admin, "turns", "science", 2, ""),
		mt.With(mt.Group(h.Admin, "turns", "physics", 1, "science"), func(m *types.MsgSetGroup) { m.Group.Limit = mt.Amounts("cpu=10") }),
		mt.Admit(h.Admin, "turns", h.Alice, 1, "physics"), mt.Admit(h.Admin, "turns", h.Bob, 1, ""),
		mt.FreeBid(h.Alice, "turns", "a", "gpu=8"), mt.FreeBid(h.Alice, "turns", "notebook", "cpu=1"), mt.FreeBid(h.Bob, "turns", "b", "gpu=6"),
	}
}

// testdata holds, for each consensus version, the app hash after the history with a digest of its transactions'
// results, and its export. If this test fails, a node of the last release would fork from this one. Either undo the
// change, or raise types.ConsensusVersion with a migration; the test then writes that version's files. Until a version
// is released, delete its two files to have them written again.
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
			h.requirePinned(t)
		})
	}
}

// requirePinned compares the history's hashes with those of this consensus version, or writes them if it has none.
func (h *history) requirePinned(t *testing.T) {
	t.Helper()
	path := fmt.Sprintf("testdata/hashes-v%d.txt", types.ConsensusVersion)
	hashes := fmt.Sprintf("app %X\nresults %X\n", h.AppHash(), sha256.Sum256(h.results))
	if pinned, err := os.ReadFile(path); err == nil {
		require.Equal(t, string(pinned), hashes)
		return
	}
	require.NoError(t, os.WriteFile(path, []byte(hashes), 0o600))
	exported := h.Export()
	genesis := genutiltypes.AppGenesis{
		AppName: "fairshared", ChainID: apptest.ChainID, GenesisTime: h.Time(), InitialHeight: exported.Height, AppState: exported.AppState,
		Consensus: genutiltypes.NewConsensusGenesis(exported.ConsensusParams, exported.Validators),
	}
	require.NoError(t, genesis.SaveAs(fmt.Sprintf("testdata/genesis-v%d.json", types.ConsensusVersion)))
	t.Fatalf("wrote %s and its genesis; commit them", path)
}

func TestEveryReleasedGenesisOpensWhole(t *testing.T) {
	paths, err := filepath.Glob("testdata/genesis-v*.json")
	require.NoError(t, err)
	require.Len(t, paths, types.ConsensusVersion)
	for _, path := range paths {
		file, err := genutiltypes.AppGenesisFromFile(path)
		require.NoError(t, err)
		c := mt.On(t, apptest.Import(t, servertypes.ExportedApp{
			AppState: file.AppState, Height: file.InitialHeight,
			Validators: file.Consensus.Validators, ConsensusParams: file.Consensus.Params.ToProto(),
		}, file.GenesisTime, apptest.Options{}))

		var modules map[string]any
		var opened any
		require.NoError(t, json.Unmarshal(file.AppState, &modules))
		require.NoError(t, json.Unmarshal(c.App.AppCodec().MustMarshalJSON(c.Genesis()), &opened))
		requireHolds(t, path, modules[types.ModuleName], opened)
		c.RequireSound()
		pools := len(c.Genesis().Pools)
		require.Len(t, clearedPools(t, c.Round()), pools)
		requireAllReturns(t, c)
	}
}

// requireHolds requires that decoded JSON has all that an older file has. It may have more fields.
func requireHolds(t *testing.T, path string, old, now any) {
	t.Helper()
	switch old := old.(type) {
	case map[string]any:
		fields, _ := now.(map[string]any)
		for name, value := range old {
			requireHolds(t, path+"."+name, value, fields[name])
		}
	case []any:
		items, _ := now.([]any)
		require.Len(t, items, len(old), path)
		for i, item := range old {
			requireHolds(t, fmt.Sprintf("%s[%d]", path, i), item, items[i])
		}
	default:
		require.Equal(t, old, now, path)
	}
}
