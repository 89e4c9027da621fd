package market

import (
	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// admit makes a claim of every bid that could run one task and pay for it. The
// others are set aside: they get nothing and count in no sum.
func (c *clearing) admit() error {
	hostable, err := c.hostable()
	if err != nil {
		return err
	}
	c.bidOf = make([]int, 0, len(c.Bids))
	c.pool.Claims = make([]allocate.Claim, 0, len(c.Bids))
	for i := range c.Bids {
		bid := &c.Bids[i]
		if !hostable[i] {
			c.out.Allocations[i].Limit = LimitNoOfferFits
			continue
		}
		maxTasks := bid.MaxTasks
		if affordable, bounded := c.reserve.tasksFor(bid.Task, bid.Spend); bounded {
			if affordable == 0 {
				c.out.Allocations[i].Limit = LimitReservePrice
				continue
			}
			if maxTasks == 0 || affordable < maxTasks {
				maxTasks = affordable
			}
		}
		c.bidOf = append(c.bidOf, i)
		c.pool.Claims = append(c.pool.Claims,
			allocate.Claim{Task: bid.Task, Weight: bid.Weight, Weights: bid.Weights, MaxTasks: maxTasks})
	}
	return nil
}

// hostable reports for each bid whether one task fits a single offer, or the
// pooled capacity.
func (c *clearing) hostable() ([]bool, error) {
	if c.pooled() {
		hostable := make([]bool, len(c.Bids))
		for i := range c.Bids {
			_, lacks := lacking(c.Bids[i].Task, c.Capacity)
			hostable[i] = !lacks
		}
		return hostable, nil
	}

	p := place.Problem{Offers: c.Offers, Claims: make([]place.Claim, len(c.Bids))}
	for i := range c.Bids {
		p.Claims[i] = place.Claim{Task: c.Bids[i].Task, Leases: c.Bids[i].Leases}
	}
	hostable, incomplete, err := place.Hostable(p)
	c.out.Incomplete = incomplete
	return hostable, err
}

// lacking returns the first resource of which room holds too little for task.
func lacking(task, room []uint64) (resource int, ok bool) {
	for r, amount := range task {
		if amount > room[r] {
			return r, true
		}
	}
	return 0, false
}
