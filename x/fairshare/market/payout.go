package market

import (
	"math/big"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
)

// A stake is one offer's claim on the earnings of its kind.
type stake struct {
	offer  int
	weight *big.Int
	least  *big.Int // its floor for what it ran
}

// poolEarnings shares what was earned on each kind among all its offers, by what they supply
// of the resources that were paid for.
func (c *clearing) poolEarnings(earnings []big.Int) {
	used := grid[uint64](len(c.Offers), len(c.Resources))
	for claim := range c.claims {
		for _, lease := range c.allocationOf(claim).Leases {
			vector.Add(used[lease.Offer], c.bidOf(claim).Task, lease.Tasks)
		}
	}
	worth := c.worth(used)
	stakes := make([][]stake, len(worth))
	for o, capacity := range c.supply.offers {
		kind, least := c.supply.kind(o), new(big.Int).Set(&earnings[o])
		if floor := c.tariffs.costRoundedUp(c.tariffs.floor(o), used[o], 1); floor.Cmp(least) < 0 {
			least.Set(floor)
		}
		stakes[kind] = append(stakes[kind], stake{o, c.tariffs.cost(new(big.Int), worth[kind], capacity), least})
	}
	for _, kind := range stakes {
		share(earnings, kind)
	}
}

// worth returns, by kind, what was paid for each resource over its supply there, in any unit.
// A resource was paid for at its published price, or at a higher floor, and by surcharges.
func (c *clearing) worth(used [][]uint64) []tariff {
	paid := grid[big.Int](len(c.supply.byKind), len(c.Resources)) // in 10^-27 of a base unit
	unit := pow10(math.LegacyPrecision + maxDecimals)
	var price, amount big.Int
	for o := range used {
		kind, uses := c.supply.kind(o), c.out.Resources
		if c.Traits != nil {
			uses = c.out.Kinds[kind]
		}
		for r, use := range uses {
			price.Set(use.Price.BigIntMut())
			if c.tariffs.floor(o) != nil && positive(c.Traits[o].Floor[r]) {
				atLeast(&price, c.Traits[o].Floor[r].BigIntMut())
			}
			price.Mul(&price, pow10(maxDecimals-c.Resources[r].Decimals)).Mul(&price, amount.SetUint64(used[o][r]))
			paid[kind][r].Add(&paid[kind][r], &price)
		}
	}
	for claim := range c.claims {
		for i := range c.uneven[claim] {
			l := &c.uneven[claim][i]
			sum := &paid[c.supply.kind(c.allocationOf(claim).Leases[i].Offer)][l.keptOutOf]
			sum.Add(sum, price.Mul(&l.machine, unit).Rsh(&price, fineBits).Quo(&price, c.tariffs.scale))
		}
	}

	worth := make([]tariff, len(paid))
	for kind := range paid {
		worth[kind] = make(tariff, len(c.Resources))
		for r, supply := range c.supply.byKind[kind] {
			if sum := &paid[kind][r]; sum.Sign() > 0 {
				worth[kind][r] = sum.Lsh(sum, 128).Quo(sum, amount.SetUint64(supply))
			}
		}
	}
	return worth
}

// share divides the stakes' earnings anew, by weight, but gives none less than its least.
func share(earnings []big.Int, stakes []stake) {
	var sum, weights, x, y big.Int
	for _, s := range stakes {
		sum.Add(&sum, &earnings[s.offer])
		weights.Add(&weights, s.weight)
	}
	if weights.Sign() == 0 { // The prices were too small to publish, and the earnings stand.
		return
	}
	// An offer with no weight ran nothing that was paid for, but for what rounding gave it.
	stakes = slices.DeleteFunc(stakes, func(s stake) bool {
		if s.weight.Sign() == 0 {
			sum.Sub(&sum, earnings[s.offer].Set(s.least))
		}
		return s.weight.Sign() == 0
	})
	// Those with the highest least for their weight are the first to need it.
	slices.SortStableFunc(stakes, func(a, b stake) int { return x.Mul(b.least, a.weight).Cmp(y.Mul(a.least, b.weight)) })
	for len(stakes) > 1 && x.Mul(stakes[0].least, &weights).Cmp(y.Mul(&sum, stakes[0].weight)) > 0 {
		sum.Sub(&sum, earnings[stakes[0].offer].Set(stakes[0].least))
		weights.Sub(&weights, stakes[0].weight)
		stakes = stakes[1:]
	}
	var split splitter
	x.SetUint64(0)
	for _, s := range stakes {
		split.due.Quo(y.Mul(&sum, x.Add(&x, s.weight)), &weights)
		split.pay(earnings[s.offer].SetUint64(0))
	}
}
