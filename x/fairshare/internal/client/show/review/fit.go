package review

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	sdkmath "cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Supply is a pool's offers, with those that are alike counted together: a file of bids is held against them.
type Supply struct {
	pool  types.Pool
	alike []alike
}

type alike struct {
	types.Offer
	count uint64
}

// NewSupply takes all of a pool's offers.
func NewSupply(pool types.Pool, offers []types.Offer) Supply {
	s, seen := Supply{pool: pool}, map[string]int{}
	for _, offer := range offers {
		key := fmt.Sprint(offer.Capacity, offer.Labels, offer.Floor)
		if _, known := seen[key]; !known {
			seen[key], s.alike = len(s.alike), append(s.alike, alike{Offer: offer})
		}
		s.alike[seen[key]].count++
	}
	return s
}

// Notices gives the first reason why a bid would get no tasks even if it had the pool to itself.
func (s Supply) Notices(terms types.BidTerms) []Notice {
	var n notices
	selected := slices.DeleteFunc(slices.Clone(s.alike), func(a alike) bool { return !types.Matches(terms.Selector, a.Labels) })
	large := slices.DeleteFunc(slices.Clone(selected), func(a alike) bool { return s.fits(terms, a.Offer) == 0 })
	switch room := s.room(terms, large); {
	case len(s.alike) == 0:
		n.add("pool %s has no offers, so the bid gets no tasks until it has one", s.pool.Name)
	case len(selected) == 0:
		n.add(`no offer matches the selector %s, so the bid gets no tasks until one does; "query fairshare offers %s" shows their labels`,
			view.Selector(terms.Selector), s.pool.Name)
	case len(large) == 0:
		n.add("the task %s is larger than any machine that the bid may use%s. A task runs whole on one, so the bid gets none",
			view.ExactAmounts(s.pool, terms.Task), s.shortage(terms.Task, selected))
	case room < terms.MinTasks:
		n.add("the gang needs %d tasks, and all the offers that it may use have room for %d, so it gets none until there are more", terms.MinTasks, room)
	default:
		if cost := s.cheapest(terms, large); terms.Spend.IsLT(cost) {
			n.add("at the lowest floors a round of %s costs %s, and the bid pays at most %s, so it gets no tasks",
				view.Count(least(terms), "task"), cost, terms.Spend)
		}
	}
	return n
}

// fits returns how many of a bid's tasks one empty machine holds.
func (s Supply) fits(terms types.BidTerms, offer types.Offer) uint64 {
	tasks := cmp.Or(terms.MaxPerOffer, math.MaxUint64)
	devices, size := s.pool.Devices()
	for _, a := range terms.Task {
		has := amountOf(offer.Capacity, a.Resource)
		if a.Amount < size && a.Resource == s.pool.Resources[devices].Name {
			tasks = min(tasks, has/size*(size/a.Amount))
		} else {
			tasks = min(tasks, has/a.Amount)
		}
	}
	return tasks
}

// room returns how many of a bid's tasks the machines hold. The bounds on offers keep the sum within 63 bits.
func (s Supply) room(terms types.BidTerms, machines []alike) (tasks uint64) {
	for _, a := range machines {
		tasks += a.count * s.fits(terms, a.Offer)
	}
	return tasks
}

// shortage names a resource of which no machine has enough, if there is one.
func (s Supply) shortage(task []types.Amount, machines []alike) string {
	for _, need := range task {
		var most uint64
		for _, a := range machines {
			most = max(most, amountOf(a.Capacity, need.Resource))
		}
		if most < need.Amount {
			return fmt.Sprintf(" (none has more than %s=%s)", need.Resource, view.Resource(s.pool, need.Resource).Human(most))
		}
	}
	return ""
}

// cheapest returns what the fewest tasks that a bid can hold would pay at the lowest floor among the machines.
func (s Supply) cheapest(terms types.BidTerms, machines []alike) sdk.Coin {
	costs := make([]sdk.Coin, len(machines))
	for i, a := range machines {
		costs[i] = costOf(s.pool, terms.Task, least(terms), a.Floor)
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
