package market

import "github.com/fairshare-chain/fairshare/x/fairshare/allocate"

// Shares solves the pooled problem from which Clear starts, for those who want to show the
// working. bidOf gives each claim's bid; the other bids were set aside.
//
// The result's Tasks are the targets. The rest of it knows nothing of kinds, gangs, groups,
// limits or history, and gives each of a member's bids an equal part of its weight.
func Shares(r Round) (shares *allocate.Result, bidOf []int, err error) {
	c, err := newClearing(&r)
	if err != nil {
		return nil, nil, err
	}
	if err := c.admit(); err != nil {
		return nil, nil, err
	}
	if err := c.allocate(); err != nil {
		return nil, nil, err
	}
	if c.auction != nil {
		shares = c.auction.shares
	} else if shares, err = allocate.Solve(c.flatMembers(), c.Policy); err != nil {
		return nil, nil, err
	}
	bidOf = make([]int, len(c.claims))
	for claim := range c.claims {
		bidOf[claim], shares.Tasks[claim] = c.claims[claim].bid, c.allocationOf(claim).Target
	}
	return shares, bidOf, nil
}

func (c *clearing) flatMembers() allocate.Problem {
	bids, heaviest := make([]uint64, len(c.Members)), uint64(1)
	for claim := range c.claims {
		member := c.bidOf(claim).Member
		bids[member]++
		heaviest = max(heaviest, c.Members[member])
	}
	p := allocate.Problem{Capacity: c.supply.total, Claims: make([]allocate.Claim, len(c.claims))}
	for claim, cl := range c.claims {
		b := c.bidOf(claim)
		weight := c.Members[b.Member] * (allocate.MaxWeight / heaviest) / bids[b.Member]
		p.Claims[claim] = allocate.Claim{Task: b.Task, Weight: max(1, weight), MaxTasks: cl.maxTasks}
	}
	return p
}
