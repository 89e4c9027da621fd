package state

import (
	"context"
	"slices"

	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Entry is a stored offer, bid or member with its name. A member's Name is empty.
type Entry[T Offer | Bid | types.Member] struct {
	Ref
	Value T
}

// Book is all that a pool's next round depends on. Its lists are in key order.
type Book struct {
	Pool    types.Pool
	Members []Entry[types.Member]
	Offers  []Entry[Offer]
	Bids    []Entry[Bid]
	Last    Result
}

// GetBook loads a pool's book.
func (s Store) GetBook(ctx context.Context, pool types.Pool) (Book, error) {
	book := Book{Pool: pool}
	err := s.Members.Walk(ctx, MembersOf(pool.Name), func(key collections.Pair[string, sdk.AccAddress], m types.Member) (bool, error) {
		book.Members = append(book.Members, Entry[types.Member]{Ref{Pool: pool.Name, Account: key.K2()}, m})
		return false, nil
	})
	if err != nil {
		return Book{}, err
	}
	if book.Offers, err = entries(ctx, s.Offers, pool.Name, pool.OfferCount); err != nil {
		return Book{}, err
	}
	if book.Bids, err = entries(ctx, s.Bids, pool.Name, pool.BidCount); err != nil {
		return Book{}, err
	}
	book.Last, err = s.GetResult(ctx, pool)
	return book, err
}

func entries[T Offer | Bid](ctx context.Context, m collections.Map[Key, T], pool string, count uint32) ([]Entry[T], error) {
	list := make([]Entry[T], 0, count)
	err := m.Walk(ctx, InPool(pool), func(key Key, value T) (bool, error) {
		list = append(list, Entry[T]{RefOf(key), value})
		return false, nil
	})
	return list, err
}

// Search returns where a name is in a list of entries, or would be, and whether it is there.
func Search[T Offer | Bid | types.Member](list []Entry[T], ref Ref) (int, bool) {
	return slices.BinarySearchFunc(list, ref, func(e Entry[T], ref Ref) int { return e.Compare(ref) })
}

// Find returns the position of the allocation under a bid's name, and whether there is one.
func (r Result) Find(ref Ref) (int, bool) {
	return slices.BinarySearchFunc(r.Allocations, ref, func(a Allocation, ref Ref) int { return a.Ref(ref.Pool).Compare(ref) })
}

// LastAllocation returns the last round's allocation under a bid's name, or nil.
func (b Book) LastAllocation(ref Ref) *Allocation {
	if i, found := b.Last.Find(ref); found {
		return &b.Last.Allocations[i]
	}
	return nil
}
