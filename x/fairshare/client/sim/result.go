package sim

import (
	"cmp"
	"math/big"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/simfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A result is a cleared round, in the order of its file. Its numbers are strings, as the chain's
// are, so that no reader rounds them.
type result struct {
	Policy     string   `json:"policy"`
	Pricing    string   `json:"pricing"`
	Payout     string   `json:"payout"`
	Rounds     uint64   `json:"rounds,string,omitempty"`
	Incomplete bool     `json:"incomplete"`
	Tasks      math.Int `json:"tasks"`
	Charged    math.Int `json:"charged"`
	// Disturbed counts the tasks that were running and have moved or stopped. It is nil if none ran.
	Disturbed   *math.Int        `json:"moved_or_stopped,omitempty"`
	Claims      []claimResult    `json:"claims"`
	Resources   []resourceResult `json:"resources"`
	Offers      []offerResult    `json:"offers,omitempty"`
	Kinds       []kindResult     `json:"kinds,omitempty"`
	Groups      []memberResult   `json:"groups,omitempty"`
	Members     []memberResult   `json:"members,omitempty"`
	Explanation *explanation     `json:"explanation,omitempty"`

	problem *simfile.Problem
	outcome *market.Outcome
}

type claimResult struct {
	ID            string          `json:"id"`
	Tasks         uint64          `json:"tasks,string"`
	MeanTasks     *math.LegacyDec `json:"mean_tasks,omitempty"`
	Target        uint64          `json:"target,string"`
	Entitlement   math.LegacyDec  `json:"entitlement"`
	Limit         string          `json:"limit"`
	LimitResource string          `json:"limit_resource,omitempty"`
	LimitGroup    string          `json:"limit_group,omitempty"`
	LostTo        string          `json:"lost_to,omitempty"`
	Tie           bool            `json:"tie,omitempty"`
	Charge        math.Int        `json:"charge"`
	MachineCharge string          `json:"machine_charge,omitempty"`
	FloorCharge   string          `json:"floor_charge,omitempty"`
	Leases        []leaseResult   `json:"leases"`
}

type leaseResult struct {
	Offer   string         `json:"offer"`
	Tasks   uint64         `json:"tasks,string"`
	Devices []deviceResult `json:"devices,omitempty"`
}

type deviceResult struct {
	Device int    `json:"device,string"`
	Tasks  uint64 `json:"tasks,string"`
}

// A resourceResult is in whole units.
type resourceResult struct {
	Name      string         `json:"name"`
	Capacity  string         `json:"capacity"`
	Used      string         `json:"used"`
	Contested bool           `json:"contested"`
	Price     math.LegacyDec `json:"price"`
	// SetBy is the claim that was turned away at this price, under second-price.
	SetBy string `json:"set_by,omitempty"`
}

type kindResult struct {
	Labels    map[string]string `json:"labels"`
	Offers    uint64            `json:"offers,string"`
	Resources []resourceResult  `json:"resources"`
}

type offerResult struct {
	ID       string   `json:"id"`
	Earnings math.Int `json:"earnings"`
}

func newResult(p *simfile.Problem, outcome *market.Outcome) *result {
	r := &result{
		Policy: p.Round.Policy.String(), Pricing: p.Pricing(), Payout: p.Payout(), Incomplete: outcome.Incomplete, Charged: outcome.Charged,
		Disturbed: disturbed(p, outcome), Claims: make([]claimResult, len(p.Claims)),
		problem: p, outcome: outcome,
	}
	var tasks, term big.Int
	for i := range outcome.Allocations {
		r.Claims[i] = newClaimResult(p, p.Claims[i], &outcome.Allocations[i])
		tasks.Add(&tasks, term.SetUint64(r.Claims[i].Tasks))
	}
	r.Tasks = math.NewIntFromBigIntMut(&tasks)
	r.Resources, r.Kinds = resourceResults(p, outcome.Resources), kindResults(p, outcome)
	for o, earnings := range outcome.Earnings {
		r.Offers = append(r.Offers, offerResult{ID: p.Offers[o], Earnings: earnings})
	}
	r.addMembers()
	return r
}

func resourceResults(p *simfile.Problem, uses []market.ResourceUse) []resourceResult {
	results := make([]resourceResult, len(uses))
	for k, use := range uses {
		plain := quantity.Resource{Decimals: p.Resource(k).Decimals}
		results[k] = resourceResult{
			Name: p.Resources[k], Capacity: plain.Format(use.Capacity), Used: plain.Format(use.Used),
			Contested: use.Contested, Price: use.Price,
		}
		if use.Clearing != nil && use.Clearing.SetBy != 0 {
			results[k].SetBy = p.Claims[use.Clearing.SetBy-1]
		}
	}
	return results
}

// kindResults is empty unless some offer has a label.
func kindResults(p *simfile.Problem, outcome *market.Outcome) []kindResult {
	if !slices.ContainsFunc(p.Kinds, func(labels []types.Label) bool { return len(labels) > 0 }) {
		return nil
	}
	kinds := make([]kindResult, len(p.Kinds))
	for kind, labels := range p.Kinds {
		kinds[kind].Labels = simfile.LabelMap(labels)
	}
	for kind, uses := range outcome.Kinds {
		kinds[kind].Resources = resourceResults(p, uses)
	}
	for _, machine := range p.Round.Traits {
		kinds[machine.Kind].Offers++
	}
	return kinds
}

func newClaimResult(p *simfile.Problem, id string, a *market.Allocation) claimResult {
	limit := round.Limit(a.Limit)
	c := claimResult{
		ID: id, Tasks: a.Tasks, Target: a.Target, Entitlement: entitlement(a.Entitlement, a.EntitlementNanos),
		Limit: view.LimitName(limit), Tie: a.Tie, Leases: make([]leaseResult, 0, len(a.Leases)),
		Charge: a.Charge, MachineCharge: partOfCharge(a.MachineCharge), FloorCharge: partOfCharge(a.FloorCharge),
	}
	if state.NamesResource(limit) {
		c.LimitResource = p.Resources[a.Resource]
	}
	if a.Limit == market.LimitGroup {
		c.LimitGroup = p.Groups[a.Group]
	}
	if a.LostTo != 0 {
		c.LostTo = p.Claims[a.LostTo-1]
	}
	for lease, devices := range simfile.DevicesOf(a.Leases, a.Devices) {
		l := leaseResult{Offer: p.Offers[lease.Offer], Tasks: lease.Tasks}
		for _, d := range devices {
			l.Devices = append(l.Devices, deviceResult{Device: d.Device, Tasks: d.Tasks})
		}
		c.Leases = append(c.Leases, l)
	}
	return c
}

func partOfCharge(part math.Int) string {
	if part.IsNil() || part.IsZero() {
		return ""
	}
	return part.String()
}

func entitlement(whole uint64, billionths uint32) math.LegacyDec {
	return math.LegacyNewDecFromInt(math.NewIntFromUint64(whole)).AddMut(math.LegacyNewDecWithPrec(int64(billionths), 9))
}

// disturbed counts a task that only changes its device too.
func disturbed(p *simfile.Problem, outcome *market.Outcome) *math.Int {
	count, ran := new(big.Int).Set(&p.Lost), p.Lost.Sign() > 0
	for i := range p.Round.Bids {
		bid, now := &p.Round.Bids[i], &outcome.Allocations[i]
		for before, devices := range simfile.DevicesOf(bid.Leases, bid.Devices) {
			count, ran = count.Add(count, new(big.Int).SetUint64(before.Tasks-kept(before, devices, now))), true
		}
	}
	if !ran {
		return nil
	}
	return new(math.NewIntFromBigIntMut(count))
}

// kept returns how many tasks of an earlier lease are where they were.
func kept(before market.Lease, devices []market.DeviceLease, now *market.Allocation) (tasks uint64) {
	if len(devices) == 0 || len(now.Devices) == 0 {
		if i, found := slices.BinarySearchFunc(now.Leases, before, func(a, b market.Lease) int { return a.Offer - b.Offer }); found {
			return min(before.Tasks, now.Leases[i].Tasks)
		}
		return 0
	}
	order := func(a, b market.DeviceLease) int { return cmp.Or(a.Offer-b.Offer, a.Device-b.Device) }
	for _, d := range devices {
		if i, found := slices.BinarySearchFunc(now.Devices, d, order); found {
			tasks += min(d.Tasks, now.Devices[i].Tasks)
		}
	}
	return tasks
}
