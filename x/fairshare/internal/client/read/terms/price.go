package terms

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// ReservePrices reads a list such as "cpu=2,memory=0.5uweight/Gi". It leaves out a price of 0.
func (r Reader) ReservePrices(list string) ([]types.Price, error) {
	return r.prices("reserve price", list)
}

// Floor reads an offer's least prices, written as reserve prices are, and returns them in the pool's order.
// The empty text is no floor.
func (r Reader) Floor(list string) ([]types.Price, error) {
	if strings.TrimSpace(list) == "" {
		return nil, nil
	}
	floor, err := r.prices("floor", list)
	slices.SortFunc(floor, func(a, b types.Price) int { return r.position(a.Resource) - r.position(b.Resource) })
	return floor, err
}

// prices reads a list. Errors and notices call a price what.
func (r Reader) prices(what string, list string) (prices []types.Price, _ error) {
	entries, err := quantity.SplitList(list)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		price, err := r.price("the "+what+" of "+entry.Resource, entry)
		if err != nil {
			return nil, err
		}
		if price.IsPositive() {
			prices = append(prices, types.Price{Resource: entry.Resource, Price: price})
		}
	}
	return prices, nil
}

var pricePattern = regexp.MustCompile(`^(\d{1,39}(?:\.\d{1,39})?|\.\d{1,39})\s*(?:/(.+))?$`)

// price returns the price of one whole unit. It rounds down: charges round up, so 2Gi at 0.5/Gi then cost 1, not 2.
func (r Reader) price(what string, entry quantity.Entry) (math.LegacyDec, error) {
	i, err := r.Pool.ResourceIndex(entry.Resource)
	if err != nil {
		return math.LegacyDec{}, err
	}
	match := pricePattern.FindStringSubmatch(strings.Replace(entry.Value, r.Pool.Denom, "", 1))
	if match == nil {
		return math.LegacyDec{}, fmt.Errorf("%s is %.80q; write one such as 2%[3]s or 0.5%[3]s/Gi", what, entry.Value, r.Pool.Denom)
	}
	price, _ := new(big.Rat).SetString(match[1]) // the pattern admits only numbers
	if per := match[2]; per != "" {
		if per[0] > '9' {
			per = "1" + per
		}
		amount, err := quantity.Parse(per)
		if err != nil || amount.Rat().Cmp(big.NewRat(1, 1e9)) < 0 {
			return math.LegacyDec{}, fmt.Errorf("%s is per %.80q; give an amount such as Gi or 100m", what, match[2])
		}
		price.Quo(price, amount.Rat())
	} else if quantity.Resource(r.Pool.Resources[i]).InBytes() && price.Sign() > 0 {
		r.Notify(fmt.Sprintf("%s is for each byte; write %s=%s/Gi for a price per Gi", what, entry.Resource, match[1]))
	}
	atoms := new(big.Int).Mul(price.Num(), math.LegacyOneDec().BigInt())
	if atoms.Quo(atoms, price.Denom()); atoms.Sign() == 0 && price.Sign() > 0 {
		return math.LegacyDec{}, fmt.Errorf("%s is below 10^-18%s for one unit; give more, or 0", what, r.Pool.Denom)
	}
	return math.LegacyNewDecFromBigIntWithPrec(atoms, math.LegacyPrecision), nil
}
