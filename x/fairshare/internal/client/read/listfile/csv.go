package listfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
)

const maxTitleLines = 100

// A header is the line of a table that has its headings.
type header struct {
	line, offset int
	separator    rune
	headings     []string
}

// findHeader returns the first line that has a heading for names beside another. It looks for "name" before it
// settles for "Server", which may also stand in a title.
func (f *file) findHeader(text string) (header, bool) {
	if h, found := findLine(text, func(heading string) bool { return f.nameRank(heading) == 0 }); found {
		return h, true
	}
	return findLine(text, func(heading string) bool { return f.nameRank(heading) >= 0 })
}

// findLine returns the first line that has a wanted cell beside another.
func findLine(text string, wanted func(cell string) bool) (header, bool) {
	h := header{line: 1}
	for line := range strings.Lines(text) {
		if h.line > maxTitleLines || len(line) > bound.RowBytes {
			break
		}
		for _, h.separator = range ",;\t|" {
			h.headings, _ = split(line, h.separator).Read() // a title need not be valid CSV
			if len(h.headings) > 1 && slices.ContainsFunc(h.headings, wanted) {
				return h, true
			}
		}
		h.line, h.offset = h.line+1, h.offset+len(line)
	}
	return h, false
}

func split(text string, separator rune) *csv.Reader {
	rows := csv.NewReader(strings.NewReader(text))
	rows.Comma, rows.Comment, rows.FieldsPerRecord = separator, '#', -1
	rows.TrimLeadingSpace = separator != '\t' // it would take an empty cell's tab for space
	return rows
}

// noHeader says why a text is no table.
func (f *file) noHeader(text string) error {
	number := 0
	for line := range strings.Lines(text) {
		if number++; number > maxTitleLines {
			break
		}
		if err := f.checkLine(number, line); err != nil {
			return err
		}
	}
	return fmt.Errorf("%s has no header with a name column; begin it with a line such as name,cpu,memory, "+
		"or say which column has the names with --column HEADING=name%s", f.name, f.kind.otherFormats)
}

func (f *file) checkLine(number int, line string) error {
	if len(line) > bound.RowBytes {
		return f.at(number).errorf("the line has %d bytes, and the limit is %d; give fewer or shorter cells", len(line), bound.RowBytes)
	}
	return nil
}

func hasDecimalComma(text string) bool {
	isDigit := func(b byte) bool { return '0' <= b && b <= '9' }
	for i := 1; i < len(text)-1; i++ {
		if text[i] == ',' && isDigit(text[i-1]) && isDigit(text[i+1]) {
			return true
		}
	}
	return false
}

// rows visits the rows of a table.
func (f *file) rows(text string, h header, visit func(record) error) error {
	if err := f.checkText(text); err != nil {
		return err
	}
	if err := f.checkLines(text, h); err != nil {
		return err
	}
	if err := f.countRows(text, h); err != nil {
		return err
	}
	f.decimalCommas = h.separator == ';' || (h.separator != ',' && hasDecimalComma(text))
	f.headerLine = h.line
	t := table{file: f, header: h}
	if err := t.readHeader(); err != nil {
		return err
	}

	rows := split(text[h.offset:], h.separator)
	for first := true; ; first = false {
		row, err := rows.Read()
		if broken, is := errors.AsType[*csv.ParseError](err); is {
			return f.at(h.line-1+broken.StartLine).errorf("%w; %s", broken.Err, quotesHint)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if first || !slices.ContainsFunc(row, filled) {
			continue
		}
		line, _ := rows.FieldPos(0)
		r, err := t.record(h.line-1+line, row)
		if err == nil {
			err = visit(r)
		}
		if err != nil {
			return err
		}
	}
}

// checkLines refuses a line or a row that is too long, and names the lines that are left out though they could be rows.
func (f *file) checkLines(text string, h header) error {
	number, separator := 0, string(h.separator)
	var row struct{ line, bytes, quotes int } // A line break in quotes does not end it.
	for line := range strings.Lines(text) {
		number++
		if err := f.checkLine(number, line); err != nil {
			return err
		}
		switch {
		case number < h.line && strings.Contains(strings.Trim(line, separator+" \n"), separator):
			f.notify("%s is above the header, and is left out", f.at(number))
		case line[0] == '#' && strings.Count(line, separator) == len(h.headings)-1:
			f.notify("%s begins with #, and is left out as a comment", f.at(number))
		}
		if row.quotes%2 == 0 {
			if number < h.line || line[0] == '#' {
				continue
			}
			row.line, row.bytes = number, 0
		}
		if row.bytes, row.quotes = row.bytes+len(line), row.quotes+strings.Count(line, `"`); row.bytes > bound.ValueBytes {
			return f.at(row.line).errorf("the row's quotes run on for more than %d bytes; %s", bound.ValueBytes, quotesHint)
		}
	}
	return nil
}

const quotesHint = "put quotes around a whole cell or leave them out"

// countRows counts a table up to its first broken row, which is as far as it will be read.
func (f *file) countRows(text string, h header) error {
	reader := split(text[h.offset:], h.separator)
	reader.ReuseRecord = true
	rows, cells := -1, 0 // The header is no row.
	for row, err := reader.Read(); err == nil; row, err = reader.Read() {
		before := cells
		for _, cell := range row {
			if filled(cell) {
				cells++
			}
		}
		if cells > before {
			rows++
		}
	}
	if err := f.expect(rows); err != nil || cells <= bound.Cells {
		return err
	}
	return fmt.Errorf("%s has %d cells that are not empty, and the limit is %d; remove the columns that are not needed", f.name, cells, bound.Cells)
}

func filled(text string) bool { return text != "" && trim(text) != "" }

type table struct {
	*file
	header
	// layout has the zero heading where the header has an empty cell.
	layout []heading
}

func (t *table) readHeader() error {
	name := t.nameAmong(t.header.headings)
	for i, text := range t.header.headings {
		var h heading
		if filled(text) {
			err := t.countColumn(t.line, text)
			if err != nil {
				return err
			}
			if h, err = t.heading(text, i == name); err != nil {
				return t.at(t.line).errorf("%w", err)
			}
			if earlier := slices.IndexFunc(t.layout, func(other heading) bool { return h.single() && h.column == other.column }); earlier >= 0 {
				return t.at(t.line).errorf("there are two columns for %s, %.80q and %.80q; keep one, or pass %s",
					h.column, t.layout[earlier].written, h.written, ignoreFlag(h.written))
			}
		}
		t.layout = append(t.layout, h)
	}
	return nil
}

func (t *table) record(line int, row []string) (record, error) {
	// Between commas, an unquoted 1,5 or 1,000 shifts the rest of its row. Only the row's width gives that away.
	if len(row) < len(t.layout) || (t.separator == ',' && len(row) > len(t.layout)) {
		return record{}, t.misfit(line, row)
	}
	r := record{line: line}
	for i, text := range row {
		switch {
		case i < len(t.layout) && t.layout[i] != heading{}:
			r.cells = append(r.cells, cell{line, t.layout[i], text})
		case !filled(text):
		case i < len(t.layout):
			return r, t.at(line).errorf("%.80q is in column %d, which has no heading; give it one, or remove it", text, i+1)
		default:
			return r, t.misfit(line, row)
		}
	}
	return r, nil
}

func (t *table) misfit(line int, row []string) error {
	hint := "give every row a cell, even an empty one, for each column"
	if t.separator == ',' && len(row) > len(t.layout) {
		hint = "write numbers without commas (1000, 1.5), and end the row with its last column"
	}
	return t.at(line).errorf("the header has %d cells and the row has %d; %s", len(t.layout), len(row), hint)
}
