package round

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Input is the part of a book that takes part in a round, in the form that package market takes.
type Input struct {
	Market market.Round
	// Offers and Bids give the position in the book of each of Market's offers and bids.
	Offers, Bids []int

	// result has the hosts, and an allocation of nothing for every bid.
	result state.Result
}

var policies = map[types.Policy]allocate.Policy{
	types.POLICY_PDRF:   allocate.PDRF,
	types.POLICY_MINMAX: allocate.MinMax,
	types.POLICY_DRF:    allocate.DRF,
}

// Prepare decides which of a book's offers and bids take part in a round at the given time.
func Prepare(book state.Book, addresses state.Addresses, now time.Time) (Input, error) {
	pool := book.Pool
	admin, err := addresses.Parse("admin", pool.Admin)
	if err != nil {
		return Input{}, err
	}
	in := Input{Market: market.Round{
		Policy:     policies[pool.Settings.Policy],
		Resources:  make([]market.Resource, len(pool.Resources)),
		WeightUnit: pool.WeightUnit,
	}}
	for r, resource := range pool.Resources {
		in.Market.Resources[r].Decimals = resource.Decimals
	}
	for _, reserve := range pool.Settings.ReservePrices {
		r, err := pool.ResourceIndex(reserve.Resource)
		if err != nil {
			return Input{}, err
		}
		in.Market.Resources[r].ReservePrice = reserve.Price
	}

	g := gate{book: &book, admin: admin, now: now}
	in.addOffers(g)
	in.addBids(g)
	if pool.Weighting == types.WEIGHTING_ASSIGNED {
		in.addMembers(g)
	}
	return in, nil
}

// gate decides who takes part.
type gate struct {
	book  *state.Book
	admin sdk.AccAddress
	now   time.Time
}

func (g gate) admission(account sdk.AccAddress) types.Member {
	var member types.Member
	if i, found := state.Search(g.book.Members, state.Ref{Account: account}); found {
		member = g.book.Members[i].Value
	}
	return g.book.Pool.Admission(member, bytes.Equal(account, g.admin))
}

func (g gate) hosts(offer *state.Entry[state.Offer]) bool {
	return g.book.Pool.Status == types.POOL_STATUS_ACTIVE &&
		!state.Due(offer.Value.ExpiresAt, g.now) &&
		g.admission(offer.Account).Provider
}

// sitsOut returns why a bid takes no part, or LIMIT_UNSPECIFIED if it does.
func (g gate) sitsOut(bid *state.Entry[state.Bid], deposit math.Int) types.Limit {
	switch {
	case deposit.LT(bid.Value.Spend.Int):
		return types.LIMIT_DEPOSIT
	case state.Due(bid.Value.ExpiresAt, g.now):
		return types.LIMIT_EXPIRED
	case g.book.Pool.Status != types.POOL_STATUS_ACTIVE:
		return types.LIMIT_POOL_STOPPED
	case !g.admission(bid.Account).Tenant:
		return types.LIMIT_NOT_ADMITTED
	default:
		return types.LIMIT_UNSPECIFIED
	}
}

func (in *Input) addOffers(g gate) {
	offers := g.book.Offers
	var entrants []entrant
	for i := range offers {
		if g.hosts(&offers[i]) {
			entrants = append(entrants, entrant{offers[i].Value.Sequence, i})
		}
	}
	in.Offers = oldestFirst(entrants)
	in.Market.Offers = make([][]uint64, len(in.Offers))
	in.result.Hosts = make([]state.Host, len(in.Offers))
	for h, i := range in.Offers {
		in.Market.Offers[h] = offers[i].Value.Capacity
		in.result.Hosts[h] = state.Host{Provider: offers[i].Account, Name: offers[i].Name, Capacity: offers[i].Value.Capacity}
	}
}

func (in *Input) addBids(g gate) {
	bids, last := g.book.Bids, g.book.Last
	in.result.Allocations = make([]state.Allocation, len(bids))
	in.result.Leases = make([][]state.Lease, len(bids))
	held := make([][]state.Lease, len(bids))
	entrants := make([]entrant, 0, len(bids))
	zero := state.Tokens{Int: math.ZeroInt()}

	for before, i := range pairs(last.Allocations, len(bids), func(i int) state.Ref { return bids[i].Ref }) {
		if i == absent {
			continue
		}
		bid := &bids[i].Value
		var previous *state.Allocation
		if before != absent {
			// A task that has grown starts afresh, or it would keep its machines at its neighbours' expense.
			if previous = &last.Allocations[before]; !grew(previous.Task, bid.Task) {
				held[i] = last.Leases[before]
			}
		}
		limit := g.sitsOut(&bids[i], bid.Deposit(previous))
		in.result.Allocations[i] = state.Allocation{
			Owner:        bids[i].Account,
			Name:         bids[i].Name,
			Sequence:     bid.Sequence,
			Task:         bid.Task,
			Limit:        limit,
			Charge:       zero,
			Spend:        bid.Spend,
			TotalCharged: state.Tokens{Int: bid.TotalCharged(previous)},
		}
		if limit == types.LIMIT_UNSPECIFIED {
			entrants = append(entrants, entrant{bid.Sequence, i})
		}
	}

	in.Bids = oldestFirst(entrants)
	in.Market.Bids = make([]market.Bid, len(in.Bids))
	moved := matchHosts(last.Hosts, in.result.Hosts)
	for m, i := range in.Bids {
		bid := &bids[i].Value
		in.Market.Bids[m] = market.Bid{
			Task:     bid.Task,
			Weights:  bid.Weights,
			MaxTasks: bid.MaxTasks,
			Spend:    bid.Spend.Int,
			Leases:   carryOver(held[i], moved),
		}
		if bid.Weights == nil {
			in.Market.Bids[m].Weight = bid.Weight
		}
	}
}

// addMembers numbers the owners of the bids that take part, and gives each its assigned weight.
func (in *Input) addMembers(g gate) {
	in.Market.Members = []uint64{}
	numbers := map[string]int{}
	for m, i := range in.Bids {
		owner := g.book.Bids[i].Account
		number, known := numbers[string(owner)]
		if !known {
			number = len(in.Market.Members)
			numbers[string(owner)] = number
			in.Market.Members = append(in.Market.Members, g.admission(owner).Weight)
		}
		in.Market.Bids[m].Member = number
	}
}

func grew(was, is []uint64) bool {
	for r := range is {
		if is[r] > was[r] {
			return true
		}
	}
	return false
}

// carryOver returns the leases whose hosts take part again, under their new numbers.
func carryOver(held []state.Lease, moved []int) []market.Lease {
	leases := make([]market.Lease, 0, len(held))
	for _, lease := range held {
		if h := moved[lease.Host]; h != absent {
			leases = append(leases, market.Lease{Offer: h, Tasks: lease.Tasks})
		}
	}
	// An offer that was withdrawn and made again is now the youngest.
	slices.SortFunc(leases, func(a, b market.Lease) int { return cmp.Compare(a.Offer, b.Offer) })
	return leases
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
