package input

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
)

// An entry has the fields of both kinds. An offer's capacity is its Task.
type entry struct {
	Bid
	endpoint string
}

func (f *file) entry(r record) (entry, error) {
	e := entry{Bid: Bid{Place: f.at(r.line)}}
	weighed := false
	for i, c := range r.cells {
		if slices.ContainsFunc(r.cells[:i], func(other cell) bool { return other.column == c.column }) {
			return e, f.at(c.line).errorf("%s is given twice; give it once", c.column)
		}
		weighed = weighed || c.field == fieldWeight
		if c.text = trim(c.text); c.text == "" {
			continue
		}
		if err := f.set(&e, c); err != nil {
			return e, f.at(c.line).errorf("%s: %w", c.column, err)
		}
	}
	switch {
	case e.Name == "":
		return e, e.Place.errorf("the %s has no name; give it one", f.kind.noun)
	case slices.Contains([]string{"total", "totals", "subtotal", "grandtotal", "sum"}, strings.TrimSuffix(fold(e.Name), ":")):
		return e, e.Place.errorf("%q looks like a row of totals; remove it, or give the %s another name", e.Name, f.kind.noun)
	case !slices.ContainsFunc(e.Task, func(a quantity.Amount) bool { return !a.Quantity.IsZero() }):
		return e, e.Place.errorf("%s %.80q has no amounts; give one of at least one resource", f.kind.noun, e.Name)
	case e.Weight.Amount != nil && len(e.Weights) > 0:
		return e, e.Place.errorf("bid %.80q has a weight and weights per resource; give one or the other", e.Name)
	case weighed && e.Weight.Amount == nil && len(e.Weights) == 0:
		return e, e.Place.errorf("the weight of bid %.80q is empty; give one", e.Name)
	}
	return e, nil
}

func (f *file) set(e *entry, c cell) (err error) {
	switch c.field {
	case fieldName:
		if e.Name = norm.NFC.String(c.text); strings.ContainsFunc(e.Name, unicode.IsControl) {
			return fmt.Errorf("%.80q has a line break or another control character; remove it", e.Name)
		}
	case fieldEndpoint:
		e.endpoint = c.text
	case fieldAmount:
		amount := quantity.Amount{Resource: c.resource}
		amount.Quantity, err = f.quantity(c.text)
		if err != nil && len(f.Resources) == 0 && !strings.ContainsAny(c.text, "0123456789") {
			return fmt.Errorf("%w, or remove the column if it is not a resource", err)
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
	}
	return err
}

// setWeight takes one weight, the weight on the column's resource, or a list such as cpu=3,memory=1.
func (f *file) setWeight(e *entry, c cell) (err error) {
	list := []quantity.Entry{{Resource: c.resource, Value: c.text}}
	switch {
	case c.resource != "":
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
