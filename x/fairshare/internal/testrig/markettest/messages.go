package markettest

import (
	"strconv"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/internal/devgenesis"
	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	// Denom is what the pools take.
	Denom = devgenesis.WeightDenom
	// RoundDuration is how long their rounds last.
	RoundDuration = time.Hour
)

// Coin returns an amount of Denom.
func Coin(amount int64) sdk.Coin { return sdk.NewInt64Coin(Denom, amount) }

// Amounts reads a list such as "cpu=1,memory=4", in stored units. It panics on a slip of the test's.
func Amounts(list string) []types.Amount {
	var amounts []types.Amount
	for item := range strings.SplitSeq(list, ",") {
		resource, digits, _ := strings.Cut(item, "=")
		amount, err := strconv.ParseUint(digits, 10, 64)
		if err != nil {
			panic(err)
		}
		amounts = append(amounts, types.Amount{Resource: resource, Amount: amount})
	}
	return amounts
}

// Pool creates an open auction of whole cpu, memory and gpu.
func Pool(admin apptest.Account, name string) *types.MsgCreatePool {
	return &types.MsgCreatePool{
		Admin:     admin.String(),
		Name:      name,
		Resources: []types.Resource{{Name: "cpu"}, {Name: "memory"}, {Name: "gpu"}},
		Denom:     Denom,
		Settings:  Settings(),
	}
}

// Settings are those that Pool gives.
func Settings() types.PoolSettings {
	return types.PoolSettings{RoundDuration: RoundDuration, Open: true}
}

// Offer places an offer that never expires.
func Offer(provider apptest.Account, pool, name, capacity string) *types.MsgPlaceOffer {
	return &types.MsgPlaceOffer{Provider: provider.String(), Pool: pool, Name: name, Capacity: Amounts(capacity)}
}

// Bid places a bid without a cap that never expires, whatever the length of the round.
func Bid(owner apptest.Account, pool, name, task string, spend, deposit int64) *types.MsgPlaceBid {
	return &types.MsgPlaceBid{
		Owner:   owner.String(),
		Pool:    pool,
		Name:    name,
		Terms:   types.BidTerms{Task: Amounts(task), Spend: Coin(spend)},
		Deposit: Coin(deposit),

		MinRoundDuration: new(time.Millisecond),
	}
}

// With returns a value after an edit, so that a variation fits in one expression.
func With[T any](value *T, edit func(*T)) *T {
	edit(value)
	return value
}

// Labels reads a list such as "model=a100,site=north".
func Labels(list string) (labels []types.Label) {
	for _, item := range strings.FieldsFunc(list, func(c rune) bool { return c == ',' }) {
		key, value, _ := strings.Cut(item, "=")
		labels = append(labels, types.Label{Key: key, Value: value})
	}
	return labels
}

// Selector returns a selector of one requirement.
func Selector(key string, operator types.Operator, values ...string) []types.Requirement {
	return []types.Requirement{{Key: key, Operator: operator, Values: values}}
}

// Assigned is Pool with assigned weighting, and history unless the turn is 0.
func Assigned(admin apptest.Account, name string, turn, halfLife time.Duration) *types.MsgCreatePool {
	return With(Pool(admin, name), func(m *types.MsgCreatePool) {
		m.Weighting, m.Settings.History = types.WEIGHTING_ASSIGNED, &types.History{Turn: turn, HalfLife: halfLife}
	})
}

// Admit makes an account a tenant of a pool with assigned weighting, in a group unless that is empty.
func Admit(admin apptest.Account, pool string, tenant apptest.Account, weight uint64, group string) *types.MsgSetMember {
	member := types.Member{Address: tenant.String(), Tenant: true, Weight: weight, Profile: &types.Profile{Group: group}}
	return &types.MsgSetMember{Admin: admin.String(), Pool: pool, Member: member}
}

// Group sets a group without a limit.
func Group(admin apptest.Account, pool, name string, weight uint64, parent string) *types.MsgSetGroup {
	return &types.MsgSetGroup{Admin: admin.String(), Pool: pool, Group: types.Group{Name: name, Weight: weight, Parent: parent}}
}

// FreeBid is Bid for a pool with assigned weighting and no reserve prices.
func FreeBid(owner apptest.Account, pool, name, task string) *types.MsgPlaceBid {
	return With(Bid(owner, pool, name, task, 0, 0), func(m *types.MsgPlaceBid) { m.Terms.Weight = 1 })
}

// Demand sets how many tasks a bid wants.
func Demand(owner apptest.Account, pool, name string, tasks uint64) *types.MsgSetDemand {
	return &types.MsgSetDemand{Owner: owner.String(), Pool: pool, Name: name, Demand: &types.Demand{Tasks: tasks}}
}
