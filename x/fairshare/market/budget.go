package market

import (
	"math/big"
	"slices"
)

// This file states spends and floors in the single words that placement counts in.

// budgetBits is the precision in which placement counts a spend.
const budgetBits = 62

// budget returns a bid's spend in the units of budgetCost, rounded down, and the number of
// bits that were dropped to make it fit. Everyday spends lose none.
func (t *tariffs) budget(b *Bid) (budget uint64, dropped uint) {
	spend := t.product.Mul(b.Spend.BigIntMut(), t.scale)
	dropped = uint(max(0, spend.BitLen()-budgetBits))
	return spend.Rsh(spend, dropped).Uint64(), dropped
}

// budgetCost returns the least that a task pays on an offer, rounded up, so that a bid
// within its budget is within its spend.
func (t *tariffs) budgetCost(task []uint64, offer int, dropped uint) uint64 {
	cost := t.cost(&t.sum, t.floor(offer), task)
	if reserve := t.cost(&t.other, t.reserve, task); reserve.Cmp(cost) > 0 {
		cost = reserve
	}
	if cost.Sign() == 0 {
		return 0
	}
	if cost.Rsh(cost.Sub(cost, one), dropped); cost.BitLen() > budgetBits {
		return 1 << (budgetBits + 1)
	}
	return cost.Uint64() + 1
}

// rankFloors returns, by floor and resource, numbers that order as the prices do.
func (t *tariffs) rankFloors(resources int) [][]uint64 {
	ranks := grid[uint64](len(t.floors), resources)
	var prices []*big.Int
	for r := range resources {
		prices = prices[:0]
		for _, floor := range t.floors {
			if floor != nil && floor[r] != nil {
				prices = append(prices, floor[r])
			}
		}
		slices.SortFunc(prices, (*big.Int).Cmp)
		for i, floor := range t.floors {
			if floor != nil && floor[r] != nil {
				at, _ := slices.BinarySearchFunc(prices, floor[r], (*big.Int).Cmp)
				ranks[i][r] = uint64(at + 1)
			}
		}
	}
	return ranks
}
