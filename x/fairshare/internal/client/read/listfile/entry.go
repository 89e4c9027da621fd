package listfile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
)

// An entry has the fields of both kinds. An offer's capacity is its Task.
type entry struct {
	Bid
	endpoint string
	labels   map[string]string
	floor    []quantity.Entry
}

func (f *file) entry(r record) (entry, error) {
	e := entry{Bid: Bid{Place: f.at(r.line)}}
	if err := f.sortOthers(r); err != nil {
		return e, err
	}
	weighed := false
	f.entries++
	for _, c := range r.cells {
		if f.given[c.column] == f.entries && c.single() {
			return e, f.at(c.line).errorf("%s is given twice; give it once", c.column)
		}
		f.given[c.column] = f.entries
		weighed = weighed || c.field == fieldWeight
		e.mention(c.field)
		if c.text = trim(c.text); c.text == "" {
			continue
		}
		if err := f.set(&e, c); err != nil {
			return e, f.at(c.line).errorf("%s: %w", c.column, err)
		}
	}
	if err := f.check(e, weighed); err != nil {
		return e, err
	}
	f.countPod(&e)
	return e, nil
}

// mention notes that the file speaks of a field, so that an empty cell can clear what stands.
func (e *entry) mention(field field) {
	if field == fieldLabel && e.labels == nil {
		e.labels = map[string]string{}
	}
	if field == fieldFloor && e.floor == nil {
		e.floor = []quantity.Entry{}
	}
}

func (f *file) check(e entry, weighed bool) error {
	switch {
	case e.Name == "":
		return e.Place.errorf("the %s has no name; give it one", f.kind.noun)
	case slices.Contains([]string{"total", "totals", "subtotal", "grandtotal", "sum"}, strings.TrimSuffix(fold(e.Name), ":")):
		return e.Place.errorf("%q looks like a row of totals; remove it, or give the %s another name", e.Name, f.kind.noun)
	case !slices.ContainsFunc(e.Task, func(a quantity.Amount) bool { return !a.Quantity.IsZero() }):
		return e.Place.errorf("%s %.80q has no amounts; give one of at least one resource", f.kind.noun, e.Name)
	case e.Weight.Amount != nil && len(e.Weights) > 0:
		return e.Place.errorf("bid %.80q has a weight and weights per resource; give one or the other", e.Name)
	case weighed && e.Weight.Amount == nil && len(e.Weights) == 0:
		return e.Place.errorf("the weight of bid %.80q is empty; give one", e.Name)
	}
	return e.checkLengths()
}

// Pods is the resource of which every task takes at least one, in a pool that has it.
const Pods = "pods"

func (f *file) countPod(e *entry) {
	isPods := func(a quantity.Amount) bool { return a.Resource == Pods }
	if !slices.Contains(f.Resources, Pods) {
		return
	}
	switch i := slices.IndexFunc(e.Task, isPods); {
	case i >= 0 && !e.Task[i].Quantity.IsZero():
	case f.kind.noun == offers.noun:
		f.notifyOnce("the pool counts pods and every task takes one, so an offer that names none gets no tasks")
	case len(e.Weights) > 0 && !slices.ContainsFunc(e.Weights, func(w ResourceWeight) bool { return w.Resource == Pods }):
		f.notifyOnce("the pool counts pods, and a bid with weights per resource has none on them; give it a weight_pods")
	default:
		e.Task = append(slices.DeleteFunc(e.Task, isPods), quantity.Amount{Resource: Pods, Quantity: quantity.Whole(1)})
		f.notifyOnce("the pool counts pods, so a task that names none takes one")
	}
}

func (f *file) set(e *entry, c cell) (err error) {
	if c.field == fieldOther || c.field == fieldIgnored {
		return nil
	}
	if err := checkCell(c.text); err != nil {
		return err
	}
	switch c.field {
	case fieldName:
		if e.Name = norm.NFC.String(c.text); strings.ContainsFunc(e.Name, unicode.IsControl) {
			return fmt.Errorf("%.80q has a line break or another control character; remove it", e.Name)
		}
	case fieldEndpoint:
		e.endpoint = c.text
	case fieldAmount:
		amount := quantity.Amount{Resource: c.of}
		amount.Quantity, err = f.quantity(c)
		if err != nil && !looksLikeNumber(c.text) {
			return fmt.Errorf("%w, or if the column holds no amounts, pass %s", err, ignoreFlag(c.written))
		}
		e.Task = append(e.Task, amount)
	case fieldWeight:
		return f.setWeight(e, c)
	case fieldMaxTasks:
		e.MaxTasks, err = count(c.text)
	case fieldSpend:
		e.Spend, err = tokens(c.text)
	case fieldDeposit:
		e.Deposit, err = tokens(c.text)
	case fieldMinTasks:
		e.MinTasks, err = count(c.text)
	case fieldMaxPerOffer:
		e.MaxPerOffer, err = count(c.text)
	case fieldOwner:
		e.Owner = norm.NFC.String(c.text)
	case fieldLabel:
		return f.setLabels(e, c)
	case fieldSelector:
		return f.setSelector(e, c)
	case fieldFloor:
		return f.setFloor(e, c)
	default:
	}
	return err
}

// setWeight takes one weight, the weight on the column's resource, or a list such as cpu=3,memory=1.
func (f *file) setWeight(e *entry, c cell) (err error) {
	list := []quantity.Entry{{Resource: c.of, Value: c.text}}
	switch {
	case c.of != "":
	case strings.Contains(c.text, "="):
		if list, err = quantity.SplitList(c.text); err != nil {
			return err
		}
	default:
		e.Weight, err = tokens(c.text)
		return err
	}
	for _, item := range list {
		var w ResourceWeight
		if w.Resource, err = f.resource(item.Resource); err != nil {
			return err
		}
		if slices.ContainsFunc(e.Weights, func(other ResourceWeight) bool { return other.Resource == w.Resource }) {
			return fmt.Errorf("the weight on %s is given twice; give it once", w.Resource)
		}
		if w.Weight, err = tokens(item.Value); err != nil {
			return err
		}
		// A table has a cell for a resource that the task does not use, and people fill it with 0.
		if w.Weight.Amount.Sign() > 0 {
			e.Weights = append(e.Weights, w)
		}
	}
	return nil
}

// setFloor takes the floor on the column's resource, or a list such as gpu=50,memory=0.5/Gi.
func (f *file) setFloor(e *entry, c cell) (err error) {
	list := []quantity.Entry{{Resource: c.of, Value: c.text}}
	if c.of == "" {
		if list, err = quantity.SplitList(c.text); err != nil {
			return fmt.Errorf("%.80q is not a list of least prices; write one such as gpu=50,cpu=1, or pass %s", c.text, ignoreFlag(c.written))
		}
	}
	for _, item := range list {
		if item.Resource, err = f.resource(item.Resource); err != nil {
			return err
		}
		if slices.ContainsFunc(e.floor, func(other quantity.Entry) bool { return other.Resource == item.Resource }) {
			return fmt.Errorf("the floor of %s is given twice; give it once", item.Resource)
		}
		if item.Value, err = plain(item.Value, f.decimalCommas); err != nil {
			return err
		}
		if len(item.Value) > maxNumberLength || strings.ContainsAny(item.Value, ",=") {
			return fmt.Errorf("%.80q is not a price; write one such as 50 or 0.5/Gi", item.Value)
		}
		e.floor = append(e.floor, item)
	}
	return nil
}
