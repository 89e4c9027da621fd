package terms

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Resources reads a list of names with optional decimals, such as "cpu:3,memory,gpu:3".
func Resources(list string) ([]types.Resource, error) {
	var resources []types.Resource
	for item := range strings.SplitSeq(list, ",") {
		name, digits, found := strings.Cut(strings.TrimSpace(item), ":")
		decimals, err := strconv.ParseUint(digits, 10, 32)
		if (found && err != nil) || strings.Contains(name, "=") {
			return nil, fmt.Errorf("%.80q is not NAME or NAME:DECIMALS; write a list such as cpu:3,memory,gpu:3", item)
		}
		resources = append(resources, types.Resource{Name: name, Decimals: uint32(decimals)})
	}
	return resources, nil
}

// Policy reads a policy's name.
func Policy(name string) (types.Policy, error) {
	if policy := types.Policy_value[enumName("POLICY_", name)]; policy != 0 {
		return types.Policy(policy), nil
	}
	return 0, fmt.Errorf("unknown policy %.80q; use pdrf, minmax or drf", name)
}

// Weighting reads a weighting's name.
func Weighting(name string) (types.Weighting, error) {
	if weighting := types.Weighting_value[enumName("WEIGHTING_", name)]; weighting != 0 {
		return types.Weighting(weighting), nil
	}
	return 0, fmt.Errorf("unknown weighting %.80q; use auction, auction-per-resource or assigned", name)
}

func enumName(prefix, name string) string {
	return prefix + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

// ReservePrices returns the pool's reserve prices with those of a list such as "cpu=2,memory=0.5uweight/Gi"
// in place. A price of 0 removes one.
func (r Reader) ReservePrices(list string) ([]types.Price, error) {
	entries, err := quantity.SplitList(list)
	if err != nil {
		return nil, err
	}
	prices := slices.Clone(r.Pool.Settings.ReservePrices)
	for _, entry := range entries {
		price, err := r.price(entry)
		if err != nil {
			return nil, err
		}
		prices = slices.DeleteFunc(prices, func(p types.Price) bool { return p.Resource == entry.Resource })
		if price.IsPositive() {
			prices = append(prices, types.Price{Resource: entry.Resource, Price: price})
		}
	}
	return prices, nil
}

var pricePattern = regexp.MustCompile(`^(\d{1,39}(?:\.\d{1,39})?|\.\d{1,39})\s*(?:/(.+))?$`)

// price returns the price of one whole unit. It rounds down: charges round up, so 2Gi at 0.5/Gi then cost 1, not 2.
func (r Reader) price(entry quantity.Entry) (math.LegacyDec, error) {
	i, err := r.Pool.ResourceIndex(entry.Resource)
	if err != nil {
		return math.LegacyDec{}, err
	}
	match := pricePattern.FindStringSubmatch(strings.Replace(entry.Value, r.Pool.Denom, "", 1))
	if match == nil {
		return math.LegacyDec{}, fmt.Errorf("the reserve price of %s is %.80q; write one such as 2%[3]s or 0.5%[3]s/Gi",
			entry.Resource, entry.Value, r.Pool.Denom)
	}
	price, _ := new(big.Rat).SetString(match[1]) // the pattern admits only numbers
	if per := match[2]; per != "" {
		if per[0] > '9' {
			per = "1" + per
		}
		amount, err := quantity.Parse(per)
		if err != nil || amount.Rat().Cmp(big.NewRat(1, 1e9)) < 0 {
			return math.LegacyDec{}, fmt.Errorf("the reserve price of %s is per %.80q; give an amount such as Gi or 100m", entry.Resource, match[2])
		}
		price.Quo(price, amount.Rat())
	} else if quantity.Resource(r.Pool.Resources[i]).InBytes() && price.Sign() > 0 {
		r.Notify(fmt.Sprintf("the reserve price of %s is for each byte; write %[1]s=%s/Gi for a price per Gi", entry.Resource, match[1]))
	}
	atoms := new(big.Int).Mul(price.Num(), math.LegacyOneDec().BigInt())
	if atoms.Quo(atoms, price.Denom()); atoms.Sign() == 0 && price.Sign() > 0 {
		return math.LegacyDec{}, fmt.Errorf("the reserve price of %s is below 10^-18%s for one unit; give more, or 0", entry.Resource, r.Pool.Denom)
	}
	return math.LegacyNewDecFromBigIntWithPrec(atoms, math.LegacyPrecision), nil
}

// WeightUnit reads a whole number of base units, which may be written as 1e12.
func WeightUnit(text string) (math.Int, error) {
	q, err := quantity.Parse(text)
	if err != nil || !q.Rat().IsInt() || q.Rat().Num().BitLen() > types.MaxAmountBits {
		return math.Int{}, fmt.Errorf("the weight unit is %.80q; give a whole number of base units below 2^%d, such as 1 or 1e12", text, types.MaxAmountBits)
	}
	return math.NewIntFromBigInt(q.Rat().Num()), nil
}
