package market_test

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/hierarchy"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// A rota is a pool with history, a half-life of 168 turns and one round in each turn.
type rota struct{ market.Round }

func newRota(resources int, offers ...[]uint64) *rota {
	return &rota{market.Round{Resources: make([]market.Resource, resources), Offers: offers, History: true}}
}

func (r *rota) position(group int) market.Position {
	return market.Position{Group: group, Past: make([]market.Past, len(r.Resources))}
}

// group returns what a position calls the new group.
func (r *rota) group(weight uint64) int {
	r.Groups = append(r.Groups, market.Group{Weight: weight, Position: r.position(0)})
	return len(r.Groups)
}

// member adds a member with one bid, for as many tasks as it can get.
func (r *rota) member(group int, weight uint64, task ...uint64) {
	r.Bids = append(r.Bids, market.Bid{Task: task, Weight: 1, Spend: math.ZeroInt(), Member: len(r.Members)})
	r.Members, r.Positions = append(r.Members, weight), append(r.Positions, r.position(group))
}

// turn clears a round, and adds what it leased to the pasts.
func (r *rota) turn(t *testing.T, decay hierarchy.Decay) *market.Outcome {
	t.Helper()
	out, err := market.Clear(r.Round)
	require.NoError(t, err)
	require.False(t, out.Incomplete)
	r.Round = withLeases(r.Round, out)

	pasts := make([][]market.Past, 0, len(r.Positions)+len(r.Groups))
	for _, at := range r.Positions {
		pasts = append(pasts, at.Past)
	}
	for _, g := range r.Groups {
		pasts = append(pasts, g.Past)
	}
	for i, b := range r.Bids {
		for at := r.Positions[b.Member]; ; at = r.Groups[at.Group-1].Position {
			for k, amount := range b.Task {
				at.Past[k] = at.Past[k].Plus(hierarchy.Whole(out.Allocations[i].Tasks * amount))
			}
			if at.Group == 0 {
				break
			}
		}
	}
	for _, past := range pasts {
		for k := range past {
			past[k] = decay.Apply(past[k])
		}
	}
	return out
}

// meanTasks returns each bid's mean tasks over so many turns.
func (r *rota) meanTasks(t *testing.T, turns int) []float64 {
	t.Helper()
	means, decay := make([]float64, len(r.Bids)), hierarchy.NewDecay(1, 168)
	for range turns {
		for i, a := range r.turn(t, decay).Allocations {
			means[i] += float64(a.Tasks) / float64(turns)
		}
	}
	return means
}

// unlikeMachines has 3 to 8 members, in so many groups or none, on 4 to 16 GPUs in
// several machines. Every task fits the largest.
func unlikeMachines(rng *rand.Rand, groups int) *rota {
	r := newRota(1)
	total, largest := 4+rng.Uint64N(13), uint64(0)
	for left := total; left > 0; {
		gpus := 1 + rng.Uint64N(min(left, total-1, 8))
		r.Offers, left, largest = append(r.Offers, []uint64{gpus}), left-gpus, max(largest, gpus)
	}
	for range groups {
		r.group(1 + rng.Uint64N(3))
	}
	for range 3 + rng.IntN(6) {
		r.member(rng.IntN(groups+1), 1+rng.Uint64N(4), 1+rng.Uint64N(largest))
	}
	return r
}

// idleMembers runs random pools for 1,000 turns, and visits the members that never ran.
// With -v it prints the figures in docs/members.md.
func idleMembers(t *testing.T, groups int, visit func(seed uint64, r *rota, member int)) {
	t.Helper()
	pools, all, idle := uint64(10), 0, 0
	if os.Getenv("FAIRSHARE_LONG") == "1" {
		pools = 150
	}
	for seed := range pools {
		r := unlikeMachines(rand.New(rand.NewPCG(seed, 1)), groups)
		for member, mean := range r.meanTasks(t, 1000) {
			if all++; mean == 0 {
				idle++
				visit(seed, r, member)
			}
		}
	}
	t.Logf("%d of %d members never run", idle, all)
}

func TestEveryMemberRunsOnUnlikeMachines(t *testing.T) {
	idleMembers(t, 0, func(seed uint64, r *rota, member int) {
		t.Errorf("seed %d: member %d never runs on %v", seed, member, r.Offers)
	})
}

// Small machines that only one group can use may keep it at its share, so that it is never
// due the large one.
func TestAMemberWaitsOnlyWhileItsGroupHasItsShare(t *testing.T) {
	idleMembers(t, 3, func(seed uint64, r *rota, member int) {
		topShare := func(member int) float64 {
			if at := r.Positions[member]; at.Group != 0 {
				return float64(r.Groups[at.Group-1].Past[0].Lo) / float64(r.Groups[at.Group-1].Weight)
			}
			return float64(r.Positions[member].Past[0].Lo) / float64(r.Members[member])
		}
		ours := r.Positions[member].Group
		require.NotZero(t, ours, "seed %d", seed)
		behind := func(b market.Bid) bool {
			return r.Positions[b.Member].Group != ours && len(b.Leases) > 0 && topShare(b.Member) < 1.02*topShare(member)
		}
		require.True(t, slices.ContainsFunc(r.Bids, behind), "seed %d", seed)
	})
}

// threeGroups is a lab of 18 GPUs in five servers, whose groups weigh 3, 2 and 1. In the
// first and the last, somebody needs the whole of the only large server.
func threeGroups() *rota {
	r := newRota(2, []uint64{64, 8}, []uint64{32, 4}, []uint64{32, 4}, []uint64{16, 1}, []uint64{8, 1})
	vision, speech, theory := r.group(3), r.group(2), r.group(1)
	r.member(vision, 1, 32, 8)
	r.member(vision, 2, 4, 1)
	r.member(speech, 1, 16, 4)
	r.member(speech, 1, 4, 1)
	r.member(theory, 1, 32, 8)
	r.member(theory, 1, 8, 2)
	return r
}

func TestUseFollowsTheWeightsInALab(t *testing.T) {
	r := threeGroups()
	var gpus []float64
	for i, mean := range r.meanTasks(t, 1000) {
		gpus = append(gpus, mean*float64(r.Bids[i].Task[1]))
	}
	t.Logf("mean GPUs: %.2f", gpus)
	require.InEpsilonSlice(t, []float64{3, 6, 3, 3, 1.5, 1.5}, gpus, 0.05)
}

// The task that the rule grants first is leased, whatever ran on its server before.
func TestTheTurnThatIsDueIsLeased(t *testing.T) {
	r, decay := threeGroups(), hierarchy.NewDecay(1, 168)
	lighter := func(a, b market.Past, aWeight, bWeight uint64) bool { return a.Lo*bWeight < b.Lo*aWeight }
	wholeServers := 0
	for turn := range 300 {
		group := 0
		for g, other := range r.Groups {
			if lighter(other.Past[1], r.Groups[group].Past[1], other.Weight, r.Groups[group].Weight) {
				group = g
			}
		}
		due := 2 * group
		if lighter(r.Positions[due+1].Past[1], r.Positions[due].Past[1], r.Members[due+1], r.Members[due]) {
			due++
		}
		require.NotZero(t, r.turn(t, decay).Allocations[due].Tasks, "turn %d, member %d", turn, due)
		if r.Bids[due].Task[1] == 8 {
			wholeServers++
		}
	}
	require.Greater(t, wholeServers, 30)
}

func TestHistoryStopsNoTaskInMidTurn(t *testing.T) {
	decay := hierarchy.NewDecay(1, 168)
	for seed := range uint64(20) {
		r := unlikeMachines(rand.New(rand.NewPCG(seed, 2)), int(seed%4))
		if seed == 0 {
			r = threeGroups()
		}
		for turn := range 30 {
			first := cleared(t, r.Round)
			r.Round = withLeases(r.Round, first)
			for i, a := range r.turn(t, decay).Allocations {
				require.Equal(t, first.Allocations[i].Leases, a.Leases, "seed %d, turn %d, bid %d", seed, turn, i)
			}
		}
	}
}
