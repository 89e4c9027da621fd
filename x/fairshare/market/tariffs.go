package market

import (
	"math/big"
	"math/bits"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/kinds"
)

const maxAmount = allocate.MaxAmount

// A tariff is the least price of one stored unit of each resource, nil where there is
// none. A nil tariff is free.
type tariff []*big.Int

// tariffs works out costs at the reserve prices and at the offers' floors. It counts in
// 1/scale of a base unit, in which all those prices are whole, so it rounds only once.
type tariffs struct {
	scale   *big.Int
	reserve tariff
	// floors lists the distinct floors, and floorOf gives each offer's index in it. lowest
	// holds by kind the lowest floor of each resource. All are nil if no offer has a floor.
	floors, lowest []tariff
	floorOf        []int

	sum, other, factor, product, rest big.Int // scratch
}

func newTariffs(r *Round, s *supply) *tariffs {
	t := &tariffs{scale: pow10(math.LegacyPrecision + maxDecimals)}
	reserve := make([]math.LegacyDec, len(r.Resources))
	for i, resource := range r.Resources {
		reserve[i] = resource.ReservePrice
	}
	t.reserve = newTariff(reserve, r.Resources)
	if slices.ContainsFunc(r.Traits, func(m Traits) bool { return slices.ContainsFunc(m.Floor, positive) }) {
		t.listFloors(r)
	}
	t.reduce()
	if t.floors != nil {
		t.findLowest(s)
	}
	return t
}

func positive(price math.LegacyDec) bool { return !price.IsNil() && price.IsPositive() }

func newTariff(prices []math.LegacyDec, resources []Resource) tariff {
	if !slices.ContainsFunc(prices, positive) {
		return nil
	}
	t := make(tariff, len(prices))
	for r, price := range prices {
		if positive(price) {
			t[r] = new(big.Int).Mul(price.BigIntMut(), pow10(maxDecimals-resources[r].Decimals))
		}
	}
	return t
}

func (t *tariffs) listFloors(r *Round) {
	t.floorOf = make([]int, len(r.Traits))
	known := map[string]int{}
	var name []byte
	for o, m := range r.Traits {
		name = name[:0]
		for i, price := range m.Floor {
			if positive(price) {
				name = append(price.BigIntMut().Append(append(name, byte(i)), 16), ',')
			}
		}
		index, found := known[string(name)]
		if !found {
			index = len(t.floors)
			known[string(name)] = index
			t.floors = append(t.floors, newTariff(m.Floor, r.Resources))
		}
		t.floorOf[o] = index
	}
}

// reduce puts the prices in lowest terms, so that everyday ones need one word of arithmetic.
func (t *tariffs) reduce() {
	prices := slices.DeleteFunc(slices.Concat(t.reserve, slices.Concat(t.floors...)), func(p *big.Int) bool { return p == nil })
	common := new(big.Int).Set(t.scale)
	for _, price := range prices {
		common.GCD(nil, nil, common, price)
	}
	t.scale = new(big.Int).Quo(t.scale, common)
	for _, price := range prices {
		price.Quo(price, common)
	}
}

func (t *tariffs) findLowest(s *supply) {
	t.lowest = make([]tariff, len(s.byKind))
	var seen kinds.Set
	for o := range s.offers {
		kind, floor := s.kind(o), t.floor(o)
		if !seen.Has(kind) || floor == nil {
			seen |= 1 << kind
			t.lowest[kind] = slices.Clone(floor)
		}
		for r, lowest := range t.lowest[kind] {
			if lowest != nil && (floor[r] == nil || floor[r].Cmp(lowest) < 0) {
				t.lowest[kind][r] = floor[r]
			}
		}
	}
}

func (t *tariffs) floor(offer int) tariff {
	if t.floors == nil {
		return nil
	}
	return t.floors[t.floorOf[offer]]
}

// cost sets z to what one task costs at a tariff.
func (t *tariffs) cost(z *big.Int, prices tariff, task []uint64) *big.Int {
	if cost, ok := prices.costInAWord(task); ok {
		return z.SetUint64(cost)
	}
	z.SetUint64(0)
	for r, price := range prices {
		if price != nil && task[r] > 0 {
			z.Add(z, t.product.Mul(price, t.factor.SetUint64(task[r])))
		}
	}
	return z
}

func (t tariff) costInAWord(task []uint64) (cost uint64, ok bool) {
	for r, price := range t {
		if price == nil {
			continue
		}
		over, part := bits.Mul64(price.Uint64(), task[r])
		sum, carry := bits.Add64(cost, part, 0)
		if cost = sum; over|carry != 0 || !price.IsUint64() {
			return 0, false
		}
	}
	return cost, true
}

// tasksFor returns the whole tasks that a bid's spend buys at a tariff. bounded is false
// if the task is free, or if the spend buys more than any pool could hold.
func (t *tariffs) tasksFor(prices tariff, b *Bid) (tasks uint64, bounded bool) {
	cost := t.cost(&t.sum, prices, b.Task)
	if cost.Sign() == 0 {
		return 0, false
	}
	t.factor.QuoRem(t.product.Mul(b.Spend.BigIntMut(), t.scale), cost, &t.rest)
	return t.factor.Uint64(), t.factor.IsUint64() && t.factor.Uint64() <= maxAmount
}

// tasksAtLowestFloor is tasksFor on the cheapest of the usable kinds, from which it strikes
// those where the bid could not pay for one task.
func (t *tariffs) tasksAtLowestFloor(b *Bid, usable *kinds.Set) (tasks uint64, bounded bool) {
	if t.floors == nil {
		return 0, false
	}
	spend := t.rest.Mul(b.Spend.BigIntMut(), t.scale)
	var cheapest tariff
	t.other.Set(spend)
	for kind := range usable.All() {
		switch cost := t.cost(&t.sum, t.lowest[kind], b.Task); {
		case cost.Cmp(spend) > 0:
			*usable &^= 1 << kind
		case cost.Cmp(&t.other) <= 0:
			cheapest = t.lowest[kind]
			t.other.Set(cost)
		}
	}
	if *usable == 0 {
		return 0, true
	}
	return t.tasksFor(cheapest, b)
}

// costRoundedUp returns what tasks cost at a tariff in base units, valid until the next
// call. Rounding favours the providers, and cannot pass the spend that bought the tasks,
// which is whole.
func (t *tariffs) costRoundedUp(prices tariff, task []uint64, tasks uint64) *big.Int {
	cost := t.cost(&t.sum, prices, task)
	if cost.Sign() == 0 {
		return cost
	}
	cost.QuoRem(t.product.Mul(cost, t.factor.SetUint64(tasks)), t.scale, &t.rest)
	if t.rest.Sign() > 0 {
		cost.Add(cost, one)
	}
	return cost
}

var (
	one         = big.NewInt(1)
	powersOfTen = func() (powers [math.LegacyPrecision + maxDecimals + 1]*big.Int) {
		for i := range powers {
			powers[i] = new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(i)), nil)
		}
		return powers
	}()
)

// pow10 returns a number that the caller must not change.
func pow10(exponent uint32) *big.Int { return powersOfTen[exponent] }
