package place_test

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// This file checks placements by the definitions, and shares no code with Solve.

// unit is the tasks of one claim on one offer, and on one device if they take parts.
type unit struct {
	claim, offer, device int
	tasks                uint64
}

func (p placement) deviceNeed(c int) uint64 {
	if p.DeviceSize == 0 {
		return 0
	}
	return p.Claims[c].Task[p.DeviceResource]
}

func (p placement) takesPart(c int) bool {
	return p.deviceNeed(c) > 0 && p.deviceNeed(c) < p.DeviceSize
}

func (p placement) mayUse(c, o int) bool {
	return p.Kinds == nil && p.Claims[c].Excluded&1 == 0 || p.Kinds != nil && p.Claims[c].Excluded>>p.Kinds[o]&1 == 0
}

func (p placement) cost(c, o int) uint64 {
	if p.Cost == nil {
		return 0
	}
	return p.Cost(c, o)
}

// units fails unless the leases are well formed, and agree with the device leases.
func (p placement) units(t require.TestingT) (units []unit) {
	for c, leases := range p.Leases {
		var seats []place.DeviceLease
		if p.Devices != nil {
			seats = p.Devices[c]
		}
		for i, lease := range leases {
			if lease.Tasks == 0 || i > 0 && lease.Offer <= leases[i-1].Offer {
				require.Failf(t, "malformed leases", "claim %d has %v", c, leases)
			}
			if !p.takesPart(c) {
				units = append(units, unit{c, lease.Offer, -1, lease.Tasks})
				continue
			}
			for last := -1; len(seats) > 0 && seats[0].Offer == lease.Offer && seats[0].Device > last && seats[0].Tasks > 0; seats = seats[1:] {
				last, lease.Tasks = seats[0].Device, lease.Tasks-seats[0].Tasks
				units = append(units, unit{c, lease.Offer, last, seats[0].Tasks})
			}
			require.Zero(t, lease.Tasks, "tasks of claim %d have no device", c)
		}
		if len(seats) > 0 {
			require.Failf(t, "malformed device leases", "claim %d has %v", c, p.Devices[c])
		}
	}
	return units
}

// vacancy is what some units leave of an offer.
type vacancy struct {
	room   []uint64
	shared []uint64 // by device: what parts take
	whole  uint64   // devices that are taken whole
}

func (v vacancy) idle() int64 {
	idle := -int64(v.whole)
	for _, used := range v.shared {
		if used == 0 {
			idle++
		}
	}
	return idle
}

// vacancies fails if the units overfill an offer or a device.
func (p placement) vacancies(t require.TestingT, units []unit) []vacancy {
	all := make([]vacancy, len(p.Offers))
	for o, capacity := range p.Offers {
		all[o].room = slices.Clone(capacity)
		if p.DeviceSize != 0 {
			all[o].shared = make([]uint64, capacity[p.DeviceResource]/p.DeviceSize)
		}
	}
	for _, u := range units {
		v := &all[u.offer]
		for r, amount := range p.Claims[u.claim].Task {
			if amount > 0 && v.room[r]/amount < u.tasks {
				require.Failf(t, "over capacity", "resource %d of offer %d", r, u.offer)
			}
			v.room[r] -= amount * u.tasks
		}
		if u.device >= 0 {
			v.shared[u.device] += u.tasks * p.deviceNeed(u.claim)
		} else if p.DeviceSize != 0 {
			v.whole += u.tasks * p.deviceNeed(u.claim) / p.DeviceSize
		}
		if v.idle() < 0 || u.device >= 0 && v.shared[u.device] > p.DeviceSize {
			require.Failf(t, "devices over capacity", "offer %d", u.offer)
		}
	}
	return all
}

// copies returns how many tasks of a claim a vacancy holds.
func (p placement) copies(c int, v vacancy) uint64 {
	n := uint64(math.MaxUint64)
	for r, amount := range p.Claims[c].Task {
		if amount > 0 {
			n = min(n, v.room[r]/amount)
		}
	}
	switch need := p.deviceNeed(c); {
	case n == 0 || need == 0:
		return n
	case need >= p.DeviceSize:
		return min(n, uint64(v.idle())*p.DeviceSize/need)
	}
	seats := uint64(v.idle()) * (p.DeviceSize / p.deviceNeed(c))
	for _, used := range v.shared {
		if used > 0 {
			seats += (p.DeviceSize - used) / p.deviceNeed(c)
		}
	}
	return min(n, seats)
}

// more returns how many further tasks a claim could start in the vacancies, within its
// kinds, MaxPerOffer and budget.
func (p placement) more(c int, vacancies []vacancy) (tasks uint64) {
	type lot struct{ tasks, cost uint64 }
	var lots []lot
	held, left := map[int]uint64{}, p.Claims[c].Budget
	for _, lease := range p.Leases[c] {
		held[lease.Offer], left = lease.Tasks, left-lease.Tasks*p.cost(c, lease.Offer)
	}
	for o, v := range vacancies {
		if n := p.copies(c, v); n > 0 && p.mayUse(c, o) {
			lots = append(lots, lot{min(n, cmp.Or(p.Claims[c].MaxPerOffer, math.MaxUint64)-held[o]), p.cost(c, o)})
		}
	}
	slices.SortFunc(lots, func(a, b lot) int { return cmp.Compare(a.cost, b.cost) })
	for _, l := range lots {
		if l.cost > 0 {
			l.tasks = min(l.tasks, left/l.cost)
		}
		tasks, left = tasks+l.tasks, left-l.tasks*l.cost
	}
	return tasks
}

// next returns how many tasks a claim must start to grow at all.
func (p placement) next(c int) uint64 {
	if p.tasks(c) == 0 {
		return max(1, p.Claims[c].MinTasks)
	}
	return 1
}

func (p placement) withinCeilings(tasks []uint64) bool {
	left := make([][]uint64, len(p.Ceilings))
	for i := range left {
		left[i] = slices.Clone(p.Ceilings[i].Most)
	}
	for c, claim := range p.Claims {
		for i := claim.Ceiling; i != 0; i = p.Ceilings[i-1].Parent {
			for r, amount := range claim.Task {
				if amount*tasks[c] > left[i-1][r] {
					return false
				}
				left[i-1][r] -= amount * tasks[c]
			}
		}
	}
	return true
}

// requireLawful checks what holds for every result, complete or not.
func (p placement) requireLawful(t require.TestingT) {
	units := p.units(t)
	p.vacancies(t, units)
	require.LessOrEqual(t, p.leaseCount(), place.MaxLeases(len(p.Claims), len(p.Offers)))
	require.LessOrEqual(t, len(slices.Concat(p.Devices...)), place.MaxDeviceLeases(len(p.Claims), len(p.Offers)))
	require.True(t, p.withinCeilings(p.allTasks()), "a ceiling is passed")
	for c, claim := range p.Claims {
		var spent uint64
		for _, lease := range p.Leases[c] {
			spent += lease.Tasks * p.cost(c, lease.Offer)
			if !p.mayUse(c, lease.Offer) || claim.MaxPerOffer != 0 && lease.Tasks > claim.MaxPerOffer {
				require.Failf(t, "a lease breaks its claim's terms", "claim %d has %v", c, lease)
			}
		}
		if n := p.tasks(c); spent > claim.Budget || claim.MaxTasks != 0 && n > claim.MaxTasks || n > 0 && n < claim.MinTasks {
			require.Failf(t, "a claim breaks its terms", "claim %d has %d tasks for %d", c, n, spent)
		}
	}
}

func (p placement) requireNothingFits(t require.TestingT) {
	vacancies, tasks := p.vacancies(t, p.units(t)), p.allTasks()
	for c, claim := range p.Claims {
		limit := cmp.Or(claim.MaxTasks, math.MaxUint64)
		if p.Order == nil {
			limit = claim.Target
		}
		tasks[c] += p.next(c)
		if tasks[c] <= limit && p.withinCeilings(tasks) && p.more(c, vacancies) >= p.next(c) {
			require.Failf(t, "room is left", "claim %d could still grow", c)
		}
		tasks[c] -= p.next(c)
	}
}

// share returns the share of a claim's k-th task.
func (p placement) share(c int, k uint64) *big.Int {
	wide := func(s place.Share) *big.Int {
		x := new(big.Int).SetUint64(s.Hi)
		return x.Lsh(x, 64).Add(x, new(big.Int).SetUint64(s.Lo))
	}
	share := new(big.Int).SetUint64(max(k, p.Claims[c].MinTasks) - 1)
	return share.Mul(share, wide(p.Claims[c].Step)).Add(share, wide(p.Claims[c].First))
}

// above counts a claim's tasks whose share is more than bound.
func (p placement) above(c int, bound *big.Int) uint64 {
	low, high := uint64(0), p.tasks(c) // the tasks that are not
	for low < high {
		if k := low + (high-low+1)/2; p.share(c, k).Cmp(bound) <= 0 {
			low = k
		} else {
			high = k - 1
		}
	}
	return p.tasks(c) - low
}

// envious returns the claims that are short, though they could grow by stopping only
// tasks whose share is more than percent of their next one's.
func (p placement) envious(t require.TestingT, percent int64) (claims []int) {
	units := p.units(t)
	for c, claim := range p.Claims {
		if p.tasks(c) >= claim.Target {
			continue
		}
		bound := p.share(c, p.tasks(c)+1)
		bound.Mul(bound, big.NewInt(percent)).Div(bound, big.NewInt(100))
		may := make([]uint64, len(p.Claims))
		for other := range may {
			may[other] = p.above(other, bound)
		}
		if p.couldGrow(t, c, units, may) {
			claims = append(claims, c)
		}
	}
	return claims
}

// couldGrow reports whether a claim could grow if so many tasks of each claim stopped.
func (p placement) couldGrow(t require.TestingT, c int, units []unit, may []uint64) bool {
	// Let each claim lose that many from every unit at once. That is too hopeful only
	// where the room has to come from several offers or devices.
	hopeful := slices.Clone(units)
	for i, u := range hopeful {
		hopeful[i].tasks -= min(u.tasks, may[u.claim])
	}
	vacancies := p.vacancies(t, hopeful)
	switch {
	case p.more(c, vacancies) < p.next(c):
		return false
	case p.next(c) > 1:
		return p.anyChoiceGrows(t, c, slices.Clone(units), 0, may)
	}
	for o, v := range vacancies {
		if p.mayUse(c, o) && p.copies(c, v) > 0 {
			here := slices.DeleteFunc(slices.Clone(units), func(u unit) bool { return u.offer != o })
			if p.anyChoiceGrowsOn(t, c, o, here, may) {
				return true
			}
		}
	}
	return false
}

func (p placement) anyChoiceGrows(t require.TestingT, c int, units []unit, from int, may []uint64) bool {
	return anyChoice(units, from, may, func() bool { return p.more(c, p.vacancies(t, units)) >= p.next(c) })
}

func (p placement) anyChoiceGrowsOn(t require.TestingT, c, o int, units []unit, may []uint64) bool {
	return anyChoice(units, 0, may, func() bool {
		vacancies := p.vacancies(t, units)
		for other := range vacancies {
			if other != o {
				clear(vacancies[other].room)
			}
		}
		return p.more(c, vacancies) > 0
	})
}

// anyChoice tries every way to stop as many tasks as may stop.
func anyChoice(units []unit, from int, may []uint64, works func() bool) bool {
	if from == len(units) {
		return works()
	}
	u := &units[from]
	var later uint64
	for _, next := range units[from+1:] {
		if next.claim == u.claim {
			later += next.tasks
		}
	}
	most := min(u.tasks, may[u.claim])
	for n := min(most, may[u.claim]-min(later, may[u.claim])); n <= most; n++ {
		u.tasks, may[u.claim] = u.tasks-n, may[u.claim]-n
		found := anyChoice(units, from+1, may, works)
		u.tasks, may[u.claim] = u.tasks+n, may[u.claim]+n
		if found {
			return true
		}
	}
	return false
}
