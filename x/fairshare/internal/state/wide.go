package state

import (
	"fmt"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Wide holds a number of 128 bits for each resource, as its high and its low half. It is empty if all are 0.
// An amount times the milliseconds of all the years that a timestamp can hold is below 2^112.
type Wide []uint64

// WideTimes returns amounts times a factor.
func WideTimes(amounts []uint64, factor uint64) Wide {
	if factor == 0 || !slices.ContainsFunc(amounts, positive) {
		return nil
	}
	w := make(Wide, 2*len(amounts))
	for r, amount := range amounts {
		w.Set(r, wide.Mul(amount, factor))
	}
	return w
}

// Plus returns the sum, in which a number stops at 2^128 - 1. It changes neither vector, and may return one of them.
func (w Wide) Plus(other Wide) Wide {
	if len(w) == 0 {
		return other
	}
	if len(other) == 0 {
		return w
	}
	sum := make(Wide, len(w))
	for r := range len(w) / 2 {
		sum.Set(r, w.At(r).AddSaturating(other.At(r)))
	}
	return sum
}

// At returns one resource's number.
func (w Wide) At(r int) wide.Uint128 {
	if len(w) == 0 {
		return wide.Uint128{}
	}
	return wide.Uint128{Hi: w[2*r], Lo: w[2*r+1]}
}

// Set changes one resource's number, in a vector that is not empty.
func (w Wide) Set(r int, n wide.Uint128) { w[2*r], w[2*r+1] = n.Hi, n.Lo }

// Trimmed returns the vector in its stored form.
func (w Wide) Trimmed() Wide {
	if !slices.ContainsFunc(w, positive) {
		return nil
	}
	return w
}

// List returns the numbers that are not 0, by the names of a pool's resources.
func (w Wide) List(pool types.Pool) []types.ResourceTime {
	var list []types.ResourceTime
	for r := range len(w) / 2 {
		if n := w.At(r).Big(); n.Sign() > 0 {
			list = append(list, types.ResourceTime{Resource: pool.Resources[r].Name, Amount: math.NewIntFromBigIntMut(n)})
		}
	}
	return list
}

// ParseWide is the inverse of Wide.List.
func ParseWide(pool types.Pool, list []types.ResourceTime) (Wide, error) {
	w := make(Wide, 2*len(pool.Resources))
	for _, item := range list {
		r, err := pool.ResourceIndex(item.Resource)
		if err != nil {
			return nil, err
		}
		if item.Amount.IsNil() || !item.Amount.IsPositive() || item.Amount.BigIntMut().BitLen() > 128 || w[2*r]|w[2*r+1] != 0 {
			return nil, fmt.Errorf("%s must be listed once, with an amount above 0 and below 2^128", item.Resource)
		}
		w.Set(r, wide.Saturated(item.Amount.BigIntMut()))
	}
	return w.Trimmed(), nil
}

func positive(amount uint64) bool { return amount > 0 }
