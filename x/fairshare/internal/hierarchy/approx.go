package hierarchy

import (
	"math/big"
	"math/bits"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// An approx is a number from 0 up with 55 significant bits, built from integer
// operations so that it is the same on every machine. An exponent of 10 bits comes
// before the fraction, so approxes order as the words that hold them do. Every
// operation rounds down by less than 2^-53 of its result, and saturates.
type approx uint64

const (
	fractionBits = 54
	exponentBias = 512

	infinite approx = 1<<64 - 1
	// doubt is the gap within which two shares, each the result of a few
	// operations, may be in the wrong order.
	doubt approx = 32
)

// scaled returns x × 2^exponent.
func scaled(x uint64, exponent int) approx {
	zeros := bits.LeadingZeros64(x)
	biased := exponent + 63 - zeros + exponentBias
	if x == 0 || biased <= 0 {
		return 0
	}
	if biased >= 2*exponentBias {
		return infinite
	}
	return approx(uint64(biased)<<fractionBits | x<<(zeros&63)<<1>>(64-fractionBits))
}

func about(x uint64) approx { return scaled(x, 0) }

// scaledWide returns a × 2^exponent.
func scaledWide(a wide.Uint128, exponent int) approx {
	n := uint(bits.Len64(a.Hi))
	return scaled(a.Hi<<(64-n)|a.Lo>>n, exponent+int(n))
}

// split returns x and exponent such that a positive a is x × 2^exponent, with the
// top bit of x set.
func (a approx) split() (x uint64, exponent int) {
	return uint64(a)<<(63-fractionBits) | 1<<63, int(a>>fractionBits) - exponentBias - 63
}

func (a approx) times(b approx) approx {
	if a == 0 || b == 0 {
		return 0
	}
	x, e := a.split()
	y, f := b.split()
	hi, _ := bits.Mul64(x, y)
	return scaled(hi, e+f+64)
}

// over returns a / b, which is infinite if b is 0.
func (a approx) over(b approx) approx {
	if b == 0 {
		return infinite
	}
	if a == 0 {
		return 0
	}
	x, e := a.split()
	y, f := b.split()
	quotient, _ := bits.Div64(x>>1, 0, y)
	return scaled(quotient, e-f-63)
}

func (a approx) plus(b approx) approx {
	a, b = max(a, b), min(a, b)
	if b == 0 {
		return a
	}
	x, e := a.split()
	y, f := b.split()
	return scaled(x>>1+y>>uint(e-f+1), e+1)
}

// minus returns a - b, or 0 if b is the larger. Its error is relative to a.
func (a approx) minus(b approx) approx {
	if b >= a {
		return 0
	}
	if b == 0 {
		return a
	}
	x, e := a.split()
	y, f := b.split()
	return scaled(x-y>>uint(e-f), e)
}

// near reports whether the true order of two shares may not be that of a and b.
func (a approx) near(b approx) bool { return max(a, b)-min(a, b) <= doubt }

// floorTimes returns exactly the whole part of a × b × 2^exponent. It saturates.
func (a approx) floorTimes(b wide.Uint128, exponent int) wide.Uint128 {
	if a == 0 {
		return wide.Uint128{}
	}
	x, e := a.split()
	high, lowest := b.Times64(x)
	low := wide.Uint128{Hi: high.Lo, Lo: lowest}
	switch shift := -e - exponent; {
	case shift >= 64:
		return high.Rsh(uint(shift - 64))
	case shift >= 0 && high.Hi>>uint(shift) == 0:
		return wide.Uint128{Hi: high.Rsh(uint(shift)).Lo, Lo: low.Rsh(uint(shift)).Lo}
	case shift < 0 && high.Hi == 0:
		return wide.Saturated(new(big.Int).Lsh(low.Big(), uint(-shift)))
	}
	return wide.Max()
}

// below and above return bounds on the true value of a share.
func (a approx) below() approx { return a - min(a, doubt) }

func (a approx) above() approx {
	if a == 0 {
		return 0
	}
	return a + min(infinite-a, doubt)
}
