package state

import (
	"bytes"
	"context"
	"slices"
	"strings"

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
	Groups  []types.Group
	Offers  []Entry[Offer]
	Bids    []Entry[Bid]
	Last    Result
}

// GetBook loads a pool's book.
func (s Store) GetBook(ctx context.Context, pool types.Pool) (Book, error) {
	book, err := s.GetRoster(ctx, pool)
	if err != nil {
		return Book{}, err
	}
	if book.Offers, err = entries(ctx, s, s.Offers, pool.Name, pool.OfferCount); err != nil {
		return Book{}, err
	}
	if book.Bids, err = entries(ctx, s, s.Bids, pool.Name, pool.BidCount); err != nil {
		return Book{}, err
	}
	book.Last, err = s.GetResult(ctx, pool)
	return book, err
}

// GetRoster loads a book with only the pool's members and groups.
func (s Store) GetRoster(ctx context.Context, pool types.Pool) (Book, error) {
	book := Book{Pool: pool}
	err := s.Members.Walk(ctx, MembersOf(pool.Name), func(key collections.Pair[string, sdk.AccAddress], m types.Member) (bool, error) {
		book.Members = append(book.Members, Entry[types.Member]{Ref{Pool: pool.Name, Account: key.K2()}, m})
		return false, nil
	})
	if err != nil || !pool.HasMembers() {
		return book, err
	}
	book.Groups, err = Values(ctx, s.Groups, GroupsOf(pool.Name))
	return book, err
}

func entries[T Offer | Bid, P interface {
	*T
	Unmarshal(data []byte) error
}](ctx context.Context, s Store, m collections.Map[Key, T], pool string, count uint32) ([]Entry[T], error) {
	list := make([]Entry[T], 0, count)
	var account sdk.AccAddress
	err := scan(ctx, s, m, collections.TriplePrefix[string, sdk.AccAddress, string](pool), func(r record, suffix []byte) error {
		// The account comes after its length, and before the name.
		end := 1 + int(suffix[0])
		if !bytes.Equal(account, suffix[1:end]) {
			account = bytes.Clone(suffix[1:end])
		}
		list = append(list, Entry[T]{Ref: Ref{pool, account, string(suffix[end:])}})
		return P(&list[len(list)-1].Value).Unmarshal(r.value)
	})
	return list, err
}

// SearchGroup returns where a group is in the book, or would be, and whether it is there.
func (b Book) SearchGroup(name string) (int, bool) {
	return slices.BinarySearchFunc(b.Groups, name, func(g types.Group, name string) int { return strings.Compare(g.Name, name) })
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
