package web_test

import (
	"fmt"
	"math/rand/v2"
	"time"

	"cosmossdk.io/math"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairshare-chain/fairshare/internal/devgenesis"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	cpu = 1000
	gi  = 1 << 30
	gpu = 1000
)

// labPool has a bid for each common limit, and endpoints that would do harm as markup or as links.
func labPool() *market {
	m := newMarket("lab", devgenesis.WeightDenom, time.Second, "cpu", "memory", "gpu")
	m.offer("gpu-1", `"><img/src=x/onerror=document.title='taken'><script>alert(1)</script>`, 32*cpu, 256*gi, 4*gpu)
	m.offer("gpu-2", "javascript:alert(1)", 32*cpu, 256*gi, 4*gpu)
	m.offer("cpu-1", "https://cpu-1.example:6443", 64*cpu, 128*gi, 0)
	m.bid("alice", "train", 300, 0, 4*cpu, 16*gi, gpu)
	m.bid("bob", "serve", 100, 0, 2*cpu, 8*gi, gpu)
	m.bid("bob", "cron", 100, 3, cpu/2, gi/2, 0)
	m.bid("alice", "giant", 100, 0, 8*cpu, 64*gi, 8*gpu)
	return m
}

// cardsPool is a second-price auction of two GPU models, with shared cards, a tie and a deposit about to run out.
func cardsPool() *market {
	m := newMarket("cards", devgenesis.WeightDenom, time.Hour, "cpu", "gpu")
	m.Pool.Settings.Pricing, m.Pool.Settings.Hardware = types.PRICING_SECOND_PRICE, &types.Hardware{LabelKeys: []string{"model"}, Devices: "gpu"}
	m.member("bob", 0, types.Profile{Name: markup})
	m.offer("big", "ssh://big.example", 64*cpu, 4*gpu).Labels = model("h100")
	old := m.offer("old", "ssh://old.example", 32*cpu, 2*gpu)
	old.Labels, old.Floor = model("t4"), []types.Price{{Resource: "gpu", Price: math.LegacyNewDec(10)}}
	m.offer("stray", "", 8*cpu, 0).Provider = nodetest.Address("bob")
	first := m.bid("alice", "first", 1000, 0, 8*cpu, 4*gpu)
	first.Deposit.Amount = math.NewInt(4000)
	m.bid("bob", "second", 1000, 0, 8*cpu, 4*gpu)
	parts := m.bid("alice", "parts", 100, 3, cpu, gpu/2)
	parts.Terms.Selector, parts.Terms.MinTasks = onModel("t4"), 2
	return m
}

// markup is a member's name that would do harm as HTML, and that reads from right to left.
const markup = "<img src=x onerror=alert(1)> مختبر"

// teamPool is a lab with three groups and five unlike servers, whose members take turns.
func teamPool() *market {
	m := newMarket("team", devgenesis.WeightDenom, time.Second, "cpu", "memory", "gpu")
	m.Pool.Weighting = types.WEIGHTING_ASSIGNED
	m.Pool.Settings.Hardware = &types.Hardware{LabelKeys: []string{"model"}, Devices: "gpu"}
	m.Pool.Settings.History, m.Pool.NextTurnAt = &types.History{Turn: 2 * time.Second, HalfLife: time.Minute}, m.Pool.NextRoundAt
	m.Groups = []types.Group{
		{Name: "biology", Weight: 1, Limit: m.Pool.Amounts([]uint64{0, 0, 2 * gpu})}, {Name: "physics", Weight: 2}, {Name: "vision", Weight: 3},
	}
	m.member("alice", 2, types.Profile{Name: "Detection", Group: "vision"})
	m.member("bob", 1, types.Profile{Name: "Lattice", Group: "physics"})
	m.member("third", 1, types.Profile{Name: "Folding", Group: "biology"})
	m.member("fourth", 1, types.Profile{Group: "vision"})
	m.offer("dgx", "ssh://dgx.example", 128*cpu, 1024*gi, 8*gpu).Labels = model("h100")
	m.offer("quad", "ssh://quad.example", 64*cpu, 512*gi, 4*gpu).Labels = model("a100")
	m.offer("pair", "ssh://pair.example", 32*cpu, 256*gi, 2*gpu).Labels = model("a100")
	m.offer("desk", "ssh://desk.example", 16*cpu, 64*gi, gpu).Labels = model("rtx4090")
	m.offer("bigmem", "ssh://bigmem.example", 96*cpu, 1536*gi, 0)
	m.bid("alice", "train", 1, 0, 64*cpu, 512*gi, 8*gpu)
	m.bid("bob", "simulate", 1, 0, 32*cpu, 256*gi, 8*gpu).Terms.Selector = onModel("h100")
	m.bid("third", "fold", 1, 0, 8*cpu, 64*gi, gpu)
	m.bid("fourth", "notebook", 1, 4, 2*cpu, 16*gi, gpu/4)
	return m
}

func model(name string) []types.Label { return []types.Label{{Key: "model", Value: name}} }

func onModel(name string) []types.Requirement {
	return []types.Requirement{{Key: "model", Operator: types.OPERATOR_IN, Values: []string{name}}}
}

// extremePool has the longest names, the most resources, and amounts that a float would round.
func extremePool() *market {
	resources := make([]string, types.MaxResources)
	capacity, task := make([]uint64, len(resources)), make([]uint64, len(resources))
	for r := range resources {
		resources[r], capacity[r], task[r] = fmt.Sprintf("example.com/%051d", r), types.MaxOfferAmount, 1
	}
	m := newMarket(fmt.Sprintf("extreme%025d", 0), fmt.Sprintf("ibc/%064d", 0), time.Hour, resources...)
	m.Pool.WeightUnit = math.NewInt(1e18 + 1)
	for i := range 17 {
		m.offer(fmt.Sprintf("%063d", i), fmt.Sprintf("%0256d", i), capacity...)
	}
	m.bid("alice", fmt.Sprintf("%063d", 0), 7, 0, task...)
	return m
}

// fullPool has as many offers and bids as the default parameters allow.
func fullPool() *market {
	m := newMarket("full", devgenesis.WeightDenom, 3*time.Second, "cpu", "memory", "gpu")
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 4096 {
		m.offer(fmt.Sprint("node-", i), "", 64*cpu, 256*gi, uint64(i%2)*8*gpu)
	}
	for i := range 10_000 {
		m.bid(fmt.Sprint("tenant-", i%500), fmt.Sprint("job-", i), 100+random.Int64N(900), 1+random.Uint64N(4),
			(1+random.Uint64N(8))*cpu, (1+random.Uint64N(32))*gi, random.Uint64N(3)*gpu)
	}
	return m
}

// widePool has one bid with more leases than an allocation lists.
func widePool() *market {
	m := newMarket("wide", devgenesis.WeightDenom, time.Hour, "cpu")
	for i := range 2100 {
		m.offer(fmt.Sprint("node-", i), "", cpu)
	}
	m.bid("alice", "everywhere", 100, 0, cpu)
	return m
}

// market builds a pool for genesis. Amounts come in the order of its resources.
type market struct{ types.GenesisPool }

var noBond = sdk.NewInt64Coin(sdk.DefaultBondDenom, 0)

func newMarket(name, denom string, round time.Duration, resources ...string) *market {
	admin := nodetest.Address("provider")
	pool := types.Pool{
		Name: name, Admin: admin, Creator: admin, Bond: noBond, Denom: denom,
		Weighting: types.WEIGHTING_AUCTION, WeightUnit: math.OneInt(),
		Settings: types.PoolSettings{RoundDuration: round, Policy: types.POLICY_PDRF},
		Status:   types.POOL_STATUS_ACTIVE, NextRoundAt: new(time.Unix(0, 0)),
	}
	decimals := map[string]uint32{"cpu": 3, "gpu": 3}
	for _, resource := range resources {
		pool.Resources = append(pool.Resources, types.Resource{Name: resource, Decimals: decimals[resource]})
	}
	return &market{types.GenesisPool{Pool: pool}}
}

func (m *market) member(name string, weight uint64, profile types.Profile) {
	m.Members = append(m.Members, types.Member{Address: nodetest.Address(name), Tenant: true, Weight: weight, Profile: &profile})
}

// offer returns the new offer, to be edited before the next is added. So does bid.
func (m *market) offer(name, endpoint string, capacity ...uint64) *types.Offer {
	m.Pool.Sequence++
	m.Offers = append(m.Offers, types.Offer{
		Pool: m.Pool.Name, Provider: m.Pool.Admin, Name: name, Sequence: m.Pool.Sequence,
		Capacity: m.Pool.Amounts(capacity), Endpoint: endpoint, Bond: noBond,
	})
	return &m.Offers[len(m.Offers)-1]
}

func (m *market) bid(owner, name string, weight int64, maxTasks uint64, task ...uint64) *types.Bid {
	m.Pool.Sequence++
	spend := m.Pool.WeightUnit.MulRaw(weight)
	m.Bids = append(m.Bids, types.Bid{
		Pool: m.Pool.Name, Owner: nodetest.Address(owner), Name: name, Sequence: m.Pool.Sequence,
		Terms:   types.BidTerms{Task: m.Pool.Amounts(task), Spend: sdk.NewCoin(m.Pool.Denom, spend), MaxTasks: maxTasks},
		Deposit: sdk.NewCoin(m.Pool.Denom, spend.MulRaw(10_000)), Bond: noBond,
	})
	bid := &m.Bids[len(m.Bids)-1]
	if m.Pool.Weighting == types.WEIGHTING_ASSIGNED {
		bid.Terms.Weight = uint64(weight)
	}
	return bid
}

// genesisOf starts a chain with the markets, and with their deposits in the module's account.
func genesisOf(markets ...*market) func(codec.Codec, devgenesis.State) {
	return func(cdc codec.Codec, state devgenesis.State) {
		genesis := types.DefaultGenesis()
		escrow := banktypes.Balance{Address: authtypes.NewModuleAddress(types.ModuleName).String()}
		for _, m := range markets {
			genesis.Pools = append(genesis.Pools, m.GenesisPool)
			for _, bid := range m.Bids {
				escrow.Coins = escrow.Coins.Add(bid.Deposit)
			}
		}
		bank := banktypes.GetGenesisStateFromAppState(cdc, state)
		bank.Balances = append(bank.Balances, escrow)
		state[types.ModuleName], state[banktypes.ModuleName] = cdc.MustMarshalJSON(genesis), cdc.MustMarshalJSON(bank)
	}
}
