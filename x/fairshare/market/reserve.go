package market

import (
	"math/big"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

// reserve works out costs at the reserve prices. It counts in 1/scale of a base
// unit, in which the price of one stored unit is whole, so it rounds only once.
type reserve struct {
	scale  *big.Int
	prices []*big.Int // of one stored unit, by resource; nil where there is none

	cost, factor, product, rest big.Int // scratch
}

func newReserve(resources []Resource) *reserve {
	v := &reserve{scale: pow10(math.LegacyPrecision + maxDecimals), prices: make([]*big.Int, len(resources))}
	for r, resource := range resources {
		if price := resource.ReservePrice; !price.IsNil() && price.IsPositive() {
			v.prices[r] = new(big.Int).Mul(price.BigIntMut(), pow10(maxDecimals-resource.Decimals))
		}
	}
	// In lowest terms, everyday prices need only one word of arithmetic.
	common := new(big.Int).Set(v.scale)
	for _, price := range v.prices {
		if price != nil {
			common.GCD(nil, nil, common, price)
		}
	}
	v.scale.Quo(v.scale, common)
	for _, price := range v.prices {
		if price != nil {
			price.Quo(price, common)
		}
	}
	return v
}

// tasksFor returns the whole tasks that spend buys. bounded is false if the task
// is free, or if spend buys more than any pool could hold.
func (v *reserve) tasksFor(task []uint64, spend math.Int) (tasks uint64, bounded bool) {
	cost := v.taskCost(task)
	if cost.Sign() == 0 {
		return 0, false
	}
	v.factor.QuoRem(v.product.Mul(spend.BigIntMut(), v.scale), cost, &v.rest)
	return v.factor.Uint64(), v.factor.IsUint64() && v.factor.Uint64() <= allocate.MaxAmount
}

// costRoundedUp returns what the tasks cost in base units, valid until the next
// call. Rounding favours the providers, and cannot pass the spend that bought the
// tasks, which is whole.
func (v *reserve) costRoundedUp(task []uint64, tasks uint64) *big.Int {
	cost := v.taskCost(task)
	if cost.Sign() == 0 {
		return cost
	}
	cost.QuoRem(v.product.Mul(cost, v.factor.SetUint64(tasks)), v.scale, &v.rest)
	if v.rest.Sign() > 0 {
		cost.Add(cost, v.factor.SetUint64(1))
	}
	return cost
}

func (v *reserve) taskCost(task []uint64) *big.Int {
	v.cost.SetUint64(0)
	for r, price := range v.prices {
		if price != nil {
			v.cost.Add(&v.cost, v.product.Mul(price, v.factor.SetUint64(task[r])))
		}
	}
	return &v.cost
}

func pow10(exponent uint32) *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(exponent)), nil)
}
