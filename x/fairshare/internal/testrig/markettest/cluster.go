package markettest

import (
	"fmt"
	"math/rand/v2"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/genesis"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// EntriesPerAccount is how many offers or bids one account of a Cluster has.
const EntriesPerAccount = 10

// Tenant is the owner of a Cluster's bid.
func Tenant(bid int) apptest.Account {
	return apptest.NewAccount(fmt.Sprint("tenant-", bid/EntriesPerAccount))
}

// Cluster returns a pool of mixed CPU and GPU machines, with bids for tasks that nearly all differ in shape.
// Its first round is due in RoundDuration. The same sizes give the same pool.
func (c *Chain) Cluster(name string, offers, bids int) types.GenesisPool {
	random := rand.New(rand.NewPCG(uint64(offers), uint64(bids)))
	noBond := sdk.NewInt64Coin(sdk.DefaultBondDenom, 0)
	pool := types.GenesisPool{Pool: types.Pool{
		Name:        name,
		Admin:       c.Admin.String(),
		Creator:     c.Admin.String(),
		Resources:   []types.Resource{{Name: "cpu", Decimals: 3}, {Name: "memory"}, {Name: "gpu", Decimals: 3}},
		Denom:       Denom,
		Weighting:   types.WEIGHTING_AUCTION,
		WeightUnit:  math.OneInt(),
		Settings:    types.PoolSettings{RoundDuration: RoundDuration, Policy: types.POLICY_PDRF, Open: true},
		Status:      types.POOL_STATUS_ACTIVE,
		Bond:        noBond,
		NextRoundAt: new(c.Time().Add(RoundDuration).Truncate(time.Microsecond)),
		Sequence:    uint64(offers + bids),
	}}
	var account string
	for i := range offers {
		if i%EntriesPerAccount == 0 {
			account = apptest.NewAccount(fmt.Sprint("provider-", i/EntriesPerAccount)).String()
		}
		pool.Offers = append(pool.Offers, types.Offer{
			Pool: name, Provider: account, Name: fmt.Sprint("node-", i), Sequence: uint64(1 + i), Capacity: machine(random), Bond: noBond,
		})
	}
	for i := range bids {
		if i%EntriesPerAccount == 0 {
			account = Tenant(i).String()
		}
		pool.Bids = append(pool.Bids, types.Bid{
			Pool: name, Owner: account, Name: fmt.Sprint("job-", i), Sequence: uint64(1 + offers + i),
			Terms: Terms(random), Deposit: Coin(1_000_000), Bond: noBond,
		})
	}
	return pool
}

func machine(random *rand.Rand) []types.Amount {
	kind := [][3]uint64{{32, 256, 0}, {96, 512, 0}, {64, 256, 2}, {104, 512, 2}, {96, 384, 8}, {128, 768, 8}}[random.IntN(6)]
	return shape(kind[0]*1000, kind[1]<<30, kind[2]*1000)
}

// Terms returns the terms of a Cluster's bid. Half have a cap.
func Terms(random *rand.Rand) types.BidTerms {
	cpu, memory := 250+random.Uint64N(8_000), (256+random.Uint64N(32_768))<<20
	gpu := []uint64{0, 0, 0, 0, 0, 100 + random.Uint64N(900), 100 + random.Uint64N(900), 1000, 1000, 2000 << random.IntN(3)}[random.IntN(10)]
	return types.BidTerms{
		Task:     shape(cpu, memory, gpu),
		Spend:    Coin(100 + random.Int64N(900)),
		MaxTasks: random.Uint64N(2) * (1 + random.Uint64N(8)),
	}
}

func shape(cpu, memory, gpu uint64) []types.Amount {
	return []types.Amount{{Resource: "cpu", Amount: cpu}, {Resource: "memory", Amount: memory}, {Resource: "gpu", Amount: gpu}}
}

// Load puts pools into a chain that has none, far faster than transactions would, and commits them.
func (c *Chain) Load(pools ...types.GenesisPool) {
	c.t.Helper()
	state := c.Genesis()
	require.Empty(c.t, state.Pools)
	state.Pools = pools
	contents, err := genesis.Decode(state, c.Auditor().Addresses)
	require.NoError(c.t, err)
	c.Fund(ModuleAddress(), contents.Liabilities()...)
	require.NoError(c.t, contents.Import(c.Context(), c.Store()))
	c.Block(0)
}
