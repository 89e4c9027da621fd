package round

import (
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

func TestSelfCheckCatchesAPassedLimit(t *testing.T) {
	in := Input{Bids: []int{0, 1}, Market: market.Round{
		Bids:      []market.Bid{{Member: 0}, {Member: 1}},
		Members:   []uint64{1, 1},
		Positions: []market.Position{{Group: 2, Limit: []uint64{6}}, {Group: 1}},
		Groups:    []market.Group{{Position: market.Position{Limit: []uint64{10}}}, {Position: market.Position{Group: 1}}},
	}}
	holding := func(first, second uint64) state.Result {
		return state.Result{Allocations: []state.Allocation{{Name: "a", Task: []uint64{2}, Tasks: first}, {Name: "b", Task: []uint64{1}, Tasks: second}}}
	}
	require.NoError(t, in.checkLimits(holding(3, 4)))
	require.ErrorContains(t, in.checkLimits(holding(4, 0)), "bid a passes")
	require.ErrorContains(t, in.checkLimits(holding(3, 5)), "bid b passes")
}

func TestOfThoseThatLeftTheHeaviestAreRemembered(t *testing.T) {
	var result state.Result
	for i := range uint64(maxDeparted + 5) {
		result.Standings = append(result.Standings, state.Standing{Account: binary.BigEndian.AppendUint64(nil, i), Past: []uint64{1 + i, 0}})
	}
	require.Equal(t, result.Standings[5:], nextStandings(gate{book: &state.Book{}}, result))
}
