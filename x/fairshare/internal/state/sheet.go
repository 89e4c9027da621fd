package state

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Day is a day in UTC, counted from 1970.
type Day int64

const secondsPerDay = 24 * 60 * 60

// DayOf returns the day that a time is in.
func DayOf(t time.Time) Day { return Day(t.Truncate(secondsPerDay*time.Second).Unix() / secondsPerDay) }

// Start returns the midnight that begins the day.
func (d Day) Start() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

// FirstDayKept returns the oldest day that a pool's ledger still holds.
func FirstDayKept(params types.Params, now time.Time) Day {
	return DayOf(now) - Day(params.DaysOfUsage()) + 1
}

// Sheet is a pool's accounts for a day. A run of days in which no round cleared shares one sheet, which holds the
// lines of each, so a round after a long wait writes three sheets at most.
type Sheet struct {
	// Last is the last of the Days.
	Last Day
	Days uint32
	// Lines are in key order.
	Lines []Line

	// stored is what the sheet was read from.
	stored pages
}

// Covers reports whether a day is one of the sheet's.
func (s Sheet) Covers(day Day) bool { return day <= s.Last && day > s.Last-Day(s.Days) }

// WalkLines visits the sheet's lines from a key on, until visit returns false. It reports whether it came to the end.
func (s Sheet) WalkLines(from []byte, visit func(*Line) (more bool)) bool {
	i, _ := slices.BinarySearchFunc(s.Lines, from, func(l Line, key []byte) int { return bytes.Compare(l.Key(), key) })
	for ; i < len(s.Lines); i++ {
		if !visit(&s.Lines[i]) {
			return false
		}
	}
	return true
}

// Compare orders lines as their keys are: tenants before offers, then by account and name.
func (l *Line) Compare(other *Line) int {
	if l.Offer != other.Offer {
		return cmp.Compare(side(l.Offer), side(other.Offer))
	}
	return Ref{Account: l.Account, Name: l.Name}.Compare(Ref{Account: other.Account, Name: other.Name})
}

// Key returns the line's place in its sheet.
func (l *Line) Key() []byte {
	return append(append([]byte{side(l.Offer), byte(len(l.Account))}, l.Account...), l.Name...)
}

// LinePrefix returns what the keys of the tenants' or the offers' lines begin with: those of one account, or all if
// it is nil.
func LinePrefix(offers bool, account []byte) []byte {
	if account == nil {
		return []byte{side(offers)}
	}
	return (&Line{Offer: offers, Account: account}).Key()
}

func side(offer bool) byte {
	if offer {
		return 1
	}
	return 0
}

// Sheets returns what the result adds to the ledger: its leases from when it was computed until a given time, and
// the charges of some rounds. Those all cleared on its first day, because a new day ends the quiet.
func (r Result) Sheets(until time.Time, rounds uint64) []Sheet {
	since := r.Header.Since
	entries := r.entries()
	sheet := func(last Day, days uint32, ms, rounds uint64) Sheet {
		s, times := Sheet{Last: last, Days: days, Lines: make([]Line, 0, len(entries))}, math.NewIntFromUint64(rounds)
		for _, e := range entries {
			line := e.Line
			if line.Leased = WideTimes(e.held, ms); rounds != 1 {
				line.Amount.Int = line.Amount.Mul(times)
			}
			if len(line.Leased) > 0 || !line.Amount.IsZero() {
				s.Lines = append(s.Lines, line)
			}
		}
		return s
	}
	first, last := DayOf(since), DayOf(until)
	sheets := []Sheet{sheet(first, 1, min(Milliseconds(since, until), Milliseconds(since, (first+1).Start())), rounds)}
	if last > first+1 {
		sheets = append(sheets, sheet(last-1, uint32(last-first-1), secondsPerDay*1000, 0))
	}
	if last > first {
		sheets = append(sheets, sheet(last, 1, Milliseconds(last.Start(), until), 0))
	}
	return slices.DeleteFunc(sheets, func(s Sheet) bool { return len(s.Lines) == 0 })
}

// entry is a line with the amount of one round, and what is held.
type entry struct {
	Line
	held []uint64
}

// entries returns an entry for each owner that holds tasks and each host that runs some or earns, in key order.
func (r Result) entries() []entry {
	holdings := r.Holdings()
	entries := make([]entry, 0, len(holdings)+len(r.Hosts))
	for _, h := range holdings {
		e := entry{Line{Account: h.Owner, Amount: Tokens{h.Charge}}, h.Held}
		if i, found := FindStanding(r.Standings, Ref{Account: h.Owner}); found {
			e.Name = r.Standings[i].Parent
		}
		entries = append(entries, e)
	}
	for _, host := range r.Hosts {
		line := Line{Offer: true, Account: host.Provider, Name: host.Name, Amount: Tokens{host.Earned.OrZero()}}
		entries = append(entries, entry{line, make([]uint64, len(host.Capacity))})
	}
	hosts := entries[len(holdings):]
	for i, leases := range r.Leases {
		for _, lease := range leases {
			vector.Add(hosts[lease.Host].held, r.Allocations[i].Task, lease.Tasks)
		}
	}
	hosts = slices.DeleteFunc(hosts, func(e entry) bool { return e.Amount.IsZero() && !slices.ContainsFunc(e.held, positive) })
	slices.SortFunc(hosts, func(a, b entry) int { return a.Compare(&b.Line) })
	return entries[:len(holdings)+len(hosts)]
}

// roomyLines is the lines that any sheet has room for. A larger pool has room for twice its own.
const roomyLines = 10_000

// Plus returns the sheet with more lines added to it. Every round rewrites its day's sheet, so accounts that come
// and go must not grow it without end: once it is full, the tenants that are new to it share one line without an
// account, and so do the offers.
func (s Sheet) Plus(more Sheet) Sheet {
	room := max(roomyLines, 2*len(more.Lines)) - len(s.Lines)
	var others []Line
	s.Last, s.Days = more.Last, cmp.Or(s.Days, more.Days)
	s.Lines = mergeLines(s.Lines, more.Lines, func(line *Line) bool {
		if room--; room >= 0 {
			return true
		}
		if len(others) == 0 || others[len(others)-1].Offer != line.Offer {
			others = append(others, Line{Offer: line.Offer, Amount: Tokens{math.ZeroInt()}})
		}
		others[len(others)-1].add(line)
		return false
	})
	if others != nil {
		s.Lines = mergeLines(s.Lines, others, func(*Line) bool { return true })
	}
	return s
}

// mergeLines returns the sum of two lists. It asks admit about each line that is only in the second.
func mergeLines(lines, more []Line, admit func(*Line) bool) []Line {
	merged := make([]Line, 0, max(len(lines), len(more)))
	for i := range more {
		next := &more[i]
		for len(lines) > 0 && lines[0].Compare(next) < 0 {
			merged, lines = append(merged, lines[0]), lines[1:]
		}
		if len(lines) > 0 && lines[0].Compare(next) == 0 {
			merged, lines = append(merged, lines[0]), lines[1:]
			merged[len(merged)-1].add(next)
		} else if admit(next) {
			merged = append(merged, *next)
		}
	}
	return append(merged, lines...)
}

func (l *Line) add(other *Line) {
	l.Leased, l.Amount = Wide(l.Leased).Plus(other.Leased), l.Amount.Plus(other.Amount)
}
