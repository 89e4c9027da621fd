package market

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/kinds"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// supply is what the offers hold, counting only whole devices.
type supply struct {
	offers [][]uint64
	kindOf []uint8 // by offer; nil if there is one kind
	total  []uint64
	// By kind and resource: the sum over its offers, and the most on any one.
	byKind, largest [][]uint64

	// deviceSize is the amount of deviceResource in one device, or 0 without devices.
	deviceSize     uint64
	deviceResource int
}

func newSupply(r *Round) *supply {
	s := &supply{offers: r.Offers, total: make([]uint64, len(r.Resources))}
	if d := slices.IndexFunc(r.Resources, func(r Resource) bool { return r.Devices }); d >= 0 {
		s.deviceResource, s.deviceSize = d, pow10(r.Resources[d].Decimals).Uint64()
		s.keepWholeDevices()
	}
	if r.pooled() {
		s.total, s.byKind, s.largest = r.Capacity, [][]uint64{r.Capacity}, [][]uint64{r.Capacity}
		return s
	}

	count := 1
	for _, m := range r.Traits {
		count = max(count, int(m.Kind)+1)
	}
	if count > 1 {
		s.kindOf = make([]uint8, len(r.Offers))
		for o, m := range r.Traits {
			s.kindOf[o] = m.Kind
		}
	}
	s.byKind, s.largest = grid[uint64](count, len(r.Resources)), grid[uint64](count, len(r.Resources))
	for o, capacity := range s.offers {
		kind := s.kind(o)
		vector.Add(s.total, capacity, 1)
		vector.Add(s.byKind[kind], capacity, 1)
		for i, amount := range capacity {
			s.largest[kind][i] = max(s.largest[kind][i], amount)
		}
	}
	return s
}

// keepWholeDevices trims the offers that were made before the pool had devices.
func (s *supply) keepWholeDevices() {
	s.offers = slices.Clone(s.offers)
	for o, capacity := range s.offers {
		amount := capacity[s.deviceResource]
		if whole := min(amount/s.deviceSize, place.MaxDevices) * s.deviceSize; whole != amount {
			s.offers[o] = slices.Clone(capacity)
			s.offers[o][s.deviceResource] = whole
		}
	}
}

func (s *supply) kind(offer int) int {
	if s.kindOf == nil {
		return 0
	}
	return int(s.kindOf[offer])
}

func (s *supply) everyKind() kinds.Set { return 1<<len(s.byKind) - 1 }

// suitsDevices reports whether a task needs a part of one device or a whole number of them.
func (s *supply) suitsDevices(task []uint64) bool {
	return s.deviceSize == 0 || task[s.deviceResource] < s.deviceSize || task[s.deviceResource]%s.deviceSize == 0
}

// kindsFor returns the kinds that a bid allows and that might hold one of its tasks.
func (s *supply) kindsFor(b *Bid) (usable kinds.Set) {
	for kind := range (s.everyKind() &^ kinds.Set(b.Excluded)).All() {
		if _, lacks := vector.Lacking(b.Task, s.largest[kind]); !lacks {
			usable |= 1 << kind
		}
	}
	return usable
}

// grid returns a table of zero values.
func grid[T any](rows, columns int) [][]T {
	return slices.Collect(slices.Chunk(make([]T, rows*columns), columns))
}
