package cli

import (
	"errors"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// roster reads a pool with its members. account is what the user typed for an account, if anything.
func (s *session) roster(name, account string) (view.Roster, error) {
	pool, err := s.node.GetPool(s.Ctx, name)
	if err != nil {
		return view.Roster{}, err
	}
	r := view.Roster{Pool: pool, Members: map[string]types.Member{}, Keys: s.KeyNames(account)}
	if pool.MemberCount == 0 {
		return r, nil
	}
	all, err := s.node.ListMembers(s.Ctx, name, node.Range{})
	for _, m := range all.Members {
		r.Members[m.Address] = m
	}
	return r, err
}

// rosterAndAccount resolves the arguments POOL and ACCOUNT.
func (s *session) rosterAndAccount(name, account string) (view.Roster, string, error) {
	address, err := s.Address(account)
	if err != nil {
		return view.Roster{}, "", err
	}
	r, err := s.roster(name, account)
	return r, address, err
}

const ownerUsage = "Only this owner's, by address or key name; without POOL, in all pools"

// scope resolves the argument POOL and the flag --owner, of which one may be missing. A scope of all pools has
// them without their members.
func (s *session) scope(name, owner string) (view.Scope, string, error) {
	if name != "" {
		r, address, err := s.rosterAndAccount(name, owner)
		return view.Scope{Rosters: map[string]view.Roster{name: r}}, address, err
	}
	if owner == "" {
		return view.Scope{}, "", errors.New("name a pool, an --owner or both")
	}
	address, err := s.Address(owner)
	if err != nil {
		return view.Scope{}, "", err
	}
	all, err := s.node.ListPools(s.Ctx, node.Range{})
	scope := view.Scope{Rosters: map[string]view.Roster{}, OneOwner: true}
	for _, pool := range all.Pools {
		scope.Rosters[pool.Name] = view.Roster{Pool: pool}
	}
	return scope, address, err
}

// machines reads the offers that a table of leases gives the endpoints of.
func (s *session) machines(pool, provider string) (view.OfferIndex, error) {
	if s.WantsJSON() {
		return view.OfferIndex{}, nil
	}
	all, err := s.node.ListOffers(s.Ctx, pool, provider, node.Range{})
	return view.IndexOffers(all.Offers), err
}
