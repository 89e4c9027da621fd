package state

import (
	"fmt"

	"cosmossdk.io/core/address"
	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// maxAddressLength covers keys, modules and groups, and bounds the size of pages and events.
const maxAddressLength = 32

// Addresses turns accounts into text and back.
type Addresses struct{ Codec address.Codec }

// Parse decodes an address that a user gave. The error calls it what. Accounts are compared and keyed by
// these bytes, because more than one spelling decodes to them.
func (a Addresses) Parse(what, text string) (sdk.AccAddress, error) {
	account, err := a.Codec.StringToBytes(text)
	if err != nil {
		return nil, sdkerrors.ErrInvalidAddress.Wrapf("%s %.100q: %.200q", what, text, err.Error())
	}
	if len(account) == 0 || len(account) > maxAddressLength {
		return nil, sdkerrors.ErrInvalidAddress.Wrapf("%s has %d bytes; use an account of 1 to %d", what, len(account), maxAddressLength)
	}
	return account, nil
}

// ParseRef checks the parts of an offer's or a bid's name that a user gave.
func (a Addresses) ParseRef(pool, what, account, name string) (Ref, error) {
	bytes, err := a.Parse(what, account)
	if err != nil {
		return Ref{}, err
	}
	return Ref{pool, bytes, name}, types.ValidateName(name)
}

// Text returns the one spelling of an account that the module stores and shows.
func (a Addresses) Text(account sdk.AccAddress) string {
	text, err := a.Codec.BytesToString(account)
	if err != nil {
		// Every account here came out of the same codec.
		panic(fmt.Errorf("encode address %X: %w", []byte(account), err))
	}
	return text
}

// View turns one pool's stored records into the types of the API. Encoding an address costs as much as
// loading a bid, so a View remembers those it has encoded.
type View struct {
	Pool      types.Pool
	addresses Addresses
	texts     map[string]string
}

// View returns a view of a pool.
func (a Addresses) View(pool types.Pool) View {
	return View{Pool: pool, addresses: a, texts: map[string]string{}}
}

// Address returns an account as text.
func (v View) Address(account sdk.AccAddress) string {
	text, ok := v.texts[string(account)]
	if !ok {
		text = v.addresses.Text(account)
		v.texts[string(account)] = text
	}
	return text
}

// AddressOrNone is Address, or empty for no account.
func (v View) AddressOrNone(account sdk.AccAddress) string {
	if len(account) == 0 {
		return ""
	}
	return v.Address(account)
}

// Coin returns an amount of the pool's denom.
func (v View) Coin(amount math.Int) sdk.Coin {
	return sdk.Coin{Denom: v.Pool.Denom, Amount: amount}
}

// Offer returns an offer.
func (v View) Offer(ref Ref, o Offer) types.Offer {
	return types.Offer{
		Pool:      ref.Pool,
		Provider:  v.Address(ref.Account),
		Name:      ref.Name,
		Sequence:  o.Sequence,
		Capacity:  v.Pool.Amounts(o.Capacity),
		Endpoint:  o.Endpoint,
		ExpiresAt: o.ExpiresAt,
		Bond:      o.Bond,
		Labels:    o.Labels,
		Floor:     o.Floor,
	}
}

// Bid returns a bid, given the last allocation under its name, if any.
func (v View) Bid(ref Ref, b Bid, last *Allocation) types.Bid {
	return types.Bid{
		Pool:           ref.Pool,
		Owner:          v.Address(ref.Account),
		Name:           ref.Name,
		Sequence:       b.Sequence,
		Terms:          b.Terms(v.Pool),
		Deposit:        v.Coin(b.Deposit(last)),
		Bond:           b.Bond,
		Demand:         b.Demand,
		CommittedRound: b.CommittedRound,
	}
}

// Lease returns a lease, given its host.
func (v View) Lease(lease Lease, host Host) types.Lease {
	return types.Lease{Provider: v.Address(host.Provider), Offer: host.Name, Tasks: lease.Tasks, Devices: lease.Devices}
}

// Host returns an offer as it was in the last round.
func (v View) Host(h Host) types.Host {
	return types.Host{
		Provider: v.Address(h.Provider),
		Name:     h.Name,
		Capacity: v.Pool.Amounts(h.Capacity),
		Labels:   h.Labels,
		Floor:    h.Floor,
		Earned:   v.coinOrNil(h.Earned),
	}
}

func (v View) coinOrNil(amount *Tokens) *sdk.Coin {
	if amount == nil {
		return nil
	}
	return new(v.Coin(amount.Int))
}

// NamesResource reports whether an allocation with the given limit says which resource it met.
func NamesResource(limit types.Limit) bool {
	return limit == types.LIMIT_RESOURCE || limit == types.LIMIT_KIND || limit == types.LIMIT_MEMBER || limit == types.LIMIT_GROUP
}

// nanoDecimals is the precision of a stored entitlement.
const nanoDecimals = 9

// Allocation returns an allocation without its leases.
func (v View) Allocation(a *Allocation) types.Allocation {
	out := types.Allocation{
		Pool:     v.Pool.Name,
		Owner:    v.Address(a.Owner),
		Name:     a.Name,
		Sequence: a.Sequence,
		Task:     v.Pool.Amounts(a.Task),
		Tasks:    a.Tasks,
		Target:   a.Target,
		Entitlement: math.LegacyNewDecFromInt(math.NewIntFromUint64(a.Entitlement)).
			Add(math.LegacyNewDecWithPrec(int64(a.EntitlementNanos), nanoDecimals)),
		Limit:         a.Limit,
		Charge:        v.Coin(a.Charge.Int),
		Spend:         v.Coin(a.Spend.Int),
		TotalCharged:  v.Coin(a.TotalCharged.Int),
		LimitGroup:    a.LimitGroup,
		MachineCharge: v.coinOrNil(a.MachineCharge),
		FloorCharge:   v.coinOrNil(a.FloorCharge),
		MinTasks:      a.MinTasks,
		MaxPerOffer:   a.MaxPerOffer,
		ExcludedKinds: a.ExcludedKinds,
	}
	if a.LostTo != nil {
		out.LostTo = &types.Rival{Owner: v.Address(a.LostTo.Owner), Name: a.LostTo.Name, Tie: a.LostTo.Tie}
	}
	if NamesResource(a.Limit) {
		out.LimitResource = v.Pool.Resources[a.LimitResource].Name
	}
	return out
}

// AllocationAt returns one of a result's allocations, with all its leases.
func (v View) AllocationAt(result Result, i int) types.Allocation {
	out := v.Allocation(&result.Allocations[i])
	for _, lease := range result.Leases[i] {
		out.Leases = append(out.Leases, v.Lease(lease, result.Hosts[lease.Host]))
	}
	out.LeaseCount = uint32(len(out.Leases))
	return out
}
