package keeper

import (
	"context"
	"math/big"
	"slices"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/hierarchy"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (s queryServer) Groups(ctx context.Context, req *types.QueryGroupsRequest) (*types.QueryGroupsResponse, error) {
	if _, err := s.store.GetPool(ctx, req.Pool); err != nil {
		return nil, grpcError(err)
	}
	groups, page, err := list(ctx, req.Pagination, s.store.Groups, new(collections.PairPrefix[string, string](req.Pool)), asStored)
	return &types.QueryGroupsResponse{Groups: groups, Pagination: page}, grpcError(err)
}

func (s queryServer) Shares(ctx context.Context, req *types.QuerySharesRequest) (*types.QuerySharesResponse, error) {
	pool, err := s.store.GetPool(ctx, req.Pool)
	if err != nil {
		return nil, grpcError(err)
	}
	if !pool.HasMembers() {
		return nil, grpcError(sdkerrors.ErrInvalidRequest.Wrapf("pool %s is an auction, where bids and not members have weights; list its allocations", pool.Name))
	}
	p, from, err := newResultPager(req.Pool, req.Pagination)
	if err != nil {
		return nil, grpcError(err)
	}
	t, err := s.loadTree(ctx, pool)
	if err != nil {
		return nil, grpcError(err)
	}
	res := &types.QuerySharesResponse{Pagination: &p.response}
	for i := 0; i < len(t.rows) && !p.done(); i++ {
		if ref := t.rows[i].Ref; ref.Compare(from.Ref) >= 0 && p.take(position{Ref: ref}.key) {
			res.Shares = append(res.Shares, t.share(i))
		}
	}
	return res, nil
}

// shareTree is a pool's groups and then its tenants, in key order.
type shareTree struct {
	view     state.View
	rows     []shareRow
	parts    []*big.Rat
	last     state.Result
	capacity []uint64
	// turn is the decay of one turn.
	turn hierarchy.Decay
}

type shareRow struct {
	state.Ref
	types.Profile
	weight uint64
	held   []uint64
}

func (k *Keeper) loadTree(ctx context.Context, pool types.Pool) (*shareTree, error) {
	book, err := k.store.GetRoster(ctx, pool)
	if err != nil {
		return nil, err
	}
	t := &shareTree{view: k.addresses.View(pool), capacity: make([]uint64, len(pool.Resources))}
	for _, g := range book.Groups {
		t.rows = append(t.rows, shareRow{Ref: state.Ref{Name: g.Name}, Profile: types.Profile{Name: g.Name, Group: g.Parent, Limit: g.Limit}, weight: g.Weight})
	}
	if err := k.admitBiddingAdmin(ctx, &book); err != nil {
		return nil, err
	}
	for _, m := range book.Members {
		if m.Value.Tenant {
			t.rows = append(t.rows, shareRow{Ref: m.Ref, Profile: state.ProfileOf(m.Value), weight: m.Value.Weight})
		}
	}
	nodes := make([]hierarchy.Node, len(t.rows))
	for i, row := range t.rows {
		nodes[i].Weight = row.weight
		if parent, found := book.SearchGroup(row.Group); found {
			nodes[i].Parent = 1 + parent
		}
	}
	if t.parts, err = hierarchy.Parts(nodes); err != nil {
		return nil, err
	}
	if history := pool.Settings.History; history != nil {
		t.turn = hierarchy.NewDecay(uint64(history.Turn), uint64(history.HalfLife))
	}
	t.last, err = k.store.GetResult(ctx, pool)
	t.addUp(nodes)
	return t, err
}

// admitBiddingAdmin lists the admin among the tenants only if it bids. It always may, but one that only runs the
// pool would make everyone's part look smaller than it is.
func (k *Keeper) admitBiddingAdmin(ctx context.Context, book *state.Book) error {
	admin, err := k.addresses.Parse("admin", book.Pool.Admin)
	if err != nil {
		return err
	}
	bids, err := state.FirstKeys(ctx, k.store.Bids, collections.NewSuperPrefixedTripleRange[string, sdk.AccAddress, string](book.Pool.Name, admin), 1)
	if len(bids) == 0 {
		return err
	}
	i, found := state.Search(book.Members, state.Ref{Account: admin})
	if !found {
		book.Members = slices.Insert(book.Members, i, state.Entry[types.Member]{Ref: state.Ref{Account: admin}})
	}
	book.Members[i].Value = book.Pool.Admission(book.Members[i].Value, true)
	return nil
}

// addUp finds the last round's capacity, and what each row holds of it.
func (t *shareTree) addUp(nodes []hierarchy.Node) {
	for _, host := range t.last.Hosts {
		vector.Add(t.capacity, host.Capacity, 1)
	}
	for _, holding := range t.last.Holdings() {
		i, found := slices.BinarySearchFunc(t.rows, state.Ref{Account: holding.Owner}, func(r shareRow, ref state.Ref) int { return r.Compare(ref) })
		for ; found && i >= 0; i = nodes[i].Parent - 1 {
			if t.rows[i].held == nil {
				t.rows[i].held = make([]uint64, len(t.capacity))
			}
			vector.Add(t.rows[i].held, holding.Held, 1)
		}
	}
}

func (t *shareTree) share(i int) types.Share {
	row := t.rows[i]
	var held, recent []hierarchy.Past
	for _, amount := range row.held {
		held = append(held, hierarchy.Whole(amount))
	}
	if s, found := state.FindStanding(t.last.Standings, row.Ref); found {
		for _, past := range t.last.Standings[s].Pasts() {
			recent = append(recent, t.turn.RecentUse(past))
		}
	}
	return types.Share{
		Address:   t.view.AddressOrNone(row.Account),
		Name:      row.Profile.Name,
		Parent:    row.Group,
		Weight:    row.weight,
		Part:      decimal(t.parts[i].Num(), t.parts[i].Denom()),
		Share:     t.largestPart(held),
		RecentUse: t.largestPart(recent),
		Held:      t.view.Pool.Amounts(row.held),
		Limit:     row.Limit,
	}
}

// largestPart returns the largest part of the capacity among some amounts.
func (t *shareTree) largestPart(amounts []hierarchy.Past) math.LegacyDec {
	largest := math.LegacyZeroDec()
	for r, amount := range amounts {
		if whole := hierarchy.Whole(t.capacity[r]); t.capacity[r] > 0 {
			largest = math.LegacyMaxDec(largest, decimal(wide.Uint128(amount).Big(), wide.Uint128(whole).Big()))
		}
	}
	return largest
}

// decimal rounds a fraction down.
func decimal(num, den *big.Int) math.LegacyDec {
	scaled := new(big.Int).Mul(num, math.LegacyOneDec().BigIntMut())
	return math.LegacyNewDecFromBigIntWithPrec(scaled.Quo(scaled, den), math.LegacyPrecision)
}
