package round

import "github.com/fairshare-chain/fairshare/x/fairshare/types"

// What the parts of a round cost at worst, in units of work.
const (
	// BaseWork is the work of an empty pool's round, and so the least of any.
	BaseWork  = 60
	bidWork   = 1
	offerWork = 2
	// Members and the last round's records are only read, and some bids that have gone get an event.
	recordsPerWork = 4
	// GasPerWork converts what round hooks use.
	GasPerWork = 2_000
)

// Work is what a pool's next round counts against a block's budget. It is known before anything is loaded,
// and covers hostile input, because package market bounds its own steps by the same sizes.
func Work(pool types.Pool) uint64 {
	read := uint64(pool.MemberCount) + uint64(pool.AllocationCount) + uint64(pool.HostCount)
	return BaseWork + bidWork*uint64(pool.BidCount) + offerWork*uint64(pool.OfferCount) + read/recordsPerWork
}
