// Package ledger adds up the chain's daily accounts: what tenants used, and what offers earned.
package ledger

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Period is how many days go into one line.
type Period string

// The periods. All is every day of the span.
const (
	Day   Period = "day"
	Month Period = "month"
	All   Period = "all"
)

// A Span is the days to add up, in UTC and written as 2026-01-31. Both ends are included, and either may be empty.
type Span struct {
	From, To string
	Period   Period
}

// Validate checks a span that a person typed.
func (s Span) Validate() error {
	for _, end := range [][2]string{{"--from", s.From}, {"--to", s.To}} {
		if _, err := time.Parse(time.DateOnly, end[1]); err != nil && end[1] != "" {
			return fmt.Errorf("%s is %.80q; give a day such as 2026-01-31", end[0], end[1])
		}
	}
	if s.To != "" && s.From > s.To {
		return fmt.Errorf("--from %s is after --to %s; swap them", s.From, s.To)
	}
	if !slices.Contains([]Period{Day, Month, All}, s.Period) {
		return fmt.Errorf("--period is %.80q; use day, month or all", s.Period)
	}
	return nil
}

func date(t time.Time) string { return t.UTC().Format(time.DateOnly) }

// within closes the span's open ends at the first and last day with a record, and cuts off what is no longer kept.
func (s Span) within(keptFrom time.Time, days []time.Time) Span {
	if len(days) > 0 {
		s.From = cmp.Or(s.From, date(slices.MinFunc(days, time.Time.Compare)))
		s.To = cmp.Or(s.To, date(slices.MaxFunc(days, time.Time.Compare)))
		s.From = max(s.From, date(keptFrom))
	}
	return s
}

// around returns the first and last day of the line that a day goes into.
func (s Span) around(day time.Time) (from, to string) {
	switch day = day.UTC(); s.Period {
	case Day:
		return date(day), date(day)
	case Month:
		first := day.AddDate(0, 0, 1-day.Day())
		return max(s.From, date(first)), min(s.To, date(first.AddDate(0, 1, -1)))
	default:
		return s.From, s.To
	}
}

// A Line is what one member, group or offer leased and paid or earned, from one day to another.
type Line struct {
	Subject
	// Hours is by resource, in whole units or in Gi of a size.
	Hours  map[string]string `json:"hours"`
	Amount sdk.Coin          `json:"amount"`

	leased []*big.Rat // in hours, by resource
}

// A Subject is what a line is about. A member that changed groups has a line for each.
type Subject struct {
	From    string `json:"from"`
	To      string `json:"to"`
	Address string `json:"address,omitempty"`
	Name    string `json:"name,omitempty"`
	Group   string `json:"group,omitempty"`
	Offer   string `json:"offer,omitempty"`
}

// A tally adds up the lines of one pool.
type tally struct {
	pool  types.Pool
	lines map[Subject]*Line
}

func newTally(pool types.Pool) tally { return tally{pool, map[Subject]*Line{}} }

func (t tally) add(subject Subject, leased []types.ResourceTime, amount math.Int) {
	line := t.line(subject)
	line.Amount = line.Amount.AddAmount(amount)
	for _, l := range leased {
		if r, err := t.pool.ResourceIndex(l.Resource); err == nil {
			line.leased[r].Add(line.leased[r], hours(t.pool, l))
		}
	}
}

func (t tally) line(subject Subject) *Line {
	if t.lines[subject] == nil {
		line := &Line{Subject: subject, Amount: sdk.Coin{Denom: t.pool.Denom, Amount: math.ZeroInt()}}
		for range t.pool.Resources {
			line.leased = append(line.leased, new(big.Rat))
		}
		t.lines[subject] = line
	}
	return t.lines[subject]
}

// hours counts in whole units, or in Gi of a size.
func hours(pool types.Pool, leased types.ResourceTime) *big.Rat {
	resource := view.Resource(pool, leased.Resource)
	total := new(big.Rat).SetFrac(leased.Amount.BigInt(), big.NewInt(time.Hour.Milliseconds()))
	if resource.InBytes() {
		total.Quo(total, big.NewRat(1<<30, 1))
	}
	return total.Mul(total, resource.Whole(1))
}

// sorted returns the lines by period, and within it by name.
func (t tally) sorted() []Line {
	lines := make([]Line, 0, len(t.lines))
	for _, subject := range slices.SortedFunc(maps.Keys(t.lines), func(a, b Subject) int {
		return slices.Compare([]string{a.From, a.Name, a.Address, a.Group, a.Offer}, []string{b.From, b.Name, b.Address, b.Group, b.Offer})
	}) {
		line := *t.lines[subject]
		line.Hours = map[string]string{}
		for r, resource := range t.pool.Resources {
			line.Hours[resource.Name] = strings.TrimSuffix(strings.TrimRight(line.leased[r].FloatString(6), "0"), ".")
		}
		lines = append(lines, line)
	}
	return lines
}
