package place

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func drawShare(t *rapid.T, label string) Share {
	return Share{
		Hi: rapid.OneOf(rapid.Just[uint64](0), rapid.Uint64()).Draw(t, label+" high"),
		Lo: rapid.Uint64().Draw(t, label+" low"),
	}
}

// That no layout comes twice rests on this.
func TestQuotaCountsTheTasksBelowARank(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := claim{
			fewest:  rapid.Uint64Range(1, 9).Draw(t, "fewest"),
			shares:  sharesOf(drawShare(t, "first"), drawShare(t, "step")),
			lenient: rapid.Bool().Draw(t, "lenient"),
		}
		c.target = c.whole(rapid.Uint64Range(0, math.MaxInt64).Draw(t, "target"))
		n := rapid.OneOf(rapid.Uint64Range(0, c.target), rapid.Uint64Range(c.target, math.MaxInt64)).Draw(t, "tasks")
		own := c.rankAfter(n)
		for _, r := range []rank{own, own + 1, own.above(dueMargin), rank(rapid.Uint64Range(0, uint64(beyond)).Draw(t, "rank"))} {
			require.Equal(t, own < r, n < c.quota(r), "rank %x against %x", own, r)
		}
	})
}

func TestRanksCompareAsSharesDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var ranks [2]rank
		var exact [2]*big.Int
		for i := range ranks {
			first, step, n := rapid.Uint64Range(0, 1<<40).Draw(t, "first"), rapid.Uint64Range(0, 1<<20).Draw(t, "step"), rapid.Uint64Range(0, 1<<20).Draw(t, "n")
			up := rapid.UintRange(0, 87).Draw(t, "scale")
			wide := func(x uint64) Share {
				v := new(big.Int).Lsh(new(big.Int).SetUint64(x), up)
				return Share{Hi: new(big.Int).Rsh(v, 64).Uint64(), Lo: v.And(v, new(big.Int).SetUint64(math.MaxUint64)).Uint64()}
			}
			ranks[i], exact[i] = sharesOf(wide(first), wide(step)).after(n), new(big.Int).Lsh(new(big.Int).SetUint64(first+n*step), up)
		}
		require.Equal(t, exact[0].Cmp(exact[1]) < 0, ranks[0] < ranks[1])
		raised, other := exact[0].Mul(exact[0], big.NewInt(64+int64(dueMargin))), exact[1].Lsh(exact[1], 6)
		require.Equal(t, other.Cmp(raised) > 0, ranks[1] >= ranks[0].above(dueMargin))
	})
}
