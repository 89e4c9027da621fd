package round

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Input is the part of a book that takes part in a round, in the form that package market takes.
type Input struct {
	Market market.Round
	// Offers, Bids and Groups give the position in the book of each of Market's offers, bids and groups.
	Offers, Bids, Groups []int
	// Kinds holds the labels of each kind.
	Kinds [][]types.Label

	// gate has the book and the time.
	gate
	// result has the hosts, the standings, and an allocation of nothing for every bid.
	result state.Result
}

var policies = map[types.Policy]allocate.Policy{
	types.POLICY_PDRF:   allocate.PDRF,
	types.POLICY_MINMAX: allocate.MinMax,
	types.POLICY_DRF:    allocate.DRF,
}

// Prepare decides which of a book's offers and bids take part in a round at the given time.
func Prepare(book state.Book, addresses state.Addresses, now time.Time) (Input, error) {
	admin, err := addresses.Parse("admin", book.Pool.Admin)
	if err != nil {
		return Input{}, err
	}
	in := Input{gate: gate{book: &book, admin: admin, now: now}}
	in.result.Header = state.Header{Since: now, Time: now}
	if err := in.addSettings(book.Pool); err != nil {
		return Input{}, err
	}
	if err := in.addOffers(); err != nil {
		return Input{}, err
	}
	in.addBids()
	if !book.Pool.HasMembers() {
		return in, nil
	}
	in.result.Standings, in.result.Header.TurnBegan = standingsAt(&book, now)
	return in, in.addMembers()
}

func (in *Input) addSettings(pool types.Pool) error {
	settings := pool.Settings
	reserve, err := priceVector(pool, settings.ReservePrices)
	if err != nil {
		return err
	}
	m := market.Round{Policy: policies[settings.Policy], Resources: make([]market.Resource, len(pool.Resources)), WeightUnit: pool.WeightUnit}
	for r, resource := range pool.Resources {
		m.Resources[r] = market.Resource{Decimals: resource.Decimals, ReservePrice: reserve[r]}
	}
	if r, size := pool.Devices(); size > 0 {
		m.Resources[r].Devices, in.result.Header.Devices = true, uint32(1+r)
	}
	if settings.Pricing == types.PRICING_SECOND_PRICE {
		m.Pricing = market.SecondPrice
	}
	if settings.Payout == types.PAYOUT_POOLED {
		m.Payout = market.Pooled
	}
	if settings.History != nil {
		m.History, m.Guarantee = true, settings.History.Guarantee
	}
	in.Market = m
	return nil
}

// priceVector returns a price for each of the pool's resources, which is nil where none is given.
func priceVector(pool types.Pool, prices []types.Price) ([]math.LegacyDec, error) {
	list := make([]math.LegacyDec, len(pool.Resources))
	for _, price := range prices {
		r, err := pool.ResourceIndex(price.Resource)
		if err != nil {
			return nil, err
		}
		list[r] = price.Price
	}
	return list, nil
}

func (in *Input) addOffers() error {
	offers := in.book.Offers
	entrants := make([]entrant, 0, len(offers))
	for i := range offers {
		if in.hosts(&offers[i]) {
			entrants = append(entrants, entrant{offers[i].Value.Sequence, i})
		}
	}
	in.Offers = oldestFirst(entrants)
	in.Market.Offers = make([][]uint64, len(in.Offers))
	in.result.Hosts = make([]state.Host, len(in.Offers))
	for h, i := range in.Offers {
		offer := &offers[i].Value
		in.Market.Offers[h] = offer.Capacity
		in.result.Hosts[h] = state.Host{
			Provider: offers[i].Account,
			Name:     offers[i].Name,
			Capacity: offer.Capacity,
			Labels:   underKeys(offer.Labels, in.book.Pool.LabelKeys()),
			Floor:    offer.Floor,
		}
	}
	return in.addMachines(in.book.Pool)
}

func (in *Input) addBids() {
	bids, last := in.book.Bids, in.book.Last
	in.result.Allocations = make([]state.Allocation, len(bids))
	in.result.Leases = make([][]state.Lease, len(bids))
	held := make([][]state.Lease, len(bids))
	owners := make([]int, len(bids)) // counted from 1
	entrants := make([]entrant, 0, len(bids))
	zero := state.Tokens{Int: math.ZeroInt()}

	owner, admitted := 0, false
	for before, i := range pairs(last.Allocations, len(bids), func(i int) state.Ref { return bids[i].Ref }) {
		if i == absent {
			continue
		}
		if i == 0 || !bytes.Equal(bids[i].Account, bids[i-1].Account) {
			owner, admitted = owner+1, in.admission(bids[i].Account).Tenant
		}
		bid, a := &bids[i].Value, &in.result.Allocations[i]
		*a = state.Allocation{
			Owner: bids[i].Account, Name: bids[i].Name, Sequence: bid.Sequence, Task: bid.Task, Spend: bid.Spend,
			MinTasks: bid.MinTasks, MaxPerOffer: bid.MaxPerOffer, Charge: zero, TotalCharged: zero,
		}
		if before != absent {
			previous := &last.Allocations[before]
			a.TotalCharged.Int = bid.TotalCharged(previous)
			// A task that has grown starts afresh, or it would keep its machines at its neighbours' expense.
			if vector.Fits(bid.Task, previous.Task) {
				held[i] = last.Leases[before]
			}
		}
		if a.Limit = in.sitsOut(bid, a.TotalCharged.Int, admitted); a.Limit == types.LIMIT_UNSPECIFIED {
			owners[i], entrants = owner, append(entrants, entrant{bid.Sequence, i})
		}
	}

	in.Bids = oldestFirst(entrants)
	in.Market.Bids = make([]market.Bid, len(in.Bids))
	selectors, carrier := newMatcher(in.book.Pool.LabelKeys(), in.Kinds), newCarrier(in.book, in.result)
	for m, i := range in.Bids {
		bid, to := &bids[i].Value, &in.Market.Bids[m]
		*to = market.Bid{
			Task: bid.Task, Weights: bid.Weights, Spend: bid.Spend.Int, Owner: owners[i],
			Excluded: selectors.excluded(bid.Selector), MinTasks: bid.MinTasks, MaxPerOffer: bid.MaxPerOffer,
		}
		to.MaxTasks, _ = bid.Cap()
		to.Leases, to.Devices = carrier.carry(held[i], bid.Task)
		if bid.Weights == nil {
			to.Weight = bid.Weight
		}
		in.result.Allocations[i].ExcludedKinds = to.Excluded
	}
}

// entrant is an offer or a bid that takes part.
type entrant struct {
	sequence uint64
	position int
}

func oldestFirst(entrants []entrant) []int {
	slices.SortFunc(entrants, func(a, b entrant) int { return cmp.Compare(a.sequence, b.sequence) })
	positions := make([]int, len(entrants))
	for i, e := range entrants {
		positions[i] = e.position
	}
	return positions
}
