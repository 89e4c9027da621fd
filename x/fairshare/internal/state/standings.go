package state

import (
	"bytes"
	"slices"
	"time"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/hierarchy"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Ref names the standing's member by its account, or its group by its name.
func (s *Standing) Ref() Ref { return Ref{Account: s.Account, Name: s.Name} }

// Pasts returns the standing's past use of each resource, or nil if it has none.
func (s *Standing) Pasts() []hierarchy.Past {
	if len(s.Past) == 0 {
		return nil
	}
	pasts := make([]hierarchy.Past, len(s.Past)/2)
	for r := range pasts {
		pasts[r] = hierarchy.Past(Wide(s.Past).At(r))
	}
	return pasts
}

// FindStanding returns where a member's or a group's standing is in a list, or would be, and whether it is there.
func FindStanding(standings []Standing, ref Ref) (int, bool) {
	return slices.BinarySearchFunc(standings, ref, func(s Standing, ref Ref) int { return s.Ref().Compare(ref) })
}

// SortStandings puts standings in key order.
func SortStandings(standings []Standing) {
	slices.SortFunc(standings, func(a, b Standing) int { return a.Ref().Compare(b.Ref()) })
}

// Holding is what all the bids of one owner hold in a result, and pay for a round of it.
type Holding struct {
	Owner  []byte
	Held   []uint64
	Charge math.Int
}

// Holdings returns the owners that hold tasks, in key order.
func (r Result) Holdings() []Holding {
	var holdings []Holding
	for i := range r.Allocations {
		a := &r.Allocations[i]
		if a.Tasks == 0 {
			continue
		}
		if len(holdings) == 0 || !bytes.Equal(holdings[len(holdings)-1].Owner, a.Owner) {
			holdings = append(holdings, Holding{Owner: a.Owner, Held: make([]uint64, len(a.Task)), Charge: math.ZeroInt()})
		}
		h := &holdings[len(holdings)-1]
		vector.Add(h.Held, a.Task, a.Tasks)
		h.Charge.BigIntMut().Add(h.Charge.BigIntMut(), a.Charge.BigIntMut())
	}
	return holdings
}

// HeldByStanding returns what each of the result's standings holds in it, or nil for nothing. A group holds what
// was beneath it when the result was computed.
func (r Result) HeldByStanding() [][]uint64 {
	held := make([][]uint64, len(r.Standings))
	if len(held) == 0 {
		return nil
	}
	groups := map[string]int{}
	for i := 0; i < len(r.Standings) && len(r.Standings[i].Account) == 0; i++ {
		groups[r.Standings[i].Name] = i
	}
	for _, holding := range r.Holdings() {
		i, found := FindStanding(r.Standings, Ref{Account: holding.Owner})
		for depth := 0; found && depth <= types.MaxGroupDepth; depth++ {
			if held[i] == nil {
				held[i] = make([]uint64, len(holding.Held))
			}
			vector.Add(held[i], holding.Held, 1)
			i, found = groups[r.Standings[i].Parent]
		}
	}
	return held
}

// StandingsAt returns a copy of the standings, with what the result has leased to each until a given time.
func (r Result) StandingsAt(until time.Time) []Standing {
	standings := slices.Clone(r.Standings)
	if r.Header.TurnBegan == nil {
		return standings
	}
	for i, held := range r.HeldByStanding() {
		standings[i].Leased = Wide(standings[i].Leased).Plus(WideTimes(held, Milliseconds(r.Header.Since, until)))
	}
	return standings
}

// Milliseconds returns the time from one instant to a later one. It rounds the instants and not their difference,
// so the parts of a period add up to the whole.
func Milliseconds(from, to time.Time) uint64 { return uint64(max(0, to.UnixMilli()-from.UnixMilli())) }
