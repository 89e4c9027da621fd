package view

import (
	"cmp"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Roster is a pool with what is known of the accounts in it. Both maps are by address, and may be nil.
type Roster struct {
	Pool    types.Pool
	Members map[string]types.Member
	// Keys has the names of the reader's own keys.
	Keys map[string]string
}

// Name returns a member's name, or else the keyring's name for the address, or else the empty text.
func (r Roster) Name(address string) string {
	return cmp.Or(profile(r.Members[address]).Name, r.Keys[address])
}

// Account writes an address with its name beside it, if it has one.
func (r Roster) Account(address string) string {
	name := r.Name(address)
	return address + Choose(name == "", "", " ("+name+")")
}

// Rival names another bid, and is empty for none.
func (r Roster) Rival(rival *types.Rival) string {
	if rival == nil {
		return ""
	}
	return rival.Name + " of " + r.Account(rival.Owner)
}

// LostTo names the bid that an allocation lost to, and is empty for none.
func (r Roster) LostTo(a types.Allocation) string {
	return r.Rival(a.LostTo) + Choose(a.LostTo != nil && a.LostTo.Tie, ", on age", "")
}

// OfferSitsOut says why an offer will take no part in the next round, and is empty if it will.
func (r Roster) OfferSitsOut(o types.Offer) string {
	return r.sitsOut(o.ExpiresAt, r.admission(o.Provider).Provider)
}

// BidSitsOut says why a bid will take no part in the next round, and is empty if it will.
func (r Roster) BidSitsOut(b types.Bid) string {
	if b.Deposit.IsLT(b.Terms.Spend) {
		return "deposit below its spend"
	}
	return r.sitsOut(b.Terms.ExpiresAt, r.admission(b.Owner).Tenant)
}

func (r Roster) sitsOut(expiry *time.Time, admitted bool) string {
	switch next := r.Pool.NextRoundAt; {
	case r.Pool.Status != types.POOL_STATUS_ACTIVE:
		return "pool " + Status(r.Pool)
	case expiry != nil && next != nil && !expiry.After(*next):
		return "expires before the next round"
	case !admitted:
		return "not admitted"
	default:
		return ""
	}
}

func (r Roster) admission(address string) types.Member {
	return r.Pool.Admission(r.Members[address], address == r.Pool.Admin)
}

func profile(m types.Member) types.Profile {
	if m.Profile == nil {
		return types.Profile{}
	}
	return *m.Profile
}

// A Scope is the pools that a list's entries belong to.
type Scope struct {
	Rosters map[string]Roster
	// OneOwner says that the list is of one owner in all pools. Its first column is then the pool.
	OneOwner bool
}

func (s Scope) heading() string { return Choose(s.OneOwner, "POOL", "OWNER") }

func (s Scope) first(pool, owner string) string {
	return Choose(s.OneOwner, pool, s.Rosters[pool].Account(owner))
}
