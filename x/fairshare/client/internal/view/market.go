package view

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Offers lists offers of one pool, with a column for each resource.
func Offers(pool types.Pool, offers []types.Offer) *table.Table {
	t := table.New(slices.Concat([]string{"PROVIDER", "OFFER"}, resourceHeadings(pool), []string{"EXPIRES", "ENDPOINT"})...)
	for _, o := range offers {
		amounts := make([]string, len(pool.Resources))
		for _, a := range o.Capacity {
			if r, err := pool.ResourceIndex(a.Resource); err == nil {
				amounts[r] = Resource(pool, a.Resource).Human(a.Amount)
			}
		}
		t.Row(slices.Concat([]string{o.Provider, o.Name}, amounts, []string{Time(o.ExpiresAt), o.Endpoint})...)
	}
	return t
}

// Offer shows one offer.
func Offer(pool types.Pool, o types.Offer) *table.Table {
	t := table.New()
	t.Row("Offer", o.Name)
	t.Row("Pool", o.Pool)
	t.Row("Provider", o.Provider)
	t.Row("Capacity", ExactAmounts(pool, o.Capacity))
	t.Row("Endpoint", o.Endpoint)
	t.Row("Expires", Time(o.ExpiresAt))
	t.Row("Bond", o.Bond.String())
	return t
}

// ExactAmounts is Amounts with nothing shortened.
func ExactAmounts(pool types.Pool, amounts []types.Amount) string {
	return list(amounts, func(a types.Amount) string { return a.Resource + "=" + Resource(pool, a.Resource).Format(a.Amount) })
}

// A Scope is the pools that a list's entries belong to.
type Scope struct {
	Pools map[string]types.Pool
	// OneOwner says that the list is of one owner in all pools. Its first column is then the pool.
	OneOwner bool
}

func (s Scope) first(pool, owner string) string { return choose(s.OneOwner, pool, owner) }

// Bids lists bids.
func Bids(scope Scope, bids []types.Bid) *table.Table {
	t := table.New(scope.first("POOL", "OWNER"), "BID", "TASK", "WEIGHT", "SPEND", "CAP", "DEPOSIT", "EXPIRES")
	for _, b := range bids {
		t.Row(scope.first(b.Pool, b.Owner), b.Name, Amounts(scope.Pools[b.Pool], b.Terms.Task), Weight(b.Terms),
			b.Terms.Spend.String(), optional(b.Terms.MaxTasks), b.Deposit.String(), Time(b.Terms.ExpiresAt))
	}
	return t
}

// Bid shows one bid.
func Bid(pool types.Pool, b types.Bid) *table.Table {
	t := table.New()
	t.Row("Bid", b.Name)
	t.Row("Pool", b.Pool)
	t.Row("Owner", b.Owner)
	t.Row("Task", ExactAmounts(pool, b.Terms.Task))
	t.Row("Weight", Weight(b.Terms))
	t.Row("Spend", b.Terms.Spend.String())
	t.Row("Cap", optional(b.Terms.MaxTasks))
	t.Row("Expires", Time(b.Terms.ExpiresAt))
	t.Row("Deposit", b.Deposit.String())
	t.Row("Bond", b.Bond.String())
	return t
}

// Allocations lists allocations.
func Allocations(scope Scope, allocations []types.Allocation) *table.Table {
	t := table.New(scope.first("POOL", "OWNER"), "BID", "TASK", "TASKS", "ENTITLEMENT", "LIMIT", "CHARGE", "LEASES")
	for _, a := range allocations {
		t.Row(scope.first(a.Pool, a.Owner), a.Name, Amounts(scope.Pools[a.Pool], a.Task), number(a.Tasks),
			Entitlement(a.Entitlement), Limit(a), a.Charge.String(), number(a.LeaseCount))
	}
	return t
}

// Allocation shows one allocation and its leases.
func Allocation(pool types.Pool, round uint64, a types.Allocation) []*table.Table {
	t := table.New()
	t.Row("Bid", a.Name)
	t.Row("Owner", a.Owner)
	t.Row("Round", number(round))
	t.Row("Task", ExactAmounts(pool, a.Task))
	t.Row("Tasks", number(a.Tasks))
	t.Row("Entitlement", Entitlement(a.Entitlement))
	t.Row("Limit", Limit(a))
	t.Row("Charge", a.Charge.String()+" of at most "+a.Spend.String())
	t.Row("Charged so far", a.TotalCharged.String())
	t.Row("Leases", number(a.LeaseCount))
	if len(a.Leases) == 0 {
		return []*table.Table{t}
	}
	leases := table.New("PROVIDER", "OFFER", "TASKS")
	for _, l := range a.Leases {
		leases.Row(l.Provider, l.Offer, number(l.Tasks))
	}
	return []*table.Table{t, leases}
}

// Leases lists leases of one pool.
func Leases(pool types.Pool, leases []types.BidLease) *table.Table {
	t := table.New("PROVIDER", "OFFER", "OWNER", "BID", "TASKS", "TASK")
	for _, l := range leases {
		t.Row(l.Provider, l.Offer, l.Owner, l.Bid, number(l.Tasks), Amounts(pool, l.Task))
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
