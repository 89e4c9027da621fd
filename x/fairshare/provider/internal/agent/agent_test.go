package agent

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestADemandRisesAtOnceAndFallsAfterTheHold(t *testing.T) {
	var p peak
	var got []uint64
	for second, need := range []uint64{2, 5, 0, 5, 3, 0, 1, 0, 0, 0} {
		got = append(got, p.add(need, time.Unix(int64(second), 0), 3*time.Second))
	}
	require.Equal(t, []uint64{2, 5, 5, 5, 5, 5, 3, 1, 1, 0}, got)
}

func TestADemandFitsTheBidsTerms(t *testing.T) {
	for need, want := range map[uint64]uint64{0: 0, 1: 4, 5: 5, 99: 8} {
		require.Equal(t, want, within(types.BidTerms{MinTasks: 4, MaxTasks: 8}, need))
	}
	require.EqualValues(t, 8, wanted(types.Bid{Terms: types.BidTerms{MaxTasks: 8}, Demand: &types.Demand{Tasks: 20}}))
}

func TestHealthNeedsEveryDuty(t *testing.T) {
	m := NewMonitor()
	require.False(t, m.health(time.Now()).Healthy)
	m.forget("connect")
	m.report("a", nil)
	m.report("b", errors.New("down"))
	require.Equal(t, health{false, map[string]string{"a": "ok", "b": "down"}}, m.health(time.Now()))
	m.report("b", nil)
	require.True(t, m.health(time.Now()).Healthy)
	require.Contains(t, m.health(time.Now().Add(time.Hour)).Duties["a"], "stuck")
}
