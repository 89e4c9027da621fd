package problem

import (
	"fmt"
	"math/big"
	"strings"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
)

// maxMoney is the most that market takes for a spend, a price or a weight unit.
var maxMoney = new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), 128), big.NewInt(1))

// whole reads a whole number within limits.
func (n number) whole(what string, least uint64, most *big.Int) (*big.Int, error) {
	if q, err := quantity.Parse(string(n)); err == nil {
		x := q.Rat()
		if x.IsInt() && x.Num().Cmp(new(big.Int).SetUint64(least)) >= 0 && x.Num().Cmp(most) <= 0 {
			return x.Num(), nil
		}
	}
	return nil, fmt.Errorf("%s is %.80q; give a whole number from %d to %s", what, n, least, most)
}

// count reads a whole number that is least if absent.
func (n number) count(what string, least, most uint64) (uint64, error) {
	if n == "" {
		return least, nil
	}
	x, err := n.whole(what, least, new(big.Int).SetUint64(most))
	if err != nil {
		return 0, err
	}
	return x.Uint64(), nil
}

func (n number) money(what string, least uint64) (math.Int, error) {
	x, err := n.whole(what, least, maxMoney)
	if err != nil {
		return math.Int{}, err
	}
	return math.NewIntFromBigIntMut(x), nil
}

func (n number) price() (math.LegacyDec, error) {
	if q, err := quantity.Parse(string(n)); err == nil {
		x := q.Rat()
		if digits, _ := x.FloatPrec(); digits <= math.LegacyPrecision && x.Cmp(new(big.Rat).SetInt(maxMoney)) <= 0 {
			return math.LegacyNewDecFromStr(x.FloatString(digits))
		}
	}
	return math.LegacyDec{}, fmt.Errorf("reserve_price is %.80q; give a number from 0 to below 2^128, with at most %d decimals",
		n, math.LegacyPrecision)
}

// decimals returns the fewest decimals that hold n. What is no amount is refused later.
func (n number) decimals() uint32 {
	if strings.Trim(string(n), "0123456789") == "" {
		return 0
	}
	q, _ := quantity.Parse(string(n))
	return q.Decimals()
}
