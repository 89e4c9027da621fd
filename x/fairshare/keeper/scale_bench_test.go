package keeper_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"testing"
	"time"

	"cosmossdk.io/core/store"
	abci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/keeper"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// onDisk gives a chain the database and the cache of a default node.
func onDisk(options apptest.Options) apptest.Options {
	options.Backend = dbm.GoLevelDBBackend
	options.BaseApp = append(options.BaseApp, baseapp.SetIAVLCacheSize(int(nodeconfig.Default("").App.IAVLCacheSize)))
	return options
}

// timeBlock returns how long FinalizeBlock and Commit take, and the block.
func timeBlock(b *testing.B, c *mt.Chain, elapsed time.Duration, txs ...apptest.Tx) (time.Duration, *abci.ResponseFinalizeBlock) {
	signed := c.Sign(txs...)
	start := time.Now()
	block, err := c.TryBlock(elapsed, signed...)
	took := time.Since(start)
	require.NoError(b, err)
	for _, result := range block.TxResults {
		require.NoError(b, apptest.Err(result))
	}
	require.NotContains(b, moduleEvents(block.Events), "RoundFailed")
	return took, block
}

func median(runs int, run func() time.Duration) time.Duration {
	times := make([]time.Duration, runs)
	for i := range times {
		times[i] = run()
	}
	return middle(times)
}

func middle(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

func ratio[T time.Duration | uint64](a, b T) float64 { return float64(a) / float64(b) }

// bankSends funds some accounts, and returns a function that times a block of keeper-level sends among them. Its
// result is the time of one send, with its share of Commit.
func bankSends(b *testing.B, c *mt.Chain) func() time.Duration {
	const sends = 5_000
	accounts := make([]sdk.AccAddress, sends+1)
	for i := range accounts {
		accounts[i] = binary.BigEndian.AppendUint64(make([]byte, 12), uint64(i)*0x9e3779b97f4a7c15)
		c.Fund(accounts[i], mt.Coin(1_000))
	}
	c.Block(0)
	return func() time.Duration {
		start := time.Now()
		ctx, write := c.Context().CacheContext()
		for i := range sends {
			require.NoError(b, c.App.BankKeeper.SendCoins(ctx, accounts[i], accounts[i+1], sdk.Coins{mt.Coin(int64(1 + i%2))}))
		}
		write()
		c.Block(0)
		return time.Since(start) / sends
	}
}

// watchMemory samples the memory that the process holds, until stop returns the peak.
func watchMemory() (stop func() uint64) {
	debug.FreeOSMemory()
	done, peak := make(chan struct{}), make(chan uint64)
	go func() {
		samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
		for most := uint64(0); ; {
			metrics.Read(samples)
			most = max(most, samples[0].Value.Uint64()-samples[1].Value.Uint64())
			select {
			case <-done:
				peak <- most
				return
			case <-time.After(5 * time.Millisecond):
			}
		}
	}()
	return func() uint64 {
		close(done)
		return <-peak
	}
}

// bytesWritten commits a block in which a round clears, and returns the size of the module's keys and values that it
// wrote or deleted.
func bytesWritten(b *testing.B, c *mt.Chain) (size uint64) {
	module := c.App.ModuleManager.Modules[types.ModuleName]
	defer func() { c.App.ModuleManager.Modules[types.ModuleName] = module }()
	k, err := keeper.NewKeeper(c.App.AppCodec(), countingService{c.Service(), &size}, c.App.AccountKeeper, c.App.BankKeeper, c.Admin.Address)
	require.NoError(b, err)
	c.App.ModuleManager.Modules[types.ModuleName] = fairshare.NewAppModule(k)
	timeBlock(b, c, mt.RoundDuration)
	return size
}

type countingService struct {
	store.KVStoreService
	size *uint64
}

func (s countingService) OpenKVStore(ctx context.Context) store.KVStore {
	return countingStore{s.KVStoreService.OpenKVStore(ctx), s.size}
}

type countingStore struct {
	store.KVStore
	size *uint64
}

func (s countingStore) Set(key, value []byte) error {
	*s.size += uint64(len(key) + len(value))
	return s.KVStore.Set(key, value)
}

func (s countingStore) Delete(key []byte) error {
	*s.size += uint64(len(key))
	return s.KVStore.Delete(key)
}

// withProviders shares a pool's offers among so many providers.
func withProviders(pool types.GenesisPool, count int) types.GenesisPool {
	providers := make([]string, count)
	for i := range providers {
		providers[i] = apptest.NewAccount(fmt.Sprint("provider-", i)).String()
	}
	for i := range pool.Offers {
		pool.Offers[i].Provider = providers[i*count/len(pool.Offers)]
	}
	return pool
}

// changeBids returns transactions that give 1% of a Cluster's bids a new shape and weight.
func changeBids(bids int, random *rand.Rand) (txs []apptest.Tx) {
	for _, bid := range random.Perm(bids)[:bids/100] {
		tenant := mt.Tenant(bid)
		txs = append(txs, tenant.Tx(changeBid(tenant.String(), fmt.Sprint("job-", bid), random)))
	}
	return txs
}

// quietRounds lets pool "lab" settle at the start of a day, and returns the time and the bytes of a quiet round's block.
func quietRounds(b *testing.B, c *mt.Chain) (time.Duration, uint64) {
	toMidnight(c)
	for rounds := 0; !c.WasQuiet("lab"); rounds++ {
		require.Less(b, rounds, 4, "the pool does not settle")
		timeBlock(b, c, mt.RoundDuration)
	}
	took := median(15, func() time.Duration {
		took, _ := timeBlock(b, c, mt.RoundDuration)
		return took
	})
	size := bytesWritten(b, c)
	require.True(b, c.WasQuiet("lab"))
	return took, size
}

// BenchmarkRounds times whole blocks in which a round clears, after 1% of the bids have changed shape and weight.
// The changes arrive as signed transactions in the block before, which "txs+round" adds in. Blocks of bank sends
// alternate with the rounds, on the same chain. Then nothing changes, and the rounds are quiet. There are 100 providers.
func BenchmarkRounds(b *testing.B) {
	var smallTime time.Duration
	var smallPeak uint64
	for _, bids := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint("bids=", bids), func(b *testing.B) {
			c := mt.New(b, onDisk(mt.WithParams(func(p *types.Params) { p.MaxBids, p.MaxOffers = types.MaxPoolBids, types.MaxPoolOffers })))
			for bid := 0; bid < bids; bid += mt.EntriesPerAccount {
				c.Fund(mt.Tenant(bid).Address, mt.Coin(1))
			}
			timeSend := bankSends(b, c)
			c.Load(withProviders(c.Cluster("lab", bids/10, bids), 100))
			c.Reopen()

			stop := watchMemory()
			first, _ := timeBlock(b, c, mt.RoundDuration)
			random := rand.New(rand.NewPCG(1, 1))
			var changing, sending []time.Duration
			round := median(7, func() time.Duration {
				sending = append(sending, timeSend())
				took, _ := timeBlock(b, c, 0, changeBids(bids, random)...)
				changing = append(changing, took)
				took, block := timeBlock(b, c, mt.RoundDuration)
				require.False(b, apptest.Events[*types.EventRoundCleared](b, block.Events)[0].Summary.Incomplete)
				return took
			})
			peak := stop()
			timeBlock(b, c, 0, changeBids(bids, random)...)
			busyBytes := bytesWritten(b, c)
			quiet, quietBytes := quietRounds(b, c)

			sends := middle(sending) * time.Duration(bids)
			b.ReportMetric(ratio(middle(sending), time.Microsecond), "µs/send")
			b.ReportMetric(float64(round), "ns/op")
			b.ReportMetric(ratio(round, sends), "round/send")
			b.ReportMetric(ratio(middle(changing)+round, sends), "txs+round/send")
			b.ReportMetric(ratio(first, sends), "first/send")
			b.ReportMetric(ratio(peak, 1<<20), "peak-MiB")
			b.ReportMetric(ratio(busyBytes, uint64(bids)), "round-B/bid")
			b.ReportMetric(ratio(quiet, round), "quiet/round")
			b.ReportMetric(float64(quietBytes), "quiet-B")
			if bids == 10_000 {
				smallTime, smallPeak = round, peak
			} else if smallTime > 0 {
				b.ReportMetric(ratio(round, smallTime), "time-growth")
				b.ReportMetric(ratio(peak, smallPeak), "memory-growth")
			}
		})
	}
}

// BenchmarkIdleBlock times a block with no round due on a full chain, over the same on an empty one.
func BenchmarkIdleBlock(b *testing.B) {
	empty, full := mt.New(b, onDisk(apptest.Options{})), mt.New(b, onDisk(apptest.Options{}))
	pools := make([]types.GenesisPool, types.DefaultParams().MaxPools)
	for i := range pools {
		pools[i] = full.Cluster(fmt.Sprint("pool-", i), 5, 50)
	}
	full.Load(pools...)
	var bases []time.Duration
	loaded := median(201, func() time.Duration {
		base, _ := timeBlock(b, empty, time.Second)
		bases = append(bases, base)
		took, _ := timeBlock(b, full, time.Second)
		return took
	})
	base := middle(bases)
	b.ReportMetric(float64(loaded), "ns/op")
	b.ReportMetric(ratio(loaded, base), "full/empty")
}
