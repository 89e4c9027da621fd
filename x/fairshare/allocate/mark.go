package allocate

import (
	"math/big"
	"math/bits"
)

// A mark is a level that the fill can jump to, with 64 bits after the point.
// No step is under 2^-63, so a claim has at most one turn between one mark and
// the next.
type mark = uint128

// unitsAt returns exactly the whole units of its dominant resource that a claim
// holds at a mark, or the capacity if that is less.
func (s *steps) unitsAt(c *standing, level mark) uint64 {
	capacity, totalWeight := s.capacity[c.dominant], s.totalWeight[c.dominant]
	upper, lower := level.times(mul(c.weight, capacity))
	if upper.hi != 0 || upper.lo >= totalWeight {
		return capacity
	}
	units, _ := bits.Div64(upper.lo, lower.hi, totalWeight)
	return min(units, capacity)
}

// markOf returns the first mark at which a claim holds the given units.
func (s *steps) markOf(c *standing, units uint64) mark {
	whole := mul(units, s.totalWeight[c.dominant])
	level := words{0, whole.lo, whole.hi}
	level.divCeil(c.weight)
	level.divCeil(s.capacity[c.dominant])
	return mark{level[1], level[0]}
}

// estimateWords is the words after the point in the slopes from which marks are
// estimated. It leaves every rate at least 66 bits.
const estimateWords = 2

// markPast returns the first mark past the level at which a slope has used the
// given units.
func markPast(units, slope *big.Int) mark {
	x := new(big.Int).Lsh(units, 64*(estimateWords+1))
	var level [2]uint64
	words(level[:]).setSaturating(x.Quo(x, slope).Add(x, one))
	return mark{level[1], level[0]}
}
