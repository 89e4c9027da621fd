package market

import (
	"math/big"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/kinds"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// auction is the mode of a pool in which bids are weighted by what they spend.
type auction struct {
	*clearing
	shares *allocate.Result
	// weightOn holds the sum of the weights on each resource. totals holds the sum that a
	// weight is measured against, which under SecondPrice is the same for all.
	weightOn, totals []uint64
	lines            []kinds.Line
	unallocated      []uint64
	// rates is nil unless bids pay a price for each kind.
	rates *rates
}

func (a *auction) share() (targets []uint64, err error) {
	p := allocate.Problem{Capacity: a.supply.total, Claims: make([]allocate.Claim, len(a.claims))}
	gangs := false
	for i, cl := range a.claims {
		b := a.bidOf(i)
		p.Claims[i] = allocate.Claim{Task: b.Task, Weight: b.Weight, Weights: b.Weights, MaxTasks: cl.maxTasks}
		gangs = gangs || b.MinTasks > 1
	}
	solve := allocate.Solve
	if a.Pricing == SecondPrice {
		solve = allocate.SolveOnOwnTerms
	}
	if a.shares, err = solve(p, a.Policy); err != nil {
		return nil, err
	}
	a.out.Incomplete = a.out.Incomplete || a.shares.Incomplete
	a.sumWeights()
	a.drawLines()

	targets = a.shares.Tasks
	a.unallocated = slices.Clone(p.Capacity)
	for i, target := range targets {
		vector.Subtract(a.unallocated, p.Claims[i].Task, target)
	}
	if gangs || a.severalKinds() {
		targets = a.route(targets, a.fills())
	}
	return targets, nil
}

func (a *auction) sumWeights() {
	a.weightOn = make([]uint64, len(a.Resources))
	for i := range a.claims {
		b := a.bidOf(i)
		for r := range a.weightOn {
			a.weightOn[r] += b.weightOn(r)
		}
	}
	a.totals = a.weightOn
	if a.Pricing == SecondPrice {
		a.totals = slices.Repeat([]uint64{slices.Max(a.weightOn)}, len(a.weightOn))
	}
}

func (b *Bid) weightOn(resource int) uint64 {
	if b.Weights != nil {
		return b.Weights[resource]
	}
	return b.Weight
}

// drawLines rounds each step down to 128 bits, on a scale where 2^126 is all of a resource
// to a weight of 1.
func (a *auction) drawLines() {
	a.lines = make([]kinds.Line, len(a.claims))
	largest := slices.Max(a.totals)
	for i := range a.lines {
		b, r := a.bidOf(i), a.shares.Dominant(i)
		all := wide.Uint128{Hi: 1 << 62}
		step := place.Share(all.Fraction(b.Task[r], a.supply.total[r]).Fraction(1, b.weightOn(r)).Fraction(a.totals[r], largest))
		if step == (place.Share{}) {
			step.Lo = 1
		}
		a.lines[i] = kinds.Line{First: step, Step: step}
	}
}

// entitlement is the target itself where kinds bind, since the divisible solution knows
// nothing of them.
func (a *auction) entitlement(claim int) (whole uint64, nanos uint32) {
	if a.rerouted() && a.severalKinds() {
		return a.routed.Tasks[claim], 0
	}
	return a.shares.Entitlement(claim)
}

func (a *auction) line(claim int) kinds.Line { return a.lines[claim] }

func (a *auction) working() (*allocate.Result, error) { return a.shares, nil }

func (a *auction) ownerOf(claim int) int {
	if owner := a.bidOf(claim).Owner; owner > 0 {
		return owner
	}
	return -1 - claim
}

func (*auction) constrain(*place.Problem) {}

func (a *auction) order(x int, tasksX uint64, y int, tasksY uint64) int {
	return a.shares.CompareShares(x, tasksX, y, tasksY)
}

func (a *auction) stop(claim int, out *Allocation) {
	if a.rerouted() && a.routed.Stopped(claim) {
		a.stopOnKinds(claim, out)
		return
	}
	exhausted, lacks := vector.Lacking(a.bidOf(claim).Task, a.unallocated)
	bottleneck, stopped := a.shares.Bottleneck(claim)
	switch out.Limit = LimitResource; {
	case !lacks && a.shares.Incomplete:
		out.Limit = LimitIncomplete
	case stopped:
		out.Resource = bottleneck
	case lacks: // Divisible tasks would have reached the cap, but whole ones did not.
		out.Resource = exhausted
	default:
		out.Resource = a.shares.Dominant(claim)
	}
}

// stoppedOn calls visit with each kind and resource that kept a claim from a higher target.
func (a *auction) stoppedOn(claim int, visit func(kind, resource int)) {
	usable := a.claims[claim].usable
	if a.rerouted() {
		if a.routed.Stopped(claim) {
			for kind := range usable.All() {
				visit(kind, a.routed.Lacked(claim, kind))
			}
		}
		return
	}
	for r := range a.Resources {
		if a.shares.StoppedBy(claim, r) {
			for kind := range usable.All() {
				visit(kind, r)
			}
		}
	}
}

func (a *auction) rival(claim int) (rival int, tie, ok bool) {
	last := a.lastHolder(claim)
	if !last.valid() {
		return 0, false, false
	}
	return last.claim, a.tied(last, a.nextMark(claim)), true
}

func (a *auction) wonByAge(holder, claim int) bool {
	return a.tied(a.mark(holder, a.allocationOf(holder).Tasks), a.nextMark(claim))
}

// nextMark is the share that a claim would have after its next turn.
func (a *auction) nextMark(claim int) mark {
	return a.mark(claim, a.bidOf(claim).next(a.allocationOf(claim).Tasks))
}

// tied reports whether the winner's task went first only because its bid is older.
func (a *auction) tied(winner, loser mark) bool {
	if winner.key != loser.key || winner.tasks != loser.tasks || winner.claim > loser.claim {
		return false
	}
	num, den := a.exactShare(winner)
	otherNum, otherDen := a.exactShare(loser)
	return num.Mul(num, otherDen).Cmp(den.Mul(den, otherNum)) == 0
}

// exactShare returns a mark's share as a fraction.
func (a *auction) exactShare(m mark) (num, den *big.Int) {
	b, r := a.bidOf(m.claim), a.shares.Dominant(m.claim)
	return product(m.tasks, b.Task[r], a.totals[r]), product(b.weightOn(r), a.supply.total[r])
}

func product(factors ...uint64) *big.Int {
	var factor big.Int
	z := big.NewInt(1)
	for _, f := range factors {
		z.Mul(z, factor.SetUint64(f))
	}
	return z
}
