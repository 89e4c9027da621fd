package place_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// pool runs rounds as a market does: pdrf sets the targets from the pooled
// capacity, and each placement starts from the one before.
type pool struct {
	offers [][]uint64
	bids   []trace.Bid
	leases [][]place.Lease // by bid; shorter if bids were added since
}

func poolOf(cluster trace.Trace, seed, capFactor uint64) *pool {
	p := &pool{bids: cluster.Bids(seed, capFactor)}
	for _, offer := range cluster.Offers {
		p.offers = append(p.offers, slices.Clone(offer.Capacity))
	}
	return p
}

func (p *pool) problem(t require.TestingT) place.Problem {
	problem := place.Problem{Offers: p.offers, Claims: make([]place.Claim, len(p.bids))}
	for i, bid := range p.bids {
		problem.Claims[i] = place.Claim{Task: bid.Task, MaxTasks: bid.MaxTasks}
		if i < len(p.leases) {
			problem.Claims[i].Leases = p.leases[i]
		}
	}
	hostable, _, err := place.Hostable(problem)
	require.NoError(t, err)

	pooled := allocate.Problem{Capacity: make([]uint64, len(p.offers[0]))}
	for _, offer := range p.offers {
		for r, amount := range offer {
			pooled.Capacity[r] += amount
		}
	}
	for i, bid := range p.bids {
		claim := allocate.Claim{Task: bid.Task, Weight: bid.Weight, MaxTasks: bid.MaxTasks}
		if !hostable[i] {
			claim.Task = slices.Repeat([]uint64{allocate.MaxAmount}, len(bid.Task)) // sets it aside
		}
		pooled.Claims = append(pooled.Claims, claim)
	}
	shares, err := allocate.Solve(pooled, allocate.PDRF)
	require.NoError(t, err)
	for i, target := range shares.Tasks {
		problem.Claims[i].Target = target
	}
	problem.Order = shares.CompareShares
	return problem
}

// round clears one round, which must be complete.
func (p *pool) round(t require.TestingT) placement {
	got := solve(t, p.problem(t))
	require.False(t, got.Incomplete, "the placement is incomplete")
	p.leases = got.Leases
	return got
}

// placement is a result with its problem.
type placement struct {
	place.Problem
	*place.Result
}

// solve checks what holds for every result, complete or not.
func solve(t require.TestingT, p place.Problem) placement {
	result, err := place.Solve(p)
	require.NoError(t, err)
	got := placement{p, result}
	got.free(t)
	require.LessOrEqual(t, got.leaseCount(), place.MaxLeases(len(p.Claims), len(p.Offers)))
	return got
}

// free returns the room left on each offer, and fails unless the leases are well
// formed and within every capacity and cap.
func (p placement) free(t require.TestingT) [][]uint64 {
	free := make([][]uint64, len(p.Offers))
	for o := range free {
		free[o] = slices.Clone(p.Offers[o])
	}
	for c, claim := range p.Claims {
		for i, lease := range p.Leases[c] {
			if lease.Tasks == 0 || i > 0 && lease.Offer <= p.Leases[c][i-1].Offer {
				require.Failf(t, "malformed leases", "claim %d has %v", c, p.Leases[c])
			}
			for r, amount := range claim.Task {
				if amount > 0 && free[lease.Offer][r]/amount < lease.Tasks {
					require.Failf(t, "over capacity", "resource %d of offer %d", r, lease.Offer)
				}
				free[lease.Offer][r] -= amount * lease.Tasks
			}
		}
		if claim.MaxTasks != 0 && p.tasks(c) > claim.MaxTasks {
			require.Failf(t, "over the cap", "claim %d has %d tasks", c, p.tasks(c))
		}
	}
	return free
}

func (p placement) requireNothingFits(t require.TestingT) {
	free := p.free(t)
	for c, claim := range p.Claims {
		if claim.MaxTasks != 0 && p.tasks(c) == claim.MaxTasks || p.Order == nil && p.tasks(c) == claim.Target {
			continue
		}
		if o := slices.IndexFunc(free, func(room []uint64) bool { return fits(claim.Task, room) }); o >= 0 {
			require.Failf(t, "room is left", "a task of claim %d still fits offer %d", c, o)
		}
	}
}

// requireFixed feeds the result back, and fails if anything changes.
func (p placement) requireFixed(t require.TestingT) {
	again := p.Problem
	again.Claims = slices.Clone(p.Claims)
	for c := range again.Claims {
		again.Claims[c].Leases = p.Leases[c]
	}
	got := solve(t, again)
	require.False(t, got.Incomplete)
	require.True(t, slices.EqualFunc(p.Leases, got.Leases, slices.Equal), "leases changed with nothing else")
}

func fits(task, room []uint64) bool {
	for r, amount := range task {
		if amount > room[r] {
			return false
		}
	}
	return true
}

func (p placement) tasks(c int) (tasks uint64) {
	for _, lease := range p.Leases[c] {
		tasks += lease.Tasks
	}
	return tasks
}

func (p placement) allTasks() []uint64 {
	tasks := make([]uint64, len(p.Claims))
	for c := range tasks {
		tasks[c] = p.tasks(c)
	}
	return tasks
}

func (p placement) leaseCount() (n int) {
	for _, leases := range p.Leases {
		n += len(leases)
	}
	return n
}

// moved returns the part of the tasks that ran before which were moved or stopped.
func (p placement) moved() float64 {
	var ran, gone float64
	for c, claim := range p.Claims {
		for _, before := range claim.Leases {
			ran += float64(before.Tasks)
			gone += float64(before.Tasks)
			if i, ok := slices.BinarySearchFunc(p.Leases[c], before.Offer, func(l place.Lease, o int) int { return l.Offer - o }); ok {
				gone -= float64(min(before.Tasks, p.Leases[c][i].Tasks))
			}
		}
	}
	return gone / ran
}

// quality holds the measures of a placement on a GPU cluster.
type quality struct{ kept, worst, gpus float64 }

func (p placement) quality() quality {
	q := quality{worst: 1}
	var targets, gpus float64
	for c, claim := range p.Claims {
		targets += float64(claim.Target)
		q.kept += float64(min(p.tasks(c), claim.Target))
		q.gpus += float64(p.tasks(c) * claim.Task[trace.GPU])
		if claim.Target > 0 {
			q.worst = min(q.worst, float64(p.tasks(c))/float64(claim.Target))
		}
	}
	for _, offer := range p.Offers {
		gpus += float64(offer[trace.GPU])
	}
	return quality{q.kept / targets, q.worst, q.gpus / gpus}
}

func (q quality) lowest(other quality) quality {
	return quality{min(q.kept, other.kept), min(q.worst, other.worst), min(q.gpus, other.gpus)}
}

func (q quality) requireAtLeast(t *testing.T, least quality) {
	t.Helper()
	require.Equal(t, least, least.lowest(q), "kept, worst claim and GPUs used are %.3f", q)
}
