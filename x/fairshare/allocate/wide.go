package allocate

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"slices"
)

// This file holds the arithmetic on more than one word that runs once per
// claim, where math/big would allocate. All of it is exact, or rounds as its
// name says.

type uint128 struct{ hi, lo uint64 }

func mul(a, b uint64) uint128 {
	hi, lo := bits.Mul64(a, b)
	return uint128{hi, lo}
}

func (a uint128) plus(b uint64) uint128 {
	lo, carry := bits.Add64(a.lo, b, 0)
	hi, _ := bits.Add64(a.hi, 0, carry)
	return uint128{hi, lo}
}

func (a uint128) add(b uint128) uint128 {
	lo, carry := bits.Add64(a.lo, b.lo, 0)
	hi, _ := bits.Add64(a.hi, b.hi, carry)
	return uint128{hi, lo}
}

func (a uint128) minus(b uint64) uint128 {
	lo, borrow := bits.Sub64(a.lo, b, 0)
	return uint128{a.hi - borrow, lo}
}

func (a uint128) less(b uint128) bool { return a.lessMask(b) != 0 }

// lessMask returns all ones if a < b, and zero otherwise.
func (a uint128) lessMask(b uint128) uint64 {
	_, borrow := bits.Sub64(a.lo, b.lo, 0)
	_, borrow = bits.Sub64(a.hi, b.hi, borrow)
	return -borrow
}

// times returns the upper and lower halves of a*b.
func (a uint128) times(b uint128) (upper, lower uint128) {
	upper, lower = mul(a.hi, b.hi), mul(a.lo, b.lo)
	x, y := mul(a.hi, b.lo), mul(a.lo, b.hi)
	var carry uint64
	lower.hi, carry = bits.Add64(lower.hi, x.lo, 0)
	upper.lo, carry = bits.Add64(upper.lo, x.hi, carry)
	upper.hi, _ = bits.Add64(upper.hi, 0, carry)
	lower.hi, carry = bits.Add64(lower.hi, y.lo, 0)
	upper.lo, carry = bits.Add64(upper.lo, y.hi, carry)
	upper.hi, _ = bits.Add64(upper.hi, 0, carry)
	return upper, lower
}

func (a uint128) big() *big.Int { return words{a.lo, a.hi}.big() }

// compare returns the sign of a - b.
func (a uint128) compare(b uint128) int {
	lo, borrow := bits.Sub64(a.lo, b.lo, 0)
	hi, borrow := bits.Sub64(a.hi, b.hi, borrow)
	return int(min(lo|hi, 1)) - 2*int(borrow)
}

// compareProducts returns the sign of a*b - c*d.
func compareProducts(a, b, c, d uint128) int {
	if a.hi|b.hi|c.hi|d.hi == 0 {
		return mul(a.lo, b.lo).compare(mul(c.lo, d.lo))
	}
	leftUpper, leftLower := a.times(b)
	rightUpper, rightLower := c.times(d)
	if leftUpper != rightUpper {
		return leftUpper.compare(rightUpper)
	}
	return leftLower.compare(rightLower)
}

// words is an unsigned number of any fixed width, least significant word first.
type words []uint64

// setSaturating sets z to x, or to its largest value if x is too wide. It goes
// through bytes because the size of a big.Word depends on the machine.
func (z words) setSaturating(x *big.Int) {
	if x.BitLen() > 64*len(z) {
		for k := range z {
			z[k] = math.MaxUint64
		}
		return
	}
	buf := x.FillBytes(make([]byte, 8*len(z)))
	for k := range z {
		z[k] = binary.BigEndian.Uint64(buf[len(buf)-8*(k+1):])
	}
}

func (z words) big() *big.Int {
	buf := make([]byte, 8*len(z))
	for k, word := range z {
		binary.BigEndian.PutUint64(buf[len(buf)-8*(k+1):], word)
	}
	return new(big.Int).SetBytes(buf)
}

// setProduct sets z to x*y, which must fit. x is as wide as z.
func (z words) setProduct(x words, y uint64) {
	var carry uint64
	for k, word := range x[:len(z)] {
		p := mul(word, y).plus(carry)
		z[k], carry = p.lo, p.hi
	}
}

// addProduct adds x*y to z. The result must fit, and x is at least as wide as z.
func (z words) addProduct(x words, y uint64) {
	if y == 0 {
		return
	}
	var carry uint64
	for k, word := range x[:len(z)] {
		p := mul(word, y).plus(z[k]).plus(carry)
		z[k], carry = p.lo, p.hi
	}
}

// divFloor divides z by y and returns the remainder.
func (z words) divFloor(y uint64) (remainder uint64) {
	for k := len(z) - 1; k >= 0; k-- {
		z[k], remainder = bits.Div64(remainder, z[k], y)
	}
	return remainder
}

func (z words) divCeil(y uint64) {
	carry := min(z.divFloor(y), 1)
	for k := range z {
		z[k], carry = bits.Add64(z[k], 0, carry)
	}
}

func (z words) bitLen() int {
	for k, word := range slices.Backward(z) {
		if word != 0 {
			return 64*k + bits.Len64(word)
		}
	}
	return 0
}
