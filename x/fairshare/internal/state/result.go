package state

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Larger pages make a round cheaper, and a transaction or query that reads one page dearer.
const (
	AllocationsPerPage = 64
	hostsPerPage       = 128
)

// Result is what a round decided. It stands on its own, because it holds until the next round whatever
// becomes of the offers and bids.
type Result struct {
	// Hosts are oldest first.
	Hosts []Host
	// Allocations are in key order.
	Allocations []Allocation
	// Leases has one list for each allocation, in the order of Hosts.
	Leases [][]Lease
}

// Ref names the allocation's bid.
func (a *Allocation) Ref(pool string) Ref { return Ref{pool, a.Owner, a.Name} }

// GetResult loads the whole of a pool's last result.
func (s Store) GetResult(ctx context.Context, pool types.Pool) (Result, error) {
	result := Result{
		Hosts:       make([]Host, 0, pool.HostCount),
		Allocations: make([]Allocation, 0, pool.AllocationCount),
		Leases:      make([][]Lease, 0, pool.AllocationCount),
	}
	err := s.hostPages.Walk(ctx, collections.NewPrefixedPairRange[string, uint32](pool.Name),
		func(_ collections.Pair[string, uint32], page HostPage) (bool, error) {
			result.Hosts = append(result.Hosts, page.Hosts...)
			return false, nil
		})
	if err != nil {
		return Result{}, err
	}
	err = s.allocationPages.Walk(ctx, InPool(pool.Name), func(_ Key, page AllocationPage) (bool, error) {
		result.Allocations = append(result.Allocations, page.Allocations...)
		return false, nil
	})
	if err != nil {
		return Result{}, err
	}
	err = s.leasePages.Walk(ctx, InPool(pool.Name), func(_ Key, page LeasePage) (bool, error) {
		result.Leases = page.appendTo(result.Leases)
		return false, nil
	})
	return result, err
}

// appendTo appends the page's leases as one list for each allocation.
func (p LeasePage) appendTo(lists [][]Lease) [][]Lease {
	rest := p.Leases
	for _, count := range p.Counts {
		lists, rest = append(lists, rest[:count:count]), rest[count:]
	}
	return lists
}

// ReplaceResult stores a pool's next result in place of the old one.
func (s Store) ReplaceResult(ctx context.Context, pool string, old, next Result) error {
	if err := s.deleteResult(ctx, pool, old); err != nil {
		return err
	}
	var number uint32
	for hosts := range slices.Chunk(next.Hosts, hostsPerPage) {
		if err := s.hostPages.Set(ctx, collections.Join(pool, number), HostPage{Hosts: hosts}); err != nil {
			return err
		}
		number++
	}
	lists := next.Leases
	for allocations := range slices.Chunk(next.Allocations, AllocationsPerPage) {
		key, n := pageKey(pool, allocations), len(allocations)
		if err := s.allocationPages.Set(ctx, key, AllocationPage{Allocations: allocations}); err != nil {
			return err
		}
		page := LeasePage{Counts: make([]uint32, n), Leases: slices.Concat(lists[:n]...)}
		for i := range page.Counts {
			page.Counts[i] = uint32(len(lists[i]))
		}
		if err := s.leasePages.Set(ctx, key, page); err != nil {
			return err
		}
		lists = lists[n:]
	}
	return nil
}

func (s Store) deleteResult(ctx context.Context, pool string, result Result) error {
	for number := uint32(0); int(number)*hostsPerPage < len(result.Hosts); number++ {
		if err := s.hostPages.Remove(ctx, collections.Join(pool, number)); err != nil {
			return err
		}
	}
	for allocations := range slices.Chunk(result.Allocations, AllocationsPerPage) {
		key := pageKey(pool, allocations)
		if err := s.allocationPages.Remove(ctx, key); err != nil {
			return err
		}
		if err := s.leasePages.Remove(ctx, key); err != nil {
			return err
		}
	}
	return nil
}

// pageKey is the key of a page's last allocation, so the first page at or after a bid's key is its page.
func pageKey(pool string, page []Allocation) Key {
	return page[len(page)-1].Ref(pool).Key()
}

// Check confirms what every result promises: no charge passes its spend, nobody pays for no tasks, leases
// add up to the tasks granted, and no host is overfilled. It returns the sum of the charges.
func (r Result) Check() (math.Int, error) {
	free := make([][]uint64, len(r.Hosts))
	for h, host := range r.Hosts {
		free[h] = slices.Clone(host.Capacity)
	}
	charged := math.ZeroInt().BigIntMut()
	for i := range r.Allocations {
		a := &r.Allocations[i]
		if a.Charge.IsNegative() || a.Charge.GT(a.Spend.Int) || (a.Tasks == 0 && !a.Charge.IsZero()) {
			return math.Int{}, fmt.Errorf("bid %s is charged %s for %d tasks on a spend of %s", a.Name, a.Charge, a.Tasks, a.Spend)
		}
		if err := r.takeLeases(free, a, r.Leases[i]); err != nil {
			return math.Int{}, err
		}
		charged.Add(charged, a.Charge.BigIntMut())
	}
	return math.NewIntFromBigIntMut(charged), nil
}

func (r Result) takeLeases(free [][]uint64, a *Allocation, leases []Lease) error {
	unplaced := a.Tasks
	for i, lease := range leases {
		if int(lease.Host) >= len(r.Hosts) || (i > 0 && lease.Host <= leases[i-1].Host) {
			return fmt.Errorf("the leases of bid %s are not on distinct hosts in order", a.Name)
		}
		if lease.Tasks == 0 || lease.Tasks > unplaced {
			return fmt.Errorf("the leases of bid %s do not add up to its %d tasks", a.Name, a.Tasks)
		}
		unplaced -= lease.Tasks
		for res, amount := range a.Task {
			overflow, used := bits.Mul64(amount, lease.Tasks)
			if overflow != 0 || used > free[lease.Host][res] {
				return fmt.Errorf("offer %s is overfilled by bid %s", r.Hosts[lease.Host].Name, a.Name)
			}
			free[lease.Host][res] -= used
		}
	}
	if unplaced != 0 {
		return fmt.Errorf("the leases of bid %s do not add up to its %d tasks", a.Name, a.Tasks)
	}
	return nil
}
