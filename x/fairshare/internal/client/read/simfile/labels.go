package simfile

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// readLabelKeys takes the keys that the file lists, or else those that its offers have.
func (r *reader) readLabelKeys() error {
	if r.LabelKeys = r.doc.Labels; len(r.LabelKeys) == 0 {
		used := map[string]string{}
		for _, o := range r.doc.Offers {
			maps.Copy(used, o.Labels)
		}
		r.LabelKeys = slices.Sorted(maps.Keys(used))
	}
	return checkLabelKeys(r.LabelKeys)
}

func checkLabelKeys(keys []string) error {
	if len(keys) > types.MaxLabelKeys {
		return fmt.Errorf("there are %d label keys, such as %.80q; a pool has at most %d, so give fewer", len(keys), keys[:types.MaxLabelKeys+1], types.MaxLabelKeys)
	}
	for i, key := range keys {
		if !labelKey.MatchString(key) || slices.Contains(keys[:i], key) {
			return fmt.Errorf("the label key %.80q is repeated or is not a word; give each key once, as in model,site", key)
		}
	}
	return nil
}

var labelKey = regexp.MustCompile(`^[\w./-]{1,63}$`)

// pool is as much of a pool as checks labels and selectors.
func (r *reader) pool() types.Pool {
	return types.Pool{Name: "simulated", Settings: types.PoolSettings{Hardware: &types.Hardware{LabelKeys: r.LabelKeys}}}
}

// kind numbers the sets of labels in the order of their first offers, as a chain does.
func (r *reader) kind(values map[string]string) (uint8, error) {
	labels := terms.Labels(values)
	if err := r.pool().ValidateLabels(labels); err != nil {
		return 0, err
	}
	text := LabelList(labels)
	kind, known := r.kinds[text]
	if !known {
		if kind = len(r.Kinds); kind == place.MaxKinds {
			return 0, fmt.Errorf("its labels would make kind number %d, and a pool has at most %d; give fewer sets of labels", kind+1, place.MaxKinds)
		}
		r.kinds[text], r.Kinds = kind, append(r.Kinds, labels)
	}
	return uint8(kind), nil
}

// A selection is a parsed selector, and the kinds that it rules out.
type selection struct {
	selector []types.Requirement
	excluded uint64
}

func (r *reader) readSelector(i int) error {
	c := &r.doc.Claims[i]
	if c.Selector == "" {
		return nil
	}
	s, known := r.selectors[c.Selector]
	if !known {
		var err error
		if s, err = r.selection(c); err != nil {
			return err
		}
		r.selectors[c.Selector] = s
	}
	if r.Selectors == nil {
		r.Selectors = make([][]types.Requirement, len(r.doc.Claims))
	}
	r.Selectors[i], r.Round.Bids[i].Excluded = s.selector, s.excluded
	return nil
}

func (r *reader) selection(c *claim) (s selection, err error) {
	if s.selector, err = terms.ParseSelector(c.Selector); err != nil {
		return s, err
	}
	matched := false
	for kind, labels := range r.Kinds {
		if types.Matches(s.selector, labels) {
			matched = true
		} else {
			s.excluded |= 1 << kind
		}
	}
	const rest = "more selectors name a key or values that no offer has"
	switch key := r.unknownKey(s.selector); {
	case key != "" && len(r.doc.Labels) > 0:
		return s, fmt.Errorf("the selector names the unknown label key %.80q; the pool has %s", key, strings.Join(r.LabelKeys, ", "))
	case !r.Placed():
		r.notice(`selectors have no effect on one "capacity"; give "offers" with "labels"`, "")
	case key != "":
		r.notice(fmt.Sprintf("the selector of %.80q names the label key %.80q, which no offer has", c.ID, key), rest)
	case !matched:
		r.notice(fmt.Sprintf("no offer matches %.200q, the selector of %.80q", c.Selector, c.ID), rest)
	}
	return s, nil
}

// unknownKey returns a key of the selector that the pool lacks, if there is one.
func (p *Problem) unknownKey(selector []types.Requirement) string {
	for _, requirement := range selector {
		if !slices.Contains(p.LabelKeys, requirement.Key) {
			return requirement.Key
		}
	}
	return ""
}

// selectorText writes a selector in Kubernetes' syntax.
func selectorText(selector []types.Requirement) string {
	return quantity.Join(selector, func(r types.Requirement) string {
		switch values := strings.Join(r.Values, ","); r.Operator {
		case types.OPERATOR_IN:
			return fmt.Sprintf("%s in (%s)", r.Key, values)
		case types.OPERATOR_NOT_IN:
			return fmt.Sprintf("%s notin (%s)", r.Key, values)
		case types.OPERATOR_DOES_NOT_EXIST:
			return "!" + r.Key
		default:
			return r.Key
		}
	})
}

// LabelList writes labels as a flag takes them: model=h100,site=north.
func LabelList(labels []types.Label) string {
	return quantity.Join(labels, func(l types.Label) string { return l.Key + "=" + l.Value })
}

// LabelMap returns labels as a file has them.
func LabelMap(labels []types.Label) map[string]string {
	values := make(map[string]string, len(labels))
	for _, label := range labels {
		values[label.Key] = label.Value
	}
	return values
}
