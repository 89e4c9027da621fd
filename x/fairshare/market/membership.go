package market

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/hierarchy"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/kinds"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// maxPasses bounds how often members' shares are worked out again around their selectors.
// What the last pass leaves unused, placement hands out as surplus.
const maxPasses = 5

// membership is the mode of a pool with assigned weights.
type membership struct {
	*clearing
	// problem has the groups as its first nodes, and then the members.
	problem hierarchy.Problem
	shares  *hierarchy.Result
	// stops holds the limits of the claims that their kinds have no more room for.
	stops map[int]Allocation
	// withoutPast holds what the kinds would give each claim if nobody had a past. It is nil
	// unless the pool has history and kinds that stop some claim.
	withoutPast []uint64
}

// share follows the rule on the pooled capacity. A claim whose kinds cannot
// hold its tasks is capped at what they can, and the rule is followed again, so that the
// rest of its member's share goes to that member's other bids first.
func (m *membership) share() (targets []uint64, err error) {
	if targets, err = m.follow(m.hierarchyProblem(), maxPasses); err != nil || !m.History || len(m.stops) == 0 || m.out.Incomplete {
		return targets, err
	}
	m.withoutPast, err = m.shareWithoutPast()
	return targets, err
}

func (m *membership) follow(p hierarchy.Problem, passes int) (targets []uint64, err error) {
	m.problem, m.stops = p, map[int]Allocation{}
	for pass := 1; ; pass++ {
		if m.shares, err = hierarchy.Solve(m.problem); err != nil {
			return nil, err
		}
		m.out.Incomplete = m.out.Incomplete || m.shares.Incomplete
		if !m.severalKinds() {
			return m.shares.Tasks, nil
		}
		targets = m.route(m.shares.Tasks, false)
		if m.noteStops(); !m.routed.Binding || m.out.Incomplete || pass == passes {
			return targets, nil
		}
		m.problem = m.cappedAtStops()
	}
}

// shareWithoutPast makes one pass on a copy of the clearing, which only explains.
func (m *membership) shareWithoutPast() ([]uint64, error) {
	c, p := *m.clearing, m.hierarchyProblem()
	other := &membership{clearing: &c}
	c.mode, c.out = other, &Outcome{}
	for i := range p.Nodes {
		p.Nodes[i].Past = nil
	}
	return other.follow(p, 1)
}

func (m *membership) hierarchyProblem() hierarchy.Problem {
	p := hierarchy.Problem{
		Capacity:  m.supply.total,
		Nodes:     make([]hierarchy.Node, 0, len(m.Groups)+len(m.Members)),
		Claims:    make([]hierarchy.Claim, len(m.claims)),
		Policy:    m.Policy,
		History:   m.History,
		Guarantee: m.Guarantee,
	}
	add := func(weight uint64, at Position) {
		p.Nodes = append(p.Nodes, hierarchy.Node{Parent: at.Group, Weight: weight, Limit: at.Limit, Past: at.Past})
	}
	for _, g := range m.Groups {
		add(g.Weight, g.Position)
	}
	for i, weight := range m.Members {
		var at Position
		if m.Positions != nil {
			at = m.Positions[i]
		}
		add(weight, at)
	}
	for i, cl := range m.claims {
		b := m.bidOf(i)
		p.Claims[i] = hierarchy.Claim{Node: len(m.Groups) + b.Member, Task: b.Task, Weight: b.Weight, MaxTasks: cl.maxTasks, MinTasks: b.MinTasks}
	}
	return p
}

func (m *membership) noteStops() {
	for claim := range m.claims {
		if m.routed.Stopped(claim) {
			var a Allocation
			m.stopOnKinds(claim, &a)
			m.stops[claim] = a
		}
	}
}

func (m *membership) cappedAtStops() hierarchy.Problem {
	p := m.problem
	p.Claims = slices.Clone(p.Claims)
	for i, tasks := range m.routed.Tasks {
		switch cl := &p.Claims[i]; {
		case !m.routed.Stopped(i):
		case tasks == 0: // A cap of 0 is no cap, but a gang that is capped below its size gets nothing.
			cl.MaxTasks, cl.MinTasks = 1, 2
		default:
			cl.MaxTasks = tasks
		}
	}
	return p
}

func (m *membership) entitlement(claim int) (whole uint64, nanos uint32) {
	return m.shares.Entitlement(claim)
}

func (m *membership) line(claim int) kinds.Line {
	first, step := m.shares.Shares(claim)
	return kinds.Line{First: first, Step: step}
}

func (m *membership) ownerOf(claim int) int { return m.bidOf(claim).Member }

func (m *membership) order(a int, tasksA uint64, b int, tasksB uint64) int {
	return cmp.Or(cmp.Compare(m.line(a).Key(max(1, tasksA)), m.line(b).Key(max(1, tasksB))), a-b)
}

func (m *membership) stop(claim int, a *Allocation) {
	stop := m.shares.Stop(claim)
	onKinds, stoppedOnKinds := m.stops[claim]
	switch {
	case stop.Cause == hierarchy.AtLimit && stop.Node < len(m.Groups):
		a.Limit, a.Resource, a.Group = LimitGroup, stop.Resource, stop.Node
	case stop.Cause == hierarchy.AtLimit:
		a.Limit, a.Resource = LimitMember, stop.Resource
	case stoppedOnKinds && m.withoutPast != nil && m.withoutPast[claim] > a.Target:
		a.Limit, a.Resource = LimitHistory, onKinds.Resource
	case stoppedOnKinds:
		a.Limit, a.Resource = onKinds.Limit, onKinds.Resource
	case m.shares.Incomplete:
		a.Limit = LimitIncomplete
	case m.shares.HeldBack(claim):
		a.Limit, a.Resource = LimitHistory, stop.Resource
	default:
		a.Limit, a.Resource = LimitResource, stop.Resource
	}
}

func (m *membership) rival(claim int) (rival int, tie, ok bool) {
	if _, stoppedOnKinds := m.stops[claim]; !stoppedOnKinds {
		if rival, tie, ok = m.shares.Rival(claim); !ok || m.kindsHeld(rival)&m.claims[claim].usable != 0 {
			return rival, tie, ok
		}
	}
	last := m.lastHolder(claim)
	return last.claim, false, last.valid()
}

func (*membership) wonByAge(_, _ int) bool { return false }

// Members pay no clearing price: only the reserve prices and the floors.
func (*membership) findPrices() prices                     { return prices{} }
func (*membership) taskCost(z *big.Int, _, _ int) *big.Int { return z.SetUint64(0) }
func (*membership) evenCharge(int) *big.Int                { return new(big.Int) }
func (*membership) clearingOf(_, _ int) *Clearing          { return nil }

func (m *membership) contests(visit func(kind, resource int)) {
	for claim, cl := range m.claims {
		if a := m.allocationOf(claim); a.Limit.ranOut() {
			for kind := range cl.usable.All() {
				visit(kind, a.Resource)
			}
		}
	}
}

// constrain makes running tasks give way as turns change, and holds the surplus to the limits of the members and groups.
func (m *membership) constrain(p *place.Problem) {
	p.Strict = m.History
	nodes := m.problem.Nodes
	ceilingOf := make([]int, len(nodes)) // as in place.Claim, or -1 for none, or 0 if not yet known
	var above func(node int) int
	above = func(node int) int {
		if node < 0 {
			return 0
		}
		if ceilingOf[node] == 0 {
			ceiling := above(nodes[node].Parent - 1)
			if limit := nodes[node].Limit; limit != nil {
				p.Ceilings = append(p.Ceilings, place.Ceiling{Most: limit, Parent: ceiling})
				ceiling = len(p.Ceilings)
			}
			ceilingOf[node] = cmp.Or(ceiling, -1)
		}
		return max(0, ceilingOf[node])
	}
	for i := range p.Claims {
		p.Claims[i].Ceiling = above(m.problem.Claims[i].Node)
	}
}

// working gives each of a member's bids an equal part of its weight.
func (m *membership) working() (*allocate.Result, error) {
	bids, heaviest := make([]uint64, len(m.Members)), uint64(1)
	for claim := range m.claims {
		member := m.bidOf(claim).Member
		bids[member]++
		heaviest = max(heaviest, m.Members[member])
	}
	p := allocate.Problem{Capacity: m.supply.total, Claims: make([]allocate.Claim, len(m.claims))}
	for claim, cl := range m.claims {
		b := m.bidOf(claim)
		weight := m.Members[b.Member] * (allocate.MaxWeight / heaviest) / bids[b.Member]
		p.Claims[claim] = allocate.Claim{Task: b.Task, Weight: max(1, weight), MaxTasks: cl.maxTasks}
	}
	return allocate.Solve(p, m.Policy)
}
