package market

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/kinds"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// admit makes a claim of every bid that could run its first tasks and pay for them.
// The others are set aside: they get nothing and count in no sum.
func (c *clearing) admit() error {
	hostable, err := c.hostable()
	if err != nil {
		return err
	}
	c.claims = make([]claim, 0, len(c.Bids))
	for i := range c.Bids {
		if cl, admitted := c.claimFor(i, hostable == nil || hostable[i]); admitted {
			c.claims = append(c.claims, cl)
		} else {
			c.out.Allocations[i].Limit = cl.bound
		}
	}
	return c.boundByOffers()
}

// hostable reports for each bid whether one task fits a single offer that it allows. It
// returns nil for a pooled capacity.
func (c *clearing) hostable() ([]bool, error) {
	if c.pooled() {
		return nil, nil
	}
	p := place.Problem{Offers: c.supply.offers, Kinds: c.supply.kindOf, Claims: make([]place.Claim, len(c.Bids))}
	for i := range c.Bids {
		b, cl := &c.Bids[i], &p.Claims[i]
		cl.Task, cl.Leases, cl.Excluded = b.Task, b.Leases, b.Excluded
	}
	hostable, incomplete, err := place.Hostable(p)
	c.out.Incomplete = incomplete
	return hostable, err
}

// claimFor applies a bid's own terms. If they admit no task, the claim's bound says why.
func (c *clearing) claimFor(bid int, hostable bool) (cl claim, admitted bool) {
	b := &c.Bids[bid]
	cl = claim{bid: bid, maxTasks: b.MaxTasks, bound: LimitCap, usable: c.supply.kindsFor(b)}
	switch {
	case !c.supply.suitsDevices(b.Task):
		return claim{bound: LimitDeviceAmount}, false
	case (!hostable || cl.usable == 0) && kinds.Set(b.Excluded)&c.supply.everyKind() != 0:
		return claim{bound: LimitSelector}, false
	case !hostable || cl.usable == 0:
		return claim{bound: LimitNoOfferFits}, false
	case b.MaxTasks != 0 && b.MaxTasks < b.MinTasks:
		return claim{bound: LimitGang}, false
	}
	if tasks, bounded := c.tariffs.tasksFor(c.tariffs.reserve, b); bounded && !cl.lower(tasks, LimitReservePrice, b) {
		return cl, false
	}
	if tasks, bounded := c.tariffs.tasksAtLowestFloor(b, &cl.usable); bounded && !cl.lower(tasks, LimitFloor, b) {
		return cl, false
	}
	return cl, true
}

// lower applies a further bound on the claim's tasks, and reports whether it can still run.
func (cl *claim) lower(tasks uint64, bound Limit, b *Bid) bool {
	if cl.maxTasks == 0 || tasks < cl.maxTasks {
		cl.maxTasks, cl.bound = tasks, bound
	}
	return tasks >= b.next(0)
}

// boundByOffers sets aside the gangs that even an empty pool could not hold, and caps the
// claims that spread, so that the room which they cannot use is shared among the others.
func (c *clearing) boundByOffers() error {
	if !slices.ContainsFunc(c.Bids, func(b Bid) bool { return b.MinTasks > 1 || b.MaxPerOffer > 0 }) {
		return nil
	}
	most, err := c.most()
	if err != nil {
		return err
	}
	admitted := c.claims[:0]
	for i, cl := range c.claims {
		switch b := &c.Bids[cl.bid]; {
		case most[i] < b.MinTasks:
			c.out.Allocations[cl.bid].Limit = LimitGang
			continue
		case most[i] == 0:
			c.out.Allocations[cl.bid].Limit = LimitFloor
			continue
		case b.MaxPerOffer > 0 && most[i] <= maxAmount && !c.pooled():
			cl.lower(most[i], LimitPerOffer, b)
		}
		admitted = append(admitted, cl)
	}
	c.claims = admitted
	return nil
}

// most returns for each claim a bound on the tasks that it could hold alone.
func (c *clearing) most() ([]uint64, error) {
	if !c.pooled() {
		return place.Most(c.placeProblem())
	}
	most := make([]uint64, len(c.claims))
	for i := range most {
		most[i] = min(maxAmount, vector.Copies(c.bidOf(i).Task, c.Capacity))
	}
	return most, nil
}
