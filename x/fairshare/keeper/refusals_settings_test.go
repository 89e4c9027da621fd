package keeper_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestRefusalsOfGroupsAndHistory(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxMembers = 7 }))
	group := func(name, parent string) *types.MsgSetGroup { return mt.Group(c.Admin, "lab", name, 1, parent) }
	c.Send(
		mt.Pool(c.Admin, "auction"), mt.Assigned(c.Admin, "lab", time.Hour, day),
		group("a", ""), group("b", "a"), group("c", "b"), group("d", "c"), group("x", ""), group("y", "x"), mt.Admit(c.Admin, "lab", c.Alice, 1, "d"),
	)
	history := func(h types.History) sdk.Msg { return update(c, func(s *types.PoolSettings) { s.History = &h }) }
	profile := func(pool string, weight uint64, p types.Profile) sdk.Msg {
		return mt.With(mt.Admit(c.Admin, pool, c.Alice, weight, ""), func(m *types.MsgSetMember) { m.Member.Profile = &p })
	}
	remove := func(name string) sdk.Msg {
		return &types.MsgRemoveGroup{Admin: c.Admin.String(), Pool: "lab", Name: name}
	}
	requireRefused(t, c, []refusal{
		{group("a", "a"), types.ErrInvalidGroup, "belong to itself"},
		{group("a", "c"), types.ErrInvalidGroup, "a cycle, a in c in b in a"},
		{group("x", "nowhere"), types.ErrNotFound, "no group nowhere"},
		{group("e", "d"), types.ErrInvalidGroup, "too deep, e in d in c in b in a"},
		{group("x", "c"), types.ErrInvalidGroup, "too deep, y in x in c in b in a"},
		{group("z", ""), types.ErrLimitReached, "1 members and 6 groups"},
		{mt.Admit(c.Admin, "lab", c.Bob, 1, ""), types.ErrLimitReached, "max_members is 7"},
		{group("a\x1b", ""), types.ErrInvalidName, "1 to 63"},
		{mt.Group(c.Admin, "lab", "a", 0, ""), types.ErrInvalidGroup, "the weight is 0"},
		{mt.Group(c.Admin, "auction", "a", 1, ""), types.ErrInvalidGroup, "groups need assigned weighting"},
		{mt.With(group("a", ""), func(m *types.MsgSetGroup) { m.Group.Limit = mt.Amounts("tpu=1") }), types.ErrInvalidResource, `no resource "tpu"`},
		{remove("c"), types.ErrInvalidGroup, "group d belongs to it"},
		{remove("d"), types.ErrInvalidGroup, "remove its members first"},
		{remove("e"), types.ErrNotFound, "no group e"},
		{profile("lab", 1, types.Profile{Group: "e"}), types.ErrNotFound, "create it first"},
		{profile("lab", 1, types.Profile{Name: "a\x1b[2J"}), types.ErrInvalidMember, "printable"},
		{profile("lab", 1, types.Profile{Name: "a\u202eb"}), types.ErrInvalidMember, `"a\u202eb"`},
		{profile("lab", 1, types.Profile{Name: strings.Repeat("é", 65)}), types.ErrInvalidMember, "up to 64"},
		{profile("lab", 1, types.Profile{Limit: mt.Amounts("gpu=18446744073709551615")}), types.ErrInvalidAmount, "the limit on gpu"},
		{profile("auction", 0, types.Profile{Limit: mt.Amounts("gpu=1")}), types.ErrInvalidMember, "limits need assigned weighting"},
		{history(types.History{Turn: time.Minute, HalfLife: day}), types.ErrInvalidPool, "a turn of 1m0s is shorter than a round"},
		{update(c, func(s *types.PoolSettings) { s.RoundDuration = day }), types.ErrInvalidPool, "a turn of 1h0m0s is shorter than a round"},
		{history(types.History{Turn: day}), types.ErrInvalidPool, "both a turn and a half-life"},
		{history(types.History{Turn: day, HalfLife: -day}), types.ErrInvalidPool, "the half-life is -24h"},
		{history(types.History{Turn: day, HalfLife: day, Guarantee: 101}), types.ErrInvalidPool, "give 0 to 100"},
		{mt.With(mt.Assigned(c.Admin, "new", day, day), func(m *types.MsgCreatePool) { m.Weighting = types.WEIGHTING_AUCTION }), types.ErrInvalidPool, "an auction has no history"},
		{update(c, func(s *types.PoolSettings) { s.Pricing = types.PRICING_SECOND_PRICE }), types.ErrInvalidPool, "second-price is for auctions"},
		{update(c, func(s *types.PoolSettings) { s.Pricing = 3 }), types.ErrInvalidPool, "unknown pricing"},
		{update(c, func(s *types.PoolSettings) { s.Payout = -1 }), types.ErrInvalidPool, "unknown payout"},
	})
}

func TestRefusalsOfLabelsDevicesAndGangs(t *testing.T) {
	c := gpuLab(t, func(*types.PoolSettings) {})
	bid := func(task string, edit func(*types.BidTerms)) sdk.Msg {
		return withTerms(mt.Bid(c.Alice, "lab", "a", task, 1, 1), edit)
	}
	selecting := func(selector []types.Requirement) sdk.Msg {
		return bid("cpu=1", func(t *types.BidTerms) { t.Selector = selector })
	}
	hardware := func(devices string, keys ...string) sdk.Msg {
		return update(c, func(s *types.PoolSettings) { s.Hardware = &types.Hardware{LabelKeys: keys, Devices: devices} })
	}
	c.Send(mt.Pool(c.Admin, "plain"), bid("cpu=1", func(t *types.BidTerms) { t.MaxTasks = 2 }))
	requireRefused(t, c, []refusal{
		{hardware("tpu"), types.ErrInvalidResource, `no resource "tpu"`},
		{hardware("", "a", "b", "c", "d", "e"), types.ErrInvalidLabel, "5 label keys"},
		{hardware("", "a", "a"), types.ErrInvalidLabel, "a is given twice"},
		{hardware("", "a=b"), types.ErrInvalidLabel, `key "a=b"`},
		{labelled(c, "n", "cpu=1", "rack=7"), types.ErrInvalidLabel, `no label key "rack"; it has model, site`},
		{mt.With(labelled(c, "n", "cpu=1", "model=a"), func(m *types.MsgPlaceOffer) { m.Pool = "plain" }), types.ErrInvalidLabel, "has no label keys"},
		{labelled(c, "n", "cpu=1", "model=a,model=b"), types.ErrInvalidLabel, "model is given twice"},
		{labelled(c, "n", "cpu=1", "model=a\x1b"), types.ErrInvalidLabel, "1 to 63"},
		{labelled(c, "n", "cpu=1", "model="), types.ErrInvalidLabel, `model is ""`},
		{labelled(c, "n", "gpu=1500", ""), types.ErrInvalidOffer, "gpu is 1.5, and comes as devices"},
		{labelled(c, "n", "gpu=257000", ""), types.ErrInvalidOffer, "257 devices"},
		{mt.With(labelled(c, "n", "cpu=1", ""), func(m *types.MsgPlaceOffer) { m.Floor = reserve("cpu", "-1") }), types.ErrInvalidAmount, "the floor of cpu"},
		{bid("gpu=1500", func(*types.BidTerms) {}), types.ErrInvalidBid, "a part of one or a whole number"},
		{bid("gpu=300000", func(*types.BidTerms) {}), types.ErrInvalidBid, "300 devices"},
		{bid("cpu=1", func(t *types.BidTerms) { t.MinTasks, t.MaxTasks = 3, 2 }), types.ErrInvalidBid, "min_tasks is 3 and the cap is 2"},
		{bid("cpu=1", func(t *types.BidTerms) { t.MaxPerOffer = 1 << 63 }), types.ErrInvalidBid, "max_per_offer"},
		{selecting(mt.Selector("rack", types.OPERATOR_EXISTS)), types.ErrInvalidLabel, `no label key "rack"`},
		{selecting(mt.Selector("site", types.OPERATOR_UNSPECIFIED)), types.ErrInvalidLabel, "unknown operator"},
		{selecting(mt.Selector("site", types.OPERATOR_IN)), types.ErrInvalidLabel, "lists no values"},
		{selecting(mt.Selector("site", types.OPERATOR_EXISTS, "a")), types.ErrInvalidLabel, "leave out its values"},
		{selecting(slices.Repeat(mt.Selector("site", types.OPERATOR_EXISTS), 9)), types.ErrInvalidLabel, "9 requirements"},
		{selecting(mt.Selector("site", types.OPERATOR_IN, slices.Repeat([]string{"a"}, 17)...)), types.ErrInvalidLabel, "17 values"},
		{selecting(mt.Selector("site", types.OPERATOR_IN, slices.Repeat([]string{strings.Repeat("a", 60)}, 9)...)), types.ErrInvalidLabel, "544 characters"},
		{mt.Demand(c.Alice, "lab", "a", 3), types.ErrInvalidBid, "the demand is 3 tasks and the bid's cap is 2"},
		{mt.Demand(c.Bob, "lab", "a", 1), types.ErrNotFound, "no bid a"},
	})
}
