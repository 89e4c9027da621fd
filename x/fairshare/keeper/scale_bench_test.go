package keeper_test

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"testing"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/apptest"
	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/markettest"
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

// pageBytes returns the size of the records that every round writes again.
func pageBytes(b *testing.B, c *mt.Chain) (size uint64) {
	iter, err := c.Service().OpenKVStore(c.Context()).Iterator([]byte{0x10}, []byte{0x13})
	require.NoError(b, err)
	defer iter.Close()
	for ; iter.Valid(); iter.Next() {
		size += uint64(len(iter.Key()) + len(iter.Value()))
	}
	return size
}

// BenchmarkRounds times whole blocks in which a round clears, after 1% of the bids have changed shape and weight.
// The changes arrive as signed transactions in the block before, which "txs+round" adds in. Blocks of bank sends
// alternate with the rounds, on the same chain.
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
			c.Load(c.Cluster("lab", bids/10, bids))
			c.Reopen()

			stop := watchMemory()
			first, _ := timeBlock(b, c, mt.RoundDuration)
			random := rand.New(rand.NewPCG(1, 1))
			var changing, sending []time.Duration
			round := median(7, func() time.Duration {
				sending = append(sending, timeSend())
				var txs []apptest.Tx
				for _, bid := range random.Perm(bids)[:bids/100] {
					tenant := mt.Tenant(bid)
					txs = append(txs, tenant.Tx(changeBid(tenant.String(), fmt.Sprint("job-", bid), random)))
				}
				took, _ := timeBlock(b, c, 0, txs...)
				changing = append(changing, took)
				took, block := timeBlock(b, c, mt.RoundDuration)
				require.False(b, apptest.Events[*types.EventRoundCleared](b, block.Events)[0].Summary.Incomplete)
				return took
			})
			peak := stop()

			sends := middle(sending) * time.Duration(bids)
			b.ReportMetric(ratio(middle(sending), time.Microsecond), "µs/send")
			b.ReportMetric(float64(round), "ns/op")
			b.ReportMetric(ratio(round, sends), "round/send")
			b.ReportMetric(ratio(middle(changing)+round, sends), "txs+round/send")
			b.ReportMetric(ratio(first, sends), "first/send")
			b.ReportMetric(ratio(peak, 1<<20), "peak-MiB")
			b.ReportMetric(ratio(pageBytes(b, c), uint64(bids)), "page-B/bid")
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
