// Package table prints aligned tables in which a cell cannot move the cursor, colour the
// terminal or break a row.
package table

import (
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

const gap = "  "

// A Table collects rows. A column of numbers is aligned right, any other left, and an empty cell shows "-".
type Table struct {
	header  []string
	rows    [][]string
	columns []column
	started bool
}

type column struct {
	width         int
	text, numbers bool
	optional      bool
}

// New returns a table with these headings. With none, it is a list of labels and values, all aligned left.
func New(header ...string) *Table {
	t := &Table{}
	t.header = t.measure(header)
	return t
}

// Optional leaves out the columns with these headings unless some row has a value in them. It returns t.
func (t *Table) Optional(headings ...string) *Table {
	// From the right, as a column that is named after a user's resource may repeat a heading.
	for _, heading := range headings {
		for i, given := range slices.Backward(t.header) {
			if given == heading {
				t.columns[i].optional = true
				break
			}
		}
	}
	return t
}

// OptionalRow adds a label and its value, unless that is empty.
func (t *Table) OptionalRow(label, value string) {
	if value != "" {
		t.Row(label, value)
	}
}

// Row adds a row.
func (t *Table) Row(cells ...string) {
	row := t.measure(cells)
	for i, cell := range row {
		switch {
		case t.started || cells[i] == "":
		case len(t.header) > 0 && numeric(cell):
			t.columns[i].numbers = true
		default:
			t.columns[i].text = true
		}
	}
	t.rows = append(t.rows, row)
}

func (t *Table) measure(cells []string) []string {
	row := make([]string, len(cells))
	for i, cell := range cells {
		if row[i] = Text(cell); cell == "" {
			row[i] = "-"
		}
		if i == len(t.columns) {
			t.columns = append(t.columns, column{})
		}
		t.columns[i].width = max(t.columns[i].width, uniseg.StringWidth(row[i]))
	}
	return row
}

// Write prints the rows added since the last call, the first time under the headings. Columns only
// ever widen, so a live feed can write row by row.
func (t *Table) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	if !t.started && len(t.header) > 0 {
		t.rows = append([][]string{t.header}, t.rows...)
	}
	for _, row := range t.rows {
		if _, err := out.WriteString(t.line(row)); err != nil {
			return err
		}
	}
	t.rows, t.started = nil, true
	return out.Flush()
}

func (t *Table) line(row []string) string {
	var line strings.Builder
	for i, cell := range row {
		if c := t.columns[i]; c.optional && !c.text && !c.numbers {
			continue
		}
		padding := strings.Repeat(" ", t.columns[i].width-uniseg.StringWidth(cell))
		if t.columns[i].text || !t.columns[i].numbers {
			line.WriteString(cell + padding + gap)
		} else {
			line.WriteString(padding + cell + gap)
		}
	}
	return strings.TrimRight(line.String(), " ") + "\n"
}

// numeric reports whether a cell is a number with an optional unit, or stands for none.
func numeric(cell string) bool {
	cell = strings.TrimLeft(cell, "~+-<")
	return cell == "" || (cell[0] >= '0' && cell[0] <= '9' && !strings.ContainsAny(cell, " :-"))
}

// Text returns s with everything that a terminal would not simply draw written as a Go escape, such as \x1b.
func Text(s string) string {
	hidden := func(r rune) bool { return !unicode.IsGraphic(r) || r == utf8.RuneError }
	if !strings.ContainsFunc(s, hidden) {
		return s
	}
	var text strings.Builder
	for _, r := range s {
		if hidden(r) {
			text.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			text.WriteRune(r)
		}
	}
	return text.String()
}
