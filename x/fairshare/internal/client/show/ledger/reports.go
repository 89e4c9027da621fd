package ledger

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// others stands for the chain's line without an address: the sum of all who came after a day's accounts were full.
const others = "(others)"

func nameOf(r view.Roster, address string) string {
	return view.Choose(address == "", others, r.Name(address))
}

// A Head is what every report begins with.
type Head struct {
	Pool string `json:"pool"`
	// KeptFrom is the first day that the chain still keeps.
	KeptFrom string `json:"kept_from"`
	// Units says for each resource what its hours count.
	Units map[string]string `json:"units"`
	Total Line              `json:"total"`

	roster view.Roster
}

func newHead(r view.Roster, keptFrom time.Time, total tally, span Span) Head {
	total.line(Subject{From: span.From, To: span.To})
	h := Head{Pool: r.Pool.Name, KeptFrom: date(keptFrom), Units: map[string]string{}, Total: total.sorted()[0], roster: r}
	for _, resource := range r.Pool.Resources {
		h.Units[resource.Name] = view.Choose(view.Resource(r.Pool, resource.Name).InBytes(), "Gi-hours", "hours")
	}
	return h
}

// Kept returns the first day that the chain still keeps.
func (h Head) Kept() string { return h.KeptFrom }

// Usage is what a pool's tenants leased and were charged.
type Usage struct {
	Head
	Members []Line `json:"members"`
	// Groups counts a member in the group that it was in at the time, and in the groups that are above that one now.
	Groups []Line `json:"groups"`
}

// SumUsage adds up the days of a span.
func SumUsage(r view.Roster, groups []types.Group, span Span, reply types.QueryUsageResponse) Usage {
	days := make([]time.Time, len(reply.Usage))
	for i, u := range reply.Usage {
		days[i] = u.Day
	}
	span = span.within(reply.KeptFrom, days)
	parents := map[string]string{}
	for _, g := range groups {
		parents[g.Name] = g.Parent
	}

	total, byMember, byGroup := newTally(r.Pool), newTally(r.Pool), newTally(r.Pool)
	for _, u := range reply.Usage {
		from, to := span.around(u.Day)
		total.add(Subject{From: span.From, To: span.To}, u.Leased, u.Charged.Amount)
		byMember.add(Subject{From: from, To: to, Address: u.Owner, Name: nameOf(r, u.Owner), Group: u.Group}, u.Leased, u.Charged.Amount)
		for group, depth := u.Group, 0; group != "" && depth < types.MaxGroupDepth; group, depth = parents[group], depth+1 {
			byGroup.add(Subject{From: from, To: to, Name: group, Group: parents[group]}, u.Leased, u.Charged.Amount)
		}
	}
	return Usage{newHead(r, reply.KeptFrom, total, span), byMember.sorted(), byGroup.sorted()}
}

// Tables shows the members with their total, and then the groups if there are any.
func (u Usage) Tables() []*table.Table {
	members := table.New(u.headings("MEMBER", "GROUP", "CHARGED")...).Optional("GROUP")
	for _, line := range u.Members {
		members.Row(u.cells(line, cmp.Or(u.roster.Account(line.Address), others), line.Group)...)
	}
	members.Row(u.cells(u.Total, "total", "")...)
	if len(u.Groups) == 0 {
		return []*table.Table{members}
	}
	groups := table.New(u.headings("GROUP", "IN GROUP", "CHARGED")...).Optional("IN GROUP")
	for _, line := range u.Groups {
		groups.Row(u.cells(line, line.Name, line.Group)...)
	}
	return []*table.Table{members, groups}
}

// Records returns a header, the members and then the groups. The column "type" tells them apart.
func (u Usage) Records() [][]string {
	records := [][]string{u.header("charged", "type", "address", "name", "group")}
	for _, line := range u.Members {
		records = append(records, u.record(line, "member", line.Address, line.Name, line.Group))
	}
	for _, line := range u.Groups {
		records = append(records, u.record(line, "group", "", line.Name, line.Group))
	}
	return records
}

// A Statement is what a pool's offers let and earned.
type Statement struct {
	Head
	Offers []Line `json:"offers"`
}

// SumStatement adds up the days of a span.
func SumStatement(r view.Roster, span Span, reply types.QueryStatementResponse) Statement {
	days := make([]time.Time, len(reply.Income))
	for i, income := range reply.Income {
		days[i] = income.Day
	}
	span = span.within(reply.KeptFrom, days)

	total, byOffer := newTally(r.Pool), newTally(r.Pool)
	for _, i := range reply.Income {
		from, to := span.around(i.Day)
		total.add(Subject{From: span.From, To: span.To}, i.Leased, i.Earned.Amount)
		byOffer.add(Subject{From: from, To: to, Address: i.Provider, Name: nameOf(r, i.Provider), Offer: i.Offer}, i.Leased, i.Earned.Amount)
	}
	return Statement{newHead(r, reply.KeptFrom, total, span), byOffer.sorted()}
}

// Tables shows the offers with their total.
func (s Statement) Tables() []*table.Table {
	t := table.New(s.headings("PROVIDER", "OFFER", "EARNED")...)
	for _, line := range s.Offers {
		t.Row(s.cells(line, cmp.Or(s.roster.Account(line.Address), others), line.Offer)...)
	}
	t.Row(s.cells(s.Total, "total", "")...)
	return []*table.Table{t}
}

// Records returns a header and the offers.
func (s Statement) Records() [][]string {
	records := [][]string{s.header("earned", "provider", "name", "offer")}
	for _, line := range s.Offers {
		records = append(records, s.record(line, line.Address, line.Name, line.Offer))
	}
	return records
}

// each returns a cell for each of the pool's resources.
func (h Head) each(cell func(r int, resource string) string) []string {
	cells := make([]string, len(h.roster.Pool.Resources))
	for r, resource := range h.roster.Pool.Resources {
		cells[r] = cell(r, resource.Name)
	}
	return cells
}

func (h Head) headings(who, detail, amount string) []string {
	hours := h.each(func(_ int, resource string) string { return strings.ToUpper(resource + " " + h.Units[resource]) })
	return slices.Concat([]string{"FROM", "TO", who, detail}, hours, []string{amount})
}

func (h Head) cells(line Line, who, detail string) []string {
	hours := h.each(func(r int, _ string) string {
		if text := line.leased[r].FloatString(2); text != "0.00" || line.leased[r].Sign() == 0 {
			return text
		}
		return "<0.01"
	})
	return slices.Concat([]string{line.From, line.To, who, detail}, hours, []string{line.Amount.String()})
}

func (h Head) header(amount string, subject ...string) []string {
	hours := h.each(func(_ int, resource string) string {
		return resource + "_" + strings.ToLower(strings.ReplaceAll(h.Units[resource], "-", "_"))
	})
	return slices.Concat([]string{"from", "to"}, subject, hours, []string{amount, "denom"})
}

func (h Head) record(line Line, subject ...string) []string {
	hours := h.each(func(_ int, resource string) string { return line.Hours[resource] })
	return slices.Concat([]string{line.From, line.To}, subject, hours, []string{line.Amount.Amount.String(), line.Amount.Denom})
}
