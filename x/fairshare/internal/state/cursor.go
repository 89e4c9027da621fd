package state

import (
	"context"
	"slices"

	"cosmossdk.io/collections"
	sdk "github.com/cosmos/cosmos-sdk/types"
)

// Cursor reads parts of a pool's last result without loading all of it. It keeps the pages that it has
// read, so it lives for one message or query.
type Cursor struct {
	store Store
	pool  string
	hosts map[uint32][]Host // by page number

	page   []Allocation
	leases [][]Lease // of page; nil until asked for
	at     int
}

// Cursor returns a cursor on a pool's last result.
func (s Store) Cursor(pool string) *Cursor {
	return &Cursor{store: s, pool: pool, hosts: map[uint32][]Host{}}
}

// Find moves to the allocation under a bid's name. It returns nil if there is none.
func (c *Cursor) Find(ctx context.Context, ref Ref) (*Allocation, error) {
	a, err := c.Seek(ctx, ref)
	if err != nil || a == nil || a.Ref(c.pool).Compare(ref) != 0 {
		return nil, err
	}
	return a, nil
}

// Seek moves to the first allocation at or after a name. It returns nil if there is none.
func (c *Cursor) Seek(ctx context.Context, ref Ref) (*Allocation, error) {
	compare := func(a Allocation, ref Ref) int { return a.Ref(c.pool).Compare(ref) }
	if len(c.page) == 0 || compare(c.page[0], ref) > 0 || compare(c.page[len(c.page)-1], ref) < 0 {
		if err := c.load(ctx, c.pages().StartInclusive(ref.Key())); err != nil {
			return nil, err
		}
	}
	c.at, _ = slices.BinarySearchFunc(c.page, ref, compare)
	return c.current(), nil
}

// Next moves on from the current allocation. It returns nil after the last.
func (c *Cursor) Next(ctx context.Context) (*Allocation, error) {
	if c.at++; c.at == len(c.page) {
		if err := c.load(ctx, c.pages().StartExclusive(pageKey(c.pool, c.page))); err != nil {
			return nil, err
		}
	}
	return c.current(), nil
}

// Leases returns the leases of the current allocation.
func (c *Cursor) Leases(ctx context.Context) ([]Lease, error) {
	if c.leases == nil {
		page, err := c.store.leasePages.Get(ctx, pageKey(c.pool, c.page))
		if err != nil {
			return nil, err
		}
		c.leases = page.appendTo(nil)
	}
	return c.leases[c.at], nil
}

// Host returns the host that a lease is on.
func (c *Cursor) Host(ctx context.Context, lease Lease) (Host, error) {
	number := lease.Host / hostsPerPage
	if c.hosts[number] == nil {
		page, err := c.store.hostPages.Get(ctx, collections.Join(c.pool, number))
		if err != nil {
			return Host{}, err
		}
		c.hosts[number] = page.Hosts
	}
	return c.hosts[number][lease.Host%hostsPerPage], nil
}

func (c *Cursor) current() *Allocation {
	if c.at >= len(c.page) {
		return nil
	}
	return &c.page[c.at]
}

func (c *Cursor) pages() *collections.Range[Key] {
	return new(collections.Range[Key]).Prefix(collections.TriplePrefix[string, sdk.AccAddress, string](c.pool))
}

// load moves to the start of the first page in a range.
func (c *Cursor) load(ctx context.Context, r collections.Ranger[Key]) error {
	c.page, c.leases, c.at = nil, nil, 0
	header, err := c.store.GetHeader(ctx, c.pool)
	if err != nil {
		return err
	}
	return c.store.allocationPages.Walk(ctx, r, func(_ Key, page AllocationPage) (bool, error) {
		c.page = page.unpack(header.Repeats)
		return true, nil
	})
}
