package state

import (
	"context"
	"crypto/sha256"
	"fmt"

	"cosmossdk.io/collections"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Kinds sorts a round's hosts by their labels. Kinds are numbered in the order of their oldest hosts.
type Kinds struct {
	// Of holds each host's kind.
	Of []uint8
	// Labels holds each kind's labels.
	Labels [][]types.Label
}

// KindsOf returns the kinds of a round's hosts.
func KindsOf(hosts []Host) (Kinds, error) {
	kinds := Kinds{Of: make([]uint8, len(hosts))}
	numbers := map[string]uint8{}
	var text []byte
	for h, host := range hosts {
		text = appendLabels(text[:0], host.Labels)
		kind, known := numbers[string(text)]
		if !known {
			if len(kinds.Labels) == types.MaxKinds {
				return Kinds{}, fmt.Errorf("the offers are of more than %d kinds", types.MaxKinds)
			}
			kind = uint8(len(kinds.Labels))
			numbers[string(text)], kinds.Labels = kind, append(kinds.Labels, host.Labels)
		}
		kinds.Of[h] = kind
	}
	return kinds, nil
}

// Labelled reports whether any host has a label.
func (k Kinds) Labelled() bool {
	return len(k.Labels) > 1 || (len(k.Labels) == 1 && len(k.Labels[0]) > 0)
}

// appendLabels appends a text that only the same labels share.
func appendLabels(text []byte, labels []types.Label) []byte {
	for _, label := range labels {
		text = append(append(append(append(text, label.Key...), '='), label.Value...), ',')
	}
	return text
}

// CountKinds returns the number of different sets of labels among a pool's offers. It counts the labels that are
// stored, under any key, so no change of the pool's keys can make more.
func (s Store) CountKinds(ctx context.Context, pool types.Pool) (int, error) {
	kinds, labelled := 0, uint32(0)
	err := s.kinds.Walk(ctx, collections.NewPrefixedPairRange[string, []byte](pool.Name),
		func(_ collections.Pair[string, []byte], offers uint32) (bool, error) {
			kinds, labelled = kinds+1, labelled+offers
			return false, nil
		})
	if labelled < pool.OfferCount {
		kinds++
	}
	return kinds, err
}

func (s Store) countKind(ctx context.Context, pool string, labels []types.Label, change int) error {
	if len(labels) == 0 {
		return nil
	}
	digest := sha256.Sum256(appendLabels(nil, labels))
	return addToCount(ctx, s.kinds, collections.Join(pool, digest[:]), change)
}

// addToCount stores no count of 0.
func addToCount[K any](ctx context.Context, counts collections.Map[K, uint32], key K, change int) error {
	if change == 0 {
		return nil
	}
	count, _, err := Find(ctx, counts, key)
	if err != nil {
		return err
	}
	if count = uint32(int(count) + change); count == 0 {
		return counts.Remove(ctx, key)
	}
	return counts.Set(ctx, key, count)
}
