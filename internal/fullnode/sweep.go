package fullnode

import (
	"bytes"
	"context"
	"errors"
)

// sweepStep is how many records a sweep reads at a time. It bounds the sweep's memory, and how long a block's own
// write can wait behind it.
const sweepStep = 10_000

// The SDK's and CometBFT's databases have the same methods, with types of their own.
type (
	database[I iterator, B batch] interface {
		Iterator(start, end []byte) (I, error)
		NewBatch() B
	}
	iterator interface {
		Valid() bool
		Next()
		Key() []byte
		Value() []byte
		Error() error
		Close() error
	}
	batch interface {
		Delete(key []byte) error
		WriteSync() error
		Close() error
	}
)

// sweep deletes the records from start to end whose height is below the given one. Those that heightOf does not know
// stay. A sweep that ctx cuts short has done no harm, and is no error.
func sweep[I iterator, B batch](ctx context.Context, db database[I, B], start, end []byte, below int64,
	heightOf func(key, value []byte) (height int64, known bool),
) error {
	for more := true; more && ctx.Err() == nil; {
		records, err := db.Iterator(start, end)
		if err != nil {
			return err
		}
		var stale [][]byte
		for read := 0; read < sweepStep && records.Valid(); read++ {
			if height, known := heightOf(records.Key(), records.Value()); known && height < below {
				stale = append(stale, bytes.Clone(records.Key()))
			}
			records.Next()
		}
		if more = records.Valid(); more {
			start = bytes.Clone(records.Key())
		}
		if err := errors.Join(records.Error(), records.Close()); err != nil {
			return err
		}
		if err := deleteAll(db.NewBatch(), stale); err != nil {
			return err
		}
	}
	return nil
}

func deleteAll(batch batch, keys [][]byte) error {
	defer batch.Close()
	for _, key := range keys {
		if err := batch.Delete(key); err != nil {
			return err
		}
	}
	return batch.WriteSync()
}
