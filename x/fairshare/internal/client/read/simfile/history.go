package simfile

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/hierarchy"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A file gives its half-life in turns. A turn of a second makes that a Duration, to so many decimals.
const turnDecimals = 9

func (r *reader) readHalfLife(text string) error {
	if text == "" {
		return nil
	}
	turns, err := quantity.Parse(text)
	if err != nil || text[len(text)-1] > '9' || turns.Rat().Cmp(big.NewRat(types.MaxHalfLifeTurns, 1)) > 0 {
		return fmt.Errorf("half_life is %.80q; give a number of turns up to %d, such as 168, or 0 for no history", text, types.MaxHalfLifeTurns)
	}
	if r.Round.History = !turns.IsZero(); r.Round.History {
		x := turns.Rat()
		r.Turn, r.HalfLife = time.Second, max(1, time.Duration(quantity.Nearest(x.Mul(x, big.NewRat(int64(time.Second), 1))).Int64()))
	}
	return nil
}

func (p *Problem) halfLifeText() string {
	if !p.Round.History {
		return ""
	}
	if turns := decimal(big.NewRat(int64(p.HalfLife), int64(p.Turn)).FloatString(turnDecimals)); turns != "0" {
		return string(turns)
	}
	return "1e-9" // 0 would mean no history
}

// pastUnit returns a whole unit held for one turn, as the number in a Past.
func (p *Problem) pastUnit(k int) *big.Int { return wide.Uint128(hierarchy.Whole(p.unit(k))).Big() }

// readPast reads whole units times turns. A pool without history has no use for them.
func (p *Problem) readPast(list amounts) ([]market.Past, error) {
	past, err := byResource(p.Resources, list, func(k int, n number) (market.Past, error) {
		q, err := quantity.Parse(string(n))
		if err != nil {
			return market.Past{}, fmt.Errorf("%s: %w", p.Resources[k], err)
		}
		x := quantity.Nearest(new(big.Rat).Mul(q.Rat(), new(big.Rat).SetInt(p.pastUnit(k))))
		if x.BitLen() > 128 {
			return market.Past{}, fmt.Errorf("%s=%s is too large; keep it below 2^96 stored units", p.Resources[k], q)
		}
		return market.Past(wide.Saturated(x)), nil
	})
	if err != nil {
		return nil, fmt.Errorf("past: %w", err)
	}
	if len(list) == 0 || !p.Round.History {
		return nil, nil
	}
	return past, nil
}

// Past returns a member's or a group's past use by resource, in whole units times turns, with enough decimals
// to be read back exactly.
func (p *Problem) Past(at market.Position) map[string]string {
	const fractionDigits = 10 // 10^-10 is less than half of 2^-32
	list := map[string]string{}
	for k, past := range at.Past {
		if past != (market.Past{}) {
			x := new(big.Rat).SetFrac(wide.Uint128(past).Big(), p.pastUnit(k))
			list[p.Resources[k]] = string(decimal(x.FloatString(fractionDigits + int(p.Resource(k).Decimals))))
		}
	}
	return list
}

// A history is what a result keeps of a member or a group.
type history struct {
	ID   string  `json:"id"`
	Past amounts `json:"past"`
}

// resumeHistory gives each member and group that a result lists the past that it has there.
func (p *Problem) resumeHistory(members, groups []history) error {
	if !p.Round.History {
		return nil
	}
	resume := func(noun string, list []history, names []string, position func(int) *market.Position) (err error) {
		standing := indexOf(names)
		for i, h := range list {
			maps.DeleteFunc(h.Past, func(resource string, _ number) bool { return !slices.Contains(p.Resources, resource) })
			if at, stands := standing[h.ID]; stands {
				if position(at).Past, err = p.readPast(h.Past); err != nil {
					return locate("", noun, i, h.ID, err)
				}
			}
		}
		return nil
	}
	return errors.Join(
		resume("member", members, p.Members, func(m int) *market.Position { return &p.Round.Positions[m] }),
		resume("group", groups, p.Groups, func(g int) *market.Position { return &p.Round.Groups[g].Position }),
	)
}

// Turns returns the function that ends a turn of one round: the claims keep their new leases, and members and
// groups add what they held to their past.
func (p *Problem) Turns() func(*market.Outcome) {
	decay := hierarchy.NewDecay(uint64(p.Turn), uint64(p.HalfLife))
	record := func(at *market.Position, held []uint64) {
		if at.Past == nil {
			at.Past = make([]market.Past, len(held))
		}
		for k, amount := range held {
			at.Past[k] = decay.Apply(at.Past[k].Plus(hierarchy.Whole(amount)))
		}
	}
	return func(outcome *market.Outcome) {
		p.Lost.SetUint64(0)
		for i := range p.Round.Bids {
			p.Round.Bids[i].Leases, p.Round.Bids[i].Devices = outcome.Allocations[i].Leases, outcome.Allocations[i].Devices
		}
		if !p.Round.History {
			return
		}
		members, groups := p.Held(outcome)
		for m, held := range members {
			record(&p.Round.Positions[m], held)
		}
		for g, held := range groups {
			record(&p.Round.Groups[g].Position, held)
		}
	}
}
