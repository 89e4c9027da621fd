package keeper_test

import (
	stdmath "math"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"pgregory.net/rapid"

	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func pick[T any](t *rapid.T, label string, choices ...T) T {
	// rapid leans towards the ends of a range; the remainder of a wide one is nearly even.
	return choices[rapid.Uint32().Draw(t, label)%uint32(len(choices))]
}

// rarely returns the usual value, or one time in eight an odd one.
func rarely[T any](t *rapid.T, label string, usual T, odd ...T) T {
	if rapid.Uint32().Draw(t, label+" is odd")%8 == 7 {
		return pick(t, label, odd...)
	}
	return usual
}

// author draws messages about one pool, most of which make sense in the state before the block.
type author struct {
	t *rapid.T
	c *mt.Chain
	types.GenesisPool
}

func drawMessages(t *rapid.T, c *mt.Chain) []sdk.Msg {
	pools := c.Genesis().Pools
	msgs := make([]sdk.Msg, pick(t, "messages", 1, 2, 3, 4))
	for i := range msgs {
		a := author{t, c, types.GenesisPool{Pool: types.Pool{Name: "none", Admin: c.Admin.String(), WeightUnit: math.OneInt()}}}
		if len(pools) > 0 {
			a.GenesisPool = rarely(t, "pool", pick(t, "pool", pools...), a.GenesisPool)
		}
		msgs[i] = pick(t, "kind",
			a.bid, a.offer, a.tenantChange, a.providerChange, a.administer, a.bid, a.offer, a.createPool, a.member, a.bid, a.administer,
			a.group, a.tenantChange,
		)()
	}
	return msgs
}

func (a author) account() string { return pick(a.t, "account", a.c.Accounts...).String() }
func (a author) admin() string   { return rarely(a.t, "admin", a.Pool.Admin, a.c.Bob.String()) }
func (a author) name() string    { return pick(a.t, "name", "n0", "n1", "n2") }

func (a author) expiry() *time.Time {
	if after := pick(a.t, "expiry", 0, 0, 0, 0, -time.Second, time.Nanosecond, time.Hour, 5*time.Hour); after != 0 {
		return new(a.c.Time().Add(after))
	}
	return nil
}

func (a author) coin(amount int64) sdk.Coin {
	return rarely(a.t, "coin", mt.Coin(amount),
		mt.Coin(0), mt.Coin(1), sdk.NewInt64Coin("stake", amount), sdk.Coin{Denom: mt.Denom, Amount: math.NewInt(-1)}, sdk.NewCoin(mt.Denom, twoTo(255)))
}

func (a author) amounts(usual ...uint64) (amounts []types.Amount) {
	for _, resource := range []string{"cpu", "memory", "gpu"} {
		if amount := rarely(a.t, resource, pick(a.t, resource, usual...), 1, types.MaxOfferAmount, types.MaxTaskAmount); amount > 0 {
			amounts = append(amounts, types.Amount{Resource: resource, Amount: amount})
		}
	}
	return amounts
}

func (a author) settings(weighting types.Weighting) types.PoolSettings {
	settings := types.PoolSettings{
		RoundDuration:   rarely(a.t, "round", mt.RoundDuration, time.Second, 0, types.MaxRoundDuration),
		Policy:          pick(a.t, "policy", types.POLICY_PDRF, types.POLICY_MINMAX, types.POLICY_UNSPECIFIED, types.POLICY_DRF),
		ReservePrices:   pick(a.t, "reserve", nil, reserve("cpu", "1.5"), reserve("memory", "0.000000000000000001"), reserve("gpu", "40")),
		Open:            rarely(a.t, "open", true, false),
		RestrictTenants: rarely(a.t, "restrict", false, true),
		Payout:          pick(a.t, "payout", types.PAYOUT_UNSPECIFIED, types.PAYOUT_POOLED, types.PAYOUT_HOSTED),
		Hardware:        pick(a.t, "hardware", nil, labHardware(), &types.Hardware{}, labHardware(), &types.Hardware{LabelKeys: []string{"site"}, Devices: "cpu"}),
	}
	if rarely(a.t, "assigned", weighting == types.WEIGHTING_ASSIGNED, true, false) {
		settings.History = pick(a.t, "history", nil, &types.History{}, &types.History{Turn: time.Hour, HalfLife: time.Hour},
			&types.History{Turn: 5 * time.Hour, HalfLife: types.MaxHalfLife, Guarantee: 50})
	} else {
		settings.Pricing = pick(a.t, "pricing", types.PRICING_UNSPECIFIED, types.PRICING_SECOND_PRICE, types.PRICING_PROPORTIONAL)
	}
	return settings
}

func labHardware() *types.Hardware {
	return &types.Hardware{LabelKeys: []string{"model", "site"}, Devices: "gpu"}
}

// labelKey returns one of the pool's keys, or half the time none.
func (a author) labelKey() (string, bool) {
	keys := a.Pool.LabelKeys()
	if len(keys) == 0 || pick(a.t, "no label", false, true) {
		return "", false
	}
	return rarely(a.t, "key", pick(a.t, "key", keys...), "rack"), true
}

func (a author) groupName() string { return pick(a.t, "group", "g0", "g1", "g2") }

func (a author) limit() []types.Amount {
	return pick(a.t, "limit", nil, nil, mt.Amounts("cpu=2"), mt.Amounts("memory=9,gpu=0"))
}

func (a author) group() sdk.Msg {
	if pick(a.t, "remove", false, false, true) {
		return &types.MsgRemoveGroup{Admin: a.admin(), Pool: a.Pool.Name, Name: a.groupName()}
	}
	group := types.Group{Name: a.groupName(), Weight: pick[uint64](a.t, "weight", 1, 3, types.MaxWeight), Limit: a.limit()}
	group.Parent = pick(a.t, "parent", "", a.groupName())
	return &types.MsgSetGroup{Admin: a.admin(), Pool: a.Pool.Name, Group: group}
}

func (a author) createPool() sdk.Msg {
	msg := mt.Pool(pick(a.t, "creator", a.c.Accounts...), pick(a.t, "name", "p0", "p1", "p2", "P"))
	msg.Weighting = pick(a.t, "weighting", types.WEIGHTING_AUCTION, types.WEIGHTING_AUCTION_PER_RESOURCE, types.WEIGHTING_ASSIGNED)
	msg.WeightUnit, msg.Settings = math.NewInt(pick[int64](a.t, "unit", 1, 1, 7)), a.settings(msg.Weighting)
	msg.Resources[2].Decimals = pick[uint32](a.t, "decimals", 0, 1)
	return msg
}

func (a author) administer() sdk.Msg {
	admin, pool := a.admin(), a.Pool.Name
	if a.Pool.Status == types.POOL_STATUS_PAUSED {
		return &types.MsgResumePool{Admin: admin, Pool: pool}
	}
	return pick[sdk.Msg](a.t, "change",
		&types.MsgUpdatePool{Admin: admin, Pool: pool, Settings: a.settings(a.Pool.Weighting)},
		&types.MsgPausePool{Admin: admin, Pool: pool},
		&types.MsgTransferPool{Admin: admin, Pool: pool, NewAdmin: a.account()},
		&types.MsgUpdateParams{Authority: rarely(a.t, "authority", a.c.Admin.String(), a.c.Bob.String()), Params: a.params()},
		&types.MsgResumePool{Admin: admin, Pool: pool},
		&types.MsgClosePool{Admin: admin, Pool: pool},
	)
}

func (a author) params() types.Params {
	lowest, highest := extremeParams()
	draw := func() types.Params {
		return pick(a.t, "params", types.DefaultParams(), lowest, types.DefaultParams(), highest)
	}
	return types.Params{
		PoolBond:         rarely(a.t, "bond", mt.Coin(5), lowest.PoolBond, highest.PoolBond),
		OfferBond:        rarely(a.t, "bond", mt.Coin(6), lowest.OfferBond, highest.OfferBond),
		BidBond:          rarely(a.t, "bond", mt.Coin(7), lowest.BidBond, highest.BidBond),
		MaxPools:         draw().MaxPools,
		MaxOffers:        draw().MaxOffers,
		MaxBids:          draw().MaxBids,
		MaxMembers:       draw().MaxMembers,
		MinRoundDuration: draw().MinRoundDuration,
		MaxBlockWork:     draw().MaxBlockWork,
		MaxBlockRemovals: draw().MaxBlockRemovals,
		RoundHistory:     rarely(a.t, "history", draw().RoundHistory, 0),
		HookGasLimit:     draw().HookGasLimit,
		UsageDays:        pick[uint32](a.t, "days", 0, 1, 1_000),
	}
}

func (a author) member() sdk.Msg {
	if len(a.Members) > 0 && pick(a.t, "remove", false, true) {
		return &types.MsgRemoveMember{Admin: a.admin(), Pool: a.Pool.Name, Address: pick(a.t, "member", a.Members...).Address}
	}
	member := types.Member{Address: a.account(), Provider: pick(a.t, "provider", true, false), Tenant: rarely(a.t, "tenant", true, false)}
	if a.Pool.Weighting == types.WEIGHTING_ASSIGNED {
		member.Weight = pick[uint64](a.t, "weight", 1, 3, types.MaxWeight)
		member.Profile = pick(a.t, "profile", nil, &types.Profile{Limit: a.limit()}, &types.Profile{Name: "Vision", Group: a.groupName()})
	}
	return &types.MsgSetMember{Admin: a.admin(), Pool: a.Pool.Name, Member: member}
}

func (a author) offer() sdk.Msg {
	msg := &types.MsgPlaceOffer{Provider: a.account(), Pool: a.Pool.Name, Name: a.name(), Capacity: a.amounts(10, 20, 0, 60), ExpiresAt: a.expiry()}
	msg.Floor = pick(a.t, "floor", nil, nil, nil, reserve("cpu", "0.7"), reserve("gpu", "30"))
	if key, some := a.labelKey(); some {
		msg.Labels = []types.Label{{Key: key, Value: pick(a.t, "value", "x", "y")}}
	}
	return msg
}

func (a author) providerChange() sdk.Msg {
	offer := types.Offer{Provider: a.account(), Name: a.name()}
	if len(a.Offers) > 0 {
		offer = rarely(a.t, "offer", pick(a.t, "offer", a.Offers...), offer)
	}
	return pick[sdk.Msg](a.t, "change",
		&types.MsgCollect{Address: offer.Provider, Denom: pick(a.t, "denom", "", mt.Denom)},
		&types.MsgRenewOffer{Provider: offer.Provider, Pool: a.Pool.Name, Name: offer.Name, ExpiresAt: a.expiry()},
		&types.MsgWithdrawOffer{Provider: offer.Provider, Pool: a.Pool.Name, Name: offer.Name},
		&types.MsgRemoveOffer{Admin: a.admin(), Pool: a.Pool.Name, Provider: offer.Provider, Name: offer.Name},
	)
}

func (a author) bid() sdk.Msg {
	terms := types.BidTerms{
		Task:        a.amounts(1, 0, 3, 0, 4),
		MaxTasks:    pick[uint64](a.t, "cap", 0, 0, 1, 5, stdmath.MaxInt64),
		ExpiresAt:   a.expiry(),
		MinTasks:    pick[uint64](a.t, "gang", 0, 0, 0, 2, 4),
		MaxPerOffer: pick[uint64](a.t, "per offer", 0, 0, 0, 1, 2),
	}
	if key, some := a.labelKey(); some {
		terms.Selector = pick(a.t, "selector", mt.Selector(key, types.OPERATOR_IN, "x"), mt.Selector(key, types.OPERATOR_NOT_IN, "x", "z"),
			mt.Selector(key, types.OPERATOR_EXISTS), mt.Selector(key, types.OPERATOR_DOES_NOT_EXIST))
	}
	weight := pick[int64](a.t, "weight", 4, 100, 1, 333, types.MaxWeight)
	spend := weight * a.Pool.WeightUnit.Int64()
	switch a.Pool.Weighting {
	case types.WEIGHTING_ASSIGNED:
		terms.Weight = uint64(weight)
	case types.WEIGHTING_AUCTION_PER_RESOURCE:
		for _, amount := range terms.Task {
			terms.ResourceSpends = append(terms.ResourceSpends, types.ResourceSpend{Resource: amount.Resource, Amount: math.NewInt(spend)})
		}
		spend *= int64(len(terms.Task))
	default:
	}
	terms.Spend = a.coin(spend)
	deposit := a.coin(spend * pick[int64](a.t, "half rounds", 5, 2, 30, 20, 200, 200) / 2)
	return &types.MsgPlaceBid{Owner: a.account(), Pool: a.Pool.Name, Name: a.name(), Terms: terms, Deposit: deposit, MinRoundDuration: &a.Pool.Settings.RoundDuration}
}

func (a author) tenantChange() sdk.Msg {
	bid := types.Bid{Owner: a.account(), Name: a.name()}
	if len(a.Bids) > 0 {
		bid = rarely(a.t, "bid", pick(a.t, "bid", a.Bids...), bid)
	}
	return pick[sdk.Msg](a.t, "change",
		&types.MsgFundBid{Owner: bid.Owner, Pool: a.Pool.Name, Name: bid.Name, Amount: a.coin(250)},
		&types.MsgSetDemand{Owner: bid.Owner, Pool: a.Pool.Name, Name: bid.Name, Demand: pick(a.t, "demand", nil, &types.Demand{}, &types.Demand{Tasks: 2})},
		&types.MsgCancelBid{Owner: bid.Owner, Pool: a.Pool.Name, Name: bid.Name},
		&types.MsgRemoveBid{Admin: a.admin(), Pool: a.Pool.Name, Owner: bid.Owner, Name: bid.Name},
	)
}
