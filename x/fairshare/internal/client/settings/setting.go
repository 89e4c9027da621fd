package settings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Setting is a row of the table Pool.
type Setting struct {
	// field is its path in types.PoolSettings, by the names in the proto file.
	flag, field, help string
	// A switch is a flag that needs no value.
	isSwitch bool
	read     func(r terms.Reader, s *types.PoolSettings, text string) error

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

// into returns the reader of a setting that does not depend on the pool.
func into[T any](field func(*types.PoolSettings) *T, parse func(string) (T, error)) func(terms.Reader, *types.PoolSettings, string) error {
	return func(_ terms.Reader, s *types.PoolSettings, text string) (err error) {
		*field(s), err = parse(text)
		return err
	}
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

// Apply returns the reader's pool with the settings whose flags were given, and checks it.
func Apply(r terms.Reader, flags *pflag.FlagSet) (types.Pool, error) {
	pool := r.Pool
	for _, s := range Pool {
		if !flags.Changed(s.flag) {
			continue
		}
		if err := s.read(r, &pool.Settings, flags.Lookup(s.flag).Value.String()); err != nil {
			return pool, fmt.Errorf("--%s: %w", s.flag, err)
		}
	}
	if pool.Settings.History == nil {
		return pool, pool.Validate()
	}
	h, round := own(&pool.Settings.History), pool.Settings.RoundDuration
	if flags.Changed("half-life") && h.HalfLife == 0 && !flags.Changed("turn") {
		h.Turn = 0
	}
	if flags.Changed("half-life") && h.HalfLife == 0 && !flags.Changed("guarantee") {
		h.Guarantee = 0
	}
	if h.Turn == r.Pool.Settings.RoundDuration && round > h.Turn && h.Turn > 0 && !flags.Changed("turn") {
		h.Turn = round
		r.Notify("a turn is at least a round, so it too becomes " + view.Duration(round))
	}
	if h.HalfLife > 0 {
		h.Turn = cmp.Or(h.Turn, round)
	} else if *h != (types.History{}) {
		return pool, errors.New("--turn and --guarantee are for a pool with history, which needs assigned weighting; give --half-life too, such as 7d")
	}
	return pool, pool.Validate()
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
