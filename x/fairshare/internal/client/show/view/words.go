// Package view shows the module's records as tables, in the units that people type.
package view

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Resource returns the pool's resource of that name.
func Resource(pool types.Pool, name string) quantity.Resource {
	if r, err := pool.ResourceIndex(name); err == nil {
		return quantity.Resource(pool.Resources[r])
	}
	return quantity.Resource{Name: name}
}

// Amounts writes amounts as a list: cpu=4,memory=16Gi.
func Amounts(pool types.Pool, amounts []types.Amount) string {
	return quantity.Join(amounts, func(a types.Amount) string { return a.Resource + "=" + Resource(pool, a.Resource).Human(a.Amount) })
}

// ExactAmounts is Amounts with nothing shortened.
func ExactAmounts(pool types.Pool, amounts []types.Amount) string {
	return quantity.Join(amounts, func(a types.Amount) string { return a.Resource + "=" + Resource(pool, a.Resource).Format(a.Amount) })
}

// Price writes the price of a whole unit, or of a Gi of a size, to six significant digits.
func Price(pool types.Pool, resource string, price math.LegacyDec) string {
	value, per := Rat(price), ""
	if Resource(pool, resource).InBytes() && price.IsPositive() {
		value, per = value.Mul(value, big.NewRat(1<<30, 1)), "/Gi"
	}
	return Figure(value, 6) + pool.Denom + per
}

// Figure writes a number that is not negative to so many significant digits, but with all of its whole part.
func Figure(value *big.Rat, digits int) string {
	scaled := new(big.Int).Mul(value.Num(), math.LegacyOneDec().BigInt())
	length := len(scaled.Quo(scaled, value.Denom()).String())
	return trimZeros(value.FloatString(max(0, digits+math.LegacyPrecision-length)))
}

// Rat returns one of the SDK's decimals as a fraction.
func Rat(d math.LegacyDec) *big.Rat {
	return new(big.Rat).SetFrac(d.BigInt(), math.LegacyOneDec().BigInt())
}

// Percent writes a part of a whole to one decimal: 33.3%.
func Percent(part math.LegacyDec) string {
	text := trimZeros(Rat(part.MulInt64(100)).FloatString(1))
	return Choose(text == "0" && part.IsPositive(), "<0.1", text) + "%"
}

// Prices writes reserve prices or floors as a list: memory=0.5uweight/Gi,gpu=50uweight.
func Prices(pool types.Pool, prices []types.Price) string {
	return quantity.Join(prices, func(p types.Price) string { return p.Resource + "=" + Price(pool, p.Resource, p.Price) })
}

// Entitlement writes a number of tasks, cut to two decimals so that it never shows a task too many.
func Entitlement(tasks math.LegacyDec) string {
	text := tasks.String()
	if text = trimZeros(text[:len(text)-math.LegacyPrecision+2]); text == "0" && tasks.IsPositive() {
		return "<0.01"
	}
	return text
}

func trimZeros(number string) string {
	if !strings.Contains(number, ".") {
		return number
	}
	return strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
}

// Duration writes a length of time without its empty parts: 1h, not 1h0m0s, and 7d, not 168h.
func Duration(d time.Duration) string {
	const day = 24 * time.Hour
	if d > day && d%day == 0 {
		return fmt.Sprintf("%dd", d/day)
	}
	text := d.String()
	if d >= time.Minute && d%time.Minute == 0 {
		text = strings.TrimSuffix(text, "0s")
	}
	if d >= time.Hour && d%time.Hour == 0 {
		text = strings.TrimSuffix(text, "0m")
	}
	return text
}

// Time writes a time in UTC to the second, and none as the empty text.
func Time(t *time.Time) string {
	if t == nil {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}

// Count writes a number with its noun: 1 task, 2 tasks.
func Count[N int | uint32 | uint64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// word turns an enum's name into the word that flags take: WEIGHTING_AUCTION_PER_RESOURCE is auction-per-resource.
func word(value fmt.Stringer, prefix string) string {
	return strings.ToLower(strings.ReplaceAll(strings.TrimPrefix(value.String(), prefix), "_", "-"))
}

func number[N uint32 | uint64](n N) string { return strconv.FormatUint(uint64(n), 10) }

// optional writes a number for which 0 means none.
func optional(n uint64) string {
	if n == 0 {
		return ""
	}
	return number(n)
}

// Choose returns one of two texts.
func Choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
