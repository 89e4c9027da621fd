package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// limits has the sentences that need no figures.
var limits = map[types.Limit]string{
	types.LIMIT_CAP:           "It has all the tasks that its cap allows; raise --max-tasks for more.",
	types.LIMIT_RESERVE_PRICE: "Its spend buys no more tasks at the pool's reserve prices; raise it for more.",
	types.LIMIT_NO_OFFER_FITS: "No single offer is large enough for one task, so no weight would help; make the task smaller, or wait for a larger offer.",
	types.LIMIT_INCOMPLETE:    "The round reached its bound on work before it was done with this bid; a later round may give it more.",
	types.LIMIT_DEPOSIT:       "It sat the round out, as its deposit was below one round's spend.",
	types.LIMIT_EXPIRED:       "It sat the round out, as it had expired.",
	types.LIMIT_NOT_ADMITTED:  "It sat the round out, as its owner is no longer admitted as a tenant; ask the pool's admin.",
	types.LIMIT_POOL_STOPPED:  "It sat the round out, as the pool was paused or closing.",
	types.LIMIT_DEVICES:       "An offer had room for another task in total, but not on single devices; a smaller part of a device fits more easily.",
	types.LIMIT_FLOOR:         `The offers with room have floors that its spend does not cover; "offers" lists them, and a higher spend would get more.`,
	types.LIMIT_DEMAND:        `It has all the tasks that it wants now; "set-demand" changes that, up to its cap.`,
	types.LIMIT_DEVICE_AMOUNT: "The pool counts single devices, and its task is neither a part of one nor a whole number of them; change the task.",
}

// NeedsShares reports whether explaining the allocation takes the pool's shares.
func (f Facts) NeedsShares() bool {
	return slices.Contains([]types.Limit{types.LIMIT_MEMBER, types.LIMIT_GROUP, types.LIMIT_HISTORY}, f.Allocation.Limit) ||
		f.sharedByHistory()
}

// sharedByHistory reports that the bid competed for room in a pool where past use counts.
func (f Facts) sharedByHistory() bool {
	return f.Pool.NextTurnAt != nil &&
		slices.Contains([]types.Limit{types.LIMIT_RESOURCE, types.LIMIT_KIND, types.LIMIT_FRAGMENTATION, types.LIMIT_GANG}, f.Allocation.Limit)
}

func (f Facts) limit(e *Explanation) {
	selector := ""
	if f.Bid != nil {
		selector = aside(view.Selector(f.Bid.Terms.Selector))
	}

	switch a := f.Allocation; a.Limit {
	case types.LIMIT_RESOURCE:
		e.Bottleneck = a.LimitResource
		use, resource := f.use(a.LimitResource), view.Resource(f.Pool, a.LimitResource)
		e.sayf("Its bottleneck was %s: bids asked for more than there is, and tasks use %s of %s. %s", a.LimitResource,
			resource.Human(use.Used), resource.Human(use.Capacity), f.remedy())
	case types.LIMIT_KIND:
		e.Bottleneck = a.LimitResource
		e.sayf("Its bottleneck was %s on the kinds of machine that its selector%s allows; a wider selector may get more. %s",
			a.LimitResource, selector, f.remedy())
	case types.LIMIT_FRAGMENTATION:
		e.sayf("The pool as a whole had room for %d, but no single offer had room for another task; smaller tasks fit more easily.", a.Target)
	case types.LIMIT_SELECTOR:
		e.sayf("No offer that its selector%s allows could hold one task, so no weight would help; change --selector.%s", selector, f.kinds())
	case types.LIMIT_GANG:
		e.sayf("It is a gang, which runs with all of its --min-tasks (%d) or none, and they could not all be placed.", a.MinTasks)
	case types.LIMIT_PER_OFFER:
		e.sayf("Every offer with room for another task holds its --max-per-offer (%d) already; raise that for more.", a.MaxPerOffer)
	case types.LIMIT_MEMBER:
		e.sayf("Another task would pass its owner's limit on %s%s; the pool's admin sets that.", a.LimitResource, f.ceiling(f.standing(a.Owner, "")))
	case types.LIMIT_GROUP:
		e.sayf("Another task would pass the limit of group %s on %s%s; the pool's admin sets that.",
			a.LimitGroup, a.LimitResource, f.ceiling(f.standing("", a.LimitGroup)))
	case types.LIMIT_HISTORY:
		e.sayf("History held it back: its owner or its owner's groups used more lately, so it is the others' turn.%s", f.pastUse())
	default:
		e.sayf("%s", limits[a.Limit])
	}
	if f.sharedByHistory() {
		e.sayf("In this pool, room goes first to those who used less lately.%s", f.pastUse())
	}
}

func aside(text string) string { return when(text != "", " ("+text+")") }

func (f Facts) remedy() string {
	switch {
	case f.Round.Bids <= 1:
		return "No other bid competed, so only more offers would help."
	case f.Pool.HasMembers():
		return `Its owner's share follows from the weights that "shares" lists, and is split among the owner's bids.`
	default:
		return `"quote --tasks" finds the weight for more.`
	}
}

func (f Facts) kinds() string {
	const most = 8
	var names []string
	for _, kind := range f.Round.Kinds[:min(most, len(f.Round.Kinds))] {
		names = append(names, view.Kind(kind.Labels))
	}
	if len(names) == 0 {
		return " No offer in that round had a label."
	}
	return " The kinds in that round were " + strings.Join(names, "; ") + when(len(f.Round.Kinds) > most, "; and more") + "."
}

// standing returns the share of a member, or with no address that of a group. It is nil if there is none.
func (f Facts) standing(address, group string) *types.Share {
	i := slices.IndexFunc(f.Shares, func(s types.Share) bool { return s.Address == address && (address != "" || s.Name == group) })
	if i < 0 {
		return nil
	}
	return &f.Shares[i]
}

// ceiling gives the figures of a limit, unless that has been lifted since.
func (f Facts) ceiling(s *types.Share) string {
	if s == nil {
		return ""
	}
	resource := view.Resource(f.Pool, f.Allocation.LimitResource)
	limit, limited := amountOf(s.Limit, resource.Name)
	held, _ := amountOf(s.Held, resource.Name)
	return when(limited, fmt.Sprintf(", of which it holds %s and may hold %s", resource.Human(held), resource.Human(limit)))
}

func amountOf(amounts []types.Amount, resource string) (uint64, bool) {
	if i := slices.IndexFunc(amounts, func(a types.Amount) bool { return a.Resource == resource }); i >= 0 {
		return amounts[i].Amount, true
	}
	return 0, false
}

// pastUse compares recent use with the part by weight, for the owner and each group above it.
func (f Facts) pastUse() string {
	var uses []string
	s, who := f.standing(f.Allocation.Owner, ""), "its owner"
	for s != nil && len(uses) < len(f.Shares) {
		uses = append(uses, fmt.Sprintf("%s against %s for %s", view.Percent(s.RecentUse), view.Percent(s.Part), who))
		s, who = f.standing("", s.Parent), "group "+s.Parent
	}
	return when(len(uses) > 0, " Recent use against part by weight is "+strings.Join(uses, ", and ")+".")
}

func (f Facts) rival(e *Explanation) {
	rival := f.Allocation.LostTo
	if rival == nil {
		return
	}
	e.LostTo, e.LostOnAge = rival.Owner+"/"+rival.Name, rival.Tie
	e.sayf("It lost to bid %s, which holds the room that its next task needed.%s", f.Rival(rival),
		when(rival.Tie, " Their shares were equal, and the older bid wins a tie."))
}
