package hierarchy

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
)

// A uint128 converts to and from a Past and a place.Share. Its arithmetic is
// exact, unless a method says otherwise.
type uint128 struct{ Hi, Lo uint64 }

var maxUint128 = uint128{math.MaxUint64, math.MaxUint64}

func mul(a, b uint64) uint128 {
	hi, lo := bits.Mul64(a, b)
	return uint128{hi, lo}
}

// plus saturates.
func (a uint128) plus(b uint128) uint128 {
	lo, carry := bits.Add64(a.Lo, b.Lo, 0)
	hi, carry := bits.Add64(a.Hi, b.Hi, carry)
	return uint128{hi | -carry, lo | -carry}
}

// minus needs b to be at most a.
func (a uint128) minus(b uint128) uint128 {
	lo, borrow := bits.Sub64(a.Lo, b.Lo, 0)
	return uint128{a.Hi - b.Hi - borrow, lo}
}

// times returns the upper and lower halves of a*b.
func (a uint128) times(b uint128) (upper, lower uint128) {
	upper, lower = mul(a.Hi, b.Hi), mul(a.Lo, b.Lo)
	for _, cross := range [...]uint128{mul(a.Hi, b.Lo), mul(a.Lo, b.Hi)} {
		var carry uint64
		lower.Hi, carry = bits.Add64(lower.Hi, cross.Lo, 0)
		upper.Lo, carry = bits.Add64(upper.Lo, cross.Hi, carry)
		upper.Hi += carry
	}
	return upper, lower
}

func (a uint128) shiftedRight(n uint) uint128 {
	if n >= 64 {
		return uint128{Lo: a.Hi >> (n - 64)}
	}
	return uint128{a.Hi >> n, a.Lo>>n | a.Hi<<(64-n)}
}

func (a uint128) compare(b uint128) int {
	if a.Hi != b.Hi {
		return cmp.Compare(a.Hi, b.Hi)
	}
	return cmp.Compare(a.Lo, b.Lo)
}

// borrow returns 1 if a < b, and otherwise 0.
func (a uint128) borrow(b uint128) uint64 {
	_, borrow := bits.Sub64(a.Lo, b.Lo, 0)
	_, borrow = bits.Sub64(a.Hi, b.Hi, borrow)
	return borrow
}

// productBorrow returns 1 if a*b < c*d, and otherwise 0.
func productBorrow(a uint128, b uint64, c uint128, d uint64) uint64 {
	left, right := mul(a.Lo, b), mul(c.Lo, d)
	_, borrow := bits.Sub64(left.Lo, right.Lo, 0)
	left, right = mul(a.Hi, b).plus(uint128{Lo: left.Hi}), mul(c.Hi, d).plus(uint128{Lo: right.Hi})
	_, borrow = bits.Sub64(left.Lo, right.Lo, borrow)
	_, borrow = bits.Sub64(left.Hi, right.Hi, borrow)
	return borrow
}

// compareProducts returns the sign of a*b - c*d.
func compareProducts(a, b, c, d uint128) int {
	if b == d {
		return a.compare(c)
	}
	leftUpper, leftLower := a.times(b)
	rightUpper, rightLower := c.times(d)
	return cmp.Or(leftUpper.compare(rightUpper), leftLower.compare(rightLower))
}

// big and saturated go through bytes, because the size of a big.Word depends on
// the machine.
func (a uint128) big() *big.Int {
	var buf [16]byte
	binary.BigEndian.PutUint64(buf[:8], a.Hi)
	binary.BigEndian.PutUint64(buf[8:], a.Lo)
	return new(big.Int).SetBytes(buf[:])
}

func saturated(x *big.Int) uint128 {
	if x.BitLen() > 128 {
		return maxUint128
	}
	var buf [16]byte
	x.FillBytes(buf[:])
	return uint128{binary.BigEndian.Uint64(buf[:8]), binary.BigEndian.Uint64(buf[8:])}
}

// addSaturating returns a + b, or the largest word, which is more than any capacity.
func addSaturating(a, b uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return sum | -carry
}
