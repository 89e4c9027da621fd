package place

import (
	"math"
	"math/bits"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// A rank orders the tasks of all claims, and a task only ever loses its room to one of a lower rank. Due tasks come
// first, by share, and then surplus, by share.
//
// It is laid out like a floating-point number: a bit for surplus, the length of the share in bits, and the 54 bits that
// follow the share's first. So ranks compare as shares do, to 55 bits, and equal distances are about equal ratios.
type rank uint64

const (
	fractionBits = 54

	noTask   rank = 0                 // below every task
	noShare  rank = 1                 // of a due task whose share is 0
	doubling rank = 1 << fractionBits // from a share to twice that share
	surplus  rank = 1 << 62           // above every due task
	beyond   rank = 1 << 63           // above every task
)

// A margin says by how many 64ths a running task's share must exceed a waiting one's before it has to stop. Without
// margins, every small change of shares would restart tasks.
type margin uint64

const (
	dueMargin     margin = 6
	surplusMargin margin = 12
	sliverMargin  margin = 9 // for a claim that finds room only for less than its piece
)

// cutoffFor returns the lowest rank that a waiting task of rank r outranks.
func (p *Problem) cutoffFor(r rank) rank {
	switch {
	case p.Strict:
		return r + 1
	case r >= surplus:
		return r.above(surplusMargin)
	}
	return r.above(dueMargin)
}

// above returns the lowest rank whose share is higher than r's by more than m.
func (r rank) above(m margin) rank {
	if r&^surplus < doubling {
		return r + 1
	}
	length, digits := r&^(doubling-1), uint64(r&(doubling-1)|doubling)
	if digits += digits * uint64(m) / 64; digits >= uint64(2*doubling) {
		length, digits = length+doubling, digits/2
	}
	return (length | rank(digits)&(doubling-1)) + 1
}

// shares gives the task that follows a claim's first n the share (first + n × step) × 2^shift.
type shares struct {
	first, step uint64
	shift       int
}

// sharesOf cuts both numbers down alike, until the larger has 59 bits. That leaves room for times.
func sharesOf(first, step Share) shares {
	length := bits.Len64(first.Lo | step.Lo)
	if hi := first.Hi | step.Hi; hi != 0 {
		length = 64 + bits.Len64(hi)
	}
	shift := max(0, length-59)
	return shares{wide.Uint128(first).Rsh(uint(shift)).Lo, wide.Uint128(step).Rsh(uint(shift)).Lo, shift}
}

// times multiplies the shares by n, which is below 32.
func (s shares) times(n uint64) shares { return shares{n * s.first, n * s.step, s.shift} }

// before gives each task the share that its claim has without it.
func (s shares) before() shares { return shares{s.first - min(s.first, s.step), s.step, s.shift} }

// partsOf is for problems without shares. A task's share is then the part of the target that is held before it.
func partsOf(target uint64) shares {
	const whole = 1 << 58
	if target == 0 {
		return shares{first: whole, step: whole}
	}
	return shares{step: max(1, whole/target)}
}

// after returns the rank that the task after the first n has if it is due.
func (s shares) after(n uint64) rank {
	share := wide.Mul(n, s.step).Add64(s.first)
	hi, lo, length := share.Hi, share.Lo, 128
	if hi == 0 {
		if lo == 0 {
			return noShare
		}
		hi, lo, length = lo, 0, 64
	}
	zeros := bits.LeadingZeros64(hi)
	digits := (hi<<zeros | lo>>(64-zeros)) >> (63 - fractionBits)
	return rank(length-zeros+s.shift)*doubling | rank(digits)&(doubling-1)
}

// below is the inverse of after: it counts the tasks that rank below r.
func (s shares) below(r rank) uint64 {
	if r <= noShare {
		return 0
	}
	// The highest first + n × step that ranks below r.
	var hi, lo uint64
	digits := uint64(r&(doubling-1)|doubling) - 1
	switch up := int(r/doubling) - s.shift - fractionBits - 1; {
	case up > 127-fractionBits:
		return math.MaxUint64
	case up <= 0:
		lo = digits >> -up
	case up < 64:
		hi, lo = digits>>(64-up), digits<<up|(1<<up-1)
	default:
		hi, lo = digits<<(up-64)|(1<<(up-64)-1), math.MaxUint64
	}
	lo, borrow := bits.Sub64(lo, s.first, 0)
	if hi, borrow = bits.Sub64(hi, 0, borrow); borrow != 0 {
		return 0
	}
	if hi >= s.step {
		return math.MaxUint64
	}
	n, _ := bits.Div64(hi, lo, s.step)
	return max(n, n+1)
}
