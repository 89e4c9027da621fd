package place_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

func TestObstaclesAreTheCheapestTasksOfOtherOwners(t *testing.T) {
	p := place.Problem{
		Offers: append(machines(3, 8), machines(16, 1)...),
		Claims: []place.Claim{due(1, 8, 900, on(0, 1)), due(1, 8, 500, on(1, 1)), due(1, 8, 700, on(2, 1)), due(2, 8, 10)},
		Owners: []int{0, 1, 2, 3},
	}
	obstacle := func(holder int) place.Obstacle {
		return place.Obstacle{Claim: 3, Holder: holder, Offer: holder, Tasks: 1, Resources: 1}
	}
	require.Equal(t, []place.Obstacle{obstacle(1), obstacle(2)}, solve(t, p).Obstacles)

	p.Owners = []int{0, 3, 3, 3}
	require.Equal(t, []place.Obstacle{obstacle(0)}, solve(t, p).Obstacles, "an owner is not in its own way")

	p.Claims[3] = gang(p.Claims[3])
	require.Empty(t, solve(t, p).Obstacles, "nor is anybody in the way of a gang that could not run anyway")
}

// With its obstacles gone, a claim could grow.
func TestMixedRoundsNameTrueObstacles(t *testing.T) {
	eachLabRound(t, func(t require.TestingT, got placement) {
		for c, claim := range got.Claims {
			others := got.units(t)
			for i, u := range others {
				if got.Owners[u.claim] != got.Owners[c] {
					others[i].tasks = 0
				}
			}
			blocked := got.tasks(c) < claim.Target && got.more(c, got.vacancies(t, others)) >= got.next(c)

			named := slices.DeleteFunc(slices.Clone(got.Obstacles), func(o place.Obstacle) bool { return o.Claim != c })
			if got.Cost == nil || got.next(c) == 1 {
				require.Equal(t, blocked, len(named) > 0, "claim %d", c)
			}
			rest := got.units(t)
			for _, o := range named {
				require.NotEqual(t, got.Owners[c], got.Owners[o.Holder])
				require.NotZero(t, o.Resources)
				at, held := slices.BinarySearchFunc(got.Leases[o.Holder], on(o.Offer, 0), compareLeases)
				require.True(t, held && o.Tasks > 0 && o.Tasks <= got.Leases[o.Holder][at].Tasks, "%+v", o)
				rest = slices.DeleteFunc(rest, func(u unit) bool { return u.claim == o.Holder && u.offer == o.Offer })
			}
			require.True(t, len(named) == 0 || got.more(c, got.vacancies(t, rest)) >= got.next(c), "claim %d", c)
		}
	})
}
