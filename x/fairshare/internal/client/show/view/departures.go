package view

import (
	"fmt"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Departures lists bids and offers that went.
func Departures(departures []types.Departure) *table.Table {
	t := table.New("TIME", "POOL", "WHAT", "NAME", "WHY", "DEPOSIT REFUNDED", "BOND REFUNDED")
	for _, d := range departures {
		t.Row(Time(&d.Time), d.Pool, Choose(d.Offer, "offer", "bid"), d.Name, Removal(d), coin(d.Deposit), d.Bond.String())
	}
	return t
}

// Gone says why and when a bid or an offer went, and what was refunded. It follows the subject of a sentence.
func Gone(d types.Departure) string {
	var refunds []string
	if d.Deposit != nil && d.Deposit.IsPositive() {
		refunds = append(refunds, "the "+d.Deposit.String()+" left of its deposit")
	}
	if d.Bond.IsPositive() {
		refunds = append(refunds, "its bond of "+d.Bond.String())
	}
	return fmt.Sprintf("left pool %s at %s, at height %d, because %s; %s", d.Pool, Time(&d.Time), d.Height, Removal(d),
		Choose(len(refunds) == 0, "nothing was left to refund", "the chain refunded "+strings.Join(refunds, " and ")))
}
