package sim

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Tables name only the first few of a claim's leases and devices, and the offers of a small pool. JSON has them all.
const (
	shownLeases = 4
	shownOffers = 32
)

func (r *result) tables() []*table.Table {
	tables := []*table.Table{r.claimTable(), r.detailTable(), r.memberTable(), r.resourceTable(), r.kindTable(), r.offerTable(), r.totalTable()}
	if r.Explanation != nil {
		tables = append(tables, r.Explanation.tables()...)
	}
	return slices.DeleteFunc(tables, func(t *table.Table) bool { return t == nil })
}

func (r *result) totalTable() *table.Table {
	t := table.New()
	t.Row("Policy", r.Policy)
	if r.problem.Round.Pricing != market.Proportional {
		t.Row("Pricing", r.Pricing)
	}
	if r.problem.Round.Payout != market.Hosted {
		t.Row("Payout", r.Payout)
	}
	if r.Rounds > 1 {
		t.Row("Rounds", number(r.Rounds)+"; all but the means are of the last")
	}
	t.Row("Tasks", r.Tasks.String())
	t.Row("Charged", r.Charged.String())
	if r.Disturbed != nil {
		t.Row("Moved or stopped", r.Disturbed.String()+view.Choose(r.Rounds > 1, " in all rounds", ""))
	}
	return t
}

func (r *result) claimTable() *table.Table {
	t := table.New("CLAIM", "TASK", "TASKS", "MEAN", "ENTITLEMENT", "LIMIT", "CHARGE", "TARGET", "LEASES").Optional("MEAN")
	if !r.problem.Placed() {
		t.Optional("TARGET", "LEASES")
	}
	for i, c := range r.Claims {
		target := view.Choose(r.problem.Placed(), number(c.Target), "")
		t.Row(c.ID, r.amounts(r.problem.Round.Bids[i].Task, 0), number(c.Tasks), meanTasks(c.MeanTasks), view.Entitlement(c.Entitlement),
			r.limit(i), c.Charge.String(), target, leaseList(c.Leases))
	}
	return t
}

func meanTasks(mean *math.LegacyDec) string {
	if mean == nil {
		return ""
	}
	return view.Entitlement(*mean)
}

func (r *result) limit(claim int) string {
	c := &r.Claims[claim]
	return view.Limit(types.Allocation{Limit: round.Limit(r.outcome.Allocations[claim].Limit), LimitResource: c.LimitResource, LimitGroup: c.LimitGroup})
}

// lostTo names the rival of a claim that got nothing, less than its target, or lost a tie. In a full pool every claim
// has one for its next task, which only the working shows.
func (r *result) lostTo(claim int) string {
	switch c := &r.Claims[claim]; {
	case c.Tie:
		return c.LostTo + " (older)"
	case c.Tasks < max(1, c.Target) || r.Explanation != nil:
		return c.LostTo
	default:
		return ""
	}
}

// detailTable has the claims that lost to another, share devices or pay for a machine or a floor.
func (r *result) detailTable() (t *table.Table) {
	details := []string{"LOST TO", "MACHINE CHARGE", "FLOOR CHARGE", "DEVICES"}
	for i, c := range r.Claims {
		lostTo, devices := r.lostTo(i), deviceList(c.Leases)
		if cmp.Or(lostTo, c.MachineCharge, c.FloorCharge, devices) == "" {
			continue
		}
		if t == nil {
			t = table.New(append([]string{"CLAIM"}, details...)...).Optional(details...)
		}
		t.Row(c.ID, lostTo, c.MachineCharge, c.FloorCharge, devices)
	}
	return t
}

// amounts writes a vector as a list, without the amounts that are none.
func (r *result) amounts(vector []uint64, none uint64) string {
	var parts []string
	for k, amount := range vector {
		if amount != none {
			parts = append(parts, r.problem.Resources[k]+"="+r.problem.Resource(k).Human(amount))
		}
	}
	return strings.Join(parts, ",")
}

func leaseList(leases []leaseResult) string {
	parts := make([]string, len(leases))
	for i, lease := range leases {
		parts[i] = lease.Offer + "=" + number(lease.Tasks)
	}
	return firstFew(parts)
}

// deviceList writes gpu-1#0=2 for two tasks on device 0 of gpu-1.
func deviceList(leases []leaseResult) string {
	var parts []string
	for _, lease := range leases {
		for _, d := range lease.Devices {
			parts = append(parts, fmt.Sprintf("%s#%d=%d", lease.Offer, d.Device, d.Tasks))
		}
	}
	return firstFew(parts)
}

func firstFew(parts []string) string {
	if len(parts) <= shownLeases {
		return strings.Join(parts, ",")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(parts[:shownLeases], ","), len(parts)-shownLeases)
}

var useHeadings = []string{"RESOURCE", "CAPACITY", "USED", "USE", "CONTESTED", "PRICE"}

func (r *result) useCells(k int, use market.ResourceUse) []string {
	resource := r.problem.Resource(k)
	return []string{
		resource.Name, resource.Human(use.Capacity), resource.Human(use.Used),
		view.PercentUsed(use.Used, use.Capacity), view.Choose(use.Contested, "yes", "no"), r.price(k, use.Price),
	}
}

// perUnit reports that a resource is priced by the unit, whatever its name. Files often count memory in units other
// than bytes, and a price per Gi of those misleads.
func (r *result) perUnit(k int) bool { return r.outcome.Resources[k].Capacity < 1<<30 }

func (r *result) price(k int, price math.LegacyDec) string {
	return view.Price(types.Pool{}, view.Choose(r.perUnit(k), "", r.problem.Resources[k]), price)
}

func (r *result) resourceTable() *table.Table {
	t := table.New(useHeadings...)
	for k, use := range r.outcome.Resources {
		t.Row(r.useCells(k, use)...)
	}
	return t
}

// kindTable is left out where the one kind is the whole pool.
func (r *result) kindTable() *table.Table {
	if len(r.Kinds) < 2 {
		return nil
	}
	t := table.New(append([]string{"KIND"}, useHeadings...)...)
	for kind, uses := range r.outcome.Kinds {
		for k, use := range uses {
			if use.Capacity > 0 {
				t.Row(append([]string{r.kindName(kind)}, r.useCells(k, use)...)...)
			}
		}
	}
	return t
}

func (r *result) kindName(kind int) string {
	return cmp.Or(view.Labels(r.problem.Kinds[kind]), "no labels")
}

// offerTable is for a small pool in which earnings depend on more than what an offer hosts.
func (r *result) offerTable() *table.Table {
	m := &r.problem.Round
	if r.Charged.IsZero() || len(r.Offers) == 0 || len(r.Offers) > shownOffers || (m.Traits == nil && m.Payout == market.Hosted) {
		return nil
	}
	t := table.New("OFFER", "FLOOR", "EARNINGS").Optional("FLOOR")
	for o, offer := range r.Offers {
		t.Row(offer.ID, r.floor(o), offer.Earnings.String())
	}
	return t
}

func (r *result) floor(offer int) string {
	if r.problem.Round.Traits == nil {
		return ""
	}
	var parts []string
	for k, price := range r.problem.Round.Traits[offer].Floor {
		if price.IsPositive() {
			parts = append(parts, r.problem.Resources[k]+"="+r.price(k, price))
		}
	}
	return strings.Join(parts, ",")
}

func number(n uint64) string { return strconv.FormatUint(n, 10) }
