package review

import (
	"fmt"
	"math"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// BidWords says what a bid asks for and what it may cost. old is the bid that it updates, or nil.
func BidWords(pool types.Pool, msg *types.MsgPlaceBid, old *types.Bid) []string {
	terms, verb := msg.Terms, "Place"
	if old != nil {
		verb = "Update"
	}
	words := []string{fmt.Sprintf("%s bid %s in pool %s, for %s of %s each.", verb, msg.Name, pool.Name, howMany(terms), view.ExactAmounts(pool, terms.Task))}
	if len(terms.Selector) > 0 {
		words = append(words, fmt.Sprintf("Its tasks run only on offers with %s.", view.Selector(terms.Selector)))
	}
	if terms.MinTasks > 1 {
		words = append(words, fmt.Sprintf("It gets at least %d tasks, or none.", terms.MinTasks))
	}
	if terms.MaxPerOffer > 0 {
		words = append(words, fmt.Sprintf("It gets at most %s on one offer.", view.Count(terms.MaxPerOffer, "task")))
	}
	if !pool.IsAuction() {
		words = append(words, fmt.Sprintf("Its priority among your bids is %d.", terms.Weight))
	}
	if terms.Spend.IsZero() {
		words = append(words, "It pays nothing.")
	} else {
		words = append(words, fmt.Sprintf("It pays at most %s for each round of %s.", terms.Spend, view.Duration(pool.Settings.RoundDuration)))
	}
	switch {
	case old != nil:
		words = append(words, Deposit(pool, terms.Spend, old.Deposit, msg.Deposit))
	case msg.Deposit.IsPositive():
		words = append(words, fmt.Sprintf("You deposit %s%s.", msg.Deposit, Lasts(pool, terms.Spend, msg.Deposit)))
	}
	if terms.ExpiresAt != nil {
		words = append(words, fmt.Sprintf("It expires at %s.", view.Time(terms.ExpiresAt)))
	}
	return words
}

func howMany(terms types.BidTerms) string {
	if terms.MaxTasks == 0 {
		return "any number of tasks"
	}
	return "up to " + view.Count(terms.MaxTasks, "task")
}

// Deposit says what a standing bid will hold once something is added, and for how long that pays.
func Deposit(pool types.Pool, spend, held, added sdk.Coin) string {
	if added.IsZero() {
		return fmt.Sprintf("Its deposit stays at %s%s.", held, Lasts(pool, spend, held))
	}
	total := held.Add(added)
	return fmt.Sprintf("You add %s to its deposit, making %s%s.", added, total, Lasts(pool, spend, total))
}

// Lasts is a clause that says how long a deposit pays if every round costs the whole spend. A free bid has none.
func Lasts(pool types.Pool, spend, deposit sdk.Coin) string {
	if spend.IsZero() {
		return ""
	}
	rounds, length := deposit.Amount.Quo(spend.Amount), pool.Settings.RoundDuration
	if !rounds.IsInt64() || rounds.Int64() > math.MaxInt64/int64(length) {
		return fmt.Sprintf(", which lasts at least %s rounds", rounds)
	}
	return fmt.Sprintf(", which lasts at least %s (%s)", view.Count(rounds.Uint64(), "round"), roughly(time.Duration(rounds.Int64()*int64(length))))
}

// BidNotices points out what a bid's terms alone show. old is the bid that it updates, or nil.
func BidNotices(pool types.Pool, name string, terms types.BidTerms, old *types.Bid) []Notice {
	var n notices
	for _, a := range terms.Task {
		if resource := view.Resource(pool, a.Resource); isGPU(a.Resource) && !resource.Whole(a.Amount).IsInt() {
			n.add("%s=%s takes a part of a GPU. A Kubernetes quota counts whole GPUs, so parts that add up to less than one "+
				"are a quota of 0, unless the provider shares its cards", a.Resource, resource.Format(a.Amount))
		}
	}
	if cost := costOf(pool, terms.Task, least(terms), pool.Settings.ReservePrices); terms.Spend.IsLT(cost) {
		n.add("at the reserve prices a round of %s costs %s, and the bid pays at most %s, so it gets no tasks",
			view.Count(least(terms), "task"), cost, terms.Spend)
	}
	if expiresUnused(pool, terms.ExpiresAt) {
		n.add("the bid expires before the next round, at %s, so it takes part in no more rounds", view.Time(pool.NextRoundAt))
	}
	if old == nil {
		return n
	}
	was := old.Terms
	n.dropped("bid "+name,
		loss{was.MaxTasks != 0 && terms.MaxTasks == 0, "cap of " + view.Count(was.MaxTasks, "task"), "max-tasks"},
		loss{was.ExpiresAt != nil && terms.ExpiresAt == nil, "expiry at " + view.Time(was.ExpiresAt), "expires"},
		loss{len(was.Selector) > 0 && len(terms.Selector) == 0, "selector " + view.Selector(was.Selector), "selector"},
		loss{was.MinTasks > 1 && terms.MinTasks == 0, "gang of " + view.Count(was.MinTasks, "task"), "min-tasks"},
		loss{was.MaxPerOffer != 0 && terms.MaxPerOffer == 0, "limit of " + view.Count(was.MaxPerOffer, "task") + " on one offer", "max-per-offer"},
	)
	if demand := old.Demand; demand != nil && (terms.MaxTasks == 0 || demand.Tasks < terms.MaxTasks) {
		n.add(`the demand of bid %s stays at %s whatever its new terms allow; "set-demand %s %[1]s all" lifts it`,
			name, view.Count(demand.Tasks, "task"), pool.Name)
	}
	return n
}

// least returns the fewest tasks that a bid can hold.
func least(terms types.BidTerms) uint64 { return max(terms.MinTasks, 1) }

func expiresUnused(pool types.Pool, expiry *time.Time) bool {
	return expiry != nil && pool.NextRoundAt != nil && !expiry.After(*pool.NextRoundAt)
}
