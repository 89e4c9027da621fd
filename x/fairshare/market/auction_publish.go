package market

import (
	"math/big"

	"cosmossdk.io/math"
)

func (a *auction) contests(visit func(kind, resource int)) {
	if a.rates != nil {
		for claim := range a.claims {
			a.stoppedOn(claim, visit)
		}
		return
	}
	for kind, capacity := range a.supply.byKind {
		for r, amount := range capacity {
			if a.shares.Level(r) != nil && (amount > 0 || !a.severalKinds()) {
				visit(kind, r)
			}
		}
	}
}

func (a *auction) clearingOf(kind, r int) *Clearing {
	if a.rates != nil && a.rates.first[kind][r] == nil {
		return nil
	}
	unit := one
	if !a.WeightUnit.IsNil() {
		unit = a.WeightUnit.BigIntMut()
	}
	working := &Clearing{TotalSpend: math.ZeroInt(), SetterPrice: math.LegacyZeroDec()}
	if a.Pricing == Proportional {
		total := product(a.weightOn[r])
		working.TotalSpend = math.NewIntFromBigIntMut(total.Mul(total, unit))
	}
	if a.rates == nil {
		price := a.shares.Price(r)
		working.Price = a.wholePrice(new(big.Int).Mul(price.Num(), unit), price.Denom(), r)
		return working
	}
	fine := new(big.Int).Lsh(a.tariffs.scale, fineBits)
	working.Price = a.wholePrice(a.rates.first[kind][r], fine, r)
	if a.Pricing == SecondPrice {
		working.SetBy = a.claims[a.rates.marks[kind][r].first.claim].bid + 1
		if second := a.rates.second[kind][r]; second != nil {
			working.SetterPrice = a.wholePrice(second, fine, r)
		}
	}
	return working
}

// wholePrice converts num/den base units for a stored unit into the price of a whole one, to
// the nearest 10^-18.
func (a *auction) wholePrice(num, den *big.Int, r int) math.LegacyDec {
	scaled := new(big.Int).Mul(num, pow10(math.LegacyPrecision+a.Resources[r].Decimals))
	scaled.Add(scaled, new(big.Int).Rsh(den, 1)).Quo(scaled, den)
	if scaled.Cmp(highestPrice) > 0 {
		scaled = highestPrice
	}
	return math.LegacyNewDecFromBigIntWithPrec(scaled, math.LegacyPrecision)
}

// highestPrice keeps a published price within what LegacyDec holds. It takes a task that is
// a vanishing part of the pool, at the largest spend, to pass it.
var highestPrice = new(big.Int).Lsh(pow10(math.LegacyPrecision), 255)
