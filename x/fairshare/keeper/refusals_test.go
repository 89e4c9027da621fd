package keeper_test

import (
	"fmt"
	stdmath "math"
	"slices"
	"strings"
	"testing"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/stretchr/testify/require"

	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// refusal is a message, its registered error and the words that tell its sender what to change.
type refusal struct {
	msg   sdk.Msg
	err   error
	words string
}

// twoTo returns 2^n.
func twoTo(n uint64) math.Int { return math.LegacyNewDec(2).Power(n).TruncateInt() }

func TestRefusals(t *testing.T) {
	c := mt.New(t, mt.WithParams(func(p *types.Params) { p.MaxPools, p.MaxOffers, p.MaxBids, p.MaxMembers = 4, 1, 3, 1 }))
	c.AddClassic("lab")
	c.Send(
		mt.With(mt.Pool(c.Admin, "split"), func(m *types.MsgCreatePool) {
			m.Weighting, m.WeightUnit, m.Settings.Open = types.WEIGHTING_AUCTION_PER_RESOURCE, math.NewInt(10), false
		}),
		mt.With(mt.Pool(c.Admin, "assigned"), func(m *types.MsgCreatePool) { m.Weighting = types.WEIGHTING_ASSIGNED }),
		mt.Pool(c.Admin, "fourth"),
		&types.MsgSetMember{Admin: c.Admin.String(), Pool: "lab", Member: types.Member{Address: c.Bob.String(), Provider: true}},
	)
	for i := range 3 {
		c.Send(mt.With(mt.Bid(c.Admin, "assigned", fmt.Sprint("b", i), "cpu=1", 0, 0), func(m *types.MsgPlaceBid) { m.Terms.Weight = 1 }))
	}
	c.Round()

	requireRefused(t, c, slices.Concat(poolRefusals(c), offerRefusals(c), bidRefusals(c)))
}

// requireRefused sends each message, and requires that none changes anything.
func requireRefused(t *testing.T, c *mt.Chain, refusals []refusal) {
	t.Helper()
	before, held := c.Genesis(), c.Coins(mt.ModuleAddress())
	for _, r := range refusals {
		err := c.Try(r.msg)
		t.Run(r.words, func(t *testing.T) {
			require.ErrorIs(t, err, r.err)
			require.ErrorContains(t, err, r.words)
			require.Less(t, len(err.Error()), 600, "an error does not echo all of its input")
			require.NotContains(t, err.Error(), "\x1b")
		})
	}
	require.Equal(t, before, c.Genesis())
	require.Equal(t, held, c.Coins(mt.ModuleAddress()))
}

func poolRefusals(c *mt.Chain) []refusal {
	type msg = types.MsgCreatePool
	pool := func(edit func(*msg)) *msg { return mt.With(mt.Pool(c.Admin, "new"), edit) }
	admin := c.Admin.String()
	member := func(pool string, m types.Member) sdk.Msg {
		return &types.MsgSetMember{Admin: admin, Pool: pool, Member: m}
	}
	return []refusal{
		{mt.Pool(c.Admin, "Lab"), types.ErrInvalidName, "lower-case"},
		{mt.Pool(c.Admin, "a\x00b\x1b[2J"), types.ErrInvalidName, `"a\x00b\x1b[2J"`},
		{mt.Pool(c.Admin, strings.Repeat("a", 10_000)), types.ErrInvalidName, "1 to 32"},
		{mt.Pool(c.Admin, "lab"), types.ErrPoolExists, "choose another"},
		{mt.Pool(c.Admin, "fifth"), types.ErrLimitReached, "max_pools is 4"},
		{pool(func(m *msg) { m.Resources = nil }), types.ErrInvalidResource, "has 0 resources"},
		{pool(func(m *msg) { m.Resources = make([]types.Resource, 17) }), types.ErrInvalidResource, "give 1 to 16"},
		{pool(func(m *msg) { m.Resources[1].Name = "cpu" }), types.ErrInvalidResource, "cpu is given twice"},
		{pool(func(m *msg) { m.Resources[1].Name = "a b" }), types.ErrInvalidName, "resource name"},
		{pool(func(m *msg) { m.Resources[1].Decimals = 10 }), types.ErrInvalidResource, "at most 9"},
		{pool(func(m *msg) { m.Denom = "!" }), types.ErrInvalidPool, "not a denom"},
		{pool(func(m *msg) { m.Weighting = 9 }), types.ErrInvalidPool, "unknown weighting"},
		{pool(func(m *msg) { m.WeightUnit = twoTo(128) }), types.ErrInvalidAmount, "the weight unit"},
		{pool(func(m *msg) { m.Settings.Policy = -1 }), types.ErrInvalidPool, "unknown policy"},
		{pool(func(m *msg) { m.Settings.Policy = types.POLICY_DRF }), types.ErrInvalidPool, "use pdrf or minmax"},
		{pool(func(m *msg) { m.Settings.RoundDuration = 0 }), types.ErrInvalidPool, "above 0"},
		{pool(func(m *msg) { m.Settings.RoundDuration = stdmath.MaxInt64 }), types.ErrInvalidPool, "at most 8784h"},
		{pool(func(m *msg) { m.Settings.RoundDuration = time.Millisecond }), types.ErrInvalidPool, "min_round_duration"},
		{pool(func(m *msg) { m.Settings.ReservePrices = reserve("tpu", "1") }), types.ErrInvalidResource, `no resource "tpu"`},
		{pool(func(m *msg) { m.Settings.ReservePrices = reserve("cpu", "-1") }), types.ErrInvalidAmount, "0 or more"},
		{pool(func(m *msg) { m.Settings.ReservePrices = reserve("cpu", twoTo(128).String()) }), types.ErrInvalidAmount, "below 2^128"},
		{&types.MsgPausePool{Admin: admin, Pool: "nowhere"}, types.ErrNotFound, "no pool nowhere"},
		{&types.MsgResumePool{Admin: admin, Pool: "lab"}, types.ErrPoolStatus, "not paused"},
		{&types.MsgTransferPool{Admin: admin, Pool: "lab", NewAdmin: "bob"}, sdkerrors.ErrInvalidAddress, "new admin"},
		{member("split", types.Member{Address: admin}), types.ErrInvalidMember, "no role"},
		{member("split", types.Member{Address: admin, Tenant: true, Weight: 1}), types.ErrInvalidMember, "leave it out"},
		{member("assigned", types.Member{Address: admin, Tenant: true}), types.ErrInvalidMember, "needs one from 1"},
		{member("lab", types.Member{Address: admin, Tenant: true}), types.ErrLimitReached, "max_members is 1"},
		{member("split", types.Member{Address: sdk.AccAddress(make([]byte, 33)).String(), Tenant: true}), sdkerrors.ErrInvalidAddress, "33 bytes"},
		{&types.MsgRemoveMember{Admin: admin, Pool: "lab", Address: admin}, types.ErrNotFound, "no member"},
	}
}

func offerRefusals(c *mt.Chain) []refusal {
	type msg = types.MsgPlaceOffer
	offer := func(capacity string) *msg { return mt.Offer(c.Provider, "fourth", "new", capacity) }
	provider := c.Provider.String()
	return []refusal{
		{offer("tpu=1"), types.ErrInvalidResource, "it has cpu, memory, gpu"},
		{offer("cpu=1,cpu=2"), types.ErrInvalidResource, "given twice"},
		{offer("cpu=0"), types.ErrInvalidOffer, "offers nothing"},
		{offer(fmt.Sprint("cpu=", 1<<49)), types.ErrInvalidOffer, "split the offer"},
		{mt.With(offer("cpu=1"), func(m *msg) { m.Name = "../x" }), types.ErrInvalidName, "1 to 63"},
		{mt.With(offer("cpu=1"), func(m *msg) { m.Endpoint = "a\x1bb" }), types.ErrInvalidOffer, "printable ASCII"},
		{mt.With(offer("cpu=1"), func(m *msg) { m.Endpoint = strings.Repeat("a", 257) }), types.ErrInvalidOffer, "at most 256"},
		{mt.With(offer("cpu=1"), func(m *msg) { m.ExpiresAt = new(c.Time()) }), types.ErrInvalidExpiry, "has passed"},
		{mt.Offer(c.Provider, "split", "new", "cpu=1"), types.ErrNotAdmitted, "ask its admin"},
		{mt.Offer(c.Provider, "lab", "second", "cpu=1"), types.ErrLimitReached, "max_offers is 1"},
		{&types.MsgRenewOffer{Provider: provider, Pool: "lab", Name: "node"}, types.ErrInvalidExpiry, "none given"},
		{&types.MsgWithdrawOffer{Provider: provider, Pool: "lab", Name: "other"}, types.ErrNotFound, "no offer other"},
		{&types.MsgCollect{Address: provider, Denom: "\x00"}, types.ErrWrongDenom, "not a denom"},
		{&types.MsgCollect{Address: provider, Denom: "uweigh"}, types.ErrNothingOwed, "no such earnings"},
	}
}

func bidRefusals(c *mt.Chain) []refusal {
	type msg = types.MsgPlaceBid
	bid := func(edit func(*msg)) *msg { return mt.With(mt.Bid(c.Alice, "lab", "new", "cpu=1", 10, 100), edit) }
	split := func(task string, spend int64, spends string) *msg {
		m := mt.Bid(c.Alice, "split", "new", task, spend, 1000)
		for _, a := range mt.Amounts(spends) {
			m.Terms.ResourceSpends = append(m.Terms.ResourceSpends, types.ResourceSpend{Resource: a.Resource, Amount: math.NewIntFromUint64(a.Amount)})
		}
		return m
	}
	assigned := func(weight uint64) *msg {
		return mt.With(mt.Bid(c.Admin, "assigned", "new", "cpu=1", 0, 0), func(m *msg) { m.Terms.Weight = weight })
	}
	fund := func(coin sdk.Coin) sdk.Msg {
		return &types.MsgFundBid{Owner: c.Alice.String(), Pool: "lab", Name: "a", Amount: coin}
	}
	return []refusal{
		{bid(func(m *msg) { m.Terms.Task = nil }), types.ErrInvalidBid, "the task is empty"},
		{bid(func(m *msg) { m.Terms.Task = mt.Amounts("cpu=0") }), types.ErrInvalidBid, "at least one resource"},
		{bid(func(m *msg) { m.Terms.Task = mt.Amounts("tpu=1") }), types.ErrInvalidResource, `no resource "tpu"`},
		{bid(func(m *msg) { m.Terms.Task = mt.Amounts("cpu=1,cpu=1") }), types.ErrInvalidResource, "given twice"},
		{bid(func(m *msg) { m.Terms.Task[0].Amount = 1 << 63 }), types.ErrInvalidBid, "stored units"},
		{bid(func(m *msg) { m.Terms.MaxTasks = 1 << 63 }), types.ErrInvalidBid, "the cap"},
		{bid(func(m *msg) { m.Terms.Spend = mt.Coin(0) }), types.ErrInvalidBid, "give 1uweight to"},
		{bid(func(m *msg) { m.Terms.Spend = mt.Coin(types.MaxWeight + 1) }), types.ErrInvalidBid, "to 1000000000000uweight"},
		{bid(func(m *msg) { m.Terms.Spend.Denom = "stake" }), types.ErrWrongDenom, `the spend is in "stake"`},
		{bid(func(m *msg) { m.Terms.Weight = 1 }), types.ErrInvalidBid, "leave out the plain weight"},
		{bid(func(m *msg) { m.Terms.ExpiresAt = &time.Time{} }), types.ErrInvalidExpiry, "has passed"},
		{bid(func(m *msg) { m.MinRoundDuration = nil }), types.ErrInvalidBid, "set min_round_duration"},
		{bid(func(m *msg) { m.Deposit.Denom = "stake" }), types.ErrWrongDenom, "pool lab takes uweight"},
		{bid(func(m *msg) { m.Deposit = mt.Coin(9) }), types.ErrDepositTooLow, "deposit at least 10uweight"},
		{bid(func(m *msg) { m.Deposit.Amount = math.NewInt(-1) }), types.ErrInvalidAmount, "the deposit is -1"},
		{bid(func(m *msg) { m.Deposit.Amount = twoTo(255) }), types.ErrInvalidAmount, "below 2^128"},
		{bid(func(m *msg) { m.Deposit.Amount = twoTo(100) }), sdkerrors.ErrInsufficientFunds, "pay the deposit"},
		{mt.Bid(c.Alice, "lab", "a", "cpu=1", 901, 0), types.ErrDepositTooLow, "would hold 900uweight"},
		{mt.With(split("cpu=1", 10, "cpu=10"), func(m *msg) { m.Pool = "lab" }), types.ErrInvalidBid, "one weight a bid"},
		{split("cpu=1,gpu=1", 10, "cpu=10"), types.ErrInvalidBid, "the task uses gpu"},
		{split("cpu=1", 20, "cpu=10,gpu=10"), types.ErrInvalidBid, "does not use gpu"},
		{split("cpu=1", 15, "cpu=15"), types.ErrInvalidBid, "multiple of the pool's weight unit"},
		{split("cpu=1", 20, "cpu=10"), types.ErrInvalidBid, "sum of the weights"},
		{assigned(0), types.ErrInvalidBid, "plain number from 1"},
		{assigned(5), types.ErrLimitReached, "full with 3 bids"},
		{fund(mt.Coin(0)), types.ErrInvalidAmount, "give more"},
		{fund(sdk.NewInt64Coin("stake", 1)), types.ErrWrongDenom, `the amount is in "stake"`},
		{&types.MsgCancelBid{Owner: c.Alice.String(), Pool: "lab", Name: "b"}, types.ErrNotFound, "use the account that placed it"},
	}
}
