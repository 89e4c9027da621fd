package round

import "github.com/fairshare-chain/fairshare/x/fairshare/types"

// What the parts of a round cost at worst, in units of work. BenchmarkWorstBlocks is the measure.
const (
	// BaseWork is the work of an empty pool's round, and so the least of any.
	BaseWork = 60
	// A bid may need an event, and so may an allocation of the last round, if its bid has gone.
	bidWork = 1
	// An offer may have a provider of its own, whose earnings are then a key to rewrite.
	offerWork = 2
	// Members and the last round's hosts are only read.
	readsPerWork = 4
	// GasPerWork converts what round hooks use.
	GasPerWork = 2_000
)

// Work is what a pool's next round counts against a block's budget. It is known before anything is loaded,
// and covers hostile input, because package market bounds its own steps by the same sizes.
func Work(pool types.Pool) uint64 {
	bids, reads := uint64(pool.BidCount)+uint64(pool.AllocationCount), uint64(pool.MemberCount)+uint64(pool.HostCount)
	return BaseWork + bidWork*bids + offerWork*uint64(pool.OfferCount) + reads/readsPerWork
}
