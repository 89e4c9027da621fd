package fullnode

import (
	"context"
	"fmt"
	"testing"

	cmtdb "github.com/cometbft/cometbft-db"
	abci "github.com/cometbft/cometbft/abci/types"
	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/cometbft/cometbft/state/indexer/block"
	"github.com/cometbft/cometbft/state/txindex"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"
)

// indexed returns what CometBFT's own indexers write of some blocks, each with one transaction. The sequence numbers
// of their events are those of a node that began at block 1.
func indexed(t *testing.T, first, last int64) cmtdb.DB {
	t.Helper()
	db, unseen := cmtdb.NewMemDB(), cmtdb.NewMemDB()
	target := &struct{ cmtdb.DB }{unseen}
	transactions, blocks, err := block.IndexerFromConfig(cmtconfig.DefaultConfig(), func(*cmtconfig.DBContext) (cmtdb.DB, error) { return target, nil }, "")
	require.NoError(t, err)
	for height := int64(1); height <= last; height++ {
		if height == first {
			target.DB = db
		}
		var events []abci.Event
		for _, value := range []string{"", "/fairshare.v1.MsgPlaceBid", "a/1/0", "99999/0$es$1", fmt.Sprint(height)} {
			for _, kind := range []string{"message", "block_events"} {
				events = append(events, abci.Event{Type: kind, Attributes: []abci.EventAttribute{{Key: "action", Value: value, Index: true}}})
			}
		}
		require.NoError(t, blocks.Index(cmttypes.EventDataNewBlockEvents{Height: height, Events: events}))
		result := &abci.TxResult{Height: height, Tx: fmt.Append(nil, height), Result: abci.ExecTxResult{Events: events}}
		require.NoError(t, transactions.AddBatch(&txindex.Batch{Ops: []*abci.TxResult{result}}))
	}
	return db
}

func contents(t *testing.T, db cmtdb.DB) map[string]string {
	t.Helper()
	records, err := db.Iterator(nil, nil)
	require.NoError(t, err)
	defer records.Close()
	all := map[string]string{}
	for ; records.Valid(); records.Next() {
		all[string(records.Key())] = string(records.Value())
	}
	return all
}

func TestAPrunedIndexIsThatOfTheBlocksThatAreKept(t *testing.T) {
	db := indexed(t, 1, 1100)
	whole := contents(t, db)
	require.Greater(t, len(whole), 2*sweepStep)

	stopped, stop := context.WithCancel(t.Context())
	stop()
	require.NoError(t, pruneIndex(stopped, db, 1000))
	require.Len(t, contents(t, db), len(whole))

	require.NoError(t, pruneIndex(t.Context(), db, 1000))
	require.Equal(t, contents(t, indexed(t, 1000, 1100)), contents(t, db))
}
