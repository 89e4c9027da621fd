package simulation

import (
	"context"
	"errors"
	"slices"
	"time"

	"cosmossdk.io/math"
	"github.com/cosmos/cosmos-sdk/testutil/simsx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// turn is one attempt at a message. Its errors are reasons to skip it.
type turn struct {
	ctx      context.Context
	query    types.QueryServer
	data     *simsx.ChainDataSource
	reporter simsx.SimulationReporter
	r        *simsx.XRand
	params   types.Params
	signer   simsx.SimAccount
}

func newTurn(ctx context.Context, query types.QueryServer, data *simsx.ChainDataSource, reporter simsx.SimulationReporter) *turn {
	params := must(query.Params(ctx, &types.QueryParamsRequest{})).Params
	return &turn{ctx: ctx, query: query, data: data, reporter: reporter, r: data.Rand(), params: params}
}

// denom is the one that the simulated accounts hold.
func (t *turn) denom() string { return t.params.PoolBond.Denom }

func (t *turn) now() time.Time { return simsx.BlockTime(t.ctx) }

// signAs makes an account the signer, if it can pay the given coins.
func (t *turn) signAs(address string, pays ...sdk.Coin) error {
	if !t.data.HasAccount(address) {
		return errors.New("the simulator has no key for the account")
	}
	t.signer = t.data.GetAccount(t.reporter, address)
	balance := t.signer.LiquidBalance()
	for _, coin := range pays {
		if coin.IsPositive() && !balance.BlockAmount(coin) {
			return errors.New("the account cannot pay")
		}
	}
	// The fee is a random part of this balance. Drawn from all of it, a few fees would ruin a busy account.
	balance.Coins = balance.QuoInt(math.NewInt(1000))
	return nil
}

func (t *turn) anyAddress() string {
	return t.data.AccountAt(t.reporter, t.r.Intn(t.data.AccountsCount())).AddressBech32
}

func (t *turn) pools() []types.Pool {
	return must(t.query.Pools(t.ctx, &types.QueryPoolsRequest{})).Pools
}

// anyPool returns a pool that is not closing and meets a condition.
func (t *turn) anyPool(wanted func(types.Pool) bool) (types.Pool, error) {
	pools := slices.DeleteFunc(t.pools(), func(p types.Pool) bool { return p.Status == types.POOL_STATUS_CLOSING || !wanted(p) })
	if len(pools) == 0 {
		return types.Pool{}, errors.New("no such pool")
	}
	return simsx.OneOf(t.r, pools), nil
}

func everyPool(types.Pool) bool { return true }

func (t *turn) members(pool types.Pool) []types.Member {
	return must(t.query.Members(t.ctx, &types.QueryMembersRequest{Pool: pool.Name})).Members
}

// admission returns what an account may do in a pool.
func (t *turn) admission(pool types.Pool, address string) types.Member {
	var member types.Member
	if listed := simsx.First(t.members(pool), func(m types.Member) bool { return m.Address == address }); listed != nil {
		member = *listed
	}
	return pool.Admission(member, address == pool.Admin)
}

// anyAdmitted returns an account that has a role in a pool. The admin has both, and is the last resort.
func (t *turn) anyAdmitted(pool types.Pool, hasRole func(types.Member) bool) string {
	candidates := []string{pool.Admin}
	for _, member := range append(t.members(pool), types.Member{Address: t.anyAddress()}) {
		if hasRole(pool.Admission(member, false)) {
			candidates = append(candidates, member.Address)
		}
	}
	return simsx.OneOf(t.r, candidates)
}

// must is for queries of what exists. One that fails is a fault in the module, and ends the run.
func must[T any](response T, err error) T {
	if err != nil {
		panic(err)
	}
	return response
}
