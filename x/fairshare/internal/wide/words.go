package wide

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"slices"
)

// Words is an unsigned number of any fixed width, least significant word first.
type Words []uint64

// SetSaturating sets z to x, or to its largest value if x is too wide. It goes
// through bytes because the size of a big.Word depends on the machine.
func (z Words) SetSaturating(x *big.Int) {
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

// Big returns z as a new big.Int.
func (z Words) Big() *big.Int {
	buf := make([]byte, 8*len(z))
	for k, word := range z {
		binary.BigEndian.PutUint64(buf[len(buf)-8*(k+1):], word)
	}
	return new(big.Int).SetBytes(buf)
}

// SetProduct sets z to x × y, which must fit. x is as wide as z.
func (z Words) SetProduct(x Words, y uint64) {
	var carry uint64
	for k, word := range x[:len(z)] {
		p := Mul(word, y).Add64(carry)
		z[k], carry = p.Lo, p.Hi
	}
}

// AddProduct adds x × y to z. The result must fit, and x is at least as wide as z.
func (z Words) AddProduct(x Words, y uint64) {
	if y == 0 {
		return
	}
	var carry uint64
	for k, word := range x[:len(z)] {
		p := Mul(word, y).Add64(z[k]).Add64(carry)
		z[k], carry = p.Lo, p.Hi
	}
}

// DivFloor divides z by y, rounds down, and returns the remainder.
func (z Words) DivFloor(y uint64) (remainder uint64) {
	for k := len(z) - 1; k >= 0; k-- {
		z[k], remainder = bits.Div64(remainder, z[k], y)
	}
	return remainder
}

// DivCeil divides z by y, and rounds up.
func (z Words) DivCeil(y uint64) {
	carry := min(z.DivFloor(y), 1)
	for k := range z {
		z[k], carry = bits.Add64(z[k], 0, carry)
	}
}

// BitLen returns the length of z in bits.
func (z Words) BitLen() int {
	for k, word := range slices.Backward(z) {
		if word != 0 {
			return 64*k + bits.Len64(word)
		}
	}
	return 0
}
