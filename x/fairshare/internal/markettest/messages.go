package markettest

import (
	"strconv"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/internal/apptest"
	"github.com/fairshare-chain/fairshare/internal/devgenesis"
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
