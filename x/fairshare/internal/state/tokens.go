package state

import (
	"fmt"
	"math/big"

	"cosmossdk.io/math"
)

// Tokens is an amount that is stored as big-endian bytes. A round reads and writes several for each bid, and
// math.Int's own decimal form would take a fifth of its time.
type Tokens struct{ math.Int }

// Size implements gogoproto's custom type.
func (t Tokens) Size() int { return (t.BigIntMut().BitLen() + 7) / 8 }

// Marshal implements gogoproto's custom type.
func (t Tokens) Marshal() ([]byte, error) {
	data := make([]byte, t.Size())
	_, err := t.MarshalTo(data)
	return data, err
}

// MarshalTo implements gogoproto's custom type.
func (t Tokens) MarshalTo(data []byte) (int, error) {
	if t.IsNegative() {
		return 0, fmt.Errorf("cannot store %s tokens", t.Int)
	}
	n, size := t.BigIntMut(), t.Size()
	if !n.IsUint64() {
		return len(n.FillBytes(data[:size])), nil
	}
	for i, rest := size-1, n.Uint64(); i >= 0; i, rest = i-1, rest>>8 {
		data[i] = byte(rest)
	}
	return size, nil
}

// Unmarshal implements gogoproto's custom type.
func (t *Tokens) Unmarshal(data []byte) error {
	if len(data) > math.MaxBitLen/8 {
		return fmt.Errorf("an amount of %d bytes is too large", len(data))
	}
	t.Int = math.NewIntFromBigIntMut(newNumber().SetBytes(data))
	return nil
}

// Plus returns the sum, in one allocation.
func (t Tokens) Plus(other Tokens) Tokens {
	return Tokens{math.NewIntFromBigIntMut(newNumber().Add(t.BigIntMut(), other.BigIntMut()))}
}

// newNumber returns 0. One allocation holds both the number and, unless it grows large, its digits.
func newNumber() *big.Int {
	var n struct {
		value  big.Int
		digits [2]big.Word
	}
	return n.value.SetBits(n.digits[:0])
}

// TokensOrNil returns an amount for a field that is absent if 0.
func TokensOrNil(amount math.Int) *Tokens {
	if amount.IsNil() || amount.IsZero() {
		return nil
	}
	return &Tokens{amount}
}

// OrZero is the inverse of TokensOrNil.
func (t *Tokens) OrZero() math.Int {
	if t == nil {
		return math.ZeroInt()
	}
	return t.Int
}
