package fullnode

import (
	"bytes"
	"context"
	"encoding/binary"
	"strconv"
	"time"

	"cosmossdk.io/log/v2"
	cmtdb "github.com/cometbft/cometbft-db"
	abci "github.com/cometbft/cometbft/abci/types"
	cmtstore "github.com/cometbft/cometbft/store"
	cmttypes "github.com/cometbft/cometbft/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
)

// unpinStates lets states be pruned whatever the snapshots do. The SDK prunes only as far as an unbroken run of
// snapshots from height zero reaches, so a node that joined later would prune nothing until its next restart. A
// snapshot's state is safe without that if it is kept until the next snapshot is due.
func unpinStates(store storetypes.CommitMultiStore, snapshotInterval uint64) {
	if store.GetPruning().KeepRecent >= snapshotInterval {
		store.SetSnapshotInterval(0)
	}
}

// leftovers are records that outlive the pruning of the heights that they describe.
type leftovers struct {
	name string
	// kept returns the first and last of the heights that are not pruned.
	kept        func() (first, last int64)
	deleteBelow func(ctx context.Context, height int64) error
}

// follow deletes leftovers until ctx ends. That means reading all the records, so it waits until a tenth as many
// heights are pruned as are kept. A failure is no reason to stop a node, and the next sweep tries again.
func (l leftovers) follow(ctx context.Context, logger log.Logger) error {
	for swept := int64(0); ; {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(time.Second):
		}
		first, last := l.kept()
		if first-swept <= (last-first)/10 {
			continue
		}
		if err := l.deleteBelow(ctx, first); err != nil {
			logger.Error("failed to prune "+l.name, "below", first, "err", err)
		}
		swept = first
	}
}

// commitsOf returns the summary that the SDK writes of every state, under the key s/HEIGHT.
func commitsOf(db dbm.DB) leftovers {
	return leftovers{
		name: "the summaries of states",
		kept: func() (int64, int64) { return rootmulti.GetEarliestVersion(db), rootmulti.GetLatestVersion(db) },
		deleteBelow: func(ctx context.Context, height int64) error {
			return sweep(ctx, db, []byte("s/0"), []byte("s/:"), height, func(key, _ []byte) (int64, bool) { // ':' follows '9'.
				return parseHeight(key[len("s/"):])
			})
		},
	}
}

// indexOf returns CometBFT's index of transactions and blocks.
func indexOf(db cmtdb.DB, blocks *cmtstore.BlockStore) leftovers {
	return leftovers{
		name:        "the index",
		kept:        func() (int64, int64) { return blocks.Base(), blocks.Height() },
		deleteBelow: func(ctx context.Context, height int64) error { return pruneIndex(ctx, db, height) },
	}
}

// pruneIndex deletes events before transactions, because a search fails on an event whose transaction is gone.
func pruneIndex(ctx context.Context, db cmtdb.DB, below int64) error {
	if err := sweep(ctx, db, nil, nil, below, eventHeight); err != nil {
		return err
	}
	return sweep(ctx, db, nil, nil, below, transactionHeight)
}

// eventHeight reads an entry for a block, whose value is its height, or one for a transaction's event, whose key is
// TYPE.ATTRIBUTE/VALUE/HEIGHT/POSITION and whose value is a hash. A VALUE may hold slashes.
func eventHeight(key, value []byte) (int64, bool) {
	if bytes.HasPrefix(key, []byte("block_events")) && len(value) <= binary.MaxVarintLen64 {
		height, read := binary.Varint(value)
		return height, read > 0
	}
	if len(value) != cmttypes.TxKeySize {
		return 0, false
	}
	parts := bytes.Split(key, []byte("/"))
	if len(parts) < 4 {
		return 0, false
	}
	return parseHeight(parts[len(parts)-2])
}

// transactionHeight reads a transaction's result, whose key is its hash.
func transactionHeight(key, value []byte) (int64, bool) {
	var result abci.TxResult
	if len(key) != cmttypes.TxKeySize || result.Unmarshal(value) != nil {
		return 0, false
	}
	return result.Height, bytes.Equal(key, cmttypes.Tx(result.Tx).Hash())
}

func parseHeight(digits []byte) (int64, bool) {
	height, err := strconv.ParseInt(string(digits), 10, 64)
	return height, err == nil
}
