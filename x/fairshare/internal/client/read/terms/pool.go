package terms

import (
	"fmt"
	"strconv"
	"strings"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Resources reads a list of names with optional decimals, such as "cpu:3,memory,gpu:3".
func Resources(list string) ([]types.Resource, error) {
	var resources []types.Resource
	for item := range strings.SplitSeq(list, ",") {
		name, digits, found := strings.Cut(strings.TrimSpace(item), ":")
		decimals, err := strconv.ParseUint(digits, 10, 32)
		if (found && err != nil) || decimals > types.MaxDecimals || strings.Contains(name, "=") {
			return nil, fmt.Errorf("%.80q is not NAME or NAME:DECIMALS, with at most %d decimals; write a list such as cpu:3,memory,gpu:3. "+
				"How much there is comes from the offers", item, types.MaxDecimals)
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

// Pricing reads a pricing's name.
func Pricing(name string) (types.Pricing, error) {
	if pricing := types.Pricing_value[enumName("PRICING_", name)]; pricing != 0 {
		return types.Pricing(pricing), nil
	}
	return 0, fmt.Errorf("unknown pricing %.80q; use second-price or proportional", name)
}

// Payout reads a payout's name.
func Payout(name string) (types.Payout, error) {
	if payout := types.Payout_value[enumName("PAYOUT_", name)]; payout != 0 {
		return types.Payout(payout), nil
	}
	return 0, fmt.Errorf("unknown payout %.80q; use hosted or pooled", name)
}

// Percent reads a whole percentage, such as 50 or 50%.
func Percent(text string) (uint32, error) {
	percent, err := strconv.ParseUint(strings.TrimSuffix(text, "%"), 10, 32)
	if err != nil || percent > 100 {
		return 0, fmt.Errorf("%.80q is not a percentage; give a whole number from 0 to 100", text)
	}
	return uint32(percent), nil
}

func enumName(prefix, name string) string {
	return prefix + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

// WeightUnit reads a whole number of base units, which may be written as 1e12.
func WeightUnit(text string) (math.Int, error) {
	q, err := quantity.Parse(text)
	if err != nil || !q.Rat().IsInt() || q.Rat().Num().BitLen() > types.MaxAmountBits {
		return math.Int{}, fmt.Errorf("the weight unit is %.80q; give a whole number of base units below 2^%d, such as 1 or 1e12", text, types.MaxAmountBits)
	}
	return math.NewIntFromBigInt(q.Rat().Num()), nil
}
