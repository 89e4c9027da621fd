package review

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	sdkmath "cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Machines are a pool's offers, with those that are alike counted together: a file of bids is held against them.
type Machines struct {
	pool  types.Pool
	alike []alike
}

type alike struct {
	types.Offer
	count uint64
}

// NewMachines takes all of a pool's offers.
func NewMachines(pool types.Pool, offers []types.Offer) Machines {
	m, seen := Machines{pool: pool}, map[string]int{}
	for _, offer := range offers {
		key := fmt.Sprint(offer.Capacity, offer.Labels, offer.Floor)
		if _, known := seen[key]; !known {
			seen[key], m.alike = len(m.alike), append(m.alike, alike{Offer: offer})
		}
		m.alike[seen[key]].count++
	}
	return m
}

// Notices gives the first reason why a bid would get no tasks even if it had the pool to itself.
func (m Machines) Notices(terms types.BidTerms) []Notice {
	var n notices
	selected := slices.DeleteFunc(slices.Clone(m.alike), func(a alike) bool { return !types.Matches(terms.Selector, a.Labels) })
	large := slices.DeleteFunc(slices.Clone(selected), func(a alike) bool { return m.fits(terms, a.Offer) == 0 })
	switch room := m.room(terms, large); {
	case len(m.alike) == 0:
		n.add("pool %s has no offers, so the bid gets no tasks until it has one", m.pool.Name)
	case len(selected) == 0:
		n.add(`no offer matches the selector %s, so the bid gets no tasks until one does; "query fairshare offers %s" shows their labels`,
			view.Selector(terms.Selector), m.pool.Name)
	case len(large) == 0:
		n.add("the task %s is larger than any machine that the bid may use%s. A task runs whole on one, so the bid gets none",
			view.ExactAmounts(m.pool, terms.Task), m.shortage(terms.Task, selected))
	case room < terms.MinTasks:
		n.add("the gang needs %d tasks, and all the offers that it may use have room for %d, so it gets none until there are more", terms.MinTasks, room)
	default:
		if cost := m.cheapest(terms, large); terms.Spend.IsLT(cost) {
			n.add("at the lowest floors a round of %s costs %s, and the bid pays at most %s, so it gets no tasks",
				view.Count(least(terms), "task"), cost, terms.Spend)
		}
	}
	return n
}

// fits returns how many of a bid's tasks one empty machine holds.
func (m Machines) fits(terms types.BidTerms, offer types.Offer) uint64 {
	tasks := cmp.Or(terms.MaxPerOffer, math.MaxUint64)
	devices, size := m.pool.Devices()
	for _, a := range terms.Task {
		has := amountOf(offer.Capacity, a.Resource)
		if a.Amount < size && a.Resource == m.pool.Resources[devices].Name {
			tasks = min(tasks, has/size*(size/a.Amount))
		} else {
			tasks = min(tasks, has/a.Amount)
		}
	}
	return tasks
}

// room returns how many of a bid's tasks the machines hold. The bounds on offers keep the sum within 63 bits.
func (m Machines) room(terms types.BidTerms, machines []alike) (tasks uint64) {
	for _, a := range machines {
		tasks += a.count * m.fits(terms, a.Offer)
	}
	return tasks
}

// shortage names a resource of which no machine has enough, if there is one.
func (m Machines) shortage(task []types.Amount, machines []alike) string {
	for _, need := range task {
		var most uint64
		for _, a := range machines {
			most = max(most, amountOf(a.Capacity, need.Resource))
		}
		if most < need.Amount {
			return fmt.Sprintf(" (none has more than %s=%s)", need.Resource, view.Resource(m.pool, need.Resource).Human(most))
		}
	}
	return ""
}

// cheapest returns what the fewest tasks that a bid can hold would pay at the lowest floor among the machines.
func (m Machines) cheapest(terms types.BidTerms, machines []alike) sdk.Coin {
	costs := make([]sdk.Coin, len(machines))
	for i, a := range machines {
		costs[i] = costOf(m.pool, terms.Task, least(terms), a.Floor)
	}
	return slices.MinFunc(costs, func(a, b sdk.Coin) int { return a.Amount.BigInt().Cmp(b.Amount.BigInt()) })
}

// costOf returns what tasks cost at some prices, rounded up as charges are. A cost that no spend can reach is cut
// to the least such.
func costOf(pool types.Pool, task []types.Amount, tasks uint64, prices []types.Price) sdk.Coin {
	atoms := new(big.Rat)
	for _, p := range prices {
		units := view.Resource(pool, p.Resource).Whole(amountOf(task, p.Resource))
		atoms.Add(atoms, units.Mul(units, new(big.Rat).SetInt(p.Price.BigInt())))
	}
	atoms.Mul(atoms, new(big.Rat).SetFrac(new(big.Int).SetUint64(tasks), sdkmath.LegacyOneDec().BigInt()))
	cost, rest := new(big.Int).QuoRem(atoms.Num(), atoms.Denom(), new(big.Int))
	cost.Add(cost, big.NewInt(int64(rest.Sign())))
	if cost.BitLen() > types.MaxAmountBits {
		cost.Lsh(big.NewInt(1), types.MaxAmountBits)
	}
	return sdk.Coin{Denom: pool.Denom, Amount: sdkmath.NewIntFromBigInt(cost)}
}
