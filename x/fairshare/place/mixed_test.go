package place_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// lab is a small, scarce pool of CPUs and GPUs in which every kind of term may occur.
type lab struct {
	place.Problem
	rng    *rand.Rand
	floors []uint64 // by offer
}

const card = 10 // the amount of one GPU

func (l *lab) chance(percent int) bool    { return l.rng.IntN(100) < percent }
func (l *lab) pick(from ...uint64) uint64 { return from[l.rng.IntN(len(from))] }

func newLab(seed uint64) *lab {
	l := &lab{rng: rand.New(rand.NewPCG(seed, 0))}
	l.Strict, l.DeviceResource = l.chance(40), 1
	if l.chance(70) {
		l.DeviceSize = card
	}
	kinds := 1 + l.rng.IntN(3)
	for range 1 + l.rng.IntN(5) {
		l.Offers = append(l.Offers, []uint64{l.pick(4, 8, 16, 24), card * l.pick(0, 1, 2, 4, 4)})
		l.Kinds, l.floors = append(l.Kinds, uint8(l.rng.IntN(kinds))), append(l.floors, l.pick(0, 1, 1, 3))
	}
	if l.chance(40) {
		l.Cost = func(c, o int) uint64 { return l.floors[o] * l.Claims[c].Task[1] }
	}
	for i := range l.rng.IntN(3) {
		l.Ceilings = append(l.Ceilings, place.Ceiling{Most: []uint64{l.pick(12, math.MaxUint64), card * l.pick(1, 3, 6)}, Parent: l.rng.IntN(i + 1)})
	}
	for range 1 + l.rng.IntN(7) {
		l.Claims, l.Owners = append(l.Claims, l.newClaim()), append(l.Owners, l.rng.IntN(4))
	}
	l.Order = func(a int, tasksA uint64, b int, tasksB uint64) int {
		return cmp.Or(l.view().share(a, tasksA).Cmp(l.view().share(b, tasksB)), a-b)
	}
	return l
}

func (l *lab) view() placement {
	return placement{l.Problem, &place.Result{Leases: make([][]place.Lease, len(l.Claims))}}
}

func (l *lab) newClaim() place.Claim {
	c := place.Claim{
		Task:    []uint64{l.pick(1, 1, 2, 4, 7), l.pick(0, 3, 4, 5, 6, card, card, card, 2*card, 4*card)},
		Budget:  l.pick(20, 60, 1000),
		Ceiling: l.rng.IntN(1 + len(l.Ceilings)),
	}
	c.Step.Lo = max(c.Task[0]*2, c.Task[1]) * l.pick(10, 11, 15, 20, 40, 1000)
	if c.First = c.Step; l.Strict {
		c.First.Lo += l.pick(100_000, 100_000, 100_300, 200_000)
	}
	if l.chance(30) {
		c.Excluded = l.rng.Uint64N(8)
	}
	if l.chance(25) {
		c.MinTasks = l.pick(2, 2, 3, 4)
	}
	if l.chance(20) {
		c.MaxPerOffer = l.pick(1, 2)
	}
	if l.chance(40) {
		c.MaxTasks = c.MinTasks + l.pick(0, 1, 2)
	}
	return c
}

// setTargets shares the pooled capacity one task, or one gang, at a time, and gives
// some claims a plan that is as likely to be bad advice as good.
func (l *lab) setTargets() {
	left, targets := make([]uint64, 2), make([]uint64, len(l.Claims))
	for _, capacity := range l.Offers {
		left[0], left[1] = left[0]+capacity[0], left[1]+capacity[1]
	}
	live := make([]int, len(l.Claims))
	for c := range live {
		live[c] = c
	}
	for len(live) > 0 {
		c := slices.MinFunc(live, func(a, b int) int { return l.Order(a, targets[a]+1, b, targets[b]+1) })
		claim, before := l.Claims[c], targets[c]
		targets[c] = max(before+1, claim.MinTasks)
		need := []uint64{(targets[c] - before) * claim.Task[0], (targets[c] - before) * claim.Task[1]}
		if fits(need, left) && targets[c] <= cmp.Or(claim.MaxTasks, math.MaxUint64) && l.view().withinCeilings(targets) {
			left[0], left[1] = left[0]-need[0], left[1]-need[1]
		} else {
			targets[c], live = before, slices.DeleteFunc(live, func(other int) bool { return other == c })
		}
	}
	for c, target := range targets {
		l.Claims[c].Target, l.Claims[c].Plan = target, nil
		if first := l.rng.Uint64N(target + 1); l.chance(50) {
			l.Claims[c].Plan = []place.KindTasks{{Kind: uint8(l.rng.IntN(3)), Tasks: first}, {Kind: 1, Tasks: target - first}}
		}
	}
}

// setTariffs tells Solve, or does not, which offers cost alike and which more.
func (l *lab) setTariffs() {
	l.Tariffs, l.Floors = nil, nil
	if l.chance(60) {
		for _, floor := range l.floors {
			l.Tariffs = append(l.Tariffs, slices.Index(l.floors, floor))
		}
	}
	if l.chance(60) {
		for _, floor := range l.floors {
			l.Floors = append(l.Floors, []uint64{0, floor})
		}
	}
}

// disturb changes something under the running leases.
func (l *lab) disturb() {
	c, o := l.rng.IntN(len(l.Claims)), l.rng.IntN(len(l.Offers))
	switch l.rng.IntN(7) {
	case 0:
		changed := l.newClaim()
		changed.Leases, changed.Devices = l.Claims[c].Leases, l.Claims[c].Devices
		l.Claims[c] = changed
	case 1, 2:
		l.Claims, l.Owners = append(l.Claims, l.newClaim()), append(l.Owners, l.rng.IntN(4))
	case 3:
		l.Offers[o] = []uint64{l.pick(4, 8, 16), card * l.pick(0, 1, 2, 4)}
	case 4:
		l.Kinds[o], l.floors[o] = uint8(l.rng.IntN(3)), l.pick(0, 1, 3)
	case 5:
		l.DeviceSize = card - l.DeviceSize
	case 6:
		l.Claims[c].First.Lo, l.Claims[c].Step.Lo = l.Claims[c].First.Lo*3, l.Claims[c].Step.Lo*3
	}
}

// seeded names the round in which a check fails.
type seeded struct {
	*testing.T
	seed, round uint64
}

func (s seeded) Errorf(format string, args ...any) {
	s.T.Errorf("seed %d, round %d: %s", s.seed, s.round, fmt.Sprintf(format, args...))
}

// eachLabRound runs four rounds of many labs.
func eachLabRound(t *testing.T, check func(t require.TestingT, got placement)) {
	for seed := range uint64(sized(1500, 10_000)) {
		l := newLab(seed)
		for round := range uint64(4) {
			l.setTargets()
			l.setTariffs()
			got := solve(seeded{t, seed, round}, l.Problem)
			require.False(t, got.Incomplete, "seed %d", seed)
			check(seeded{t, seed, round}, got)
			l.Problem = got.fedBack()
			l.disturb()
		}
	}
}

func TestMixedRoundsAreLawfulFullAndFixed(t *testing.T) {
	eachLabRound(t, func(t require.TestingT, got placement) {
		got.requireNothingFits(t)
		got.requireFixed(t)
	})
}

// The factor is 21/16 × 70/64, rounded up.
func TestMixedRoundsLeaveNoEnvy(t *testing.T) {
	eachLabRound(t, func(t require.TestingT, got placement) {
		percent := int64(144)
		if got.Strict {
			percent = 100
		}
		require.Empty(t, got.envious(t, percent))
	})
}

func TestMostAndHostableAgreeWithALookAtEveryOffer(t *testing.T) {
	for seed := range uint64(2000) {
		l := newLab(seed)
		l.setTariffs()
		most, err := place.Most(l.Problem)
		require.NoError(t, err)
		hostable, incomplete, err := place.Hostable(l.Problem)
		require.NoError(t, err)
		require.False(t, incomplete)

		alone, free := l.view(), l.view()
		free.Cost = nil
		empty := alone.vacancies(t, nil)
		for c, claim := range l.Claims {
			want := alone.more(c, empty)
			if claim.MinTasks == 0 && claim.MaxPerOffer == 0 {
				want = math.MaxUint64
			} else if claim.MaxTasks != 0 {
				want = min(want, claim.MaxTasks)
			}
			require.Equal(t, want, most[c], "seed %d, claim %d", seed, c)
			require.Equal(t, free.more(c, empty) > 0, hostable[c], "seed %d, claim %d", seed, c)
		}
	}
}
