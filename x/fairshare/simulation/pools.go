package simulation

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cosmos/cosmos-sdk/testutil/simsx"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func createPool(t *turn) (*types.MsgCreatePool, error) {
	// With so few names, closed pools come back under theirs.
	name := fmt.Sprint("pool-", t.r.Intn(2*mostPools))
	pools := t.pools()
	if len(pools) >= int(t.params.MaxPools) || slices.ContainsFunc(pools, func(p types.Pool) bool { return p.Name == name }) {
		return nil, errors.New("no room for the pool")
	}
	pool := randomPool(t.r, t.params, name, t.anyAddress())
	return &types.MsgCreatePool{
		Admin:      pool.Admin,
		Name:       pool.Name,
		Resources:  pool.Resources,
		Denom:      pool.Denom,
		Weighting:  pool.Weighting,
		WeightUnit: pool.WeightUnit,
		Settings:   pool.Settings,
	}, t.signAs(pool.Admin, t.params.PoolBond)
}

// asAdmin returns a pool that meets a condition, and makes its admin the signer.
func (t *turn) asAdmin(wanted func(types.Pool) bool) (types.Pool, error) {
	pool, err := t.anyPool(wanted)
	if err != nil {
		return pool, err
	}
	return pool, t.signAs(pool.Admin)
}

func updatePool(t *turn) (*types.MsgUpdatePool, error) {
	pool, err := t.asAdmin(everyPool)
	if err != nil {
		return nil, err
	}
	settings := randomSettings(t.r, t.params, pool)
	if t.r.Intn(3) == 0 {
		some := types.PoolSettings{Policy: settings.Policy, Open: settings.Open, ReservePrices: settings.ReservePrices}
		fields := []string{"policy", "open"}
		for _, price := range some.ReservePrices {
			fields = append(fields, "reserve_prices."+price.Resource)
		}
		return &types.MsgUpdatePool{Admin: pool.Admin, Pool: pool.Name, Settings: some, Fields: strings.Join(fields, ",")}, nil
	}
	if pool.BidCount > 0 {
		settings.RoundDuration = max(settings.RoundDuration, pool.Settings.RoundDuration)
	}
	if settings.History != nil && settings.History.Turn > 0 {
		settings.History.Turn = max(settings.History.Turn, settings.RoundDuration)
	}
	return &types.MsgUpdatePool{Admin: pool.Admin, Pool: pool.Name, Settings: settings}, nil
}

func pausePool(t *turn) (*types.MsgPausePool, error) {
	pool, err := t.asAdmin(func(p types.Pool) bool { return p.Status == types.POOL_STATUS_ACTIVE })
	return &types.MsgPausePool{Admin: pool.Admin, Pool: pool.Name}, err
}

func resumePool(t *turn) (*types.MsgResumePool, error) {
	pool, err := t.asAdmin(func(p types.Pool) bool { return p.Status == types.POOL_STATUS_PAUSED })
	return &types.MsgResumePool{Admin: pool.Admin, Pool: pool.Name}, err
}

func transferPool(t *turn) (*types.MsgTransferPool, error) {
	pool, err := t.asAdmin(everyPool)
	return &types.MsgTransferPool{Admin: pool.Admin, Pool: pool.Name, NewAdmin: t.anyAddress()}, err
}

func closePool(t *turn) (*types.MsgClosePool, error) {
	pool, err := t.asAdmin(everyPool)
	return &types.MsgClosePool{Admin: pool.Admin, Pool: pool.Name}, err
}

func setMember(t *turn) (*types.MsgSetMember, error) {
	pool, err := t.asAdmin(everyPool)
	if err != nil {
		return nil, err
	}
	member := types.Member{Address: t.anyAddress(), Tenant: t.r.Intn(3) > 0}
	if t.hasNoRoomForMembers(pool) {
		if pool.MemberCount == 0 {
			return nil, errors.New("the pool is full of groups")
		}
		member.Address = simsx.OneOf(t.r, t.members(pool)).Address
	}
	member.Provider = !member.Tenant || t.r.Bool()
	if member.Tenant && pool.HasMembers() {
		member.Weight = upTo(t.r, 10, types.MaxWeight)
	}
	var fields []string
	if t.r.Bool() {
		member.Profile = t.randomProfile(pool)
	} else if t.r.Bool() {
		member.Weight, fields = 0, []string{"provider", "tenant"}
	}
	return &types.MsgSetMember{Admin: pool.Admin, Pool: pool.Name, Member: member, Fields: strings.Join(fields, ",")}, nil
}

func removeMember(t *turn) (*types.MsgRemoveMember, error) {
	pool, err := t.asAdmin(func(p types.Pool) bool { return p.MemberCount > 0 })
	if err != nil {
		return nil, err
	}
	return &types.MsgRemoveMember{Admin: pool.Admin, Pool: pool.Name, Address: simsx.OneOf(t.r, t.members(pool)).Address}, nil
}
