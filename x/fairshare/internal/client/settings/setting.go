package settings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/update"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Setting is a row of the table Pool.
type Setting struct {
	// field is its path in types.PoolSettings, by the names in the proto file.
	flag, field, help string
	// A switch is a flag that needs no value.
	isSwitch bool
	read     reader

	// Name and Words are what a review calls it, and its value there, which is empty for none.
	Name  string
	Words func(types.Pool) string
	line  line
}

// A line is how the table of a pool shows a setting's words.
type line struct {
	title       string
	section     view.Section
	place       int
	evenIfEmpty bool
	// reword, if any, changes words that are not empty.
	reword func(string) string
}

// A reader writes a flag's text into empty settings, and returns the names of what it sets: the field, or parts of it.
type reader func(r terms.Reader, s *types.PoolSettings, field, text string) ([]string, error)

// into returns the reader of a setting that does not depend on the pool.
func into[T any](place func(*types.PoolSettings) *T, parse func(string) (T, error)) reader {
	return func(_ terms.Reader, s *types.PoolSettings, field, text string) (_ []string, err error) {
		*place(s), err = parse(text)
		return []string{field}, err
	}
}

// reservePrices names each resource apart, so that the prices of the others stay.
func reservePrices(r terms.Reader, s *types.PoolSettings, field, text string) (fields []string, err error) {
	entries, err := quantity.SplitList(text)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		fields = append(fields, field+"."+entry.Resource)
	}
	s.ReservePrices, err = r.ReservePrices(text)
	return fields, err
}

// AddFlags adds the flag of each setting.
func AddFlags(flags *pflag.FlagSet) {
	for _, s := range Pool {
		if s.isSwitch {
			flags.Bool(s.flag, false, s.help)
		} else {
			flags.String(s.flag, "", s.help)
		}
	}
}

// AnyGiven reports whether a setting's flag was given.
func AnyGiven(flags *pflag.FlagSet) bool {
	return slices.ContainsFunc(Pool, func(s Setting) bool { return flags.Changed(s.flag) })
}

// A Change is what some flags do to a pool.
type Change struct {
	// Given has only the settings that Fields names.
	Given  types.PoolSettings
	Fields []string
	// Pool is the result.
	Pool types.Pool
}

// Read returns what the flags that were given do to the reader's pool, and checks the result.
func Read(r terms.Reader, flags *pflag.FlagSet) (c Change, err error) {
	old := r.Pool
	for _, s := range Pool {
		if !flags.Changed(s.flag) {
			continue
		}
		fields, err := s.read(r, &c.Given, s.field, flags.Lookup(s.flag).Value.String())
		if err != nil {
			return c, fmt.Errorf("--%s: %w", s.flag, err)
		}
		c.Fields = append(c.Fields, fields...)
	}
	c.Pool = old
	if c.Pool.Settings, err = update.Settings(old, c.Given, strings.Join(c.Fields, ",")); err != nil {
		return c, err
	}
	was, is := *own(&old.Settings.History), *cmp.Or(c.Pool.Settings.History, &types.History{})
	if is.HalfLife == 0 && is != (types.History{}) {
		return c, errors.New("--turn and --guarantee are for a pool with history, which needs assigned weighting; give --half-life too, such as 7d")
	}
	if was.Turn > 0 && is.Turn > was.Turn && !flags.Changed("turn") {
		r.Notify("a turn is at least a round, so it too becomes " + view.Duration(is.Turn))
	}
	return c, c.Pool.Validate()
}

// AddLines adds the settings of one section to the table of a pool.
func AddLines(t *table.Table, pool types.Pool, section view.Section) {
	for _, s := range slices.SortedStableFunc(slices.Values(Pool), func(a, b Setting) int { return cmp.Compare(a.line.place, b.line.place) }) {
		words := s.Words(pool)
		if words != "" && s.line.reword != nil {
			words = s.line.reword(words)
		}
		if s.line.section == section && (words != "" || s.line.evenIfEmpty) {
			t.Row(s.line.title, words)
		}
	}
}
