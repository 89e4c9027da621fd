// Package state is the module's store: its layout, its indexes and the compact records in it.
//
// A round must not rewrite a key for each bid, so what a bid's owner sets and what rounds compute are kept
// apart. Transactions write one Bid each. Rounds write a Result, packed in pages, and nothing else per bid.
// The ledger of usage and earnings is packed in the same way. A quiet round writes no page at all: it counts itself in
// the result's Header, and whatever reads the result makes up for it.
package state

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"cosmossdk.io/collections"
	collcodec "cosmossdk.io/collections/codec"
	"cosmossdk.io/core/store"
	"cosmossdk.io/math"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Ref names an offer or a bid.
type Ref struct {
	Pool    string
	Account sdk.AccAddress
	Name    string
}

// Key is a Ref in the form that collections takes.
type Key = collections.Triple[string, sdk.AccAddress, string]

// Key returns the Ref's key.
func (r Ref) Key() Key { return collections.Join3(r.Pool, r.Account, r.Name) }

// RefOf is the inverse of Ref.Key.
func RefOf(key Key) Ref { return Ref{key.K1(), key.K2(), key.K3()} }

// Compare orders two Refs of one pool as the store orders their keys.
func (r Ref) Compare(other Ref) int {
	if len(r.Account) != len(other.Account) {
		return cmp.Compare(len(r.Account), len(other.Account))
	}
	if order := bytes.Compare(r.Account, other.Account); order != 0 {
		return order
	}
	return strings.Compare(r.Name, other.Name)
}

// Tick is a time as the queues order it.
func Tick(t time.Time) int64 { return t.UnixMicro() }

// Due reports whether a time is set and has come.
func Due(t *time.Time, now time.Time) bool { return t != nil && Tick(*t) <= Tick(now) }

// Later returns the later of two times.
func Later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// Store is every collection of the module. Pools, members, groups, offers and bids are written through its
// methods, which keep the indexes in step and wake a quiet pool.
type Store struct {
	Schema  collections.Schema
	service store.KVStoreService

	Params   collections.Item[types.Params]
	Pools    collections.Map[string, types.Pool]
	Members  collections.Map[collections.Pair[string, sdk.AccAddress], types.Member]
	Groups   collections.Map[collections.Pair[string, string], types.Group]
	Offers   collections.Map[Key, Offer]
	Bids     collections.Map[Key, Bid]
	Rounds   collections.Map[collections.Pair[string, uint64], types.Round]
	Earnings collections.Map[collections.Pair[sdk.AccAddress, string], Earnings]
	// Charged and Collected are running totals by denom. Their difference is the sum of all earnings.
	Charged    collections.Map[string, math.Int]
	Collected  collections.Map[string, math.Int]
	Departures collections.Map[DepartureKey, types.Departure]

	// Each pool's last Result.
	allocationPages collections.Map[Key, AllocationPage]
	leasePages      collections.Map[Key, LeasePage]
	hostPages       collections.Map[collections.Pair[string, uint32], HostPage]
	standingPages   collections.Map[collections.Pair[string, uint32], StandingPage]
	headers         collections.Map[string, Header]
	// Each pool's ledger.
	sheetPages collections.Map[sheetKey, SheetPage]

	// All that follows is derived from the above.

	PoolCount collections.Item[uint32]
	// Schedule and Closing queue pools by their NextRoundAt and CloseAt.
	Schedule collections.KeySet[collections.Pair[int64, string]]
	Closing  collections.KeySet[collections.Pair[int64, string]]
	// OfferExpiries and BidExpiries queue offers and bids by their ExpiresAt.
	OfferExpiries collections.KeySet[collections.Pair[int64, Key]]
	BidExpiries   collections.KeySet[collections.Pair[int64, Key]]
	// Lapsed holds the bids that sat out their last round for want of a deposit, and still want it.
	Lapsed collections.KeySet[Key]
	// BidsByOwner holds (owner, pool, name).
	BidsByOwner collections.KeySet[collections.Triple[sdk.AccAddress, string, string]]
	// bidRanks orders an auction's bids from the first to be outbid: lowest weight, then youngest.
	bidRanks collections.Map[collections.Triple[string, uint64, uint64], Key]
	// kinds counts a pool's labelled offers by the digest of their labels.
	kinds collections.Map[collections.Pair[string, []byte], uint32]
	// groupMembers and subgroups hold (pool, group, what belongs to it).
	groupMembers collections.KeySet[collections.Triple[string, string, sdk.AccAddress]]
	subgroups    collections.KeySet[collections.Triple[string, string, string]]
	// sheetSizes queues sheets by their last day, with the number of their pages.
	sheetSizes     collections.Map[collections.Pair[int64, string], uint32]
	departureTimes collections.KeySet[collections.Pair[int64, DepartureKey]]
	// Quiet holds the pools whose next round would repeat the last. Removing one changes no result.
	Quiet collections.Map[string, Quiet]
}

// New lays the module's collections out in a store.
func New(service store.KVStoreService, cdc codec.BinaryCodec) (Store, error) {
	var (
		sb      = collections.NewSchemaBuilder(service)
		prefix  = collections.NewPrefix[int]
		text    = collections.StringKey
		account = sdk.AccAddressKey
		ref     = collections.TripleKeyCodec(text, account, text)
		duePool = collections.PairKeyCodec(collections.Int64Key, text)
		dueRef  = collections.PairKeyCodec(collections.Int64Key, ref)
		page    = collections.PairKeyCodec(text, collections.Uint32Key)
		gone    = collections.QuadKeyCodec(account, text, text, collections.BoolKey)
	)
	s := Store{
		service: service,

		Params: collections.NewItem(sb, prefix(0), "params", codec.CollValue[types.Params](cdc)),
		Pools:  collections.NewMap(sb, prefix(1), "pools", text, codec.CollValue[types.Pool](cdc)),
		Members: collections.NewMap(sb, prefix(2), "members",
			collections.PairKeyCodec(text, account), codec.CollValue[types.Member](cdc)),
		Offers: collections.NewMap(sb, prefix(3), "offers", ref, codec.CollValue[Offer](cdc)),
		Bids:   collections.NewMap(sb, prefix(4), "bids", ref, codec.CollValue[Bid](cdc)),
		Rounds: collections.NewMap(sb, prefix(5), "rounds",
			collections.PairKeyCodec(text, collections.Uint64Key), codec.CollValue[types.Round](cdc)),
		Earnings: collections.NewMap(sb, prefix(6), "earnings",
			collections.PairKeyCodec(account, text), codec.CollValue[Earnings](cdc)),
		Charged:    collections.NewMap(sb, prefix(7), "charged", text, sdk.IntValue),
		Collected:  collections.NewMap(sb, prefix(8), "collected", text, sdk.IntValue),
		Groups:     collections.NewMap(sb, prefix(9), "groups", collections.PairKeyCodec(text, text), codec.CollValue[types.Group](cdc)),
		Departures: collections.NewMap(sb, prefix(10), "departures", gone, codec.CollValue[types.Departure](cdc)),

		allocationPages: collections.NewMap(sb, prefix(16), "allocation_pages", ref, codec.CollValue[AllocationPage](cdc)),
		leasePages:      collections.NewMap(sb, prefix(17), "lease_pages", ref, codec.CollValue[LeasePage](cdc)),
		hostPages:       collections.NewMap(sb, prefix(18), "host_pages", page, codec.CollValue[HostPage](cdc)),
		standingPages:   collections.NewMap(sb, prefix(19), "standing_pages", page, codec.CollValue[StandingPage](cdc)),
		headers:         collections.NewMap(sb, prefix(20), "headers", text, codec.CollValue[Header](cdc)),
		sheetPages: collections.NewMap(sb, prefix(21), "sheet_pages",
			collections.TripleKeyCodec(text, collections.Int64Key, collections.BytesKey), codec.CollValue[SheetPage](cdc)),

		PoolCount:     collections.NewItem(sb, prefix(32), "pool_count", collections.Uint32Value),
		Schedule:      collections.NewKeySet(sb, prefix(33), "schedule", duePool),
		Closing:       collections.NewKeySet(sb, prefix(34), "closing", duePool),
		OfferExpiries: collections.NewKeySet(sb, prefix(35), "offer_expiries", dueRef),
		BidExpiries:   collections.NewKeySet(sb, prefix(36), "bid_expiries", dueRef),
		Lapsed:        collections.NewKeySet(sb, prefix(37), "lapsed", ref),
		BidsByOwner:   collections.NewKeySet(sb, prefix(38), "bids_by_owner", collections.TripleKeyCodec(account, text, text)),
		bidRanks: collections.NewMap(sb, prefix(39), "bid_ranks",
			collections.TripleKeyCodec(text, collections.Uint64Key, collections.Uint64Key), collcodec.KeyToValueCodec(ref)),
		kinds:          collections.NewMap(sb, prefix(40), "kinds", collections.PairKeyCodec(text, collections.BytesKey), collections.Uint32Value),
		groupMembers:   collections.NewKeySet(sb, prefix(41), "group_members", collections.TripleKeyCodec(text, text, account)),
		subgroups:      collections.NewKeySet(sb, prefix(42), "subgroups", collections.TripleKeyCodec(text, text, text)),
		sheetSizes:     collections.NewMap(sb, prefix(43), "sheet_sizes", duePool, collections.Uint32Value),
		departureTimes: collections.NewKeySet(sb, prefix(44), "departure_times", collections.PairKeyCodec(collections.Int64Key, gone)),
		Quiet:          collections.NewMap(sb, prefix(45), "quiet", text, codec.CollValue[Quiet](cdc)),
	}
	var err error
	s.Schema, err = sb.Build()
	return s, err
}

// Find returns the value under a key, and whether there is one.
func Find[K, V any](ctx context.Context, m collections.Map[K, V], key K) (V, bool, error) {
	value, err := m.Get(ctx, key)
	if errors.Is(err, collections.ErrNotFound) {
		return value, false, nil
	}
	return value, err == nil, err
}

// FirstKeys returns the first keys in a range, at most limit of them. The iterator is closed by then, so
// the caller is free to write.
func FirstKeys[K, V any](ctx context.Context, m collections.Map[K, V], r collections.Ranger[K], limit int) ([]K, error) {
	iter, err := m.Iterate(ctx, r)
	if err != nil {
		return nil, err
	}
	defer iter.Close()
	var keys []K
	for ; len(keys) < limit && iter.Valid(); iter.Next() {
		key, err := iter.Key()
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// Values returns all the values in a range.
func Values[K, V any](ctx context.Context, m collections.Map[K, V], r collections.Ranger[K]) ([]V, error) {
	iter, err := m.Iterate(ctx, r)
	if err != nil {
		return nil, err
	}
	return iter.Values()
}

// Drain removes keys in a range until they or the budget run out.
func Drain[K, V any](ctx context.Context, m collections.Map[K, V], r collections.Ranger[K], budget *int, remove func(K) error) error {
	keys, err := FirstKeys(ctx, m, r, *budget)
	if err != nil {
		return err
	}
	*budget -= len(keys)
	for _, key := range keys {
		if err := remove(key); err != nil {
			return err
		}
	}
	return nil
}

// InPool is the range of one pool's offers or bids.
func InPool(pool string) collections.Ranger[Key] {
	return collections.NewPrefixedTripleRange[string, sdk.AccAddress, string](pool)
}
