package state_test

import (
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func tokens(amount int64) state.Tokens { return state.Tokens{Int: math.NewInt(amount)} }

// soundResult has a gang of parts on one of three cards, and a bid that takes another card whole.
func soundResult() state.Result {
	return state.Result{
		Header: state.Header{Devices: 1},
		Hosts: []state.Host{
			{Name: "plain", Capacity: []uint64{10}},
			{
				Name: "node", Capacity: []uint64{35}, Labels: []types.Label{{Key: "model", Value: "a100"}},
				Floor: []types.Price{{Resource: "gpu", Price: math.LegacyNewDec(50)}},
			},
		},
		Allocations: []state.Allocation{
			{Name: "parts", Task: []uint64{4}, Tasks: 3, MinTasks: 3, MaxPerOffer: 3, ExcludedKinds: 1, Charge: tokens(60), Spend: tokens(99)},
			{Name: "whole", Task: []uint64{10}, Tasks: 1, Charge: tokens(99), Spend: tokens(999)},
		},
		Leases: [][]state.Lease{
			{{Host: 1, Tasks: 3, Devices: &types.Devices{On: []types.DeviceTasks{{Device: 0, Tasks: 2}, {Device: 2, Tasks: 1}}}}},
			{{Host: 1, Tasks: 1}},
		},
	}
}

func TestCheckCatchesEachBrokenPromise(t *testing.T) {
	pool := types.Pool{Resources: []types.Resource{{Name: "gpu", Decimals: 1}}}
	charged, err := soundResult().Check(pool)
	require.NoError(t, err)
	require.EqualValues(t, 159, charged.Int64())

	cards := func(on ...types.DeviceTasks) func(*state.Result) {
		return func(r *state.Result) { r.Leases[0][0].Devices.On = on }
	}
	const misfit = "do not fit the devices"
	for name, c := range map[string]struct {
		spoil func(*state.Result)
		words string
	}{
		"selector":             {func(r *state.Result) { r.Allocations[0].ExcludedKinds = 2 }, "its selector excludes"},
		"gang":                 {func(r *state.Result) { r.Allocations[0].MinTasks = 4 }, "3 tasks of a gang of 4"},
		"per offer":            {func(r *state.Result) { r.Allocations[0].MaxPerOffer = 2 }, "and allows 2"},
		"floor":                {func(r *state.Result) { r.Allocations[0].Charge = tokens(59) }, "floors of its offers come to 60"},
		"part of a charge":     {func(r *state.Result) { r.Allocations[0].FloorCharge = new(tokens(61)) }, "one part is 61"},
		"overfull card":        {cards(types.DeviceTasks{Device: 0, Tasks: 3}), misfit},
		"card that is half":    {cards(types.DeviceTasks{Device: 0, Tasks: 2}, types.DeviceTasks{Device: 3, Tasks: 1}), misfit},
		"task without a card":  {cards(types.DeviceTasks{Device: 0, Tasks: 2}), misfit},
		"no card left whole":   {cards(types.DeviceTasks{Tasks: 1}, types.DeviceTasks{Device: 1, Tasks: 1}, types.DeviceTasks{Device: 2, Tasks: 1}), misfit},
		"one and a half cards": {func(r *state.Result) { r.Allocations[1].Task[0] = 15 }, misfit},
		"cards without any":    {func(r *state.Result) { r.Header.Devices = 0 }, misfit},
	} {
		result := soundResult()
		c.spoil(&result)
		_, err := result.Check(pool)
		require.ErrorContains(t, err, c.words, name)
	}
}
