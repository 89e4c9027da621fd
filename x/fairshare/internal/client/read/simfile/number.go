package simfile

import (
	"fmt"
	"math/big"
	"strings"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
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

// price reads that of a whole unit, or of another amount, as in 0.5/Gi. That rounds down, as on a chain.
func (n number) price(what string) (math.LegacyDec, error) {
	text, per, divided := strings.Cut(string(n), "/")
	if !divided || (per != "" && per[0] > '9') {
		per = "1" + per
	}
	q, err := quantity.Parse(text)
	amount, errPer := quantity.Parse(per)
	if err == nil && errPer == nil && !amount.IsZero() {
		x := q.Rat()
		x.Quo(x, amount.Rat())
		atoms, rest := new(big.Int).QuoRem(new(big.Int).Mul(x.Num(), math.LegacyOneDec().BigInt()), x.Denom(), new(big.Int))
		if (rest.Sign() == 0 || (divided && atoms.Sign() > 0)) && x.Cmp(new(big.Rat).SetInt(maxMoney)) <= 0 {
			return math.LegacyNewDecFromBigIntWithPrec(atoms, math.LegacyPrecision), nil
		}
	}
	return math.LegacyDec{}, fmt.Errorf("%s is %.80q; give a number from 0 to below 2^128, with at most %d decimals, such as 2 or 0.5/Gi",
		what, n, math.LegacyPrecision)
}

// priceOf writes a price, and none for 0.
func priceOf(price math.LegacyDec) number {
	if price.IsNil() || price.IsZero() {
		return ""
	}
	return decimal(price.String())
}

// decimal drops the zeros at the end of a number with a point.
func decimal(text string) number {
	return number(strings.TrimSuffix(strings.TrimRight(text, "0"), "."))
}

// decimals returns the fewest decimals that hold n. What is no amount is refused later.
func (n number) decimals() uint32 {
	if strings.Trim(string(n), "0123456789") == "" {
		return 0
	}
	q, _ := quantity.Parse(string(n))
	return q.Decimals()
}
