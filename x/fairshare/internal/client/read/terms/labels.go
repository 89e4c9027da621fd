package terms

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/selection"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Kubernetes' parser quotes its whole input in an error, and no selector that the chain takes is this long.
const maxSelectorLength = 1 << 16

var operators = map[selection.Operator]types.Operator{
	selection.Equals:       types.OPERATOR_IN,
	selection.DoubleEquals: types.OPERATOR_IN,
	selection.In:           types.OPERATOR_IN,
	selection.NotEquals:    types.OPERATOR_NOT_IN,
	selection.NotIn:        types.OPERATOR_NOT_IN,
	selection.Exists:       types.OPERATOR_EXISTS,
	selection.DoesNotExist: types.OPERATOR_DOES_NOT_EXIST,
}

// ParseSelector reads a selector in Kubernetes' syntax, such as "model in (a100,h100),site!=north". Requirements and
// values come back sorted, so that equal selectors compare equal. The empty text selects every offer.
func ParseSelector(text string) ([]types.Requirement, error) {
	switch {
	case len(text) > maxSelectorLength:
		return nil, fmt.Errorf("the selector has %d bytes; give at most %d", len(text), maxSelectorLength)
	case strings.ContainsAny(text, "<>"):
		return nil, fmt.Errorf("the selector %.200q compares with > or <, and labels are not numbers; list the values, as in 'model in (a100,h100)'", text)
	case strings.ContainsRune(text, 0): // Kubernetes' parser would take it for the end, and drop the rest.
		return nil, fmt.Errorf("the selector %.200q has a NUL character; remove it", text)
	}
	parsed, err := labels.ParseToRequirements(text)
	if err != nil {
		return nil, fmt.Errorf("%.200q is not a selector; write one such as 'model in (a100,h100),site!=north': %.300s", text, err.Error())
	}
	var selector []types.Requirement
	for _, p := range parsed {
		requirement := types.Requirement{Key: p.Key(), Operator: operators[p.Operator()]}
		if values := p.ValuesUnsorted(); len(values) > 0 {
			requirement.Values = slices.Compact(slices.Sorted(slices.Values(values)))
		}
		if slices.Contains(requirement.Values, "") {
			return nil, fmt.Errorf("the selector %.200q has an empty value for %s; give one, or write '!%[2]s' for offers without that label", text, p.Key())
		}
		selector = append(selector, requirement)
	}
	slices.SortFunc(selector, compareRequirements)
	return slices.CompactFunc(selector, func(a, b types.Requirement) bool { return compareRequirements(a, b) == 0 }), nil
}

// compareRequirements orders requirements by key, operator and values.
func compareRequirements(a, b types.Requirement) int {
	return cmp.Or(strings.Compare(a.Key, b.Key), cmp.Compare(a.Operator, b.Operator), slices.Compare(a.Values, b.Values))
}

// ParseLabels reads a list such as "model=h100,site=north", and sorts it by key. The empty text is no labels.
func ParseLabels(list string) ([]types.Label, error) {
	if strings.TrimSpace(list) == "" {
		return nil, nil
	}
	values := map[string]string{}
	for item := range strings.SplitSeq(list, ",") {
		key, value, _ := strings.Cut(item, "=")
		switch key, value = strings.TrimSpace(key), strings.TrimSpace(value); {
		case key == "" || value == "":
			return nil, fmt.Errorf("%.80q is not KEY=VALUE; write labels such as model=h100,site=north", item)
		case len(validation.IsValidLabelValue(value)) > 0:
			return nil, fmt.Errorf("the label %.80q is %.80q; use up to 63 letters, digits, hyphens, dots and underscores, "+
				"with a letter or digit first and last", key, value)
		case values[key] != "":
			return nil, fmt.Errorf("the label %.80q is given twice; give each key one value", key)
		}
		values[key] = value
	}
	return Labels(values), nil
}

// Labels returns a label for each key, sorted by key.
func Labels(values map[string]string) (sorted []types.Label) {
	for _, key := range slices.Sorted(maps.Keys(values)) {
		sorted = append(sorted, types.Label{Key: key, Value: values[key]})
	}
	return sorted
}

// LabelKeys reads a pool's label keys, such as "model,site". The empty text is none.
func LabelKeys(list string) ([]string, error) {
	if strings.TrimSpace(list) == "" {
		return nil, nil
	}
	var keys []string
	for key := range strings.SplitSeq(list, ",") {
		if strings.Contains(key, "=") {
			return nil, fmt.Errorf("%.80q is a key with a value; a pool names only the keys, such as model,site, and each offer gives its values", key)
		}
		keys = append(keys, strings.TrimSpace(key))
	}
	return keys, nil
}
