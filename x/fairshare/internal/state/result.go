package state

import (
	"cmp"
	"context"
	"slices"
	"time"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Larger pages make a round cheaper, and a transaction or query that reads one page dearer.
const (
	AllocationsPerPage = 64
	hostsPerPage       = 128
	standingsPerPage   = 128
)

// Result is what a round decided. It stands on its own, because it holds until the next round whatever
// becomes of the offers, bids, members and settings.
type Result struct {
	Header Header
	// Hosts are oldest first.
	Hosts []Host
	// Allocations are in key order.
	Allocations []Allocation
	// Leases has one list for each allocation, in the order of Hosts.
	Leases [][]Lease
	// Standings are in key order, which puts groups first. Only a pool with assigned weighting has any.
	Standings []Standing

	// stored is what the result was read from.
	stored pages
}

// Ref names the allocation's bid.
func (a *Allocation) Ref(pool string) Ref { return Ref{pool, a.Owner, a.Name} }

// Equal reports whether two leases have the same tasks on the same devices of the same host.
func (l Lease) Equal(other Lease) bool {
	return l.Host == other.Host && l.Tasks == other.Tasks && slices.Equal(l.OnDevices(), other.OnDevices())
}

// OnDevices returns where the lease's tasks are, if each takes a part of a device.
func (l Lease) OnDevices() []types.DeviceTasks {
	if l.Devices == nil {
		return nil
	}
	return l.Devices.On
}

// NextTurn returns the time from which a round begins a new turn, or nil if a pool keeps no history.
func (h Header) NextTurn(pool types.Pool) *time.Time {
	switch history := pool.Settings.History; {
	case history == nil:
		return nil
	case h.TurnBegan == nil:
		return pool.NextRoundAt
	default:
		return new(h.TurnBegan.Add(history.Turn))
	}
}

// GetHeader returns the header of a pool's last result, which is zero before the first round.
func (s Store) GetHeader(ctx context.Context, pool string) (Header, error) {
	header, _, err := Find(ctx, s.headers, pool)
	return header, err
}

// GetResult loads the whole of a pool's last result.
func (s Store) GetResult(ctx context.Context, pool types.Pool) (Result, error) {
	header, err := s.GetHeader(ctx, pool.Name)
	if err != nil {
		return Result{}, err
	}
	// Decoding a page appends to its list, so it can decode into the result's own.
	var (
		r         = Result{Header: header, Allocations: make([]Allocation, 0, pool.AllocationCount), Leases: make([][]Lease, 0, pool.AllocationCount)}
		hosts     = HostPage{make([]Host, 0, pool.HostCount)}
		standings = StandingPage{make([]Standing, 0, header.StandingCount)}
		leases    LeasePage
		byName    = collections.TriplePrefix[string, sdk.AccAddress, string](pool.Name)
		byNumber  = collections.PairPrefix[string, uint32](pool.Name)
	)
	err = cmp.Or(
		readPages(ctx, s, s.allocationPages, byName, &r.stored, func(data []byte) error {
			page := AllocationPage{Allocations: r.Allocations[len(r.Allocations):]}
			if err := page.Unmarshal(data); err != nil {
				return err
			}
			r.Allocations = append(r.Allocations, page.unpack(header.Repeats)...)
			return nil
		}),
		readPages(ctx, s, s.leasePages, byName, &r.stored, func(data []byte) error {
			leases = LeasePage{Counts: leases.Counts[:0], Leases: make([]Lease, 0, len(data)/shortestLease)}
			err := leases.Unmarshal(data)
			r.Leases = leases.appendTo(r.Leases)
			return err
		}),
		readPages(ctx, s, s.hostPages, byNumber, &r.stored, hosts.Unmarshal),
		readPages(ctx, s, s.standingPages, byNumber, &r.stored, standings.Unmarshal),
	)
	r.Hosts, r.Standings = hosts.Hosts, standings.Standings
	return r, err
}

// shortestLease is the bytes that a stored lease takes, on any host but the first.
const shortestLease = 6

// appendTo appends the page's leases as one list for each allocation.
func (p LeasePage) appendTo(lists [][]Lease) [][]Lease {
	rest := p.Leases
	for _, count := range p.Counts {
		lists, rest = append(lists, rest[:count:count]), rest[count:]
	}
	return lists
}

// ReplaceResult stores a pool's next result in place of the one that GetResult returned.
func (s Store) ReplaceResult(ctx context.Context, pool string, old, next Result) error {
	set, err := s.paginate(pool, next)
	if err != nil {
		return err
	}
	if err := s.replacePages(ctx, old.stored, set); err != nil {
		return err
	}
	next.Header.StandingCount = uint32(len(next.Standings))
	return s.headers.Set(ctx, pool, next.Header)
}

// DeleteResult removes a pool's last result.
func (s Store) DeleteResult(ctx context.Context, pool types.Pool) error {
	last, err := s.GetResult(ctx, pool)
	if err != nil {
		return err
	}
	if err := s.replacePages(ctx, last.stored, nil); err != nil {
		return err
	}
	return s.headers.Remove(ctx, pool.Name)
}

func (s Store) paginate(pool string, r Result) (set pages, err error) {
	lists := r.Leases
	var page AllocationPage
	var leases LeasePage
	for allocations := range slices.Chunk(r.Allocations, AllocationsPerPage) {
		leases.Counts, leases.Leases = leases.Counts[:0], leases.Leases[:0]
		for _, list := range lists[:len(allocations)] {
			leases.Counts, leases.Leases = append(leases.Counts, uint32(len(list))), append(leases.Leases, list...)
		}
		lists = lists[len(allocations):]
		packAllocations(&page, allocations, r.Header.Repeats)
		key := pageKey(pool, allocations)
		err = cmp.Or(err, addPage(&set, s.allocationPages, key, &page), addPage(&set, s.leasePages, key, &leases))
	}
	for number, hosts := range slices.Collect(slices.Chunk(r.Hosts, hostsPerPage)) {
		err = cmp.Or(err, addPage(&set, s.hostPages, collections.Join(pool, uint32(number)), &HostPage{hosts}))
	}
	for number, standings := range slices.Collect(slices.Chunk(r.Standings, standingsPerPage)) {
		err = cmp.Or(err, addPage(&set, s.standingPages, collections.Join(pool, uint32(number)), &StandingPage{standings}))
	}
	return set, err
}

// pageKey is the key of a page's last allocation, so the first page at or after a bid's key is its page.
func pageKey(pool string, page []Allocation) Key {
	return page[len(page)-1].Ref(pool).Key()
}

// EarnAsHosted gives each host its part of the charges by tasks, rounded as version 1 paid them. The results of
// that version do not say what their hosts earned.
func (r Result) EarnAsHosted() {
	for i := range r.Allocations {
		a := &r.Allocations[i]
		tasks, paid := uint64(0), math.ZeroInt()
		for _, lease := range r.Leases[i] {
			tasks += lease.Tasks
			due := a.Charge.Mul(math.NewIntFromUint64(tasks)).Quo(math.NewIntFromUint64(a.Tasks))
			host := &r.Hosts[lease.Host]
			host.Earned, paid = TokensOrNil(host.Earned.OrZero().Add(due.Sub(paid))), due
		}
	}
}
