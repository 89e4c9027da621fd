package genesis

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

type hostName struct{ provider, name string }

// result decodes the last round's hosts and allocations, and checks them against the pool's summaries.
func (d *poolDecoder) result(given types.GenesisPool) (state.Result, error) {
	var result state.Result
	positions := map[hostName]uint32{}
	for h, host := range given.Hosts {
		decoded, err := d.host(host)
		if err != nil {
			return result, fmt.Errorf("host %d: %w", h+1, err)
		}
		name := hostName{string(decoded.Provider), decoded.Name}
		if _, twice := positions[name]; twice {
			return result, fmt.Errorf("host %s of %s is listed twice", host.Name, host.Provider)
		}
		positions[name] = uint32(h)
		result.Hosts = append(result.Hosts, decoded)
	}

	type row struct {
		state.Allocation
		leases []state.Lease
	}
	rows := make([]row, len(given.Allocations))
	for i, a := range given.Allocations {
		var err error
		if rows[i].Allocation, err = d.allocation(a); err == nil {
			rows[i].leases, err = d.leases(a.Leases, positions)
		}
		if err != nil {
			return result, fmt.Errorf("allocation %d: %w", i+1, err)
		}
	}
	order := func(a, b row) int { return a.Ref("").Compare(b.Ref("")) }
	slices.SortFunc(rows, order)
	for i, r := range rows {
		if i > 0 && order(rows[i-1], r) == 0 {
			return result, fmt.Errorf("the allocation of bid %s is listed twice", r.Name)
		}
		result.Allocations, result.Leases = append(result.Allocations, r.Allocation), append(result.Leases, r.leases)
	}

	charged, err := result.Check()
	if err != nil {
		return result, err
	}
	return result, d.checkRounds(given.Rounds, result, charged)
}

func (d *poolDecoder) host(given types.Host) (state.Host, error) {
	ref, err := d.ref(d.Name, given.Provider, given.Name)
	if err != nil {
		return state.Host{}, err
	}
	var offer state.Offer
	err = offer.SetTerms(d.Pool, given.Capacity, "", nil)
	return state.Host{Provider: ref.Account, Name: ref.Name, Capacity: offer.Capacity}, err
}

func (d *poolDecoder) allocation(given types.Allocation) (state.Allocation, error) {
	ref, err := d.ref(given.Pool, given.Owner, given.Name)
	if err != nil {
		return state.Allocation{}, err
	}
	a := state.Allocation{
		Owner:        ref.Account,
		Name:         ref.Name,
		Sequence:     given.Sequence,
		Tasks:        given.Tasks,
		Target:       given.Target,
		Limit:        given.Limit,
		Charge:       state.Tokens{Int: given.Charge.Amount},
		Spend:        state.Tokens{Int: given.Spend.Amount},
		TotalCharged: state.Tokens{Int: given.TotalCharged.Amount},
	}
	if a.Task, err = d.Vector(given.Task); err != nil {
		return a, err
	}
	if a.Entitlement, a.EntitlementNanos, err = splitEntitlement(given.Entitlement); err != nil {
		return a, err
	}
	if a.Limit == types.LIMIT_RESOURCE {
		r, err := d.ResourceIndex(given.LimitResource)
		if err != nil {
			return a, err
		}
		a.LimitResource = uint32(r)
	}
	if _, known := types.Limit_name[int32(a.Limit)]; !known || a.Limit == types.LIMIT_UNSPECIFIED {
		return a, fmt.Errorf("unknown limit %d", a.Limit)
	}
	// A later bid must not come by this sequence, and with it a history of charges.
	if a.Sequence > d.Sequence {
		return a, fmt.Errorf("sequence %d is beyond the pool's %d", a.Sequence, d.Sequence)
	}
	if len(d.Amounts(a.Task)) == 0 {
		return a, errors.New("the task is empty")
	}
	return a, errors.Join(
		d.ValidatePayment("charge", given.Charge),
		d.ValidatePayment("spend", given.Spend),
		d.checkDenom("total_charged", given.TotalCharged),
		checkTotal("total_charged", given.TotalCharged),
	)
}

func splitEntitlement(entitlement math.LegacyDec) (whole uint64, nanos uint32, err error) {
	if entitlement.IsNil() || entitlement.IsNegative() || entitlement.GT(math.LegacyNewDec(types.MaxTaskAmount)) {
		return 0, 0, errors.New("the entitlement must be 0 or more, and below 2^63")
	}
	fraction := entitlement.Sub(entitlement.TruncateDec())
	return entitlement.TruncateInt().Uint64(), uint32(fraction.MulInt64(1e9).TruncateInt64()), nil
}

func (d *poolDecoder) leases(given []types.Lease, positions map[hostName]uint32) ([]state.Lease, error) {
	leases := make([]state.Lease, len(given))
	for i, lease := range given {
		provider, err := d.addresses.Parse("provider", lease.Provider)
		if err != nil {
			return nil, err
		}
		h, found := positions[hostName{string(provider), lease.Offer}]
		if !found {
			return nil, fmt.Errorf("offer %.80q of %s is not among the hosts", lease.Offer, lease.Provider)
		}
		leases[i] = state.Lease{Host: h, Tasks: lease.Tasks}
	}
	slices.SortFunc(leases, func(a, b state.Lease) int { return cmp.Compare(a.Host, b.Host) })
	return leases, nil
}
