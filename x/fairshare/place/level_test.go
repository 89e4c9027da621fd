package place

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// That no layout comes twice rests on this.
func TestQuotaCountsTheTasksBelowALevel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := claim{
			target: rapid.Uint64Range(0, math.MaxInt64).Draw(t, "target"),
			first:  level(rapid.IntRange(-sizeBits-2, -1).Draw(t, "first")),
		}
		n := rapid.OneOf(rapid.Uint64Range(0, c.target), rapid.Uint64Range(c.target, math.MaxInt64)).Draw(t, "tasks")
		l := c.levelAfter(n)
		require.LessOrEqual(t, c.quota(l), n)
		require.Greater(t, c.quota(l+1), n)
		require.Greater(t, l.reach(), l)
	})
}
