package genesis

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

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
	decode := func(a types.Allocation) (r row, err error) {
		if r.Allocation, err = d.allocation(a); err == nil {
			r.leases, err = d.leases(a.Leases, positions)
		}
		return r, err
	}
	rows, err := decodeSet("allocation", given.Allocations, decode,
		func(a, b row) int { return a.Ref("").Compare(b.Ref("")) },
		func(r row) string { return "the allocation of bid " + r.Name })
	if err != nil {
		return result, err
	}
	for _, r := range rows {
		result.Allocations, result.Leases = append(result.Allocations, r.Allocation), append(result.Leases, r.leases)
	}

	if err := d.addHeader(&result, given); err != nil {
		return result, err
	}
	charged, err := result.Check(d.Pool)
	if err != nil {
		return result, err
	}
	if !slices.ContainsFunc(result.Hosts, func(h state.Host) bool { return h.Earned != nil }) {
		result.EarnAsHosted()
	}
	return result, cmp.Or(d.checkRounds(given.Rounds, result, charged), result.CheckEarnings(charged))
}

func (d *poolDecoder) host(given types.Host) (state.Host, error) {
	ref, err := d.ref(d.Name, given.Provider, given.Name)
	if err != nil {
		return state.Host{}, err
	}
	then, err := d.withKeys(keysOf(given.Labels, func(l types.Label) string { return l.Key }))
	if err != nil {
		return state.Host{}, err
	}
	var offer state.Offer
	if err := errors.Join(offer.SetTerms(then, given.Capacity, "", nil), offer.SetMachine(then, given.Labels, given.Floor)); err != nil {
		return state.Host{}, err
	}
	earned, err := d.optional("earned", given.Earned)
	return state.Host{Provider: ref.Account, Name: ref.Name, Capacity: offer.Capacity, Labels: offer.Labels, Floor: offer.Floor, Earned: earned}, err
}

// optional decodes an amount of the pool's denom that is absent if 0.
func (d *poolDecoder) optional(what string, coin *sdk.Coin) (*state.Tokens, error) {
	if coin == nil {
		return nil, nil
	}
	return state.TokensOrNil(coin.Amount), errors.Join(d.checkDenom(what, *coin), checkTotal(what, *coin))
}

// addHeader takes from the last summary what it says of the result, and adds the standings.
func (d *poolDecoder) addHeader(result *state.Result, given types.GenesisPool) (err error) {
	if len(given.Rounds) == 0 {
		if given.TurnBeganAt != nil || len(given.Standings)+len(given.Sheets) > 0 {
			return errors.New("there are turns, standings or sheets before the first round")
		}
		return nil
	}
	last := given.Rounds[len(given.Rounds)-1]
	result.Header = state.Header{Since: last.Time, Time: last.Time, TurnBegan: given.TurnBeganAt}
	if last.Devices != "" {
		r, err := d.ResourceIndex(last.Devices)
		if err != nil {
			return err
		}
		result.Header.Devices = uint32(1 + r)
	}
	if began := given.TurnBeganAt; began != nil && (!d.HasMembers() || began.After(last.Time)) {
		return errors.New("a turn begins with a round, and only under assigned weighting")
	}
	result.Standings, err = d.standings(given.Standings)
	return err
}

func (d *poolDecoder) allocation(given types.Allocation) (state.Allocation, error) {
	ref, err := d.ref(given.Pool, given.Owner, given.Name)
	if err != nil {
		return state.Allocation{}, err
	}
	a := state.Allocation{
		Owner:         ref.Account,
		Name:          ref.Name,
		Sequence:      given.Sequence,
		Tasks:         given.Tasks,
		Target:        given.Target,
		Limit:         given.Limit,
		Charge:        state.Tokens{Int: given.Charge.Amount},
		Spend:         state.Tokens{Int: given.Spend.Amount},
		TotalCharged:  state.Tokens{Int: given.TotalCharged.Amount},
		MinTasks:      given.MinTasks,
		MaxPerOffer:   given.MaxPerOffer,
		ExcludedKinds: given.ExcludedKinds,
	}
	if a.Task, err = d.Vector(given.Task); err != nil {
		return a, err
	}
	if a.Entitlement, a.EntitlementNanos, err = splitEntitlement(given.Entitlement); err != nil {
		return a, err
	}
	if a.MachineCharge, err = d.optional("machine_charge", given.MachineCharge); err != nil {
		return a, err
	}
	if a.FloorCharge, err = d.optional("floor_charge", given.FloorCharge); err != nil {
		return a, err
	}
	if err := d.addReason(&a, given); err != nil {
		return a, err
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

// addReason decodes why an allocation has no more tasks.
func (d *poolDecoder) addReason(a *state.Allocation, given types.Allocation) error {
	if _, known := types.Limit_name[int32(a.Limit)]; !known || a.Limit == types.LIMIT_UNSPECIFIED {
		return fmt.Errorf("unknown limit %d", a.Limit)
	}
	if state.NamesResource(a.Limit) {
		r, err := d.ResourceIndex(given.LimitResource)
		if err != nil {
			return err
		}
		a.LimitResource = uint32(r)
	}
	if a.Limit == types.LIMIT_GROUP {
		if err := types.ValidateName(given.LimitGroup); err != nil {
			return err
		}
		a.LimitGroup = given.LimitGroup
	}
	if given.LostTo == nil {
		return nil
	}
	rival, err := d.ref(d.Name, given.LostTo.Owner, given.LostTo.Name)
	a.LostTo = &state.Rival{Owner: rival.Account, Name: rival.Name, Tie: given.LostTo.Tie}
	return err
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
		leases[i] = state.Lease{Host: h, Tasks: lease.Tasks, Devices: lease.Devices}
	}
	slices.SortFunc(leases, func(a, b state.Lease) int { return cmp.Compare(a.Host, b.Host) })
	return leases, nil
}
