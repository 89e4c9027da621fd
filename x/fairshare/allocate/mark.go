package allocate

import (
	"math/big"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// A mark is a level that the fill can jump to, with 64 bits after the point.
// No step is under 2^-63, so a claim has at most one turn between one mark and
// the next.
type mark = wide.Uint128

// unitsAt returns exactly the whole units of its dominant resource that a claim
// holds at a mark, or the capacity if that is less.
func (s *steps) unitsAt(c *standing, level mark) uint64 {
	capacity, totalWeight := s.capacity[c.dominant], s.totalWeight[c.dominant]
	upper, lower := level.Times(wide.Mul(c.weight, capacity))
	if upper.Hi != 0 || upper.Lo >= totalWeight {
		return capacity
	}
	return min(wide.Uint128{Hi: upper.Lo, Lo: lower.Hi}.Div64(totalWeight), capacity)
}

// markOf returns the first mark at which a claim holds the given units.
func (s *steps) markOf(c *standing, units uint64) mark {
	whole := wide.Mul(units, s.totalWeight[c.dominant])
	level := wide.Words{0, whole.Lo, whole.Hi}
	level.DivCeil(c.weight)
	level.DivCeil(s.capacity[c.dominant])
	return mark{Hi: level[1], Lo: level[0]}
}

// estimateWords is the words after the point in the slopes from which marks are
// estimated. It leaves every rate at least 66 bits.
const estimateWords = 2

// markPast returns the first mark past the level at which a slope has used the
// given units.
func markPast(units, slope *big.Int) mark {
	x := new(big.Int).Lsh(units, 64*(estimateWords+1))
	return wide.Saturated(x.Quo(x, slope).Add(x, one))
}
