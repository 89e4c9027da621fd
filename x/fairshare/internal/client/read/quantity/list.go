package quantity

import (
	"fmt"
	"strings"
)

// An Amount is a quantity of one resource.
type Amount struct {
	Resource string
	Quantity Quantity
}

// ParseList reads amounts such as "cpu=4,memory=16Gi".
func ParseList(list string) ([]Amount, error) {
	entries, err := SplitList(list)
	if err != nil {
		return nil, err
	}
	amounts := make([]Amount, len(entries))
	for i, entry := range entries {
		amounts[i].Resource = entry.Resource
		if amounts[i].Quantity, err = Parse(entry.Value); err != nil {
			return nil, fmt.Errorf("%.80q: %w", entry.Resource, err)
		}
	}
	return amounts, nil
}

// Join writes items as a flag takes a list of them, with commas between.
func Join[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, ",")
}

// An Entry is one item of a list such as "cpu=4,memory=16Gi".
type Entry struct{ Resource, Value string }

// SplitList splits "cpu=4,memory=16Gi" into its entries, and refuses a resource that is given twice.
func SplitList(list string) ([]Entry, error) {
	var entries []Entry
	seen := map[string]bool{}
	for item := range strings.SplitSeq(list, ",") {
		name, value, _ := strings.Cut(item, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		switch {
		case name == "" || value == "":
			return nil, fmt.Errorf("%.80q in %.200q is not RESOURCE=VALUE; write a list such as cpu=1.5,memory=16Gi", item, list)
		case seen[name]:
			return nil, fmt.Errorf("%.80q is given twice; give each resource once", name)
		}
		seen[name] = true
		entries = append(entries, Entry{Resource: name, Value: value})
	}
	return entries, nil
}
