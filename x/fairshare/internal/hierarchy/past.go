package hierarchy

import (
	"math/big"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// Past is an amount of a resource times a number of turns: a number of 128 bits,
// of which 32 come after the point.
type Past struct{ Hi, Lo uint64 }

const pastPoint = 32

// Whole returns an amount held for one whole turn.
func Whole(amount uint64) Past { return Past{amount >> (64 - pastPoint), amount << pastPoint} }

// Mean returns an amount times the time for which it was held, over the length of
// a turn in the same unit of time. It rounds down and saturates, and is zero
// unless both are positive.
func Mean(amountTime *big.Int, turn uint64) Past {
	if amountTime.Sign() <= 0 || turn == 0 {
		return Past{}
	}
	x := new(big.Int).Lsh(amountTime, pastPoint)
	return Past(wide.Saturated(x.Quo(x, new(big.Int).SetUint64(turn))))
}

// Plus returns p + q, or the largest Past if that is less.
func (p Past) Plus(q Past) Past { return Past(wide.Uint128(p).AddSaturating(wide.Uint128(q))) }

// A Decay is a factor from 0 to 1 by which a past fades. The zero value is 1.
type Decay struct {
	halvings uint         // at most 128, which leaves nothing
	lost     wide.Uint128 // the part that fades besides, in 2^-128ths: under a half
}

// decayPoint is the bits after the point with which a decay is worked out.
const decayPoint = 160

// NewDecay returns 2^(-elapsed/halfLife), for times in any one unit. It is exact
// for whole half-lives, and otherwise within 2^-126 of its value. Its cost does
// not depend on elapsed. Under a half-life of 0, any time at all leaves nothing.
func NewDecay(elapsed, halfLife uint64) Decay {
	switch {
	case elapsed == 0:
		return Decay{}
	case halfLife == 0 || elapsed/halfLife >= 128:
		return Decay{halvings: 128}
	}
	x, _ := new(big.Int).SetString("b17217f7d1cf79abc9e3b39803f2f6af40f34326", 16) // ln 2
	x.Mul(x, new(big.Int).SetUint64(elapsed%halfLife)).Quo(x, new(big.Int).SetUint64(halfLife))

	// 1 - e^-x = x - x²/2! + x³/3! - ..., and under 40 terms count for x < ln 2.
	lost, term := new(big.Int), new(big.Int).Set(x)
	for k := int64(2); term.Sign() != 0; k++ {
		if k%2 == 0 {
			lost.Add(lost, term)
		} else {
			lost.Sub(lost, term)
		}
		term.Mul(term, x).Rsh(term, decayPoint).Quo(term, big.NewInt(k))
	}
	return Decay{halvings: uint(elapsed / halfLife), lost: wide.Saturated(lost.Rsh(lost, decayPoint-128))}
}

// Apply returns p times the factor. It rounds down, in the member's favour, so an
// idle member's past reaches zero.
func (d Decay) Apply(p Past) Past {
	faded, rest := wide.Uint128(p).Times(d.lost)
	if rest != (wide.Uint128{}) {
		faded = faded.Add64(1)
	}
	return Past(wide.Uint128(p).Sub(faded).Rsh(d.halvings))
}

// RecentUse returns the amount that, held in every turn, would leave the past p,
// where d is the decay of one turn. It is p × (1 - d) / d, to the nearest 2^-32.
func (d Decay) RecentUse(p Past) Past {
	one := new(big.Int).Lsh(big.NewInt(1), 128)
	kept := new(big.Int).Sub(one, d.lost.Big())
	x := one.Lsh(one, d.halvings)
	x.Sub(x, kept).Mul(x, wide.Uint128(p).Big()).Add(x, new(big.Int).Rsh(kept, 1))
	return Past(wide.Saturated(x.Quo(x, kept)))
}
