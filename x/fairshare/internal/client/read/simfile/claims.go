package simfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

func (r *reader) readClaims() error {
	ids := make(index, len(r.doc.Claims))
	r.Claims, r.Round.Bids = make([]string, len(r.doc.Claims)), make([]market.Bid, len(r.doc.Claims))
	r.readOwners()
	for i := range r.doc.Claims {
		c, bid := &r.doc.Claims[i], &r.Round.Bids[i]
		err := cmp.Or(ids.add("id", c.ID), r.readClaim(c, bid))
		if err == nil {
			err = cmp.Or(r.readGang(c, bid), r.readSelector(i))
		}
		if err != nil {
			return locate(c.origin, "claim", i, c.ID, err)
		}
		r.Claims[i] = c.ID
	}
	return nil
}

// readOwners numbers the owners of an auction. A claim that names none is its own, and others may name it.
func (r *reader) readOwners() {
	for _, c := range r.doc.Claims {
		if _, known := r.owners[c.Owner]; !known && c.Owner != "" && r.Round.Members == nil {
			r.Owners = append(r.Owners, c.Owner)
			r.owners[c.Owner] = len(r.Owners)
		}
	}
}

func (r *reader) readTask(c *claim) ([]uint64, error) {
	task, err := r.vector(c.Task, quantity.Resource.RoundUp, allocate.MaxAmount, c.origin)
	if err != nil {
		return nil, fmt.Errorf("task: %w", err)
	}
	if slices.Max(task) == 0 {
		return nil, errors.New("the task is empty; ask for some of at least one resource")
	}
	if k, counted := r.resources[listfile.Pods]; counted && c.Task[listfile.Pods] == "" && (c.Weights == nil || c.Weights[listfile.Pods] != "") {
		task[k] = r.unit(k)
		r.notice("the pool counts pods, so a task that names none takes one", "")
	}
	if k, has := r.Devices(); has && !r.fitsDevices(task) && !c.PredatesDevices {
		return nil, fmt.Errorf("task: %s=%s is neither a part of one device nor a whole number of them; give less than 1, or a whole number",
			r.Resources[k], r.Resource(k).Format(task[k]))
	}
	return task, nil
}

func (r *reader) readClaim(c *claim, bid *market.Bid) (err error) {
	if bid.Task, err = r.readTask(c); err != nil {
		return err
	}
	if bid.MaxTasks, err = c.MaxTasks.count("max_tasks", 0, allocate.MaxAmount); err != nil {
		return err
	}
	if bid.Member, err = r.member(c); err != nil {
		return err
	}
	if bid.Owner = r.owners[cmp.Or(c.Owner, c.ID)]; r.Round.Members != nil {
		bid.Owner = 1 + bid.Member
	}
	if bid.Leases, bid.Devices, err = r.standingLeases(c.Leases, r.offers); err != nil {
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

func (r *reader) readGang(c *claim, bid *market.Bid) (err error) {
	if bid.MinTasks, err = c.MinTasks.count("min_tasks", 0, allocate.MaxAmount); err != nil {
		return err
	}
	if bid.MaxPerOffer, err = c.MaxPerOffer.count("max_per_offer", 0, allocate.MaxAmount); err != nil {
		return err
	}
	if bid.MaxTasks != 0 && bid.MinTasks > bid.MaxTasks {
		return fmt.Errorf("min_tasks is %d and max_tasks is %d; a gang needs a cap of at least its size", bid.MinTasks, bid.MaxTasks)
	}
	if bid.MaxPerOffer != 0 && !r.Placed() {
		r.notice(`max_per_offer has no effect on one "capacity"; give "offers"`, "")
	}
	for k, amount := range bid.Task {
		if bid.MinTasks > 1 && amount > r.supply[k]/bid.MinTasks {
			r.notice(fmt.Sprintf("the gang %.80q needs more %s than the pool has, and gets nothing", c.ID, r.Resources[k]), "more gangs are larger than the pool")
			break
		}
	}
	return nil
}

// member returns the index of the claim's member, which may also be called its owner.
func (r *reader) member(c *claim) (int, error) {
	name := cmp.Or(c.Member, c.Owner)
	i, known := r.members[name]
	switch {
	case known || (r.Round.Members == nil && c.Member == ""):
		return i, nil
	case r.doc.fromLists:
		return 0, fmt.Errorf("the owner is %.80q; with --members, give every bid one of them in a column named owner", name)
	case name == "":
		return 0, errors.New(`"member" is missing; with "members", every claim names one`)
	default:
		return 0, fmt.Errorf(`unknown member %.80q; list it in "members"`, name)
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
	bid.Weights, err = byResource(r.Resources, c.Weights, func(k int, weight number) (uint64, error) {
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
