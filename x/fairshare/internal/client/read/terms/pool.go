package terms

import (
	"fmt"
	"strconv"
	"strings"
	"time"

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

// Enum returns a reader of an enum's names, such as second-price for PRICING_SECOND_PRICE if what is "pricing".
func Enum[T ~int32](what string, values map[string]int32, choices string) func(string) (T, error) {
	return func(name string) (T, error) {
		if value := values[strings.ToUpper(what+"_"+strings.ReplaceAll(name, "-", "_"))]; value != 0 {
			return T(value), nil
		}
		return 0, fmt.Errorf("unknown %s %.80q; use %s", what, name, choices)
	}
}

// Text reads a text as it is written.
func Text(text string) (string, error) { return text, nil }

// DurationOrZero is Duration for a setting that 0, or the empty text, turns off.
func DurationOrZero(text string) (time.Duration, error) {
	if duration, err := time.ParseDuration(text); text == "" || text == "0d" || (err == nil && duration == 0) {
		return 0, nil
	}
	return Duration(text)
}

// Percent reads a whole percentage, such as 50 or 50%.
func Percent(text string) (uint32, error) {
	percent, err := strconv.ParseUint(strings.TrimSuffix(text, "%"), 10, 32)
	if err != nil || percent > 100 {
		return 0, fmt.Errorf("%.80q is not a percentage; give a whole number from 0 to 100", text)
	}
	return uint32(percent), nil
}

// WeightUnit reads a whole number of base units, which may be written as 1e12.
func WeightUnit(text string) (math.Int, error) {
	q, err := quantity.Parse(text)
	if err != nil || !q.Rat().IsInt() || q.Rat().Num().BitLen() > types.MaxAmountBits {
		return math.Int{}, fmt.Errorf("the weight unit is %.80q; give a whole number of base units below 2^%d, such as 1 or 1e12", text, types.MaxAmountBits)
	}
	return math.NewIntFromBigInt(q.Rat().Num()), nil
}
