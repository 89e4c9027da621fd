package listfile

import (
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/validate/content"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
)

const (
	// modelKey is the key for a GPU's model where no pool has named one.
	modelKey      = "model"
	nvidiaProduct = "nvidia.com/gpu.product"
)

// modelNames are the folded headings and label keys that stand for a GPU's model, the best first.
var modelNames = []string{"gpumodel", "gputype", "gpuproduct", "gpu.product", nvidiaProduct, modelKey, "accelerator"}

func namesModel(folded string) bool { return slices.Contains(modelNames, folded) }

// anyKey reports whether the file's own label keys are taken.
func (f *file) anyKey() bool { return !f.pooled() && len(f.LabelKeys) == 0 }

// labelField is what a column with a label key for its heading holds: an offer's value, or those that a bid allows.
func (f *file) labelField() field {
	if f.kind.has(fieldLabel) {
		return fieldLabel
	}
	return fieldSelector
}

// keyForModel returns the pool's key for a GPU's model.
func (f *file) keyForModel() (string, bool) {
	for _, name := range modelNames {
		if key, found := f.poolKey(name); found {
			return key, true
		}
	}
	return modelKey, f.anyKey()
}

func (f *file) lostModel() {
	f.notifyOnce("the GPU model is left out, as the pool has no label key for it; --labels %s gives a pool one", modelKey)
}

// poolKey finds a name among the pool's label keys, as it is or in another case.
func (f *file) poolKey(name string) (string, bool) {
	if slices.Contains(f.LabelKeys, name) {
		return name, true
	}
	if i := slices.IndexFunc(f.LabelKeys, func(key string) bool { return fold(key) == fold(name) }); i >= 0 {
		return f.LabelKeys[i], true
	}
	return "", false
}

// keyOfHeading returns the label key that a heading stands for.
func (f *file) keyOfHeading(text string) (string, bool) {
	if key, found := f.poolKey(text); found || !namesModel(fold(text)) {
		return key, found
	}
	if _, isResource := f.known(text); isResource {
		return "", false
	}
	return f.keyForModel()
}

// labelKey reads what the file or the user calls a label key.
func (f *file) labelKey(name string) (string, error) {
	name = trim(name)
	switch key, found := f.keyOfHeading(name); {
	case f.anyKey() && len(content.IsLabelKey(name)) == 0:
		return name, nil
	case found:
		return key, nil
	case f.anyKey():
		return "", fmt.Errorf("%.80q is not a label key; give one word, such as site", name)
	case len(f.LabelKeys) == 0:
		return "", fmt.Errorf("the pool has no label keys; leave out %.80q, or add it to the pool's --labels", name)
	default:
		return "", fmt.Errorf("the pool has no label key %.80q; it has %s", name, strings.Join(f.LabelKeys, ", "))
	}
}

// labelValue writes spaces as hyphens, as NVIDIA's own labels have them.
func (f *file) labelValue(text string) (string, error) {
	value := strings.Join(strings.Fields(text), "-")
	if len(content.IsLabelValue(value)) > 0 {
		return "", fmt.Errorf("%.80q is not a label's value; use up to 63 letters, digits, hyphens, dots and underscores, "+
			"with a letter or digit first and last", text)
	}
	if value != text {
		f.notifyOnce("the label %q is read as %s, as labels have no spaces", text, value)
	}
	return value, nil
}

// setLabels takes the value of the column's key, or a list such as model=h100,site=north.
func (f *file) setLabels(e *entry, c cell) (err error) {
	list := []quantity.Entry{{Resource: c.of, Value: c.text}}
	if c.of == "" {
		if list, err = quantity.SplitList(strings.ReplaceAll(c.text, ";", ",")); err != nil {
			return fmt.Errorf("%.80q is not a list of labels; give each key once, as in model=h100,site=north, or pass %s", c.text, ignoreFlag(c.written))
		}
	}
	for _, item := range list {
		key, err := f.labelKey(item.Resource)
		if err != nil {
			return err
		}
		if _, given := e.labels[key]; given {
			return fmt.Errorf("the label %s is given twice; give it once", key)
		}
		if e.labels[key], err = f.labelValue(item.Value); err != nil {
			return err
		}
	}
	return nil
}

// setSelector takes a selector, or the values that the bid allows for the column's key: a100, or a100|h100.
func (f *file) setSelector(e *entry, c cell) error {
	requirement := c.text
	if c.of != "" {
		var values []string
		for text := range strings.FieldsFuncSeq(c.text, func(r rune) bool { return strings.ContainsRune(",;|", r) }) {
			value, err := f.labelValue(trim(text))
			if err != nil {
				return err
			}
			values = append(values, value)
		}
		requirement = fmt.Sprintf("%s in (%s)", c.of, strings.Join(values, ","))
	}
	if e.Selector != "" {
		e.Selector += ","
	}
	e.Selector += requirement
	return nil
}
