package view

import (
	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Charges holds what bids paid in their pools' last rounds.
type Charges map[bidID]types.Allocation

type bidID struct {
	pool     string
	sequence uint64
}

// ChargesOf indexes allocations.
func ChargesOf(allocations ...types.Allocation) Charges {
	charges := Charges{}
	for _, a := range allocations {
		charges[bidID{a.Pool, a.Sequence}] = a
	}
	return charges
}

// of returns the whole spend for a bid that has not been through a round at that spend.
func (c Charges) of(b types.Bid) math.Int {
	if a, found := c[bidID{b.Pool, b.Sequence}]; found && a.Spend.Equal(b.Terms.Spend) {
		return a.Charge.Amount
	}
	return b.Terms.Spend.Amount
}

// Low reports whether a bid's deposit is about to run out, and how many more rounds it covers.
// What is not low with no charges known is not low with any.
func (c Charges) Low(b types.Bid) (rounds uint64, low bool) {
	rounds, ends := types.RoundsLeft(b.Deposit.Amount, b.Terms.Spend.Amount, c.of(b))
	return rounds, ends && rounds <= types.LowDepositRounds
}

func warning(r Roster, b types.Bid, charges Charges) string {
	if why := r.BidSitsOut(b); why != "" {
		return "sits out: " + why
	}
	if rounds, low := charges.Low(b); low {
		return "low deposit: " + Count(rounds, "round") + " left"
	}
	return ""
}

func demand(b types.Bid) string {
	if b.Demand == nil {
		return ""
	}
	return number(b.Demand.Tasks)
}

// Bids lists bids, and warns of those that sit out or are about to.
func Bids(scope Scope, bids []types.Bid, charges Charges) *table.Table {
	further := []string{"SELECTOR", "GANG", "PER OFFER", "DEMAND", "WARNING"}
	t := table.New(append([]string{scope.heading(), "BID", "TASK", "WEIGHT", "SPEND", "CAP", "DEPOSIT", "EXPIRES"}, further...)...).
		Optional(further...)
	for _, b := range bids {
		r := scope.Rosters[b.Pool]
		t.Row(scope.first(b.Pool, b.Owner), b.Name, Amounts(r.Pool, b.Terms.Task), Weight(b.Terms),
			b.Terms.Spend.String(), optional(b.Terms.MaxTasks), b.Deposit.String(), Time(b.Terms.ExpiresAt),
			Selector(b.Terms.Selector), optional(b.Terms.MinTasks), optional(b.Terms.MaxPerOffer), demand(b), warning(r, b, charges))
	}
	return t
}

// Bid shows one bid.
func Bid(r Roster, b types.Bid, charges Charges) *table.Table {
	t := table.New()
	t.Row("Bid", b.Name)
	t.Row("Pool", b.Pool)
	t.Row("Owner", r.Account(b.Owner))
	t.Row("Task", ExactAmounts(r.Pool, b.Terms.Task))
	AddPlacement(t, b.Terms)
	t.Row("Weight", Weight(b.Terms))
	t.Row("Spend", b.Terms.Spend.String())
	t.Row("Cap", optional(b.Terms.MaxTasks))
	t.OptionalRow("Demand", demand(b))
	t.Row("Expires", Time(b.Terms.ExpiresAt))
	t.Row("Deposit", b.Deposit.String())
	t.Row("Bond", b.Bond.String())
	if b.CommittedRound > r.Pool.Round {
		t.Row("Committed", "until round "+number(b.CommittedRound)+" clears, as it took another bid's place; it can only be funded")
	}
	t.OptionalRow("Warning", warning(r, b, charges))
	return t
}

// AddPlacement adds a row for each of the terms that say where tasks may run.
func AddPlacement(t *table.Table, terms types.BidTerms) {
	t.OptionalRow("Selector", Selector(terms.Selector))
	t.OptionalRow("Gang", Choose(terms.MinTasks > 0, "at least "+Count(terms.MinTasks, "task")+", or none", ""))
	t.OptionalRow("Per offer", Choose(terms.MaxPerOffer > 0, "at most "+Count(terms.MaxPerOffer, "task"), ""))
}

// Allocations lists allocations.
func Allocations(scope Scope, allocations []types.Allocation) *table.Table {
	t := table.New(scope.heading(), "BID", "TASK", "TASKS", "ENTITLEMENT", "LIMIT", "CHARGE", "LEASES")
	for _, a := range allocations {
		t.Row(scope.first(a.Pool, a.Owner), a.Name, Amounts(scope.Rosters[a.Pool].Pool, a.Task), number(a.Tasks),
			Entitlement(a.Entitlement), Limit(a), a.Charge.String(), number(a.LeaseCount))
	}
	return t
}

// Allocation shows one allocation and its leases.
func Allocation(r Roster, round uint64, a types.Allocation, machines OfferIndex) []*table.Table {
	t := table.New()
	t.Row("Bid", a.Name)
	t.Row("Owner", r.Account(a.Owner))
	t.Row("Round", number(round))
	t.Row("Task", ExactAmounts(r.Pool, a.Task))
	t.Row("Tasks", number(a.Tasks))
	t.Row("Entitlement", Entitlement(a.Entitlement))
	t.Row("Limit", Limit(a))
	t.OptionalRow("Lost to", r.LostTo(a))
	t.Row("Charge", a.Charge.String()+" of at most "+a.Spend.String())
	t.OptionalRow("  for machines", coin(a.MachineCharge))
	t.OptionalRow("  for floors", coin(a.FloorCharge))
	t.Row("Charged so far", a.TotalCharged.String())
	t.Row("Leases", number(a.LeaseCount))
	if len(a.Leases) == 0 {
		return []*table.Table{t}
	}
	return []*table.Table{t, BidLeases(r, a.Leases, machines)}
}

// BidLeases lists the leases of one bid.
func BidLeases(r Roster, leases []types.Lease, machines OfferIndex) *table.Table {
	t := table.New("PROVIDER", "OFFER", "TASKS", "LABELS", "DEVICES", "ENDPOINT").Optional("LABELS", "DEVICES", "ENDPOINT")
	for _, l := range leases {
		offer := machines.Offer(l.Provider, l.Offer)
		t.Row(r.Account(l.Provider), l.Offer, number(l.Tasks), Labels(offer.Labels), Devices(l.Devices), offer.Endpoint)
	}
	return t
}

func coin(c *sdk.Coin) string {
	if c == nil {
		return ""
	}
	return c.String()
}
