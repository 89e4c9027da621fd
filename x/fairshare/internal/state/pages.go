package state

import (
	"bytes"
	"context"
	"slices"

	"cosmossdk.io/collections"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
)

// record is a key and its value, as the store holds them.
type record struct{ key, value []byte }

// message is a value of the store.
type message interface{ Marshal() ([]byte, error) }

// Same reports whether two values would be stored as the same bytes.
func Same[M message](a, b M) bool {
	x, errX := a.Marshal()
	y, errY := b.Marshal()
	return errX == nil && errY == nil && bytes.Equal(x, y)
}

// rawKey returns a collection's key, or a prefix of its keys, as the store holds it.
func rawKey[K, V any](m collections.Map[K, V], key K) ([]byte, error) {
	return collections.EncodeKeyWithPrefix(m.GetPrefix(), m.KeyCodec(), key)
}

// scan visits the records under a prefix of a collection's keys. A round reads tens of thousands, and going round
// the collection's codecs lets it decode each into its place. suffix is the key after the prefix.
func scan[K, V any](ctx context.Context, s Store, m collections.Map[K, V], under K, visit func(r record, suffix []byte) error) error {
	prefix, err := rawKey(m, under)
	if err != nil {
		return err
	}
	iter, err := s.service.OpenKVStore(ctx).Iterator(prefix, storetypes.PrefixEndBytes(prefix))
	if err != nil {
		return err
	}
	defer iter.Close()
	for ; iter.Valid(); iter.Next() {
		key := iter.Key()
		if err := visit(record{key, iter.Value()}, key[len(prefix):]); err != nil {
			return err
		}
	}
	return nil
}

// pages is a set of records that is written as a whole, in key order.
type pages []record

// readPages decodes each page under a prefix, and adds it to a set.
func readPages[K, V any](ctx context.Context, s Store, m collections.Map[K, V], under K, set *pages, decode func([]byte) error) error {
	return scan(ctx, s, m, under, func(r record, _ []byte) error {
		*set = append(*set, r)
		return decode(r.value)
	})
}

// addPage encodes a page, and adds it to a set.
func addPage[K, V any](set *pages, m collections.Map[K, V], key K, page message) error {
	encoded, err := rawKey(m, key)
	if err != nil {
		return err
	}
	value, err := page.Marshal()
	*set = append(*set, record{encoded, value})
	return err
}

// replacePages writes only what differs between two sets, since every write stays in the chain's history.
func (s Store) replacePages(ctx context.Context, old, next pages) error {
	kv := s.service.OpenKVStore(ctx)
	byKey := func(a, b record) int { return bytes.Compare(a.key, b.key) }
	slices.SortFunc(next, byKey)
	for _, page := range old {
		if _, stays := slices.BinarySearchFunc(next, page, byKey); !stays {
			if err := kv.Delete(page.key); err != nil {
				return err
			}
		}
	}
	for _, page := range next {
		if i, stood := slices.BinarySearchFunc(old, page, byKey); !stood || !bytes.Equal(old[i].value, page.value) {
			if err := kv.Set(page.key, page.value); err != nil {
				return err
			}
		}
	}
	return nil
}
