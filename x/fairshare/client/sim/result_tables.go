package sim

import (
	"cmp"
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// shownLeases is how many of a claim's leases the table names. JSON has them all.
const shownLeases = 4

func (r *result) tables() []*table.Table {
	totals := table.New()
	totals.Row("Policy", r.Policy)
	totals.Row("Tasks", r.Tasks.String())
	totals.Row("Charged", r.Charged.String())
	if r.Disturbed != nil {
		totals.Row("Moved or stopped", r.Disturbed.String())
	}
	tables := []*table.Table{r.claimTable(), r.resourceTable(), totals}
	if r.Explanation != nil {
		tables = append(tables, r.Explanation.tables()...)
	}
	return tables
}

func (r *result) claimTable() *table.Table {
	header := []string{"CLAIM", "TASK", "TASKS", "ENTITLEMENT", "LIMIT", "CHARGE"}
	if r.problem.Placed() {
		header = append(header, "TARGET", "LEASES")
	}
	t := table.New(header...)
	for i, c := range r.Claims {
		t.Row([]string{
			c.ID, r.task(i), number(c.Tasks), view.Entitlement(c.Entitlement), cmp.Or(c.LimitResource, c.Limit),
			c.Charge.String(), number(c.Target), leaseList(c.Leases),
		}[:len(header)]...)
	}
	return t
}

func (r *result) task(claim int) string {
	var parts []string
	for k, amount := range r.problem.Round.Bids[claim].Task {
		if amount != 0 {
			parts = append(parts, r.problem.Resources[k]+"="+r.problem.Resource(k).Human(amount))
		}
	}
	return strings.Join(parts, ",")
}

func leaseList(leases []leaseResult) string {
	var parts []string
	for _, lease := range leases[:min(len(leases), shownLeases)] {
		parts = append(parts, lease.Offer+"="+number(lease.Tasks))
	}
	list := strings.Join(parts, ",")
	if len(leases) > shownLeases {
		list += fmt.Sprintf(" and %d more", len(leases)-shownLeases)
	}
	return list
}

func (r *result) resourceTable() *table.Table {
	t := table.New("RESOURCE", "CAPACITY", "USED", "USE", "CONTESTED", "PRICE")
	for k, use := range r.outcome.Resources {
		resource, contested := r.problem.Resource(k), "no"
		if use.Contested {
			contested = "yes"
		}
		// Files often count memory in units other than bytes, and a price per Gi of those misleads.
		pricedAs := resource.Name
		if use.Capacity < 1<<30 {
			pricedAs = ""
		}
		t.Row(resource.Name, resource.Human(use.Capacity), resource.Human(use.Used), percent(use), contested,
			view.Price(types.Pool{}, pricedAs, use.Price))
	}
	return t
}

// percent rounds down, so that 100% means full.
func percent(use market.ResourceUse) string {
	if use.Capacity == 0 {
		return ""
	}
	hi, lo := bits.Mul64(use.Used, 100)
	hundredths, _ := bits.Div64(hi, lo, use.Capacity)
	return number(hundredths) + "%"
}

func number(n uint64) string { return strconv.FormatUint(n, 10) }
