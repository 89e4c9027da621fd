// Package wide is the arithmetic on more than one word that runs once for each bid or task, where math/big would
// allocate. All of it is exact, unless its name or comment says that it rounds or saturates. Rounding is by less than 1.
//
// Most of it is short enough to be inlined, and the solvers' speed depends on that.
package wide

import (
	"math"
	"math/big"
	"math/bits"
)

// Uint128 is an unsigned number of 128 bits. It converts to and from a place.Share and a hierarchy.Past.
type Uint128 struct{ Hi, Lo uint64 }

// Max returns 2^128 - 1, at which a Uint128 saturates.
func Max() Uint128 { return Uint128{math.MaxUint64, math.MaxUint64} }

// Mul returns a × b.
func Mul(a, b uint64) Uint128 {
	hi, lo := bits.Mul64(a, b)
	return Uint128{hi, lo}
}

// FractionOf returns x × num / den, rounded down, which must be below 2^64.
func FractionOf(x, num, den uint64) uint64 { return Mul(x, num).Div64(den) }

// AddSaturating returns a + b, or 2^64 - 1 if that is less.
func AddSaturating(a, b uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return sum | -carry
}

// Add returns a + b, which must fit.
func (a Uint128) Add(b Uint128) Uint128 {
	lo, carry := bits.Add64(a.Lo, b.Lo, 0)
	hi, _ := bits.Add64(a.Hi, b.Hi, carry)
	return Uint128{hi, lo}
}

// Add64 returns a + b, which must fit. The product of two words has room for two more.
func (a Uint128) Add64(b uint64) Uint128 {
	lo, carry := bits.Add64(a.Lo, b, 0)
	hi, _ := bits.Add64(a.Hi, 0, carry)
	return Uint128{hi, lo}
}

// AddSaturating returns a + b, or Max if that is less.
func (a Uint128) AddSaturating(b Uint128) Uint128 {
	lo, carry := bits.Add64(a.Lo, b.Lo, 0)
	hi, carry := bits.Add64(a.Hi, b.Hi, carry)
	return Uint128{hi | -carry, lo | -carry}
}

// Sub returns a - b, for b <= a.
func (a Uint128) Sub(b Uint128) Uint128 {
	lo, borrow := bits.Sub64(a.Lo, b.Lo, 0)
	return Uint128{a.Hi - b.Hi - borrow, lo}
}

// Times returns the upper and lower halves of a × b.
func (a Uint128) Times(b Uint128) (upper, lower Uint128) {
	upper, lower = Mul(a.Hi, b.Hi), Mul(a.Lo, b.Lo)
	x, y := Mul(a.Hi, b.Lo), Mul(a.Lo, b.Hi)
	var carry uint64
	lower.Hi, carry = bits.Add64(lower.Hi, x.Lo, 0)
	upper.Lo, carry = bits.Add64(upper.Lo, x.Hi, carry)
	upper.Hi, _ = bits.Add64(upper.Hi, 0, carry)
	lower.Hi, carry = bits.Add64(lower.Hi, y.Lo, 0)
	upper.Lo, carry = bits.Add64(upper.Lo, y.Hi, carry)
	upper.Hi, _ = bits.Add64(upper.Hi, 0, carry)
	return upper, lower
}

// Times64 returns a × b as its upper two words and its lowest.
func (a Uint128) Times64(b uint64) (upper Uint128, lowest uint64) {
	carry, lowest := bits.Mul64(a.Lo, b)
	upper.Hi, upper.Lo = bits.Mul64(a.Hi, b)
	upper.Lo, carry = bits.Add64(upper.Lo, carry, 0)
	upper.Hi += carry
	return upper, lowest
}

// Div64 returns a / d, rounded down, which must be below 2^64.
func (a Uint128) Div64(d uint64) uint64 {
	quotient, _ := bits.Div64(a.Hi, a.Lo, d)
	return quotient
}

// Fraction returns a × num / den, rounded down, for num <= den.
func (a Uint128) Fraction(num, den uint64) Uint128 {
	if num == den {
		return a
	}
	// This is Times64 and Div64 written out, which keeps it short enough to be inlined.
	carry, lo := bits.Mul64(a.Lo, num)
	top, mid := bits.Mul64(a.Hi, num)
	mid, carry = bits.Add64(mid, carry, 0)
	hi, rest := bits.Div64(top+carry, mid, den)
	lo, _ = bits.Div64(rest, lo, den)
	return Uint128{hi, lo}
}

// Rsh returns a / 2^n, rounded down.
func (a Uint128) Rsh(n uint) Uint128 {
	if n >= 64 {
		return Uint128{Lo: a.Hi >> (n - 64)}
	}
	return Uint128{a.Hi >> n, a.Lo>>n | a.Hi<<(64-n)}
}

// Less reports whether a < b.
func (a Uint128) Less(b Uint128) bool { return a.LessMask(b) != 0 }

// LessMask returns all ones if a < b, and otherwise 0. It lets a caller choose without a branch.
func (a Uint128) LessMask(b Uint128) uint64 {
	_, borrow := bits.Sub64(a.Lo, b.Lo, 0)
	_, borrow = bits.Sub64(a.Hi, b.Hi, borrow)
	return -borrow
}

// Compare returns the sign of a - b.
func (a Uint128) Compare(b Uint128) int {
	lo, borrow := bits.Sub64(a.Lo, b.Lo, 0)
	hi, borrow := bits.Sub64(a.Hi, b.Hi, borrow)
	return int(min(lo|hi, 1)) - 2*int(borrow)
}

// CompareProducts returns the sign of a × b - c × d.
func CompareProducts(a, b, c, d Uint128) int {
	if a.Hi|b.Hi|c.Hi|d.Hi == 0 {
		return Mul(a.Lo, b.Lo).Compare(Mul(c.Lo, d.Lo))
	}
	leftUpper, leftLower := a.Times(b)
	rightUpper, rightLower := c.Times(d)
	if leftUpper != rightUpper {
		return leftUpper.Compare(rightUpper)
	}
	return leftLower.Compare(rightLower)
}

// LessProduct reports whether a × b < c × d.
func LessProduct(a Uint128, b uint64, c Uint128, d uint64) bool {
	left, leftLowest := a.Times64(b)
	right, rightLowest := c.Times64(d)
	_, borrow := bits.Sub64(leftLowest, rightLowest, 0)
	_, borrow = bits.Sub64(left.Lo, right.Lo, borrow)
	_, borrow = bits.Sub64(left.Hi, right.Hi, borrow)
	return borrow != 0
}

// Big returns a as a new big.Int.
func (a Uint128) Big() *big.Int {
	if a.Hi == 0 {
		return new(big.Int).SetUint64(a.Lo)
	}
	return Words{a.Lo, a.Hi}.Big()
}

// Saturated returns x, which is not negative, or Max if that is less.
func Saturated(x *big.Int) Uint128 {
	var z [2]uint64
	Words(z[:]).SetSaturating(x)
	return Uint128{z[1], z[0]}
}
