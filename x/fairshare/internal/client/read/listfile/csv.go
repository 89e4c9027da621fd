package listfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

const (
	maxTitleLines = 100
	// maxLineLength bounds the cells of one row, each of which costs memory.
	maxLineLength = 64 << 10
)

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
		if h.line > maxTitleLines || len(line) > maxLineLength {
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

var decimalComma = regexp.MustCompile(`\d,\d`)

// rows visits the rows of a table.
func (f *file) rows(text string, visit func(record) error) error {
	h, found := f.findHeader(text)
	if !found {
		return fmt.Errorf("%s has no header with a name column; begin it with a line such as name,cpu,memory, "+
			"or say which column has the names with --column HEADING=name%s", f.name, f.kind.otherFormats)
	}
	if err := f.checkLines(text, h); err != nil {
		return err
	}
	f.decimalCommas = h.separator == ';' || (h.separator != ',' && decimalComma.MatchString(text))
	f.headerLine = h.line
	t := table{file: f, header: h}
	if err := t.readHeader(); err != nil {
		return err
	}

	rows := split(text[h.offset:], h.separator)
	for first := true; ; first = false {
		row, err := rows.Read()
		if broken, is := errors.AsType[*csv.ParseError](err); is {
			return f.at(h.line-1+broken.StartLine).errorf("%w; put quotes around a whole cell or leave them out", broken.Err)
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

// checkLines refuses a line that is too long, and names those that are left out though they could be rows.
func (f *file) checkLines(text string, h header) error {
	number, separator := 0, string(h.separator)
	for line := range strings.Lines(text) {
		switch number++; {
		case len(line) > maxLineLength:
			return f.at(number).errorf("the line has %d bytes; a row has at most %d", len(line), maxLineLength)
		case number < h.line && strings.Contains(strings.Trim(line, separator+" \n"), separator):
			f.Notify(fmt.Sprintf("%s is above the header, and is left out", f.at(number)))
		case line[0] == '#' && strings.Count(line, separator) == len(h.headings)-1:
			f.Notify(fmt.Sprintf("%s begins with #, and is left out as a comment", f.at(number)))
		}
	}
	return nil
}

func filled(text string) bool { return trim(text) != "" }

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
			var err error
			if h, err = t.heading(text, i == name); err != nil {
				return t.at(t.line).errorf("%w", err)
			}
			if earlier := slices.IndexFunc(t.layout, h.repeats); earlier >= 0 {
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
