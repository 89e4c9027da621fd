package replica

import (
	"cmp"
	"fmt"
	"slices"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/update"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// With returns a copy of a book as messages would leave it, as far as its next round can tell. It does not check
// that the signer may send them. Other modules' messages change nothing.
func (s State) With(book state.Book, msgs ...sdk.Msg) (state.Book, error) {
	book.Members, book.Groups = slices.Clone(book.Members), slices.Clone(book.Groups)
	book.Offers, book.Bids = slices.Clone(book.Offers), slices.Clone(book.Bids)
	e := editor{&book, s.Addresses}
	for _, msg := range msgs {
		if err := e.apply(msg); err != nil {
			return book, fmt.Errorf("%s: %w", sdk.MsgTypeURL(msg), err)
		}
	}
	return book, nil
}

// An editor changes a book in place.
type editor struct {
	*state.Book
	addresses state.Addresses
}

func (e editor) apply(msg sdk.Msg) error {
	switch m := msg.(type) {
	case *types.MsgUpdatePool:
		settings, err := update.Settings(e.Pool, m.Settings, m.Fields)
		e.Pool.Settings = e.Pool.Settings.Updated(settings)
		return err
	case *types.MsgPausePool:
		e.Pool.Status = types.POOL_STATUS_PAUSED
	case *types.MsgClosePool:
		e.Pool.Status = types.POOL_STATUS_CLOSING
	case *types.MsgTransferPool:
		e.Pool.Admin = m.NewAdmin
	case *types.MsgSetGroup:
		i, stands := e.SearchGroup(m.Group.Name)
		if !stands {
			e.Groups = slices.Insert(e.Groups, i, types.Group{})
		}
		group, err := update.Group(e.Groups[i], m.Group, m.Fields)
		e.Groups[i] = group
		return err
	case *types.MsgSetMember:
		return put(e, &e.Members, m.Member.Address, "", func(member *types.Member) error {
			whole, err := update.Member(e.Pool, *member, m.Member, m.Fields)
			*member = member.Updated(whole)
			return err
		})
	case *types.MsgPlaceOffer:
		return put(e, &e.Offers, m.Provider, m.Name, func(offer *state.Offer) error {
			offer.Sequence = cmp.Or(offer.Sequence, e.nextSequence())
			return cmp.Or(offer.SetTerms(e.Pool, m.Capacity, m.Endpoint, m.ExpiresAt), offer.SetMachine(e.Pool, m.Labels, m.Floor))
		})
	case *types.MsgPlaceBid:
		return e.placeBid(m)
	case *types.MsgRemoveMember:
		return remove(e, &e.Members, m.Address, "")
	case *types.MsgWithdrawOffer:
		return remove(e, &e.Offers, m.Provider, m.Name)
	case *types.MsgRemoveOffer:
		return remove(e, &e.Offers, m.Provider, m.Name)
	case *types.MsgCancelBid:
		return remove(e, &e.Bids, m.Owner, m.Name)
	case *types.MsgRemoveBid:
		return remove(e, &e.Bids, m.Owner, m.Name)
	}
	return nil
}

func (e editor) placeBid(m *types.MsgPlaceBid) error {
	return put(e, &e.Bids, m.Owner, m.Name, func(bid *state.Bid) error {
		if bid.Sequence == 0 {
			bid.Sequence, bid.Funded.Int = e.nextSequence(), math.ZeroInt()
		}
		bid.Funded.Int = bid.Funded.Add(m.Deposit.Amount)
		return bid.SetTerms(e.Pool, m.Terms)
	})
}

// nextSequence makes what is new younger than all that stands.
func (e editor) nextSequence() uint64 {
	e.Pool.Sequence++
	return e.Pool.Sequence
}

type record interface {
	state.Offer | state.Bid | types.Member
}

// put changes the record of a name, which starts from zero if there is none.
func put[T record](e editor, list *[]state.Entry[T], account, name string, change func(*T) error) error {
	address, err := e.addresses.Parse("account", account)
	if err != nil {
		return err
	}
	ref := state.Ref{Pool: e.Pool.Name, Account: address, Name: name}
	i, stands := state.Search(*list, ref)
	if !stands {
		*list = slices.Insert(*list, i, state.Entry[T]{Ref: ref})
	}
	return change(&(*list)[i].Value)
}

func remove[T record](e editor, list *[]state.Entry[T], account, name string) error {
	address, err := e.addresses.Parse("account", account)
	if i, stands := state.Search(*list, state.Ref{Pool: e.Pool.Name, Account: address, Name: name}); stands {
		*list = slices.Delete(*list, i, i+1)
	}
	return err
}
