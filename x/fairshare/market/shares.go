package market

import "github.com/fairshare-chain/fairshare/x/fairshare/allocate"

// Shares solves the problem from which Clear takes its targets, for those who want
// to show the working. bidOf gives each claim's bid; the other bids were set aside.
func Shares(r Round) (shares *allocate.Result, bidOf []int, err error) {
	if err := r.validate(); err != nil {
		return nil, nil, err
	}
	c := clearing{Round: &r, out: &Outcome{Allocations: make([]Allocation, len(r.Bids))}, reserve: newReserve(r.Resources)}
	if err := c.admit(); err != nil {
		return nil, nil, err
	}
	if err := c.allocate(); err != nil {
		return nil, nil, err
	}
	return c.shares, c.bidOf, nil
}
