package quote

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A search looks for weights, in weight units: one, or in a per-resource auction one for each resource of the task.
type search struct {
	Desk
	terms types.BidTerms
	tasks uint64
	// found is the last quote that got the tasks, and best the one that got most.
	found, best Quote
}

// Find returns a quote for at least the given tasks, at a weight that one unit less would not get them. Placement
// does not always give more for more, so a still lower weight may exist. The terms have no weight yet; under
// assigned weighting they may have a spend, or else get the least that reserve prices and floors ask for the tasks.
func (d Desk) Find(terms types.BidTerms, tasks uint64) (Quote, error) {
	if terms.MaxTasks != 0 && terms.MaxTasks < tasks {
		return Quote{}, fmt.Errorf("the cap of %d is below the %d tasks wanted; raise it, or leave it out", terms.MaxTasks, tasks)
	}
	s, pool := &search{Desk: d, terms: terms, tasks: tasks}, d.book.Pool
	if terms.Spend.Denom != "" || pool.IsAuction() {
		return s.findWeights()
	}

	paidFor := max(tasks, terms.MinTasks)
	s.terms.Spend = costAt(pool, d.highestPrices(), terms.Task, paidFor)
	if _, err := s.findWeights(); err != nil {
		return Quote{}, err
	}
	return s.lowerSpend(costAt(pool, pool.Settings.ReservePrices, terms.Task, paidFor).Amount.SubRaw(1))
}

// highestPrices returns for each resource the highest of its reserve price and its floors.
func (d Desk) highestPrices() []types.Price {
	highest := slices.Clone(d.book.Pool.Settings.ReservePrices)
	for _, offer := range d.offers {
		for _, floor := range offer.Floor {
			if i := slices.IndexFunc(highest, func(p types.Price) bool { return p.Resource == floor.Resource }); i < 0 {
				highest = append(highest, floor)
			} else if floor.Price.GT(highest[i].Price) {
				highest[i] = floor
			}
		}
	}
	return highest
}

// lowerSpend bisects the spend of the quote that was found down towards tooLow, which does not get the tasks.
func (s *search) lowerSpend(tooLow math.Int) (Quote, error) {
	for s.found.Terms.Spend.Amount.Sub(tooLow).GT(math.OneInt()) {
		s.terms.Spend.Amount = tooLow.Add(s.found.Terms.Spend.Amount).QuoRaw(2)
		enough, err := s.try([]uint64{s.found.Terms.Weight})
		if err != nil {
			return Quote{}, err
		}
		if !enough {
			tooLow = s.terms.Spend.Amount
		}
	}
	return s.found, nil
}

func (s *search) findWeights() (Quote, error) {
	count := 1
	if s.book.Pool.BidsPerResource() {
		count = len(s.terms.Task)
	}

	var tooLow uint64
	weights := slices.Repeat([]uint64{1}, count)
	for {
		enough, err := s.try(weights)
		if err != nil {
			return Quote{}, err
		}
		if enough {
			break
		}
		if tooLow = weights[0]; tooLow == types.MaxWeight {
			return Quote{}, s.outOfReach()
		}
		weights = slices.Repeat([]uint64{min(16*tooLow, types.MaxWeight)}, count)
	}
	if count > 1 {
		// All come down together first, or the first would fall to nothing while the others carry it.
		if err := s.lower(weights, 0, count, tooLow); err != nil {
			return Quote{}, err
		}
		tooLow = 0
	}
	for r := range weights {
		if err := s.lower(weights, r, r+1, tooLow); err != nil {
			return Quote{}, err
		}
	}
	return s.found, nil
}

// lower bisects the equal weights[from:to], which get the tasks, down towards tooLow, which does not.
func (s *search) lower(weights []uint64, from, to int, tooLow uint64) error {
	for weights[from]-tooLow > 1 {
		middle := tooLow + (weights[from]-tooLow)/2
		trial := slices.Concat(weights[:from], slices.Repeat([]uint64{middle}, to-from), weights[to:])
		enough, err := s.try(trial)
		switch {
		case err != nil:
			return err
		case enough:
			copy(weights, trial)
		default:
			tooLow = middle
		}
	}
	return nil
}

func (s *search) try(weights []uint64) (enough bool, err error) {
	quote, err := s.Price(s.weighed(weights))
	auction := s.book.Pool.IsAuction()
	if errors.Is(err, types.ErrLimitReached) && auction && weights[0] < types.MaxWeight {
		return false, nil // too low to enter a full pool
	}
	if err != nil {
		return false, err
	}
	if quote.Allocation.Tasks >= s.best.Allocation.Tasks {
		s.best = quote
	}
	if quote.Allocation.Tasks < s.tasks {
		return false, nil
	}
	s.found = quote
	return true, nil
}

func (s *search) weighed(weights []uint64) types.BidTerms {
	terms, pool := s.terms, s.book.Pool
	if !pool.IsAuction() {
		terms.Weight = weights[0]
		return terms
	}
	terms.Spend = sdk.NewInt64Coin(pool.Denom, 0)
	for r, weight := range weights {
		tokens := pool.WeightUnit.Mul(math.NewIntFromUint64(weight))
		if terms.Spend = terms.Spend.AddAmount(tokens); pool.BidsPerResource() {
			terms.ResourceSpends = append(terms.ResourceSpends, types.ResourceSpend{Resource: terms.Task[r].Resource, Amount: tokens})
		}
	}
	return terms
}

func (s *search) outOfReach() error {
	return fmt.Errorf("no weight gets %s in pool %s now; the most is %d (limit: %s)",
		view.Count(s.tasks, "task"), s.book.Pool.Name, s.best.Allocation.Tasks, view.Limit(s.best.Allocation))
}

// costAt rounds up, so that it buys all the tasks, and stops at the most that a bid may spend.
func costAt(pool types.Pool, prices []types.Price, task []types.Amount, tasks uint64) sdk.Coin {
	cost := new(big.Rat)
	for _, p := range prices {
		if i := slices.IndexFunc(task, func(a types.Amount) bool { return a.Resource == p.Resource }); i >= 0 {
			price := view.Rat(p.Price)
			cost.Add(cost, price.Mul(price, view.Resource(pool, p.Resource).Whole(task[i].Amount)))
		}
	}
	total, one := new(big.Int).SetUint64(tasks), big.NewInt(1)
	total.Mul(total, cost.Num()).Add(total, cost.Denom()).Sub(total, one).Quo(total, cost.Denom())
	if total.BitLen() > types.MaxAmountBits {
		total.Sub(total.Lsh(one, types.MaxAmountBits), one)
	}
	return sdk.Coin{Denom: pool.Denom, Amount: math.NewIntFromBigInt(total)}
}
