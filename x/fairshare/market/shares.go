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
	if shares, err = c.mode.working(); err != nil {
		return nil, nil, err
	}
	bidOf = make([]int, len(c.claims))
	for claim := range c.claims {
		bidOf[claim], shares.Tasks[claim] = c.claims[claim].bid, c.allocationOf(claim).Target
	}
	return shares, bidOf, nil
}
