package table

import (
	"encoding/csv"
	"io"
	"regexp"
)

// formula matches where a spreadsheet would begin one: at the start of a cell, or after a semicolon, which
// separates cells in many countries' settings. Some also take the full-width signs.
var formula = regexp.MustCompile(`(^|;)([\s\pZ"]*[-=+@－＝＋＠])`)

// WriteCSV writes rows in which no cell can be a formula to a spreadsheet, or a command to a terminal. What would
// begin a formula gets an apostrophe before it, so the rows must hold no negative numbers.
func WriteCSV(w io.Writer, rows [][]string) error {
	out := csv.NewWriter(w)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = formula.ReplaceAllString(Text(cell), "$1'$2")
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
