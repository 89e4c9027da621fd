package listfile

import (
	"cmp"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// remarks are the folded headings, in the singular, of columns that are for people to read, whatever they hold.
var remarks = []string{"note", "remark", "comment", "description", "desc", "detail", "info", "memo", "purpose", "owner", "id", "sn"}

func isRemark(folded string) bool { return slices.Contains(remarks, strings.TrimSuffix(folded, "s")) }

// A number may be misspelt, as 16GB is, but "2nd floor" and "8x A100" are words.
var numberShape = regexp.MustCompile(`^[-+]?[.,]?\d[\d.,'’ ]*\S*$`)

func looksLikeNumber(text string) bool {
	return numberShape.MatchString(strings.Map(narrow, text[:min(len(text), maxNumberLength)]))
}

// An other is what has been seen in a column whose heading says nothing.
type other struct {
	numbers, refused bool
	// word is the first cell that was no number.
	word *cell
}

// sortOthers decides, by what they hold, the cells of columns whose headings say nothing. Words are left out.
// Numbers are a resource where there is no pool, and otherwise refused: "max_task" is a slip that costs money.
func (f *file) sortOthers(r record) error {
	var faults []error
	for i := range r.cells {
		c := &r.cells[i]
		if c.field != fieldOther {
			continue
		}
		if f.others[c.written] == nil {
			f.others[c.written] = &other{}
		}
		if seen := f.others[c.written]; filled(c.text) && !seen.refused {
			err := f.sortOther(c, seen)
			faults, seen.refused = append(faults, err), err != nil
		}
	}
	return errors.Join(faults...)
}

func (f *file) sortOther(c *cell, seen *other) error {
	isNumber := looksLikeNumber(trim(c.text))
	if !isNumber && seen.word == nil {
		seen.word = new(*c)
	}
	seen.numbers = seen.numbers || isNumber
	switch {
	// Where bids select on labels, words may be a selector under a misspelt heading.
	case isNumber && c.of == "", f.kind.has(fieldSelector) && len(f.LabelKeys) > 0:
		return f.at(cmp.Or(f.headerLine, c.line)).errorf("%w", f.unknownColumn(c.written))
	case seen.numbers && seen.word != nil:
		return f.at(seen.word.line).errorf("%s: %.80q is not an amount, and other cells of the column are; write a number, or pass %s",
			c.of, trim(seen.word.text), ignoreFlag(c.written))
	case isNumber:
		c.field = fieldAmount
	}
	return nil
}

// nameOthers gives a notice for each column that was left out for holding no numbers.
func (f *file) nameOthers() {
	for _, written := range slices.Sorted(maps.Keys(f.others)) {
		switch seen := f.others[written]; {
		case seen.numbers:
		case seen.word != nil && f.kind.has(fieldLabel):
			f.notifyOnce("column %.80q is left out, as it holds no amounts and is not one of the pool's --labels", written)
		default:
			f.notifyOnce("column %.80q is left out, as it holds no amounts", written)
		}
	}
}
