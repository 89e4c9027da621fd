package place_test

import (
	"cmp"
	"encoding/binary"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// pool runs rounds as a market does: pdrf sets the targets from the pooled
// capacity, and each placement starts from the one before.
type pool struct {
	offers [][]uint64
	bids   []trace.Bid
	leases [][]place.Lease // by bid; shorter if bids were added since

	deviceSize uint64 // of a GPU, if tasks must fit single ones
	devices    [][]place.DeviceLease
	strict     bool
}

func poolOf(cluster trace.Trace, seed, capFactor uint64) *pool {
	p := &pool{bids: cluster.Bids(seed, capFactor)}
	for _, offer := range cluster.Offers {
		p.offers = append(p.offers, slices.Clone(offer.Capacity))
	}
	return p
}

func (p *pool) problem(t require.TestingT) place.Problem {
	problem := place.Problem{Offers: p.offers, Claims: make([]place.Claim, len(p.bids)), Strict: p.strict}
	problem.DeviceSize, problem.DeviceResource = p.deviceSize, trace.GPU
	for i, bid := range p.bids {
		problem.Claims[i] = place.Claim{Task: bid.Task, MaxTasks: bid.MaxTasks}
		if i < len(p.leases) {
			problem.Claims[i].Leases = p.leases[i]
		}
		if i < len(p.devices) {
			problem.Claims[i].Devices = p.devices[i]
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
		step := stepOf(p.bids[i], pooled.Capacity)
		problem.Claims[i].Target, problem.Claims[i].First, problem.Claims[i].Step = target, step, step
	}
	problem.Order = shares.CompareShares
	return problem
}

// stepOf returns a task's largest part of the pool over its bid's weight, times 2^124.
func stepOf(bid trace.Bid, capacity []uint64) place.Share {
	step := new(big.Int)
	for r, amount := range bid.Task {
		part := new(big.Int).SetUint64(min(amount, capacity[r]))
		if part.Lsh(part, 124).Div(part, new(big.Int).SetUint64(max(1, capacity[r]))); part.Cmp(step) > 0 {
			step = part
		}
	}
	words := step.Div(step, new(big.Int).SetUint64(bid.Weight)).FillBytes(make([]byte, 16))
	return place.Share{Hi: binary.BigEndian.Uint64(words), Lo: binary.BigEndian.Uint64(words[8:])}
}

// round clears one round, which must be complete.
func (p *pool) round(t require.TestingT) placement {
	got := solve(t, p.problem(t))
	require.False(t, got.Incomplete, "the placement is incomplete")
	p.leases, p.devices = got.Leases, got.Devices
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
	got.requireLawful(t)
	return got
}

// fedBack returns the problem with the result's leases.
func (p placement) fedBack() place.Problem {
	again := p.Problem
	again.Claims = slices.Clone(p.Claims)
	for c := range again.Claims {
		again.Claims[c].Leases, again.Claims[c].Devices = p.Leases[c], nil
		if p.Devices != nil {
			again.Claims[c].Devices = p.Devices[c]
		}
	}
	return again
}

// requireFixed feeds the result back, and fails if anything changes.
func (p placement) requireFixed(t require.TestingT) {
	require.Equal(t, p.Result, solve(t, p.fedBack()).Result, "the result changed with nothing else")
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

func compareLeases(a, b place.Lease) int { return a.Offer - b.Offer }

func compareDeviceLeases(a, b place.DeviceLease) int {
	return cmp.Or(a.Offer-b.Offer, a.Device-b.Device)
}

// movedOf counts the tasks of a claim that were stopped, or left their offer or device.
func (p placement) movedOf(c int) (gone uint64) {
	if p.takesPart(c) {
		for _, before := range p.Claims[c].Devices {
			gone += before.Tasks
			if i, ok := slices.BinarySearchFunc(p.Devices[c], before, compareDeviceLeases); ok {
				gone -= min(before.Tasks, p.Devices[c][i].Tasks)
			}
		}
		return gone
	}
	for _, before := range p.Claims[c].Leases {
		gone += before.Tasks
		if i, ok := slices.BinarySearchFunc(p.Leases[c], before, compareLeases); ok {
			gone -= min(before.Tasks, p.Leases[c][i].Tasks)
		}
	}
	return gone
}

// moved returns the part of the tasks that ran before which were moved or stopped.
func (p placement) moved() float64 {
	var ran, gone float64
	for c, claim := range p.Claims {
		for _, before := range claim.Leases {
			ran += float64(before.Tasks)
		}
		gone += float64(p.movedOf(c))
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
	if least != least.lowest(q) {
		t.Errorf("kept, worst claim and GPUs used are %.3f, not at least %.3f", q, least)
	}
}
