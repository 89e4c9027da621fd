package round

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestMatcherAgreesWithMatches(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	keys, values := []string{"a", "b", "c"}, []string{"", "x", "y", "z"}
	for range 2_000 {
		kinds := make([][]types.Label, 1+random.IntN(types.MaxKinds))
		for kind := range kinds {
			for _, key := range keys {
				if random.IntN(3) > 0 {
					kinds[kind] = append(kinds[kind], types.Label{Key: key, Value: values[random.IntN(3)]})
				}
			}
		}
		selector := make([]types.Requirement, random.IntN(4))
		for i := range selector {
			selector[i] = types.Requirement{Key: keys[random.IntN(3)], Operator: types.Operator(1 + random.IntN(4))}
			if selector[i].Operator <= types.OPERATOR_NOT_IN {
				from := random.IntN(4)
				selector[i].Values = values[from : from+1+random.IntN(4-from)]
			}
		}
		var want uint64
		for kind, labels := range kinds {
			if !types.Matches(selector, labels) {
				want |= 1 << kind
			}
		}
		require.Equal(t, want, newMatcher(keys, kinds).excluded(selector))
	}
}

func TestTheChainKnowsTheMarketsLimits(t *testing.T) {
	require.Equal(t, []int{place.MaxKinds, place.MaxDevices}, []int{types.MaxKinds, types.MaxDevices})
	require.Len(t, limits, int(market.LimitKind)+1)
	require.NotContains(t, limits[market.LimitCap:], types.LIMIT_UNSPECIFIED)
}
