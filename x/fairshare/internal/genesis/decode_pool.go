package genesis

import (
	"errors"
	"fmt"
	"math"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

type pool struct {
	state.Book
	rounds []types.Round
	sheets []state.Sheet
	quiet  *state.Quiet
}

// poolDecoder decodes what is in one pool.
type poolDecoder struct {
	*decoder
	types.Pool
	sequences map[uint64]bool
}

func (d *decoder) pool(given types.GenesisPool) (pool, error) {
	pd := poolDecoder{decoder: d, Pool: given.Pool, sequences: map[uint64]bool{}}
	if err := pd.decodeHeader(given); err != nil {
		return pool{}, err
	}
	p := pool{Book: state.Book{Pool: pd.Pool}, rounds: given.Rounds}
	var err error
	if p.Last, err = pd.result(given); err != nil {
		return pool{}, err
	}
	if p.Members, err = decodeEntries("member", given.Members, pd.member); err != nil {
		return pool{}, err
	}
	if p.Groups, err = pd.groups(given.Groups, p.Members); err != nil {
		return pool{}, err
	}
	if p.sheets, err = pd.sheets(given.Sheets); err != nil {
		return pool{}, err
	}
	if p.Offers, err = decodeEntries("offer", given.Offers, pd.offer); err != nil {
		return pool{}, err
	}
	offered := make([]state.Host, len(p.Offers))
	for i, offer := range p.Offers {
		offered[i].Labels = offer.Value.Labels
	}
	if _, err := state.KindsOf(offered); err != nil {
		return pool{}, err
	}
	p.Bids, err = decodeEntries("bid", given.Bids, func(bid types.Bid) (state.Entry[state.Bid], error) { return pd.bid(bid, p.Book) })
	if err != nil {
		return pool{}, err
	}
	err = pd.addQuiet(&p, given.Quiet)
	return p, err
}

// decodeHeader checks the pool's own record, spells its addresses as the module does and sets its counts.
func (d *poolDecoder) decodeHeader(given types.GenesisPool) error {
	if err := d.Validate(); err != nil {
		return err
	}
	d.Settings = types.PoolSettings{}.Updated(d.Settings)
	switch {
	case d.Status < types.POOL_STATUS_ACTIVE || d.Status > types.POOL_STATUS_CLOSING:
		return fmt.Errorf("unknown status %d", d.Status)
	case d.Status == types.POOL_STATUS_ACTIVE && d.NextRoundAt == nil:
		return errors.New("an active pool needs next_round_at")
	case (d.Status == types.POOL_STATUS_CLOSING) != (d.CloseAt != nil):
		return errors.New("a closing pool needs close_at, and no other pool has it")
	case d.Round > math.MaxInt64 || d.Sequence > math.MaxInt64:
		return errors.New("round and sequence must be below 2^63")
	case max(len(given.Offers), len(given.Hosts)) > types.MaxPoolOffers:
		return fmt.Errorf("a pool holds at most %d offers", types.MaxPoolOffers)
	case max(len(given.Bids), len(given.Allocations), len(given.Members)+len(given.Groups)) > types.MaxPoolBids:
		return fmt.Errorf("a pool holds at most %d bids, and as many members and groups", types.MaxPoolBids)
	}
	for _, address := range []*string{&d.Admin, &d.Creator} {
		account, err := d.addresses.Parse("admin or creator", *address)
		if err != nil {
			return err
		}
		*address = d.addresses.Text(account)
	}
	d.MemberCount, d.OfferCount, d.BidCount = uint32(len(given.Members)), uint32(len(given.Offers)), uint32(len(given.Bids))
	d.GroupCount, d.HostCount, d.AllocationCount = uint32(len(given.Groups)), uint32(len(given.Hosts)), uint32(len(given.Allocations))
	return d.owe("bond", d.Bond)
}

// decodeSet decodes a list into key order, and refuses a key that is in it twice. The errors call an item by its kind
// and number, or by its name.
func decodeSet[G, T any](kind string, given []G, decode func(G) (T, error), order func(a, b T) int, name func(T) string) ([]T, error) {
	items := make([]T, len(given))
	for i := range given {
		var err error
		if items[i], err = decode(given[i]); err != nil {
			return nil, fmt.Errorf("%s %d: %w", kind, i+1, err)
		}
	}
	slices.SortFunc(items, order)
	for i := 1; i < len(items); i++ {
		if order(items[i-1], items[i]) == 0 {
			return nil, fmt.Errorf("%s is listed twice", name(items[i]))
		}
	}
	return items, nil
}

func decodeEntries[G any, T state.Offer | state.Bid | types.Member](kind string, given []G, decode func(G) (state.Entry[T], error)) ([]state.Entry[T], error) {
	return decodeSet(kind, given, decode,
		func(a, b state.Entry[T]) int { return a.Compare(b.Ref) },
		func(e state.Entry[T]) string { return fmt.Sprintf("%s %s of %s", kind, e.Name, e.Account) })
}

func (d *poolDecoder) member(given types.Member) (e state.Entry[types.Member], err error) {
	if e.Account, err = d.addresses.Parse("address", given.Address); err != nil {
		return e, err
	}
	e.Value = types.Member{}.Updated(given)
	e.Value.Address = d.addresses.Text(e.Account)
	return e, d.ValidateMember(given)
}

func (d *poolDecoder) offer(given types.Offer) (e state.Entry[state.Offer], err error) {
	if e.Ref, err = d.ref(given.Pool, given.Provider, given.Name); err != nil {
		return e, err
	}
	then, err := d.withKeys(keysOf(given.Labels, func(l types.Label) string { return l.Key }))
	if err != nil {
		return e, err
	}
	e.Value = state.Offer{Sequence: given.Sequence, Bond: given.Bond}
	return e, errors.Join(
		e.Value.SetTerms(then, given.Capacity, given.Endpoint, given.ExpiresAt),
		e.Value.SetMachine(then, given.Labels, given.Floor),
		d.takeSequence(given.Sequence),
		d.owe("bond", given.Bond),
	)
}

func (d *poolDecoder) bid(given types.Bid, book state.Book) (e state.Entry[state.Bid], err error) {
	if e.Ref, err = d.ref(given.Pool, given.Owner, given.Name); err != nil {
		return e, err
	}
	then, err := d.withKeys(keysOf(given.Terms.Selector, func(r types.Requirement) string { return r.Key }))
	if err != nil {
		return e, err
	}
	if given.CommittedRound > d.Round+1 {
		return e, fmt.Errorf("it is committed to round %d, and the next is %d", given.CommittedRound, d.Round+1)
	}
	e.Value = state.Bid{Sequence: given.Sequence, Bond: given.Bond, Demand: given.Demand, CommittedRound: given.CommittedRound}
	err = errors.Join(
		e.Value.SetTerms(then, given.Terms),
		types.BidTerms{}.ValidateDemand(given.Demand), // New terms may have lowered the cap since.
		d.takeSequence(given.Sequence),
		d.checkDenom("deposit", given.Deposit),
		d.owe("deposit", given.Deposit),
		d.owe("bond", given.Bond),
	)
	if err == nil {
		e.Value.Funded.Int = given.Deposit.Amount.Add(e.Value.TotalCharged(book.LastAllocation(e.Ref)))
	}
	return e, err
}

// withKeys returns the pool as it may have been when an offer or a bid was placed: with the label keys that it uses,
// and without devices. The admin may have changed both since.
func (d *poolDecoder) withKeys(keys []string) (types.Pool, error) {
	then := d.Pool
	then.Settings.Hardware = &types.Hardware{LabelKeys: keys}
	if slices.ContainsFunc(keys, func(key string) bool { return !slices.Contains(d.LabelKeys(), key) }) {
		return then, then.Validate()
	}
	return then, nil
}

func keysOf[T any](items []T, key func(T) string) []string {
	keys := make([]string, len(items))
	for i, item := range items {
		keys[i] = key(item)
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

func (d *poolDecoder) ref(pool, account, name string) (state.Ref, error) {
	if pool != d.Name {
		return state.Ref{}, fmt.Errorf("it names pool %.80q", pool)
	}
	return d.addresses.ParseRef(pool, "account", account, name)
}

func (d *poolDecoder) takeSequence(sequence uint64) error {
	if sequence == 0 || sequence > d.Sequence || d.sequences[sequence] {
		return fmt.Errorf("sequence %d is taken, or not from 1 to the pool's %d", sequence, d.Sequence)
	}
	d.sequences[sequence] = true
	return nil
}

func (d *poolDecoder) checkDenom(what string, coin sdk.Coin) error {
	if coin.Denom != d.Denom {
		return fmt.Errorf("%s is in %.80q, not the pool's %s", what, coin.Denom, d.Denom)
	}
	return nil
}
