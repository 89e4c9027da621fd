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
	"github.com/fairshare-chain/fairshare/internal/nodetest"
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

func (m *market) offer(name, endpoint string, capacity ...uint64) {
	m.Pool.Sequence++
	m.Offers = append(m.Offers, types.Offer{
		Pool: m.Pool.Name, Provider: m.Pool.Admin, Name: name, Sequence: m.Pool.Sequence,
		Capacity: m.Pool.Amounts(capacity), Endpoint: endpoint, Bond: noBond,
	})
}

func (m *market) bid(owner, name string, weight int64, maxTasks uint64, task ...uint64) {
	m.Pool.Sequence++
	spend := m.Pool.WeightUnit.MulRaw(weight)
	m.Bids = append(m.Bids, types.Bid{
		Pool: m.Pool.Name, Owner: nodetest.Address(owner), Name: name, Sequence: m.Pool.Sequence,
		Terms:   types.BidTerms{Task: m.Pool.Amounts(task), Spend: sdk.NewCoin(m.Pool.Denom, spend), MaxTasks: maxTasks},
		Deposit: sdk.NewCoin(m.Pool.Denom, spend.MulRaw(10_000)), Bond: noBond,
	})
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
