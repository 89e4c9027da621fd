package reconcile

import (
	"fmt"
	"strings"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Words says what a plan does, to whoever is asked to sign it. noun is "offer" or "bid".
func (p Plan) Words(pool types.Pool, noun string) []string {
	var changes []string
	for _, verb := range []struct {
		action Action
		word   string
	}{{New, "place"}, {Updated, "update"}, {Removed, "remove"}, {Unchanged, "leave unchanged"}} {
		if count := p.Count(verb.action); count > 0 {
			changes = append(changes, verb.word+" "+view.Count(count, noun))
		}
	}
	words := append([]string{fmt.Sprintf("In pool %s: %s.", pool.Name, strings.Join(changes, ", "))}, p.spendWords(pool)...)
	if !p.Deposits.IsZero() {
		words = append(words, fmt.Sprintf("You deposit %s.", p.Deposits))
	}
	if !p.Bonds.IsZero() {
		words = append(words, fmt.Sprintf("You pay bonds of %s, which come back when the %ss go.", p.Bonds, noun))
	}
	if !p.Refunds.IsZero() {
		words = append(words, fmt.Sprintf("You get back about %s from what is removed.", p.Refunds))
	}
	return words
}

// spendWords says what the file's bids may pay together, and which can run out first.
func (p Plan) spendWords(pool types.Pool) []string {
	var shortest *Step
	rounds := func(s *Step) math.Int { return s.escrow.Amount.Quo(s.spend.Amount) }
	total := sdk.NewInt64Coin(pool.Denom, 0)
	for i := range p.Steps {
		step := &p.Steps[i]
		if step.spend.IsNil() || step.spend.IsZero() {
			continue
		}
		if total = total.Add(step.spend); shortest == nil || rounds(step).LT(rounds(shortest)) {
			shortest = step
		}
	}
	if shortest == nil {
		return nil
	}
	return []string{
		fmt.Sprintf("The file's bids together pay at most %s for each round of %s.", total, view.Duration(pool.Settings.RoundDuration)),
		fmt.Sprintf("The first to run out could be %s, with %s%s.", shortest.Name, shortest.escrow, review.Lasts(pool, shortest.spend, shortest.escrow)),
	}
}
