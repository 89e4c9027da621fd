package round

import (
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// What the parts of a round cost at worst, in units of work. BenchmarkWorstBlocks is the measure.
const (
	// BaseWork is the work of an empty pool's round.
	BaseWork = 60
	// QuietBaseWork is that of a quiet round that pays nobody, and so the least of any.
	QuietBaseWork = 20
	// A bid may need an event, and so may an allocation of the last round, if its bid has gone.
	bidWork = 1
	// An offer may have a provider of its own, whose earnings are then a key to rewrite.
	offerWork = 2
	payeeWork = 1
	// Each resource of each kind is in the summary, which is stored and goes into an event.
	kindUseWork = 2
	// Members, groups, standings, the last round's hosts and the ledger's lines are only read, or written in pages.
	readsPerWork = 4
	// GasPerWork converts what round hooks use.
	GasPerWork = 2_000
)

// Work is what computing a pool's next round counts against a block's budget, with AccountsWork. It is known before
// anything large is loaded, and covers hostile input, because package market bounds its own steps by the same sizes.
func Work(pool types.Pool) uint64 {
	bids := uint64(pool.BidCount) + uint64(pool.AllocationCount)
	reads := uint64(pool.MemberCount) + uint64(pool.GroupCount) + uint64(pool.HostCount)
	return BaseWork + bidWork*bids + offerWork*uint64(pool.OfferCount) + reads/readsPerWork + kindsWork(pool)
}

// AccountsWork is the work on a pool's standings and on the pages of its open sheet, the first of which is in BaseWork.
func AccountsWork(last state.Header, sheetPages int) uint64 {
	return (uint64(last.StandingCount) + uint64(max(0, sheetPages-1))*state.LinesPerPage) / readsPerWork
}

// QuietWork is what a quiet round counts in place of both.
func QuietWork(pool types.Pool, quiet state.Quiet) uint64 {
	return QuietBaseWork + payeeWork*uint64(len(quiet.Payees)) + kindsWork(pool)
}

func kindsWork(pool types.Pool) uint64 {
	if len(pool.LabelKeys()) == 0 {
		return 0
	}
	return kindUseWork * uint64(min(pool.OfferCount, types.MaxKinds)) * uint64(len(pool.Resources)+1)
}
