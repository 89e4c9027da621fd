package wide

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// word is often at an end of its range, where carries happen.
func word(rng *rand.Rand) uint64 {
	return []uint64{0, 1, 1 << 63, math.MaxUint64 - 1, math.MaxUint64, rng.Uint64(), rng.Uint64() >> rng.IntN(64)}[rng.IntN(7)]
}

// exact takes words from the most significant down, and uses none of the code under test.
func exact(words ...uint64) *big.Int {
	z := new(big.Int)
	for _, w := range words {
		z.Lsh(z, 64).Add(z, new(big.Int).SetUint64(w))
	}
	return z
}

func (a Uint128) exact() *big.Int { return exact(a.Hi, a.Lo) }

func sum(x, y *big.Int) *big.Int      { return new(big.Int).Add(x, y) }
func product(x, y *big.Int) *big.Int  { return new(big.Int).Mul(x, y) }
func quotient(x, y *big.Int) *big.Int { return new(big.Int).Quo(x, y) }

func atMost(x *big.Int, bits uint) *big.Int {
	if largest := sum(new(big.Int).Lsh(exact(1), bits), big.NewInt(-1)); x.Cmp(largest) > 0 {
		return largest
	}
	return x
}

// requireSame compares a result with math/big's, unless that has more bits than the operation promises to hold.
func requireSame(t *testing.T, bits int, want, got *big.Int) {
	t.Helper()
	if want.Sign() >= 0 && want.BitLen() <= bits {
		require.Equal(t, want.String(), got.String())
	}
}

func TestUint128MatchesMathBig(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	draw := func() Uint128 { return Uint128{word(rng) * rng.Uint64N(2), word(rng)} }
	for range 20_000 {
		a, b, c, d, m, n := draw(), draw(), draw(), draw(), word(rng), word(rng)
		x, y := a.exact(), b.exact()
		requireSame(t, 128, x, a.Big())
		requireSame(t, 128, product(exact(m), exact(n)), Mul(m, n).exact())
		requireSame(t, 128, sum(x, y), a.Add(b).exact())
		requireSame(t, 128, sum(x, exact(n)), a.Add64(n).exact())
		requireSame(t, 128, new(big.Int).Sub(x, y), a.Sub(b).exact())
		requireSame(t, 128, atMost(sum(x, y), 128), a.AddSaturating(b).exact())
		requireSame(t, 64, atMost(sum(exact(m), exact(n)), 64), exact(AddSaturating(m, n)))
		requireSame(t, 128, atMost(product(x, y), 128), Saturated(product(x, y)).exact())
		shift := rng.UintN(200)
		requireSame(t, 128, new(big.Int).Rsh(x, shift), a.Rsh(shift).exact())

		upper, lower := a.Times(b)
		requireSame(t, 256, product(x, y), exact(upper.Hi, upper.Lo, lower.Hi, lower.Lo))
		upper, lowest := a.Times64(n)
		requireSame(t, 192, product(x, exact(n)), exact(upper.Hi, upper.Lo, lowest))
		num, den := min(m, n), max(m, n, 1)
		requireSame(t, 128, quotient(product(x, exact(num)), exact(den)), a.Fraction(num, den).exact())
		requireSame(t, 64, quotient(product(exact(a.Lo), exact(num)), exact(den)), exact(FractionOf(a.Lo, num, den)))

		require.Equal(t, x.Cmp(y), a.Compare(b))
		require.Equal(t, x.Cmp(y) < 0, a.Less(b))
		require.Equal(t, uint64(min(x.Cmp(y), 0)), a.LessMask(b))
		require.Equal(t, product(x, y).Cmp(product(c.exact(), d.exact())), CompareProducts(a, b, c, d))
		require.Equal(t, product(x, exact(m)).Cmp(product(y, exact(n))) < 0, LessProduct(a, m, b, n))
	}
}

func TestWordsMatchMathBig(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		a, b, n := Words{word(rng), word(rng), word(rng) * rng.Uint64N(2)}, Words{word(rng), word(rng), 0}, max(1, word(rng))
		x, y := exact(a[2], a[1], a[0]), exact(b[1], b[0])
		after := func(change func(z Words)) *big.Int {
			z := Words{a[0], a[1], a[2]}
			change(z)
			return exact(z[2], z[1], z[0])
		}
		require.Equal(t, x.BitLen(), a.BitLen())
		requireSame(t, 192, x, a.Big())
		requireSame(t, 192, atMost(product(x, y), 192), after(func(z Words) { z.SetSaturating(product(x, y)) }))
		requireSame(t, 192, product(y, exact(n)), after(func(z Words) { z.SetProduct(b, n) }))
		requireSame(t, 192, sum(x, product(y, exact(n-1))), after(func(z Words) { z.AddProduct(b, n-1) }))
		requireSame(t, 192, quotient(sum(x, exact(n-1)), exact(n)), after(func(z Words) { z.DivCeil(n) }))
		requireSame(t, 192, quotient(x, exact(n)), after(func(z Words) {
			requireSame(t, 64, new(big.Int).Rem(x, exact(n)), exact(z.DivFloor(n)))
		}))
	}
}
