package slurm

import (
	"cmp"
	"fmt"
	"math/big"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// noLease returns the limits of a tenant that holds nothing. Every job needs a CPU, so none starts.
func noLease(limited []string) tres {
	none := tres{cpu: 0}
	for _, name := range limited {
		none[name] = 0
	}
	return none
}

// leaseLimits returns the limits of each tenant that has leases, and says where they fall short of what is paid for.
func (rs resources) leaseLimits(s settings, limited []string, leases []types.BidLease) (limits map[string]tres, warnings []string) {
	held := map[string]exact{}
	for _, lease := range leases {
		if held[lease.Owner] == nil {
			held[lease.Owner] = exact{}
		}
		task := rs.task(lease.Task)
		if gpus := task[gpu]; gpus != nil && task.models() == nil {
			models := s.modelsOf(lease.Offer, lease.Labels)
			for _, model := range models {
				task[typed+model] = gpus
			}
			if len(models) > 1 {
				warnings = append(warnings, fmt.Sprintf("the GPU model of offer %s is not known, so its leases count for any of %v; "+
					"name the offer after its node, or label it with the GPUs' type", lease.Offer, models))
			}
		}
		for name, amount := range task {
			held[lease.Owner].add(name, new(big.Rat).Mul(amount, new(big.Rat).SetUint64(lease.Tasks)))
		}
	}

	limits = map[string]tres{}
	for _, tenant := range sortedKeys(held) {
		limits[tenant] = tres{}
		for _, name := range limited {
			amount := cmp.Or(held[tenant][name], new(big.Rat))
			limits[tenant][name] = floor(amount)
			if warning := shortfall(name, amount); warning != "" {
				warnings = append(warnings, fmt.Sprintf("tenant %s: %s", tenant, warning))
			}
		}
	}
	return limits, warnings
}

func shortfall(name string, amount *big.Rat) string {
	switch {
	case (name == cpu || name == memory) && floor(amount) == 0:
		return fmt.Sprintf("its leases have no %s, which every job needs, so none can start; it should bid for some", name)
	case name != memory && !amount.IsInt():
		digits, _ := amount.FloatPrec()
		return fmt.Sprintf("its leases come to %s of %s and are paid for, but Slurm counts whole ones, so the limit is %d",
			amount.FloatString(digits), name, floor(amount))
	default:
		return ""
	}
}
