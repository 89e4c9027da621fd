package cli

import (
	"errors"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A querier reads the chain at one height, with the names and machines that a query's tables show.
type querier struct {
	*command.Run
	node *node.Node
}

func newQuerier(r *command.Run) querier { return querier{r, node.At(r.Client, r.Client.Height)} }

// roster reads a pool with its members. account is what the user typed for an account, if anything.
func (q querier) roster(name, account string) (view.Roster, error) {
	pool, err := q.node.GetPool(q.Ctx, name)
	if err != nil {
		return view.Roster{}, err
	}
	r := view.Roster{Pool: pool, Members: map[string]types.Member{}, Keys: q.KeyNames(account)}
	if pool.MemberCount == 0 {
		return r, nil
	}
	all, err := q.node.ListMembers(q.Ctx, name, node.Range{})
	for _, m := range all.Members {
		r.Members[m.Address] = m
	}
	return r, err
}

// rosterAndAccount resolves the arguments POOL and ACCOUNT.
func (q querier) rosterAndAccount(name, account string) (view.Roster, string, error) {
	address, err := q.Address(account)
	if err != nil {
		return view.Roster{}, "", err
	}
	r, err := q.roster(name, account)
	return r, address, err
}

const ownerUsage = "Only this owner's, by address or key name; without POOL, in all pools"

// scope resolves the argument POOL and the flag --owner, of which one may be missing. A scope of all pools has
// them without their members.
func (q querier) scope(name, owner string) (view.Scope, string, error) {
	if name != "" {
		r, address, err := q.rosterAndAccount(name, owner)
		return view.Scope{Rosters: map[string]view.Roster{name: r}}, address, err
	}
	if owner == "" {
		return view.Scope{}, "", errors.New("name a pool, an --owner or both")
	}
	address, err := q.Address(owner)
	if err != nil {
		return view.Scope{}, "", err
	}
	all, err := q.node.ListPools(q.Ctx, node.Range{})
	scope := view.Scope{Rosters: map[string]view.Roster{}, OneOwner: true}
	for _, pool := range all.Pools {
		scope.Rosters[pool.Name] = view.Roster{Pool: pool}
	}
	return scope, address, err
}

// machines reads the offers that a table of leases gives the endpoints of.
func (q querier) machines(pool, provider string) (view.OfferIndex, error) {
	if q.WantsJSON() {
		return view.OfferIndex{}, nil
	}
	all, err := q.node.ListOffers(q.Ctx, pool, provider, node.Range{})
	return view.IndexOffers(all.Offers), err
}
