package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

func (r *reader) readClaims() error {
	ids := make(index, len(r.doc.Claims))
	r.Claims, r.Round.Bids = make([]string, len(r.doc.Claims)), make([]market.Bid, len(r.doc.Claims))
	for i := range r.doc.Claims {
		c := &r.doc.Claims[i]
		if err := cmp.Or(ids.add("id", c.ID), r.readClaim(c, &r.Round.Bids[i])); err != nil {
			return locate(c.origin, "claim", i, c.ID, err)
		}
		r.Claims[i] = c.ID
	}
	return nil
}

func (r *reader) readClaim(c *claim, bid *market.Bid) (err error) {
	if bid.Task, err = r.vector(c.Task, quantity.Resource.RoundUp, allocate.MaxAmount); err != nil {
		return fmt.Errorf("task: %w", err)
	}
	if slices.Max(bid.Task) == 0 {
		return errors.New("the task is empty; ask for some of at least one resource")
	}
	if bid.MaxTasks, err = c.MaxTasks.count("max_tasks", 0, allocate.MaxAmount); err != nil {
		return err
	}
	if bid.Member, err = r.member(c); err != nil {
		return err
	}
	if bid.Leases, err = r.standingLeases(c.Leases, r.offers); err != nil {
		return err
	}
	weight, err := r.readWeight(c, bid)
	if err != nil {
		return err
	}
	if c.Spend == "" {
		bid.Spend, err = r.defaultSpend(weight)
	} else {
		bid.Spend, err = c.Spend.money("spend", 0)
	}
	return err
}

func (r *reader) member(c *claim) (int, error) {
	i, known := r.members[c.Member]
	switch {
	case known || (r.Round.Members == nil && c.Member == ""):
		return i, nil
	case c.Member == "":
		return 0, errors.New(`"member" is missing; with "members", every claim names one`)
	default:
		return 0, fmt.Errorf(`unknown member %.80q; list it in "members"`, c.Member)
	}
}

// readWeight returns the sum of the claim's weights.
func (r *reader) readWeight(c *claim, bid *market.Bid) (sum uint64, err error) {
	switch {
	case c.Weights == nil:
		bid.Weight, err = c.Weight.count("weight", 1, allocate.MaxWeight)
		return bid.Weight, err
	case c.Weight != "":
		return 0, errors.New(`there are both "weight" and "weights"; give one of them`)
	case r.Round.Members != nil:
		return 0, errors.New(`with "members" a claim has one "weight", not "weights"`)
	}
	bid.Weights, err = r.byResource(c.Weights, func(k int, weight number) (uint64, error) {
		return weight.count(r.Resources[k], 0, allocate.MaxWeight)
	})
	if err != nil {
		return 0, fmt.Errorf("weights: %w", err)
	}
	for k, weight := range bid.Weights {
		if weight == 0 && bid.Task[k] != 0 {
			return 0, fmt.Errorf("weights: the task uses %s, so give that a weight of 1 or more", r.Resources[k])
		}
		sum += weight
	}
	return sum, nil
}
