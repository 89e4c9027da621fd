// Package quantity turns the Kubernetes quantities that people type into a
// pool's stored units, and back.
package quantity

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"k8s.io/apimachinery/pkg/api/resource"
)

const (
	// MaxDecimals is the most decimals that a resource has.
	MaxDecimals = 9

	// Kubernetes' parser expands exponents, so "1e-999999999" would keep it busy for minutes.
	maxExponent = 40
	maxLength   = 64
)

// A Quantity is an exact amount, not negative, in whole units. The zero value is 0.
type Quantity struct {
	number, suffix string
	value          *big.Rat
}

// Parse reads a Kubernetes quantity such as 500m, 16Gi or 1.5.
func Parse(text string) (Quantity, error) {
	text = strings.TrimSpace(text)
	if len(text) > maxLength {
		return Quantity{}, fmt.Errorf("%.20q... is too long for an amount; use at most %d characters", text, maxLength)
	}
	if whole, err := strconv.ParseUint(text, 10, 64); err == nil {
		return Quantity{number: text, value: new(big.Rat).SetUint64(whole)}, nil
	}
	if strings.HasPrefix(text, "-") && strings.ContainsAny(text, "0123456789") {
		return Quantity{}, fmt.Errorf("%q is negative; give 0 or more", text)
	}
	suffix := strings.TrimLeft(strings.TrimPrefix(text, "+"), "0123456789.")
	number := strings.TrimSuffix(text, suffix)
	exponent, scientific := exponentOf(suffix)
	if scientific && (exponent < -maxExponent || exponent > maxExponent) {
		return Quantity{}, fmt.Errorf("%q is out of range; use an exponent from %d to %d", text, -maxExponent, maxExponent)
	}
	// Kubernetes reads a suffix without digits, such as "Gi", as zero.
	if _, err := resource.ParseQuantity(text); err != nil || !strings.ContainsAny(number, "0123456789") {
		return Quantity{}, fmt.Errorf("%q is not an amount; %s", text, spellingHint(number, suffix))
	}

	// Kubernetes rounds up to a billionth and clamps at 2^63-1, which would hide an overflow and
	// round an offer up. So it supplies the suffix's value, and the product is taken exactly.
	multiplier := "1" + suffix
	if !scientific {
		unit, err := resource.ParseQuantity(multiplier)
		if err != nil {
			return Quantity{}, fmt.Errorf("%q is not an amount: %w", text, err)
		}
		multiplier = unit.AsDec().String()
	}
	value, okValue := new(big.Rat).SetString(number)
	scale, okScale := new(big.Rat).SetString(multiplier)
	if !okValue || !okScale {
		return Quantity{}, fmt.Errorf("%q is not an amount; %s", text, spellingHint(number, suffix))
	}
	return Quantity{number: number, suffix: suffix, value: value.Mul(value, scale)}, nil
}

// Whole returns a number of whole units.
func Whole(n uint64) Quantity {
	return Quantity{number: strconv.FormatUint(n, 10), value: new(big.Rat).SetUint64(n)}
}

// Nearest rounds a fraction that is not negative to a whole number, and a half up.
func Nearest(x *big.Rat) *big.Int {
	up := new(big.Rat).Add(x, big.NewRat(1, 2))
	return new(big.Int).Quo(up.Num(), up.Denom())
}

// exponentOf reads a suffix such as "e3". An exponent too large for an int comes back as the nearest one.
func exponentOf(suffix string) (exponent int, ok bool) {
	if len(suffix) < 2 || (suffix[0] != 'e' && suffix[0] != 'E') || strings.Trim(suffix[1:], "+-0123456789") != "" {
		return 0, false
	}
	exponent, _ = strconv.Atoi(suffix[1:]) // what is malformed, Kubernetes' parser refuses next
	return exponent, true
}

// String returns the quantity as it was written.
func (q Quantity) String() string {
	if q.value == nil {
		return "0"
	}
	return q.number + q.suffix
}

// Rat returns the exact value in whole units.
func (q Quantity) Rat() *big.Rat {
	if q.value == nil {
		return new(big.Rat)
	}
	return new(big.Rat).Set(q.value)
}

// IsZero reports whether q is 0.
func (q Quantity) IsZero() bool { return q.value == nil || q.value.Sign() == 0 }

// Decimals returns the fewest decimals that hold q exactly, or MaxDecimals if none do.
func (q Quantity) Decimals() uint32 {
	if q.value == nil || q.value.IsInt() {
		return 0
	}
	digits, _ := q.value.FloatPrec()
	return uint32(min(digits, MaxDecimals))
}
