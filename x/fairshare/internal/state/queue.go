package state

import (
	"context"
	"time"

	"cosmossdk.io/collections"
)

// DueKeys returns the entries of a queue whose time has come, oldest first and at most limit of them.
func DueKeys[K any](
	ctx context.Context, queue collections.KeySet[collections.Pair[int64, K]], now time.Time, limit int,
) ([]collections.Pair[int64, K], error) {
	return FirstKeys(ctx, AsMap(queue), collections.NewPrefixUntilPairRange[int64, K](Tick(now)), limit)
}

// AsMap lets a set stand where a map is wanted.
func AsMap[K any](set collections.KeySet[K]) collections.Map[K, collections.NoValue] {
	return collections.Map[K, collections.NoValue](set)
}

// requeue moves a key from one time in a queue to another. Nil is no place in the queue.
func requeue[K any](ctx context.Context, queue collections.KeySet[collections.Pair[int64, K]], key K, from, to *time.Time) error {
	if from != nil && to != nil && Tick(*from) == Tick(*to) {
		return nil
	}
	if from != nil {
		if err := queue.Remove(ctx, collections.Join(Tick(*from), key)); err != nil {
			return err
		}
	}
	if to == nil {
		return nil
	}
	return queue.Set(ctx, collections.Join(Tick(*to), key))
}
