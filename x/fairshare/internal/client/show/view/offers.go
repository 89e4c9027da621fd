package view

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Offers lists offers of one pool, with a column for each resource.
func Offers(r Roster, offers []types.Offer) *table.Table {
	pool := r.Pool
	t := table.New(slices.Concat([]string{"PROVIDER", "OFFER"}, resourceHeadings(pool),
		[]string{"EXPIRES", "ENDPOINT", "LABELS", "FLOOR", "SITS OUT"})...).Optional("LABELS", "FLOOR", "SITS OUT")
	for _, o := range offers {
		amounts := make([]string, len(pool.Resources))
		for _, a := range o.Capacity {
			if i, err := pool.ResourceIndex(a.Resource); err == nil {
				amounts[i] = Resource(pool, a.Resource).Human(a.Amount)
			}
		}
		t.Row(slices.Concat([]string{r.Account(o.Provider), o.Name}, amounts,
			[]string{Time(o.ExpiresAt), o.Endpoint, Labels(o.Labels), Prices(pool, o.Floor), r.OfferSitsOut(o)})...)
	}
	return t
}

// Offer shows one offer.
func Offer(r Roster, o types.Offer) *table.Table {
	t := table.New()
	t.Row("Offer", o.Name)
	t.Row("Pool", o.Pool)
	t.Row("Provider", r.Account(o.Provider))
	t.Row("Capacity", ExactAmounts(r.Pool, o.Capacity))
	t.OptionalRow("Labels", Labels(o.Labels))
	t.OptionalRow("Floor", Prices(r.Pool, o.Floor))
	t.Row("Endpoint", o.Endpoint)
	t.Row("Expires", Time(o.ExpiresAt))
	t.Row("Bond", o.Bond.String())
	t.OptionalRow("Sits out", r.OfferSitsOut(o))
	return t
}

// OfferIndex holds standing offers, so that a lease can be shown with its endpoint.
type OfferIndex map[[2]string]types.Offer

// IndexOffers indexes offers.
func IndexOffers(offers []types.Offer) OfferIndex {
	index := OfferIndex{}
	for _, o := range offers {
		index[[2]string{o.Provider, o.Name}] = o
	}
	return index
}

// Offer returns the zero offer for one that has gone.
func (x OfferIndex) Offer(provider, name string) types.Offer { return x[[2]string{provider, name}] }

// Leases lists leases of one pool, with the endpoints of the offers in the index.
func Leases(r Roster, leases []types.BidLease, index OfferIndex) *table.Table {
	t := table.New("PROVIDER", "OFFER", "OWNER", "BID", "TASKS", "TASK", "LABELS", "DEVICES", "ENDPOINT").
		Optional("LABELS", "DEVICES", "ENDPOINT")
	for _, l := range leases {
		t.Row(r.Account(l.Provider), l.Offer, r.Account(l.Owner), l.Bid, number(l.Tasks), Amounts(r.Pool, l.Task),
			Labels(l.Labels), Devices(l.Devices), index.Offer(l.Provider, l.Offer).Endpoint)
	}
	return t
}

// Earnings shows what an account can collect, by denom.
func Earnings(owed types.QueryEarningsResponse) *table.Table {
	t := table.New("DENOM", "EARNINGS", "REFUNDS OWED")
	for _, coin := range owed.Earnings.Add(owed.Refunds...) {
		t.Row(coin.Denom, owed.Earnings.AmountOf(coin.Denom).String(), owed.Refunds.AmountOf(coin.Denom).String())
	}
	return t
}
