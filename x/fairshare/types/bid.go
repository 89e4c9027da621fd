package types

import (
	"cmp"
	"slices"

	"cosmossdk.io/math"
)

// ValidateBid checks a bid's terms against the pool. Whether its expiry has passed is left to the chain.
func (p Pool) ValidateBid(terms BidTerms) error {
	task, err := p.Vector(terms.Task)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(task, positive) {
		return ErrInvalidBid.Wrap("the task is empty; give an amount of at least one resource")
	}
	for _, a := range terms.Task {
		if a.Amount > MaxTaskAmount {
			return ErrInvalidBid.Wrapf("%s is %d stored units; give at most %d", a.Resource, a.Amount, uint64(MaxTaskAmount))
		}
	}
	if terms.MaxTasks > MaxTaskAmount {
		return ErrInvalidBid.Wrapf("the cap is %d tasks; give at most %d, or 0 for none", terms.MaxTasks, uint64(MaxTaskAmount))
	}
	err = cmp.Or(terms.validateGang(), p.validateTaskDevices(task), p.ValidateSelector(terms.Selector), p.ValidatePayment("the spend", terms.Spend))
	if err != nil {
		return err
	}
	if len(terms.ResourceSpends) > 0 && !p.BidsPerResource() {
		return ErrInvalidBid.Wrapf("pool %s takes one weight a bid; leave out the weights per resource", p.Name)
	}

	switch {
	case !p.IsAuction():
		if terms.Weight < 1 || terms.Weight > MaxWeight {
			return ErrInvalidBid.Wrapf("the weight is %d; in pool %s give a plain number from 1 to %d", terms.Weight, p.Name, uint64(MaxWeight))
		}
		return nil
	case terms.Weight != 0:
		return ErrInvalidBid.Wrapf("pool %s is an auction, where the weight is the spend in %s; leave out the plain weight", p.Name, p.Denom)
	case p.BidsPerResource():
		return p.validateResourceSpends(terms, task)
	default:
		return p.validateWeight("the weight", terms.Spend.Amount)
	}
}

func (t BidTerms) validateGang() error {
	switch {
	case max(t.MinTasks, t.MaxPerOffer) > MaxTaskAmount:
		return ErrInvalidBid.Wrapf("min_tasks and max_per_offer are %d and %d; give at most %d", t.MinTasks, t.MaxPerOffer, uint64(MaxTaskAmount))
	case t.MaxTasks != 0 && t.MinTasks > t.MaxTasks:
		return ErrInvalidBid.Wrapf("min_tasks is %d and the cap is %d tasks; lower the one or raise the other", t.MinTasks, t.MaxTasks)
	}
	return nil
}

// ValidateDemand checks a demand against the cap that the bid's owner signed. Nil is all that the terms allow.
func (t BidTerms) ValidateDemand(demand *Demand) error {
	if most := cmp.Or(t.MaxTasks, MaxTaskAmount); demand != nil && demand.Tasks > most {
		return ErrInvalidBid.Wrapf("the demand is %d tasks and the bid's cap is %d; ask for no more, or place the bid again with a higher cap", demand.Tasks, most)
	}
	return nil
}

func (p Pool) validateResourceSpends(terms BidTerms, task []uint64) error {
	indexes, err := resourceIndexes(p, terms.ResourceSpends, func(s ResourceSpend) string { return s.Resource })
	if err != nil {
		return err
	}
	for r, amount := range task {
		switch name, bidOn := p.Resources[r].Name, slices.Contains(indexes, r); {
		case amount > 0 && !bidOn:
			return ErrInvalidBid.Wrapf("the task uses %s; in pool %s give a weight for each resource that it uses", name, p.Name)
		case amount == 0 && bidOn:
			return ErrInvalidBid.Wrapf("the task does not use %s; leave out the weight for it", name)
		}
	}
	sum := math.ZeroInt()
	for _, s := range terms.ResourceSpends {
		if err := p.validateWeight("the weight for "+s.Resource, s.Amount); err != nil {
			return err
		}
		sum = sum.Add(s.Amount)
	}
	if !sum.Equal(terms.Spend.Amount) {
		return ErrInvalidBid.Wrapf("the spend is %s; make it the sum of the weights, %s%s", terms.Spend, sum, p.Denom)
	}
	return nil
}

// validateWeight checks that tokens are a whole number of weight units, and not too many.
func (p Pool) validateWeight(what string, tokens math.Int) error {
	if err := validateAmount(what, tokens); err != nil {
		return err
	}
	if most := p.WeightUnit.MulRaw(MaxWeight); tokens.LT(p.WeightUnit) || tokens.GT(most) {
		return ErrInvalidBid.Wrapf("%[1]s is %[2]s%[5]s; give %[3]s%[5]s to %[4]s%[5]s", what, tokens, p.WeightUnit, most, p.Denom)
	}
	if !tokens.Mod(p.WeightUnit).IsZero() {
		return ErrInvalidBid.Wrapf("%[1]s is %[2]s%[4]s; give a multiple of the pool's weight unit, %[3]s%[4]s", what, tokens, p.WeightUnit, p.Denom)
	}
	return nil
}
