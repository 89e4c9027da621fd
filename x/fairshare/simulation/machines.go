package simulation

import (
	"github.com/cosmos/cosmos-sdk/testutil/simsx"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// With so few keys and values, no pool comes near its limit on kinds.
var (
	labelKeys   = []string{"model", "site"}
	labelValues = []string{"a", "b", "c"}
)

func maybeHardware(r *simsx.XRand, pool types.Pool) *types.Hardware {
	if r.Intn(3) == 0 {
		return nil
	}
	hardware := &types.Hardware{LabelKeys: labelKeys[r.Intn(len(labelKeys)+1):]}
	if r.Bool() {
		hardware.Devices = simsx.OneOf(r, pool.Resources).Name
	}
	return hardware
}

func randomLabels(r *simsx.XRand, pool types.Pool) (labels []types.Label) {
	for _, key := range pool.LabelKeys() {
		if r.Intn(4) > 0 {
			labels = append(labels, types.Label{Key: key, Value: simsx.OneOf(r, labelValues)})
		}
	}
	return labels
}

func randomSelector(r *simsx.XRand, pool types.Pool) (selector []types.Requirement) {
	for _, key := range pool.LabelKeys() {
		if r.Intn(3) > 0 {
			continue
		}
		requirement := types.Requirement{Key: key, Operator: types.Operator(r.IntInRange(1, len(types.Operator_name)))}
		if requirement.Operator == types.OPERATOR_IN || requirement.Operator == types.OPERATOR_NOT_IN {
			requirement.Values = labelValues[r.Intn(len(labelValues)):]
		}
		selector = append(selector, requirement)
	}
	return selector
}

func maybeFloor(r *simsx.XRand, pool types.Pool) []types.Price {
	if r.Intn(3) > 0 {
		return nil
	}
	return randomPrices(r, pool)
}
