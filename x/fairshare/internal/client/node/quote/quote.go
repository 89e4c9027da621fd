// Package quote says what a bid would get in a pool's next round, by running that round.
package quote

import (
	"fmt"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/replica"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Desk quotes for one bid in one state of a pool.
type Desk struct {
	state  replica.State
	book   state.Book
	bid    state.Ref
	offers view.OfferIndex
}

// A Quote is a bid's terms and what they would get.
type Quote struct {
	Terms      types.BidTerms
	Round      types.Round
	Allocation types.Allocation
	// Offers holds the pool's offers.
	Offers view.OfferIndex
	// TasksByKind counts the tasks under the names that view.Kind gives.
	TasksByKind map[string]uint64
}

// NewDesk returns a desk for a new bid, or for the update of the owner's standing bid of that name. The owner
// may be empty where anyone may bid, and so may the name.
func NewDesk(s replica.State, book state.Book, owner, name string) (Desk, error) {
	d := Desk{state: s, book: book, bid: state.Ref{Pool: book.Pool.Name, Account: make([]byte, 20), Name: name}}
	d.offers = offersOf(s, book)
	var (
		member  types.Member
		isAdmin bool
		err     error
	)
	if owner != "" {
		if d.bid.Account, err = s.Addresses.Parse("owner", owner); err != nil {
			return d, err
		}
		if i, found := state.Search(book.Members, state.Ref{Account: d.bid.Account}); found {
			member = book.Members[i].Value
		}
		isAdmin = s.Addresses.Text(d.bid.Account) == book.Pool.Admin
	}
	switch admitted := book.Pool.Admission(member, isAdmin).Tenant; {
	case owner == "" && name != "":
		return d, fmt.Errorf("many accounts can have a bid named %.80q; say whose with --owner", name)
	case owner == "" && !admitted:
		return d, fmt.Errorf("pool %s takes bids from members only; say who would bid with --owner", book.Pool.Name)
	case !admitted:
		return d, types.ErrNotAdmitted.Wrapf("pool %s takes bids from members only; ask its admin, %s, to admit %s as a tenant",
			book.Pool.Name, book.Pool.Admin, owner)
	case name != "":
		return d, types.ValidateName(name)
	}
	return d, nil // no standing bid has the empty name
}

func offersOf(s replica.State, book state.Book) view.OfferIndex {
	records, offers := s.Addresses.View(book.Pool), make([]types.Offer, len(book.Offers))
	for i, offer := range book.Offers {
		offers[i] = records.Offer(offer.Ref, offer.Value)
	}
	return view.IndexOffers(offers)
}

// Price returns what the terms would get.
func (d Desk) Price(terms types.BidTerms) (Quote, error) {
	book, i, err := d.state.WithBid(d.book, d.bid, terms)
	if err != nil {
		return Quote{}, err
	}
	outcome, err := d.state.NextRound(book)
	if err != nil {
		return Quote{}, err
	}
	allocation := d.state.Addresses.View(book.Pool).AllocationAt(outcome.Result, i)
	return Quote{Terms: terms, Round: outcome.Summary, Allocation: allocation, Offers: d.offers, TasksByKind: d.byKind(allocation)}, nil
}

func (d Desk) byKind(a types.Allocation) map[string]uint64 {
	keys, tasks := d.book.Pool.LabelKeys(), map[string]uint64{}
	for _, lease := range a.Leases {
		// An offer may still have a label whose key the pool has dropped.
		labels := slices.DeleteFunc(slices.Clone(d.offers.Offer(lease.Provider, lease.Offer).Labels), func(l types.Label) bool {
			return !slices.Contains(keys, l.Key)
		})
		tasks[view.Kind(labels)] += lease.Tasks
	}
	return tasks
}
