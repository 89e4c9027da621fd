package genesis

import (
	"errors"
	"fmt"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// addQuiet records the quiet rounds that a pool has had, and lets it have more only if computing them would change
// nothing. The file may have been edited, or written by a release with other rules, and neither is a fault.
func (d *poolDecoder) addQuiet(p *pool, given *types.GenesisQuiet) error {
	if given == nil {
		return nil
	}
	header := &p.Last.Header
	if given.Rounds >= d.Round || given.ComputedAt.After(header.Time) || state.DayOf(given.ComputedAt) != state.DayOf(header.Time) {
		return errors.New("quiet rounds follow a computed round of the same day")
	}
	header.Since, header.Repeats = given.ComputedAt, given.Rounds
	for i := range p.Last.Allocations {
		if a := &p.Last.Allocations[i]; a.TotalCharged.LT(a.Charge.Mul(math.NewIntFromUint64(given.Rounds))) {
			return fmt.Errorf("bid %s has paid %s in all, which is less than %d quiet rounds cost", a.Name, a.TotalCharged, given.Rounds)
		}
	}
	spent := given.Until <= d.Round
	if given.Until > 0 && (spent || round.StaysQuiet(p.Book, p.rounds[len(p.rounds)-1], d.addresses, given.Until)) {
		p.quiet = &state.Quiet{LastRound: given.Until, Payees: round.Payees(p.Last.Hosts)}
	}
	return nil
}
