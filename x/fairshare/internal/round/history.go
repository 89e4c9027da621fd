package round

import (
	"bytes"
	"cmp"
	"math/big"
	"math/bits"
	"slices"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/hierarchy"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// standingsAt returns the standings that a round at the given time goes by, and when its turn began. A past changes
// only here, and only when a turn ends.
func standingsAt(book *state.Book, now time.Time) ([]state.Standing, *time.Time) {
	last, history := book.Last, book.Pool.Settings.History
	switch {
	case history == nil:
		return nil, nil
	case last.Header.TurnBegan == nil:
		return nil, &now
	case !state.Due(last.Header.NextTurn(book.Pool), now):
		return last.StandingsAt(now), last.Header.TurnBegan
	}
	return endTurn(last, *history, len(book.Pool.Resources), now), &now
}

// endTurn moves what was leased in a turn into the past, and decays it.
//
// After a halt or a pause, whole turns have gone by without a round. The last round's leases stood in each, so they
// come to one factor for everyone, and cost no more than one turn.
func endTurn(last state.Result, history types.History, resources int, now time.Time) []state.Standing {
	began := *last.Header.TurnBegan
	missed := int64(max(0, min(now.Sub(began)/history.Turn-1, now.Sub(last.Header.Time)/history.Turn)))
	standings := last.StandingsAt(now.Add(-time.Duration(missed) * history.Turn))
	decay := hierarchy.NewDecay(uint64(now.Sub(began)), uint64(history.HalfLife))
	var held [][]uint64
	var perUnit uint64
	if missed > 0 {
		held, perUnit = last.HeldByStanding(), pastOfOneUnit(uint64(missed), history)
	}
	for i := range standings {
		s := &standings[i]
		past := make(state.Wide, 2*resources)
		for r := range resources {
			p := hierarchy.Past(state.Wide(s.Past).At(r))
			if inTurn := state.Wide(s.Leased).At(r); inTurn != (wide.Uint128{}) {
				leased := inTurn.Big()
				p = p.Plus(hierarchy.Mean(leased.Mul(leased, nanosPerMilli), uint64(history.Turn)))
			}
			past.Set(r, wide.Uint128(decay.Apply(p)))
		}
		if held != nil {
			past = past.Plus(state.WideTimes(held[i], perUnit))
		}
		s.Past, s.Leased = past.Trimmed(), nil
	}
	return standings
}

var nanosPerMilli = big.NewInt(int64(time.Millisecond))

// pastOfOneUnit returns the past that holding one unit for some turns leaves. It doubles the turns, bit by bit.
// types.MaxHalfLifeTurns keeps the result within the low half of a Past.
func pastOfOneUnit(turns uint64, history types.History) uint64 {
	decay := func(turns uint64) hierarchy.Decay {
		return hierarchy.NewDecay(turns*uint64(history.Turn), uint64(history.HalfLife))
	}
	var past hierarchy.Past
	oneTurn := decay(1)
	for bit := bits.Len64(turns) - 1; bit >= 0; bit-- {
		past = past.Plus(decay(turns >> (bit + 1)).Apply(past))
		if turns>>bit&1 == 1 {
			past = oneTurn.Apply(past.Plus(hierarchy.Whole(1)))
		}
	}
	return past.Lo
}

const (
	// maxDeparted is the most members and groups that have left a pool and whose history it keeps. Past that, those
	// with the least go.
	maxDeparted = 10_000
	// fadedPast is a thousandth of a stored unit for one turn.
	fadedPast = 1 << 22
)

// nextStandings returns the standings to store with a result: one for each owner that holds tasks and each group
// above it, if there is history or a group to count them for, and one for whoever else has any history left.
func nextStandings(g gate, result state.Result) []state.Standing {
	holders := holdersOf(g, result)
	next := make([]state.Standing, 0, max(len(holders), len(result.Standings)))
	var departed []state.Standing
	for _, s := range result.Standings {
		if i, holds := state.FindStanding(holders, s.Ref()); holds {
			holders[i].Past, holders[i].Leased = s.Past, s.Leased
			continue
		}
		switch s.Parent = ""; {
		case len(s.Past)+len(s.Leased) == 0:
		case g.knows(&s):
			next = append(next, s)
		case len(s.Leased) > 0 || slices.ContainsFunc(s.Pasts(), func(p hierarchy.Past) bool { return p.Hi > 0 || p.Lo >= fadedPast }):
			departed = append(departed, s)
		}
	}
	if len(departed) > maxDeparted {
		slices.SortStableFunc(departed, func(a, b state.Standing) int {
			return cmp.Or(slices.Compare(b.Past, a.Past), slices.Compare(b.Leased, a.Leased))
		})
		departed = departed[:maxDeparted]
	}
	next = append(append(next, holders...), departed...)
	state.SortStandings(next)
	return next
}

// holdersOf returns a standing without history for all that nextStandings keeps for their tasks, in key order.
func holdersOf(g gate, result state.Result) []state.Standing {
	var holders []state.Standing
	listed := map[string]bool{"": true}
	for _, holding := range result.Holdings() {
		parent := state.ProfileOf(g.admission(holding.Owner)).Group
		if parent != "" || result.Header.TurnBegan != nil {
			holders = append(holders, state.Standing{Account: holding.Owner, Parent: parent})
		}
		for !listed[parent] {
			i, _ := g.book.SearchGroup(parent) // as addMembers did
			group := g.book.Groups[i]
			holders = append(holders, state.Standing{Name: group.Name, Parent: group.Parent})
			listed[parent], parent = true, group.Parent
		}
	}
	state.SortStandings(holders)
	return holders
}

// knows reports whether a standing's member or group is in the pool.
func (g gate) knows(s *state.Standing) (found bool) {
	if len(s.Account) == 0 {
		_, found = g.book.SearchGroup(s.Name)
		return found
	}
	_, found = state.Search(g.book.Members, s.Ref())
	return found || bytes.Equal(s.Account, g.admin)
}
